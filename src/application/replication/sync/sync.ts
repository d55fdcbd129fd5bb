import { boundedCache } from '../../../domain/memo';
import { deltasOf, scopeOf, type TableScope } from '../../../projections';
import { orThrow, QueryError } from '../../errors';
import type { Engine } from '../../log/engine';
import { sha256 } from '../../log/header';
import { positionAt } from '../../queries/points';
import type { AsOf } from '../../questions';
import { checkpointAt, isOnLog, requireOnLog } from '../feed/checkpoint';
import { type FollowOptions, RetryPolicy } from '../retry-policy';
import { recalculate, type StartWorkers, type SyncProgress } from './recalculate';
import { promisedBy, type Target, type TargetState, type Transition, type Written } from './target';

export interface SyncResult {
  /** Where the tables were, and where they are now. */
  readonly from: number;
  readonly position: number;
  /** Rows, in all tables. One that changed counts in both. */
  readonly added: number;
  readonly removed: number;
  /** Whether it took a parallel recalculation. */
  readonly recalculated: boolean;
}

export interface SyncCallOptions extends AsOf, FollowOptions {
  /** Told how far a recalculation has come. */
  readonly onProgress?: ((progress: SyncProgress) => void) | undefined;
  /** Told when the tables are emptied, and while they lack rows with a text that the target cannot hold. Default: a process warning. */
  readonly onWarning?: ((message: string) => void) | undefined;
  /** Told, and waited for, each time the tables have caught up: once, and while following after each change. */
  readonly onSynced?: ((result: SyncResult) => unknown) | undefined;
}

export interface Sizes {
  /** A step that looks at so many records, or changes so many rows, is a recalculation. */
  readonly large: number;
  readonly recordsPerChunk: number;
}

const SIZES: Sizes = { large: 50_000, recordsPerChunk: 10_000 };

const standingAt = (position: number): SyncResult => ({
  from: position,
  position,
  added: 0,
  removed: 0,
  recalculated: false,
});

const joined = (first: SyncResult, second: SyncResult): SyncResult => ({
  from: first.from,
  position: second.position,
  added: first.added + second.added,
  removed: first.removed + second.removed,
  recalculated: first.recalculated || second.recalculated,
});

/** Keeps a target's tables up with a log. All that it knows of its own progress it reads from the target. */
export class Sync {
  private warned = '';
  /** The log's origin when the tables were last seen to be on it. A loss may take even the first commit. */
  private lastOrigin: string | null = null;
  /** A recalculation needs the scope that decided on it. */
  private readonly lastScope = boundedCache<TableScope>(1);

  constructor(
    private readonly engine: Engine,
    private readonly target: Target,
    private readonly startWorkers: StartWorkers,
    /** Where the log lies. Null if it lasts no longer than the process. */
    private readonly place: string | null,
    private readonly sizes = SIZES,
  ) {}

  async run(options: SyncCallOptions = {}): Promise<SyncResult> {
    const retryPolicy = new RetryPolicy(this.engine, options);
    let total = await this.catchUp(options);
    await options.onSynced?.(total);
    while (await retryPolicy.commitAfter(total.position)) {
      const result = await this.catchUp(options).catch((error: unknown) => retryPolicy.rideOut(error));
      if (!result) continue;
      total = joined(total, result);
      await options.onSynced?.(result);
    }
    return total;
  }

  private async catchUp(options: SyncCallOptions): Promise<SyncResult> {
    let state = await this.state(options);
    const [goal, { lastLoss }] = [positionAt(this.engine, options.at), this.engine];
    const { position: promised } = promisedBy(state);
    if (promised > goal)
      throw new QueryError(
        'invalid',
        `${this.target.name} has gone on to position ${promised}, and cannot go back to ${goal}`,
      );
    if (state.isOutdated) state = await this.empty(state, 'is of an earlier format', options);

    let result = standingAt(state.checkpoint.position);
    while (state.checkpoint.position < goal && !options.signal?.aborted) {
      if (this.engine.lastLoss !== lastLoss) return joined(result, await this.catchUp(options));
      const written = await this.advance(state, goal, options);
      const recalculated = state.recalculation !== null && written !== null;
      state = await this.state(options);
      result = joined(result, { ...standingAt(state.checkpoint.position), ...written, recalculated });
    }
    await this.warn(options);
    return result;
  }

  private async warn({ onWarning }: SyncCallOptions): Promise<void> {
    const texts = await orThrow(this.target.leftOut());
    const list = texts.slice(0, 5).join(', ') + (texts.length > 5 ? ` and ${texts.length - 5} more` : '');
    if (list !== '' && list !== this.warned)
      onWarning?.(`${this.target.name} cannot hold ${list}, so it lacks their rows and any access that those give`);
    this.warned = list;
  }

  /** Goes on with the recalculation that the target has, or takes a small step, or begins a recalculation. */
  private async advance(state: TargetState, goal: number, options: SyncCallOptions): Promise<Written | null> {
    const { engine, target, sizes } = this;
    if (state.recalculation)
      return recalculate(
        engine,
        this.startWorkers,
        state.recalculation,
        this.scopeOf(state.recalculation),
        new Set(state.finished),
        options,
      );
    const step: Transition = { from: state.checkpoint, to: checkpointAt(engine, goal), origin: this.origin() };
    const views = [engine.kernel.view(step.from.position), engine.kernel.view(goal)] as const;
    const scope = this.scopeOf(step);
    const [delta] = scope.records.length < sizes.large ? deltasOf(views, scope, sizes.large) : [];
    if (delta && delta.size < sizes.large) return orThrow(target.write(step, delta));
    await orThrow(target.begin({ ...step, recordsPerChunk: sizes.recordsPerChunk }));
    return null;
  }

  private scopeOf({ from, to }: Transition): TableScope {
    const { kernel } = this.engine;
    return this.lastScope(from.hash + to.hash, () => scopeOf([kernel.view(from.position), kernel.view(to.position)]));
  }

  /** A failover or a restore leaves it as it was, whereas a fork lies elsewhere and another log begins otherwise. */
  private origin(): string | null {
    return this.place && sha256(`${this.place} ${checkpointAt(this.engine, 1).hash}`);
  }

  /** Tables that hold commits which their own log has lost are emptied. Those of another log are refused. */
  private async state(options: SyncCallOptions): Promise<TargetState> {
    const { engine, target } = this;
    const state = await orThrow(target.state());
    if (!(await isOnLog(engine, promisedBy(state)))) {
      if (state.origin !== null && [this.lastOrigin, this.origin()].includes(state.origin))
        return this.empty(state, `holds commits that ${engine.store.name} has lost`, options);
      await requireOnLog(engine, promisedBy(state), target.name);
    }
    this.lastOrigin = this.origin();
    return state;
  }

  private async empty(state: TargetState, why: string, options: SyncCallOptions): Promise<TargetState> {
    options.onWarning?.(`${this.target.name} ${why}, so it is emptied and filled again; until then it gives no access`);
    await orThrow(this.target.empty(state));
    return this.state(options);
  }
}

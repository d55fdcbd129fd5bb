import { Kernel } from '../../projections';
import { messageOf, orThrow, StoreError } from '../errors';
import type { EventStore, StoredCommit } from './event-store';
import { type Header, NO_HASH } from './header';
import { Pace } from './pace';
import { CommitReader, damaged } from './reading';

export interface CatchUp {
  /** The position to stop at. Default: the end of the log. */
  readonly until?: number | undefined;
  /** Told the number of events read so far. */
  readonly onProgress?: ((events: number) => void) | undefined;
  /** Says that the engine will be thrown away if this fails, which spares it the record of how to undo each commit. */
  readonly disposable?: boolean | undefined;
}

/** What an engine needs of snapshots.ts. */
interface SnapshotKeeper {
  engineOn(store: EventStore): Promise<Engine>;
  dueIn(kernel: Kernel): number | undefined;
  refresh(kernel: Kernel): Promise<void>;
}

/**
 * A log, and the kernel that it is folded into. Every use case starts from one.
 *
 * Questions are answered as of `position` or earlier, at any time. Whatever a write or a plan has in progress lies at
 * later ticks, so readers neither wait for it nor see it.
 */
export class Engine {
  /** The last position that is both in the log and in the kernel. */
  position = this.folded.timeline.position;
  /** Why it last had to load the log again. */
  lastLoss: StoreError | undefined;
  /** Told at once when the log turns out to have lost commits. */
  onLoss: ((error: StoreError) => void) | undefined;
  /** When the log was last known to hold nothing that the engine lacks, by `performance.now()`. */
  currentAt = -Infinity;
  /** Whoever follows the log says, by throwing, when the engine may be too far behind to speak of the present. */
  vouch: (() => void) | undefined;
  /** How many turns have been asked for, other than to catch up. */
  turns = 0;
  /** Shared by all that changes the kernel, so that many small commits in a row let checks in as a large one does. */
  readonly pace = new Pace();
  /** Set from a loss until the log is loaded again. */
  private stale: StoreError | undefined;
  private turn: Promise<unknown> = Promise.resolve();
  /** A catch-up that has yet to begin, and so will do for all who ask for one until then. */
  private queued: Promise<void> | undefined;
  private snapshotTimer: NodeJS.Timeout | undefined;

  constructor(
    readonly store: EventStore,
    private folded = new Kernel(),
    private snapshots?: SnapshotKeeper,
  ) {}

  /** Every answer starts here, so none is given from commits that the log has lost. */
  get kernel(): Kernel {
    if (this.stale) throw this.stale;
    return this.folded;
  }

  /** `position`, for an answer about the present. */
  get present(): number {
    this.vouch?.();
    return this.position;
  }

  get isReloading(): boolean {
    return this.stale !== undefined;
  }

  /** The hash of the commit at `position`. */
  get hash(): string {
    return this.kernel.timeline.entry(this.position)?.hash ?? NO_HASH;
  }

  /** Folds in what others have written. If the log no longer holds what was folded, it is loaded again. */
  catchUp(options?: CatchUp): Promise<void> {
    if (options) return this.inTurn(() => this.follow(options));
    return (this.queued ??= this.inTurn(() => {
      this.queued = undefined;
      return this.follow({});
    }));
  }

  /** Throws, and begins to load the log again, unless it still holds the engine's last commit. Waits for no other work. */
  async confirm(): Promise<void> {
    await this.lookForLoss();
    if (!this.stale) return;
    this.catchUp().catch(() => undefined);
    throw this.stale;
  }

  /** Moves `currentAt` if the log ends where the engine does. Waits for no other work. */
  async lookAtHead(): Promise<void> {
    const asked = performance.now();
    await this.confirm();
    if ((await orThrow(this.store.head())) <= this.position) this.currentAt = Math.max(this.currentAt, asked);
  }

  /** For work that hands on what it reads. What it gives throws once the log has lost commits since. */
  pin(): () => void {
    const pinned = this.lastLoss;
    return () => {
      if (this.lastLoss && this.lastLoss !== pinned)
        throw new StoreError('damaged', `${this.lastLoss.message}; what was read before may not hold`);
    };
  }

  /** Runs work that changes the kernel, after catching up, while no other such work runs. */
  exclusively<T>(work: () => Promise<T>): Promise<T> {
    return this.holding((catchUp) => catchUp().then(work));
  }

  /** As `exclusively`, for work that catches up when it sees fit. */
  holding<T>(work: (catchUp: () => Promise<void>) => Promise<T>): Promise<T> {
    this.turns++;
    return this.inTurn(() => work(() => this.follow({})));
  }

  /** Waits for the work that was asked for so far, then takes a snapshot if enough has happened since the last. */
  async settle(): Promise<void> {
    clearTimeout(this.snapshotTimer);
    this.snapshotTimer = undefined;
    // Other work goes on while it is saved.
    const { saved } = await this.holding(() =>
      Promise.resolve({ saved: !this.stale && this.snapshots?.refresh(this.folded) }),
    );
    await saved;
  }

  /** Has a snapshot taken in the background once one is due, so that little is left to replay after a crash. */
  mindSnapshot(): void {
    const ms = this.snapshots?.dueIn(this.folded);
    const take = (): void =>
      void this.settle().then(
        () => this.mindSnapshot(),
        () => undefined,
      );
    if (ms === 0) take();
    else if (ms !== undefined) this.snapshotTimer ??= setTimeout(take, ms).unref();
  }

  /** Ends, in the kernel, a commit that is in the log, and shows it to readers. */
  async publish({ at, actor, reason, id }: Header, hash: string, events: Iterable<string>): Promise<void> {
    await this.pace.run(this.folded.sealing({ at, actor, reason, id, events: [...events], hash }));
    this.position++;
  }

  /** The commit at a position that the engine has passed. */
  async commitAt(position: number): Promise<CommitReader> {
    for await (const commit of this.commits(position, position)) return commit;
    throw damaged(position, 'the commit is missing');
  }

  /** The commits in a range that the engine has passed, both ends included. */
  async *commits(from: number, to: number): AsyncGenerator<CommitReader> {
    if (from > to) return;
    let position = from;
    for await (const stored of this.store.read(from - 1)) {
      if (stored.hash !== this.kernel.timeline.entry(position)?.hash) break;
      yield new CommitReader(stored);
      if (position++ === to) return;
    }
    await this.confirm();
    throw damaged(position, 'the commit is not the one that was there before');
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    this.queued = undefined;
    const result = this.turn.then(work);
    this.turn = result.catch(() => undefined);
    return result;
  }

  private async lookForLoss(): Promise<void> {
    if (this.stale || this.position === 0) return;
    const { position, hash, lastLoss } = this;
    if ((await orThrow(this.store.holds({ position, hash }))) || this.lastLoss !== lastLoss) return;
    const what = `${this.store.name} no longer holds position ${position} as this process read it`;
    this.stale = this.lastLoss = new StoreError(
      'unavailable',
      `${what} (a failover or a restore?), so it is loaded again`,
    );
    this.onLoss?.(this.stale);
  }

  private async follow(options: CatchUp): Promise<void> {
    const asked = performance.now();
    await this.foldOrReload(options);
    if (options.until === undefined) this.currentAt = Math.max(this.currentAt, asked);
  }

  private async foldOrReload(options: CatchUp): Promise<void> {
    await this.lookForLoss();
    try {
      if (!this.stale) await this.foldNew(options);
    } catch (error) {
      // A loss that comes just now looks like damage.
      if (error instanceof StoreError && error.code === 'damaged') await this.lookForLoss();
      if (!this.stale) throw error;
    }
    if (!this.stale) return;
    // The old kernel goes first, as there may be no room for two.
    this.folded = new Kernel();
    const fresh = (await this.snapshots?.engineOn(this.store)) ?? new Engine(this.store);
    await fresh.foldNew({ ...options, disposable: true });
    [this.folded, this.position, this.snapshots] = [fresh.folded, fresh.position, fresh.snapshots];
    this.stale = undefined;
  }

  private async foldNew({ until = Infinity, onProgress, disposable = false }: CatchUp): Promise<void> {
    if (this.position >= until) return;
    let events = 0;
    for await (const stored of this.store.read(this.position)) {
      await this.fold(stored, disposable, (count) => onProgress?.((events += count)));
      if (this.position >= until) return;
    }
  }

  private async fold(stored: StoredCommit, disposable: boolean, onPage: (events: number) => void): Promise<void> {
    const commit = new CommitReader(stored, { position: this.position, hash: this.hash });
    const savepoint = disposable ? undefined : this.kernel.savepoint();
    try {
      const types = new Set<string>();
      for await (const events of commit.events()) {
        for (const event of events) {
          this.folded.apply(event);
          types.add(event.type);
        }
        onPage(events.length);
        if (this.pace.isDue) await this.pace.rest();
      }
      await this.publish(commit.header, stored.hash, types);
      savepoint?.keep();
    } catch (error) {
      savepoint?.rollBack();
      throw error instanceof StoreError ? error : damaged(stored.position, messageOf(error));
    }
  }
}

import * as E from 'fp-ts/Either';
import { decide } from '../../../domain/decide';
import { type Kernel, rewriteCounter } from '../../../projections';
import type { Rewrites } from '../../answers';
import type { CommitError } from '../../commits/commit';
import type { ChangeSource } from '../../commits/sources';
import type { Engine } from '../../log/engine';
import type { AsOf } from '../../questions';
import { inSandbox } from '../sandbox';
import { type Step, stepsOf } from './steps';

export const NO_REWRITES: Rewrites = { members: 0, shares: 0 };

export interface RewritesQuery extends AsOf {
  /** Told of each command that has been counted. */
  readonly onStep?: (() => void) | undefined;
}

const LONGEST_TURN_MS = 50;
/** Seals a commit that is never stored. */
export const ENTRY = { at: '', actor: null, reason: null, id: null, events: [], hash: '' };

/** Gives each command a position of its own, and compares the tables on its two sides. The kernel is left as it was. */
export const countRewrites = async (
  kernel: Kernel,
  steps: readonly Step[],
  onStep?: () => void,
): Promise<Rewrites[]> => {
  const rewritten = rewriteCounter();
  const count = ({ command }: Step): Rewrites => {
    const events = decide(kernel.latest, command);
    if (E.isLeft(events)) throw new Error(`a command that was accepted is refused: ${events.left.message}`);
    if (events.right.length === 0) return NO_REWRITES;
    for (const event of events.right) kernel.apply(event);
    kernel.seal(ENTRY);
    return rewritten(kernel.around(kernel.timeline.position));
  };
  const savepoint = kernel.savepoint();
  try {
    const counts: Rewrites[] = [];
    let turnStarted = Date.now();
    for (const step of steps) {
      counts.push(count(step));
      onStep?.();
      if (Date.now() - turnStarted < LONGEST_TURN_MS) continue;
      // A service goes on answering its readers meanwhile.
      await new Promise((resume) => setImmediate(resume));
      turnStarted = Date.now();
    }
    return counts;
  } finally {
    savepoint.rollBack();
  }
};

/** Lends out a kernel as of a point, with the steps that the changes come to there, or gives their refusal. */
export const withSteps = <T>(
  engine: Engine,
  sources: readonly ChangeSource[],
  { at }: AsOf,
  work: (kernel: Kernel, steps: readonly Step[]) => Promise<T>,
): Promise<E.Either<CommitError, T>> =>
  inSandbox(engine, at, async (sandbox) => {
    const steps = await inSandbox(sandbox, undefined, (inner) => stepsOf(inner, sources));
    return E.isLeft(steps) ? steps : E.right(await work(sandbox.kernel, steps.right));
  });

/** What each command rewrites, when the changes run as they are written. */
export const rewritesOf = (
  engine: Engine,
  sources: readonly ChangeSource[],
  query: RewritesQuery = {},
): Promise<E.Either<CommitError, (Step & Rewrites)[]>> =>
  withSteps(engine, sources, query, async (kernel, steps) => {
    const counts = await countRewrites(kernel, steps, query.onStep);
    return steps.map((step, index) => ({ ...step, ...(counts[index] ?? NO_REWRITES) }));
  });

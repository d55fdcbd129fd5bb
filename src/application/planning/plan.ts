import * as E from 'fp-ts/Either';
import type { View } from '../../projections';
import type { Unknown } from '../answers';
import { diff } from '../audit/diff';
import { type Changes, commit } from '../commits/apply';
import { applyAll } from '../commits/apply-all';
import type { CommitError } from '../commits/commit';
import { blamedOn, type ChangeSource, sourcesOf } from '../commits/sources';
import { exportPositions } from '../import/exports';
import type { Engine } from '../log/engine';
import type { PlanQuery } from '../questions';
import { Outcome } from './outcome';
import { inSandbox } from './sandbox';
import { unknownBetween } from './unknown';
import { CLOSING } from './window/markers';

type Look<T> = (outcome: Outcome) => T | Promise<T>;

const latest = ({ kernel, position }: Engine): View => kernel.view(position);
const isInWindow = ({ org }: View): boolean => org.deferred.rules;

const resume = async (sandbox: Engine): Promise<void> => {
  const { error } = await commit(sandbox, { commands: CLOSING });
  if (error) throw new Error(`the maintenance window could not be closed: ${error.message}`);
};

/**
 * Shows `look` what a sandbox's commits after a position have done. If they leave a maintenance window open, it is then
 * closed on both sides, so that what the window held back already is neither counted as theirs nor hides what they do.
 */
export const lookAtOutcome = async <T>(sandbox: Engine, start: number, query: PlanQuery, look: Look<T>): Promise<T> => {
  const [before, after] = [sandbox.kernel.view(start), latest(sandbox)];
  const outcome = Outcome.between(start, [before, after], query);
  if (!isInWindow(after)) return look(outcome);
  await resume(sandbox);
  if (!isInWindow(before)) return look(outcome.followedBy(Outcome.between(start, [before, latest(sandbox)], query)));
  return inSandbox(sandbox, start, async (unchanged) => {
    await resume(unchanged);
    return look(outcome.followedBy(diff(sandbox, query, unchanged)));
  });
};

/** A store that no import or project feeds is the whole truth, so nothing about it is unknown. */
export const unknownIn = (sandbox: Engine, start: number, sources: readonly ChangeSource[] = []): Unknown[] => {
  if (exportPositions(sandbox).length === 0 && sources.every(({ unknown }) => unknown === undefined)) return [];
  const all = [
    ...sources.flatMap(({ unknown = [] }) => unknown),
    ...unknownBetween(sandbox.kernel.view(start).org, latest(sandbox).org),
  ];
  const key = ({ subject, why }: Unknown): string => JSON.stringify([subject, why]);
  const distinct = [...new Map(all.toReversed().map((it) => [key(it), it])).values()].reverse();
  return distinct.sort((a, b) => Number(a.subject > b.subject) - Number(a.subject < b.subject));
};

/** Applies files in a sandbox and shows `look` the outcome, which is good only until `look` is done. */
export const planAll = <T>(
  engine: Engine,
  sources: readonly ChangeSource[],
  query: PlanQuery,
  look: Look<T>,
): Promise<E.Either<CommitError, T>> =>
  inSandbox(engine, query.at, async (sandbox): Promise<E.Either<CommitError, T>> => {
    const { position } = sandbox;
    for await (const { source, row } of applyAll(sandbox, sources))
      if (row.error) return E.left(blamedOn(source, row.error));
    const unknown = unknownIn(sandbox, position, sources);
    return E.right(await lookAtOutcome(sandbox, position, query, (outcome) => look(outcome.besides(unknown))));
  });

export const plan = <T>(
  engine: Engine,
  changes: Changes,
  query: PlanQuery,
  look: Look<T>,
): Promise<E.Either<CommitError, T>> => planAll(engine, sourcesOf(changes), query, look);

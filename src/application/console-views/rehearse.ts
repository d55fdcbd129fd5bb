import * as E from 'fp-ts/Either';
import type { Totals } from '../../projections';
import { commit, isCommit } from '../commits/apply';
import { applyWatched } from '../commits/apply-all';
import type { CommitError } from '../commits/commit';
import type { ChangeSource } from '../commits/sources';
import type { Engine } from '../log/engine';
import { Outcome } from '../planning/outcome';
import { lookAtOutcome, unknownIn } from '../planning/plan';
import { inSandbox } from '../planning/sandbox';
import { CLOSING } from '../planning/window/markers';
import { namedUser } from '../queries/names';
import type { AsOf, PlanQuery } from '../questions';
import type { Changes, Counted, OnProgress, Rehearsed, Upload } from './draft-answers';
import { impactOf, pagesOf } from './impact';

// The browser holds the draft and what it has been told of it, and sends the commands with each question. So nothing
// is kept here, and any node can answer.

/** Pages that are sent ahead of need, if they are quickly made. */
const PAGES_AT_ONCE = 20;

type PagedQuery = PlanQuery & { readonly page?: number | undefined };

/** Lends out an engine on which the commands are one more commit. Nothing is written. */
const afterDraft = <T>(
  engine: Engine,
  commands: readonly unknown[],
  { at }: AsOf,
  work: (sandbox: Engine, start: number) => T | Promise<T>,
): Promise<E.Either<CommitError, T>> =>
  inSandbox(engine, at, async (sandbox) => {
    const start = sandbox.position;
    const { error } = await commit(sandbox, { commands });
    return error ? E.left(error) : E.right(await work(sandbox, start));
  });

/** Asks any question of the state that a draft would leave. */
export const askOfDraft = <T>(
  engine: Engine,
  commands: readonly unknown[],
  { at, afterResume }: PlanQuery,
  question: (sandbox: Engine) => T | Promise<T>,
): Promise<E.Either<CommitError, T>> =>
  afterDraft(engine, afterResume ? [...commands, ...CLOSING] : commands, { at }, question);

const byUser = ({ views }: Outcome, { gained, lost }: Totals): Counted['byUser'] => {
  const [gains, losses] = [gained, lost].map((side) => new Map(side.map(({ user, records }) => [user, records])));
  return Array.from(new Set([...gained, ...lost].map(({ user }) => user)), (id) => ({
    ...namedUser(views[1].org, id),
    gains: gains?.get(id) ?? 0,
    losses: losses?.get(id) ?? 0,
  }));
};

/** What one commit of these commands would do: all its totals, and its first pages. */
export const rehearse = (
  engine: Engine,
  commands: readonly unknown[],
  query: PagedQuery,
  onProgress?: OnProgress,
): Promise<E.Either<CommitError, Rehearsed>> => {
  const counted = (outcome: Outcome, stage: string): Counted => ({
    byUser: byUser(
      outcome,
      outcome.totals((done, total) => onProgress?.(stage, done, total)),
    ),
    ...impactOf(outcome, query.page, PAGES_AT_ONCE),
  });
  return afterDraft(engine, commands, query, (sandbox, start) => {
    const unknown = unknownIn(sandbox, start);
    return lookAtOutcome(sandbox, start, query, (outcome) => {
      const atOnce = counted(outcome, 'records compared');
      const later = outcome.afterResume && counted(outcome.afterResume, 'records compared after the resumes');
      return { ...atOnce, unknown, afterResume: later ? { ...later, unknown } : null };
    });
  });
};

/** More pages of a rehearsal, or those of one user. It counts nothing, and stops at the last row that it gives. */
export const rehearsedChanges = (
  engine: Engine,
  commands: readonly unknown[],
  query: PagedQuery,
): Promise<E.Either<CommitError, Changes>> =>
  afterDraft(engine, commands, query, (sandbox, start) => {
    const list = (outcome: Outcome): Changes => ({
      changes: pagesOf(outcome.listedFor(query), query.page, PAGES_AT_ONCE),
    });
    if (query.afterResume) return lookAtOutcome(sandbox, start, query, list);
    return list(Outcome.between(start, [sandbox.kernel.view(start), sandbox.kernel.view(sandbox.position)], query));
  });

/**
 * The commands of a file that follows some others, to be rehearsed and applied as one commit. The file is first tried
 * as it stands, while a refusal can still name its line.
 */
export const commandsIn = async (
  engine: Engine,
  earlier: readonly unknown[],
  source: ChangeSource,
  query: AsOf,
): Promise<E.Either<CommitError, Pick<Upload, 'commands' | 'commits' | 'written'>>> =>
  E.flatten(
    await afterDraft(engine, earlier, query, async (sandbox) => {
      const upload = { commands: new Array<unknown>(), commits: 0, written: 0 };
      let afterBare = false;
      const error = await applyWatched(sandbox, source, ({ value }, commands) => {
        const isBare = !isCommit(value);
        if (!commands) upload.written++;
        else if (!(isBare && afterBare)) upload.commits++;
        for (const command of commands ?? []) upload.commands.push(command);
        afterBare = isBare;
        return undefined;
      });
      return error ? E.left(error) : E.right(upload);
    }),
  );

import * as E from 'fp-ts/Either';
import type { Engine } from '../engine';
import { Outcome } from '../plan/outcome';
import { planAll, type PlanQuery } from '../plan/plan';
import { inSandbox } from '../plan/sandbox';
import type { AsOf } from '../queries/points';
import { findScope } from '../queries/subjects';
import { commit } from '../writing/apply';
import { CommitEnvelope, type CommitError } from '../writing/commit';
import type { ChangeSource } from '../writing/sources';
import type { Impact, Upload } from './answers';
import { impactOf } from './impact';

/** What one commit of these commands would do. Nothing is written. */
export const rehearse = (
  engine: Engine,
  commands: readonly unknown[],
  query: PlanQuery & { readonly page?: number | undefined },
): Promise<E.Either<CommitError, Impact>> =>
  inSandbox(engine, query.at, async (sandbox) => {
    const { kernel, position } = sandbox;
    const { error } = await commit(sandbox, { commands });
    if (error) return E.left(error);
    const [before, after] = [kernel.view(position), kernel.view(sandbox.position)];
    return E.right(impactOf(new Outcome(position, [before, after], findScope(after.org, query, true)), query.page));
  });

/**
 * The commands of a file, to be rehearsed and applied as one commit. The file is first tried as it stands, while a
 * refusal can still name its line.
 */
export const commandsIn = async (
  engine: Engine,
  source: ChangeSource,
  query: AsOf,
): Promise<E.Either<CommitError, Omit<Upload, 'warnings'>>> => {
  const values: unknown[] = [];
  const watched: ChangeSource = {
    name: source.name,
    async *read(org) {
      for await (const change of source.read(org)) {
        values.push(change.value);
        yield change;
      }
    },
  };
  const tried = await planAll(engine, [watched], query, ({ position }) => position);
  if (E.isLeft(tried)) return tried;
  const upload = { commands: new Array<unknown>(), commits: 0, written: 0 };
  for (const [index, value] of values.entries()) {
    if (!CommitEnvelope.is(value)) {
      upload.commands.push(value);
      if (index === 0 || CommitEnvelope.is(values[index - 1])) upload.commits++;
      continue;
    }
    // As with `apply`, a commit whose id is in the log is not made again.
    const position = value.id == null ? 0 : engine.kernel.timeline.positionOfId(value.id);
    if (position > 0 && position <= tried.right) upload.written++;
    else {
      for (const command of value.commands) upload.commands.push(command);
      upload.commits++;
    }
  }
  return E.right(upload);
};

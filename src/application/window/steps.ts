import * as E from 'fp-ts/Either';
import * as t from 'io-ts';
import { Command } from '../../domain/commands';
import type { Engine } from '../engine';
import { apply, type Change, isCommit } from '../writing/apply';
import type { CommitError } from '../writing/commit';
import { blamedOn, type ChangeSource, readNow } from '../writing/sources';

/** A command and where it stands. The commands of a commit that is written on one line share that line. */
export interface Step {
  readonly file: string | null;
  readonly line: number;
  readonly command: Command;
}

const commandsIn = (value: unknown): Command[] =>
  (isCommit(value) && t.UnknownRecord.is(value) ? [value.commands].flat() : [value]).filter(Command.is);

/** Applies changes in a sandbox, and gives the commands that ran: not those of a commit whose id is in the log. */
export const stepsOf = async (
  sandbox: Engine,
  sources: readonly ChangeSource[],
): Promise<E.Either<CommitError, Step[]>> => {
  const steps: Step[] = [];
  for (const source of sources) {
    const noted = async function* (): AsyncGenerator<Change> {
      for await (const change of readNow(source, sandbox)) {
        const { line, value } = change;
        const id = isCommit(value) && t.UnknownRecord.is(value) ? value.id : undefined;
        const isRetry = typeof id === 'string' && sandbox.kernel.timeline.positionOfId(id) !== 0;
        if (!isRetry) for (const command of commandsIn(value)) steps.push({ file: source.name ?? null, line, command });
        yield change;
      }
    };
    for await (const { error } of apply(sandbox, noted())) if (error) return E.left(blamedOn(source, error));
  }
  return E.right(steps);
};

import * as E from 'fp-ts/Either';
import { Command } from '../../../domain/commands';
import { applyWatched } from '../../commits/apply-all';
import type { CommitError } from '../../commits/commit';
import { placeOf } from '../../commits/place';
import type { ChangeSource } from '../../commits/sources';
import { figure } from '../../figures';
import type { Engine } from '../../log/engine';

/** A command and where it stands. The commands of a commit that is written on one line share that line. */
export interface Step {
  readonly file: string | null;
  /** Given for a row of a workbook. */
  readonly sheet?: string;
  readonly line: number;
  readonly command: Command;
}

/** Steps are held on the heap, at up to 2 KB each while a schedule is made. */
export const MOST_STEPS = 1_000_000;

/**
 * Applies changes in a sandbox, and gives the commands that ran: not those of a commit whose id is in the log. It stops
 * reading at the line that takes them past `most`.
 */
export const stepsOf = async (
  sandbox: Engine,
  sources: readonly ChangeSource[],
  most = MOST_STEPS,
): Promise<E.Either<CommitError, Step[]>> => {
  const steps: Step[] = [];
  for (const source of sources) {
    const error = await applyWatched(sandbox, source, (change, commands = []) => {
      const [file, { sheet, line }] = [source.name ?? null, change];
      if (steps.length + commands.length > most)
        return { code: 'invalid', message: `${placeOf(change)}: there are over ${figure(most)} commands; split them` };
      for (const command of commands.filter(Command.is))
        steps.push({ file, ...(sheet !== undefined && { sheet }), line, command });
      return undefined;
    });
    if (error) return E.left(error);
  }
  return E.right(steps);
};

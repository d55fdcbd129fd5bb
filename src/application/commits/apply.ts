import * as E from 'fp-ts/Either';
import * as t from 'io-ts';
import { decode } from '../../domain/codecs/decode';
import type { Engine } from '../log/engine';
import { CommitEnvelope, type CommitResult, type Objection, oversized, refused } from './commit';
import { type Draft, runCommand, runCommands } from './draft';
import { type Place, placeOf } from './place';
import { write } from './write';

/** A line of a change file: a commit or a bare command, not yet decoded. */
export interface Change extends Place {
  readonly value: unknown;
}

export type Changes = Iterable<Change> | AsyncIterable<Change>;

export type ApplyRow = { readonly line: number } & CommitResult;

/** Writes one commit, as it came from outside. */
export const commit = async (engine: Engine, input: unknown, line?: number): Promise<CommitResult> => {
  const where = line === undefined ? undefined : `line ${line}`;
  const envelope = decode(CommitEnvelope, input);
  if (E.isLeft(envelope)) return refused({ code: 'invalid', message: envelope.left }, where);
  const { commands: given, ...about } = envelope.right;
  const excess = oversized(given.length);
  if (excess) return refused(excess, where);
  // They are decided later, by when the caller may have emptied the list for its next batch.
  const commands = given.slice();
  return write(engine, { about, script: (draft) => runCommands(draft, commands), commands, where });
};

export const isCommit = (value: unknown): value is Record<string, unknown> =>
  t.UnknownRecord.is(value) && 'commands' in value;

/** Whether a change is a commit whose id is in the log. */
export const isRetry = (engine: Engine, value: unknown): boolean =>
  isCommit(value) && typeof value.id === 'string' && engine.kernel.timeline.positionOfId(value.id) !== 0;

/** A run of bare commands, read as it is decided. What was read is kept compactly, in case it must be decided again. */
const commitRun = (engine: Engine, run: AsyncIterable<Change>): Promise<CommitResult> => {
  const places: (number | Place)[] = [];
  let first: Draft | undefined;
  const again = function* (draft: Draft): Generator<Change> {
    let index = 0;
    for (const value of draft.commands.values()) {
      const place = places[index++] ?? 0;
      yield typeof place === 'number' ? { line: place, value } : { ...place, value };
    }
  };
  const script = async (draft: Draft): Promise<Objection | undefined> => {
    const changes = first ? again(first) : run;
    first ??= draft;
    for await (const change of changes) {
      if (draft === first) places.push(change.sheet === undefined ? change.line : change);
      const refusal = runCommand(draft, change.value, placeOf(change));
      if (refusal) return refusal;
      if (draft.pace.isDue) await draft.pace.rest();
    }
    return undefined;
  };
  return write(engine, { about: {}, script });
};

/** Writes each commit of a change file in turn. Whoever wants to stop at a refusal stops iterating. */
export async function* apply(engine: Engine, changes: Changes): AsyncGenerator<ApplyRow> {
  const source = (async function* () {
    yield* changes;
  })();
  try {
    let next = await source.next();
    const run = async function* (): AsyncGenerator<Change> {
      for (; !next.done && !isCommit(next.value.value); next = await source.next()) yield next.value;
    };
    while (!next.done) {
      const { line, value } = next.value;
      if (isCommit(value)) {
        yield { line, ...(await commit(engine, value, line)) };
        next = await source.next();
      } else {
        yield { line, ...(await commitRun(engine, run())) };
        for (const rest = run(); !(await rest.next()).done;);
      }
    }
  } finally {
    await source.return();
  }
}

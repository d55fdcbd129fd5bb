import * as E from 'fp-ts/Either';
import * as t from 'io-ts';
import { decode } from '../../domain/codecs/decode';
import { Command } from '../../domain/commands';
import type { Engine } from '../engine';
import { didYouMean, nearMatches, suggest } from '../queries/near-matches';
import { type CommitError, CommitEnvelope, type CommitResult, oversized, refused } from './commit';
import type { Draft } from './draft';
import { write } from './write';

/** A line of a change file: a commit or a bare command, not yet decoded. */
export interface Change {
  readonly line: number;
  readonly value: unknown;
}

export type Changes = Iterable<Change> | AsyncIterable<Change>;

export type ApplyRow = { readonly line: number } & CommitResult;

const TYPES = Object.keys(Command.members);

/** Runs one command. A refusal says where the command stands, what it is, and what may have been meant. */
export const runCommand = (draft: Draft, input: unknown, where: string): CommitError | undefined => {
  const excess = oversized(draft.commands.count + 1);
  if (excess) return { ...excess, message: `${where}: ${excess.message}` };
  const decision = draft.run(input);
  if (E.isRight(decision)) return undefined;
  const { code, message, missing } = decision.left;
  const type = t.UnknownRecord.is(input) && typeof input.type === 'string' ? input.type : '';
  if (!TYPES.includes(type)) return { code, message: `${where}: ${message}${didYouMean(nearMatches(type, TYPES))}` };
  const hint = missing ? suggest(draft.org, missing.kind, missing.id) : '';
  return { code, message: `${where} (${type}): ${message}${hint}` };
};

/** Writes one commit, as it came from outside. */
export const commit = async (engine: Engine, input: unknown, line?: number): Promise<CommitResult> => {
  const envelope = decode(CommitEnvelope, input);
  const place = line === undefined ? '' : `line ${line}, `;
  const result = E.isLeft(envelope)
    ? refused({ code: 'invalid', message: envelope.left })
    : await writeEnvelope(engine, envelope.right, place);
  const unplaced = result.error && !result.error.message.startsWith(place);
  return unplaced ? refused({ ...result.error, message: `line ${line ?? 0}: ${result.error.message}` }) : result;
};

const writeEnvelope = (
  engine: Engine,
  envelope: t.TypeOf<typeof CommitEnvelope>,
  place: string,
): Promise<CommitResult> => {
  const { commands, ...about } = envelope;
  const excess = oversized(commands.length);
  if (excess) return Promise.resolve(refused(excess));
  const script = (draft: Draft): Promise<CommitError | undefined> => {
    for (const [index, command] of commands.entries()) {
      const refusal = runCommand(draft, command, `${place}command ${index + 1}`);
      if (refusal) return Promise.resolve(refusal);
    }
    return Promise.resolve(undefined);
  };
  return write(engine, { about, script, commands });
};

export const isCommit = (value: unknown): boolean => t.UnknownRecord.is(value) && 'commands' in value;

/** A run of bare commands, read as it is decided. What was read is kept compactly, in case it must be decided again. */
const commitRun = (engine: Engine, run: AsyncIterable<Change>): Promise<CommitResult> => {
  const lines: number[] = [];
  let first: Draft | undefined;
  const again = function* (draft: Draft): Generator<Change> {
    let index = 0;
    for (const value of draft.commands.values()) yield { line: lines[index++] ?? 0, value };
  };
  const script = async (draft: Draft): Promise<CommitError | undefined> => {
    const changes = first ? again(first) : run;
    first ??= draft;
    for await (const { line, value } of changes) {
      if (draft === first) lines.push(line);
      const refusal = runCommand(draft, value, `line ${line}`);
      if (refusal) return refusal;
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

/** Commits and commands from a program, numbered as the lines of a file would be. */
export async function* numbered(values: Iterable<unknown> | AsyncIterable<unknown>): AsyncGenerator<Change> {
  let line = 0;
  for await (const value of values) yield { line: ++line, value };
}

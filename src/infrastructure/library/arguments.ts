import * as t from 'io-ts';
import { decodeOrThrow, hasMethods, type OptionsType, satisfying } from '../../application/arguments';
import type { Commit } from '../../application/commits/commit';
import type { Engine } from '../../application/log/engine';
import type { Command } from '../../domain/commands';

// Types bind only the callers that have them, so every public function checks what it is given, before it does anything.

/** What a change file holds: commits, and bare commands, of which each run is one commit. */
export type ChangeList = Iterable<Commit | Command> | AsyncIterable<Commit | Command>;

const AnyText = satisfying<string>('text', t.string.is);
const Sequence = satisfying(
  'a list or another iterable',
  (input) => hasMethods(input, Symbol.iterator) || hasMethods(input, Symbol.asyncIterator),
);
const Log = satisfying<{ readonly engine: Engine }>('a Sharelog', (input) => hasMethods(input, 'level', 'refresh'));

export const textOf = (input: string, what: string): string => decodeOrThrow(AnyText, input, what);

export const textsOf = (input: readonly string[], what: string): readonly string[] =>
  decodeOrThrow(t.readonlyArray(AnyText), input, what);

export const engineOf = (log: unknown, what = 'the log'): Engine => decodeOrThrow(Log, log, what).engine;

/** The commits and commands in it are decoded one by one, and a bad one is a refusal. An array is copied, as it is read later. */
export const changesIn = (list: ChangeList): ChangeList => {
  decodeOrThrow(Sequence, list, 'the changes');
  return Array.isArray(list) ? list.slice() : list;
};

export const valid = <P extends t.Props, A>(codec: OptionsType<P>, given: A): A => {
  if (given !== undefined) decodeOrThrow(codec, given, 'the options');
  return given;
};

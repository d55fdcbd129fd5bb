import { type Command, InvalidArgumentError, Option } from 'commander';
import * as E from 'fp-ts/Either';
import * as t from 'io-ts';
import { DescribedType } from '../../application/arguments';
import { AnyOf, type AsOf } from '../../application/questions';
import { decode } from '../../domain/codecs/decode';
import { CheckedType } from '../../domain/codecs/shape';
import { type Format, FORMATS } from './output/formats';

// The flags that commands share, and the shapes in which they arrive.

export interface StoreFlags {
  readonly store?: string | undefined;
}

export interface CommonFlags extends StoreFlags {
  readonly format: Format;
}

export type QueryFlags = CommonFlags & AsOf;

/** One of some words, in any letter case. */
export const choice = (flags: string, description: string, words: readonly string[]): Option =>
  new Option(flags, description).choices(words).argParser((given) => {
    const word = words.find((each) => each.toLowerCase() === given.toLowerCase());
    if (word === undefined) throw new InvalidArgumentError(`Allowed choices are ${words.join(', ')}.`);
    return word;
  });

/** `--fail-on`, which takes any of some words, with commas between them or by being repeated. */
export const failOn = (words: readonly string[], description: string): Option =>
  new Option(`--fail-on <${words.join('|')}>`, description).argParser((given, earlier?: readonly string[]) => {
    const chosen = given.toLowerCase().split(',');
    if (chosen.every((word) => words.includes(word))) return [...(earlier ?? []), ...chosen];
    const several = words.length > 1 ? `, or several as ${words.slice(0, 2).join(',')}` : '';
    throw new InvalidArgumentError(`Allowed choices are ${words.join(', ')}${several}.`);
  });

export const wholeNumber = (given: string): number => {
  if (!/^\d{1,15}$/.test(given)) throw new InvalidArgumentError('It must be a whole number.');
  return Number(given);
};

/** The flag for an option of a question. Its kind of value decides how it is read. */
export const flagFor = <A>(name: string, codec: DescribedType<A>): Option => {
  const { meaning, placeholder = name } = codec;
  const flag = `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
  const flags = `${flag} <${placeholder}>`;
  let kind: unknown = codec;
  while (kind instanceof CheckedType) kind = kind.base;
  if (kind === t.boolean) return new Option(flag, meaning);
  if (kind instanceof t.KeyofType && t.UnknownRecord.is(kind.keys))
    return choice(flags, meaning, Object.keys(kind.keys));
  if (kind === AnyOf) {
    const gather = (given: string, earlier: string[] = []): string[] => [...earlier, given];
    return new Option(flags, `${meaning}; repeat it for several`).argParser(gather);
  }
  if (kind !== t.number) return new Option(flags, meaning);
  return new Option(flags, meaning).argParser((given) => {
    if (!/^(\d{1,15}|\d{0,15}\.\d+)$/.test(given)) throw new InvalidArgumentError('It must be a number from 0.');
    const value = decode(codec, Number(given));
    if (E.isLeft(value)) throw new InvalidArgumentError(`It ${value.left}.`);
    return value.right;
  });
};

/** Gives a command a flag for each of a question's options that says what it means. */
export const withOptions = (command: Command, options: t.Props): Command => {
  for (const [name, codec] of Object.entries(options))
    if (codec instanceof DescribedType) command.addOption(flagFor(name, codec));
  return command;
};

export const storeOption = (): Option =>
  new Option('--store <store>', 'where the log is (default: $SHARELOG_STORE, else sharelog.db)');
export const formatOption = (...others: string[]): Option =>
  choice('--format <format>', 'how to print the result', [...FORMATS, ...others]).default('table');

/** A question's flags, with `--store` and `--format`. */
export const withFlags = (command: Command, options: t.Props = {}, ...formats: string[]): Command =>
  withOptions(command, options)
    .addOption(storeOption())
    .addOption(formatOption(...formats));

/** Commander keeps the last of a repeated flag. Only one that gathers its values into a list may be repeated. */
export const refuseRepeats = (command: Command): void => {
  for (const option of command.options) {
    let times = 0;
    command.on(`option:${option.name()}`, () => {
      if (++times > 1 && !Array.isArray(command.getOptionValue(option.attributeName())))
        command.error(`error: option '${option.flags}' is given twice`);
    });
  }
  command.commands.forEach(refuseRepeats);
};

export const examples = (...lines: string[]): string =>
  `\nExamples:\n${lines.map((line) => `  ${line.includes('sharelog ') ? line : `sharelog ${line}`}`).join('\n')}`;

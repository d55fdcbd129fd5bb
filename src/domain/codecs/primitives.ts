import * as t from 'io-ts';
import { LIMITS } from '../limits';
import { checked, type CheckedType, quote } from './shape';

/** Counts characters, not UTF-16 units, but only when the difference could matter. */
const isLonger = (text: string, most: number): boolean =>
  text.length > most && (text.length > most * 2 || Array.from(text).length > most);

export const textFault = (text: string, most: number): string | null => {
  if (isLonger(text, most)) return `${quote(text)} is over ${most} characters long`;
  return text.isWellFormed() ? null : `${quote(text)} is not valid Unicode`;
};

export const idFault = (id: string): string | null =>
  id === '' ? 'must not be empty' : textFault(id, LIMITS.idLength);

export const Id = checked('an id', t.string, idFault);
export const Label = checked('text', t.string, (text) => textFault(text, LIMITS.labelLength));
export const Flag = checked('true or false', t.boolean, () => null);

/** One of the keys of `words`. */
export const oneOf = <W extends Record<string, unknown>>(words: W): t.KeyofC<W> =>
  t.keyof(words, Object.keys(words).join(' or '));

export const nullable = <C extends t.Mixed>(codec: C): t.UnionC<[C, t.NullC]> =>
  t.union([codec, t.null], `${codec.name} or null`);

export const listOf = <A>(item: t.Type<A>, least: number, most: number): CheckedType<readonly A[]> =>
  checked('a list', t.readonlyArray(item), ({ length }) => {
    if (length < least) return 'must not be empty';
    return length > most ? `has over ${most} items` : null;
  });

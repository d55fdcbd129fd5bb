import * as E from 'fp-ts/Either';
import type * as t from 'io-ts';
import { quote } from './shape';

/** A union reports once for each of its members, under their indexes; the union itself says it better. */
const stepsTo = ({ context }: t.ValidationError): t.Context => {
  const union = context.findIndex(({ type }) => '_tag' in type && type._tag === 'UnionType');
  return union < 0 ? context : context.slice(0, union + 1);
};

const pathTo = (error: t.ValidationError): string =>
  stepsTo(error)
    .slice(1)
    .map(({ key }) => (/^\d+$/.test(key) ? `[${key}]` : `.${key.slice(0, 80)}`))
    .join('')
    .replace(/^\./, '');

/** The first error. Of a union's several for one place, one with a message of its own is the most exact. */
const describe = (errors: t.Errors): string => {
  const [first] = errors;
  if (!first) return '';
  const path = pathTo(first);
  const message = errors.find((error) => error.message !== undefined && pathTo(error) === path)?.message;
  if (message !== undefined) return path ? `${path}: ${message}` : message;
  if (first.value === undefined && path) return `"${path}" is missing`;
  const last = stepsTo(first).at(-1);
  return `${path ? `${path}: ` : ''}expected ${last?.type.name ?? 'something else'}, not ${quote(last?.actual)}`;
};

/** Decodes a value, or says in one line what is first wrong with it. */
export const decode = <A, O>(codec: t.Type<A, O>, input: unknown): E.Either<string, A> => {
  const result = codec.decode(input);
  return E.isRight(result) ? result : E.left(describe(result.left));
};

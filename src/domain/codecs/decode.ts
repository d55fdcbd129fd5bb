import * as E from 'fp-ts/Either';
import type * as t from 'io-ts';
import { quote } from './shape';

const describe = ({ context, value, message }: t.ValidationError): string => {
  // A union reports once for each of its members, under their indexes; the union itself says it better.
  const union = context.findIndex(({ type }) => '_tag' in type && type._tag === 'UnionType');
  const steps = union < 0 ? context : context.slice(0, union + 1);
  const path = steps
    .slice(1)
    .map(({ key }) => (/^\d+$/.test(key) ? `[${key}]` : `.${key.slice(0, 80)}`))
    .join('')
    .replace(/^\./, '');
  const expected = steps.at(-1)?.type.name ?? 'something else';
  if (message !== undefined) return path ? `${path}: ${message}` : message;
  if (value === undefined && path) return `"${path}" is missing`;
  return `${path ? `${path}: ` : ''}expected ${expected}, not ${quote(steps.at(-1)?.actual)}`;
};

/** Decodes a value, or says in one line what is first wrong with it. */
export const decode = <A, O>(codec: t.Type<A, O>, input: unknown): E.Either<string, A> => {
  const result = codec.decode(input);
  return E.isRight(result) ? result : E.left(result.left.slice(0, 1).map(describe).join(''));
};

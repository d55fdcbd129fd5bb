import * as E from 'fp-ts/Either';
import * as t from 'io-ts';

// These codecs only check: what they accept is returned as it came. Each tries its guard first, and builds io-ts's
// error contexts only for input that fails it. They expose their parts, so that a schema can be derived from them.

export const guarded =
  <A>(is: t.Is<A>, explain: (input: unknown, context: t.Context) => t.Errors): t.Validate<unknown, A> =>
  (input, context) =>
    is(input) ? t.success(input) : t.failures(explain(input, context));

export const errorsOf = (codec: t.Mixed, input: unknown, context: t.Context): t.Errors => {
  const result = codec.validate(input, context);
  return E.isLeft(result) ? result.left : [];
};

const isObject = (input: unknown): input is Record<string, unknown> => t.UnknownRecord.is(input);

type Flat<T> = { [K in keyof T]: T[K] } & {};
export type Shape<R extends t.Props, O extends t.Props> = Flat<
  { readonly [K in keyof R]: t.TypeOf<R[K]> } & { readonly [K in keyof O]?: t.TypeOf<O[K]> | null | undefined }
>;

/** An object with these fields and no others. An optional field may also be null. */
export class ShapeType<R extends t.Props, O extends t.Props> extends t.Type<Shape<R, O>> {
  constructor(
    readonly required: R,
    readonly optional: O,
  ) {
    const needed = Object.entries(required);
    const allowed = new Map(Object.entries(optional));
    const isExtra = (key: string, value: unknown): boolean =>
      Object.hasOwn(required, key) || (allowed.has(key) && (value == null || allowed.get(key)?.is(value) === true));
    const is = (input: unknown): input is Shape<R, O> => {
      if (!isObject(input)) return false;
      for (const [key, codec] of needed) if (!codec.is(input[key])) return false;
      for (const key in input) if (!isExtra(key, input[key])) return false;
      return true;
    };
    const explain = (input: unknown, context: t.Context): t.Errors => {
      if (!isObject(input)) return [{ value: input, context }];
      const known = [...Object.keys(required), ...allowed.keys()];
      const unknown = Object.keys(input).filter((key) => !known.includes(key));
      const message = (key: string): string => `unknown field ${quote(key)}; the fields are ${known.join(', ')}`;
      return [
        ...unknown.slice(0, 1).map((key) => ({ value: input, context, message: message(key) })),
        ...[...needed, ...[...allowed].filter(([key]) => input[key] != null)].flatMap(([key, codec]) =>
          errorsOf(codec, input[key], t.appendContext(context, key, codec, input[key])),
        ),
      ];
    };
    super('an object', is, guarded(is, explain), t.identity);
  }
}

export const shape = <R extends t.Props, O extends t.Props>(required: R, optional: O): ShapeType<R, O> =>
  new ShapeType(required, optional);

/** A codec with a further condition: `fault` says what is wrong with a value, or null. */
export class CheckedType<A> extends t.Type<A> {
  constructor(
    name: string,
    readonly base: t.Type<A>,
    fault: (value: A) => string | null,
  ) {
    const is = (input: unknown): input is A => base.is(input) && fault(input) === null;
    const explain = (input: unknown, context: t.Context): t.Errors =>
      base.is(input) ? [{ value: input, context, message: fault(input) ?? '' }] : errorsOf(base, input, context);
    super(name, is, guarded(is, explain), t.identity);
  }
}

export const checked = <A>(name: string, base: t.Type<A>, fault: (value: A) => string | null): CheckedType<A> =>
  new CheckedType(name, base, fault);

/** One of several objects, told apart by their `type`, which is their key in `members`. */
export class TaggedType<M extends t.Props> extends t.Type<t.TypeOf<M[keyof M]>> {
  constructor(
    name: string,
    readonly members: M,
  ) {
    const byType = new Map<unknown, t.Mixed>(Object.entries(members));
    const is = (input: unknown): input is t.TypeOf<M[keyof M]> =>
      isObject(input) && byType.get(input.type)?.is(input) === true;
    const explain = (input: unknown, context: t.Context): t.Errors => {
      if (!isObject(input)) return [{ value: input, context }];
      const member = byType.get(input.type);
      if (member) return errorsOf(member, input, context);
      const message = input.type === undefined ? '"type" is missing' : `unknown type ${quote(input.type)}`;
      return [{ value: input, context, message }];
    };
    super(name, is, guarded(is, explain), t.identity);
  }
}

/** A value as it appears in a message: quoted, on one line, and short. */
export const quote = (value: unknown): string => {
  if (typeof value === 'object' && value !== null) return Array.isArray(value) ? 'a list' : 'an object';
  if (typeof value !== 'string') return String(value);
  return JSON.stringify(value.length > 80 ? `${value.slice(0, 77)}...` : value);
};

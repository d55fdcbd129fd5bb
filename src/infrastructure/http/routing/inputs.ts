import { isUtf8 } from 'node:buffer';
import { Readable } from 'node:stream';
import * as E from 'fp-ts/Either';
import * as t from 'io-ts';
import type { Options } from '../../../application/arguments';
import type { ChangeSource } from '../../../application/commits/sources';
import type { SheetReading } from '../../../application/planning/spreadsheets/sheet';
import { AnyOf } from '../../../application/questions';
import { decode } from '../../../domain/codecs/decode';
import { CheckedType, quote, shape } from '../../../domain/codecs/shape';
import { sourceOf } from '../../files/change-file';
import { parseJson } from '../../files/change-file-json';
import { invalid } from '../problem';

type Given<R extends t.Props, O extends t.Props> = { readonly [K in keyof R]: t.TypeOf<R[K]> } & Options<O>;

/** Only a filter may be repeated, which means any of its values. */
const isFilter = (codec: unknown): boolean => codec === AnyOf || (codec instanceof CheckedType && isFilter(codec.base));

/** Parameters arrive as text; this gives the value that the codec has a chance of accepting. */
const parserFor = (codec: unknown): ((text: string) => unknown) => {
  if (codec instanceof CheckedType) return parserFor(codec.base);
  if (codec instanceof t.NumberType) return (text) => (/^-?\d+(\.\d+)?$/.test(text) ? Number(text) : text);
  if (codec instanceof t.BooleanType) {
    return (text) => (/^(|true|1)$/i.test(text) ? true : /^(false|0)$/i.test(text) ? false : text);
  }
  if (!(codec instanceof t.KeyofType) || !t.UnknownRecord.is(codec.keys)) return t.identity;
  const words = Object.keys(codec.keys);
  return (text) => words.find((word) => word.toLowerCase() === text.toLowerCase()) ?? text;
};

/** The query parameters of a route. Any other is refused, for a misspelt filter would widen the answer. */
export class QueryType<Q> extends t.Type<Q> {
  private readonly parsers = new Map(
    Object.entries({ ...this.required, ...this.optional }).map(([name, codec]) => [name, parserFor(codec)]),
  );

  constructor(
    readonly required: t.Props,
    readonly optional: t.Props,
  ) {
    const fields = shape(required, optional);
    const is = (input: unknown): input is Q => fields.is(input) && !Object.values(input).includes(null);
    const validate: t.Validate<unknown, Q> = (input, context) =>
      is(input) ? t.success(input) : E.flatMap(fields.validate(input, context), () => t.failure(input, context));
    super('parameters', is, validate, t.identity);
  }

  /** Reads what a query string was split into. `minPosition` is every route's, and is read at the gate. */
  read(texts: unknown): Q {
    const values: Record<string, unknown> = {};
    for (const [name, text] of Object.entries(texts ?? {})) {
      if (name === 'minPosition') continue;
      const parse = this.parsers.get(name);
      if (!parse) {
        const known = [...this.parsers.keys(), 'minPosition'].join(', ');
        throw invalid(`unknown parameter ${quote(name)}; the parameters are ${known}`);
      }
      if (typeof text !== 'string' && !isFilter(this.optional[name]))
        throw invalid(`the parameter ${name} is given twice`);
      values[name] = typeof text === 'string' ? parse(text) : text;
    }
    return accept(this, values);
  }
}

export const parameters = <R extends t.Props, O extends t.Props>(required: R, optional: O): QueryType<Given<R, O>> =>
  new QueryType(required, optional);

/** Decodes what a caller sent, or refuses the request. */
export const accept = <A>(codec: t.Type<A>, input: unknown): A => {
  if (codec.is(input)) return input;
  const value = decode(codec, input);
  if (E.isLeft(value)) throw invalid(value.left);
  return value.right;
};

export const positionIn = (name: string, text: unknown): number => {
  if (typeof text !== 'string' || !/^\d{1,15}$/.test(text)) throw invalid(`${name}: expected one position`);
  return Number(text);
};

const THE_BODY = 'the body';

/** How a route reads its body. */
export interface Body<B> {
  /** What each media type holds, for the OpenAPI document. */
  readonly content: Readonly<Record<string, t.Mixed>>;
  /** Whether it may be as large as a commit. */
  readonly large: boolean;
  readonly is: t.Is<B>;
  read(bytes: Buffer, mediaType: string): B;
}

export const jsonBody = <B>(codec: t.Type<B>): Body<B> => ({
  content: { 'application/json': codec },
  large: false,
  is: codec.is,
  read: (bytes, mediaType) => {
    if (!/^application\/(.+\+)?json$/.test(mediaType)) throw invalid('send JSON, with Content-Type: application/json');
    if (!isUtf8(bytes)) throw invalid('the body is not UTF-8');
    return accept(codec, parseJson(THE_BODY, { line: 1, text: bytes.toString().replace(/^\uFEFF/, '') }));
  },
});

/** A file as it was sent. It is read by the worker that needs it. */
export const uploadBody = (content: Body<unknown>['content']): Body<Uint8Array> => ({
  content,
  large: true,
  is: (input) => input instanceof Uint8Array,
  read: t.identity,
});

/** The changes in an upload. Its content says which kind of file it is, for clients seldom get the media type right. */
export const uploaded = (
  bytes: Uint8Array,
  encoding?: string,
  path = THE_BODY,
): { source: ChangeSource; warnings: string[]; sheets: SheetReading[] } => {
  const file = { path, size: bytes.length, bytes: () => Readable.from([Buffer.from(bytes)]) };
  const warnings: string[] = [];
  const sheets: SheetReading[] = [];
  const source = sourceOf(file, {
    encoding,
    warn: (message) => warnings.push(message),
    onSheet: (sheet) => sheets.push(sheet),
  });
  return { source, warnings, sheets };
};

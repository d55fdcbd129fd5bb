import { isUtf8 } from 'node:buffer';
import * as t from 'io-ts';
import { parseJson } from '../../files/change-file-json';
import { invalid } from '../problem';
import { accept } from './parameters';

export const THE_BODY = 'the body';

/** How a route reads its body. */
export interface Body<B> {
  /** What each media type holds, for the OpenAPI document. */
  readonly content: Readonly<Record<string, t.Mixed>>;
  /** Whether it may be as large as a commit. */
  readonly large: boolean;
  read(bytes: Buffer, mediaType: string): B;
}

export const jsonBody = <B>(codec: t.Type<B>): Body<B> => ({
  content: { 'application/json': codec },
  large: false,
  read: (bytes, mediaType) => {
    if (!/^application\/(.+\+)?json$/.test(mediaType)) throw invalid('send JSON, with Content-Type: application/json');
    if (!isUtf8(bytes)) throw invalid('the body is not UTF-8');
    return accept(codec, parseJson(THE_BODY, { line: 1, text: bytes.toString().replace(/^\uFEFF/, '') }));
  },
});

/** A file as it was sent. It is read by the worker that needs it. */
export const Upload = t.type({
  bytes: new t.Type<Uint8Array>(
    'bytes',
    (input) => input instanceof Uint8Array,
    (input, context) => (input instanceof Uint8Array ? t.success(input) : t.failure(input, context)),
    t.identity,
  ),
});
export type Upload = t.TypeOf<typeof Upload>;

export const uploadBody = (content: Body<Upload>['content']): Body<Upload> => ({
  content,
  large: true,
  read: (bytes) => ({ bytes }),
});

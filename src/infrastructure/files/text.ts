import { Readable } from 'node:stream';
import iconv from 'iconv-lite';
import { encodingOf } from './encoding';
import { type InputFile, MEGABYTE, UnreadableFile } from './input-file';

/** A file's text in pieces, without its byte-order mark. */
export async function* decode(
  file: InputFile,
  encoding: string,
  onBytes?: (bytes: number) => void,
): AsyncIterable<string> {
  const decoder = iconv.getDecoder(encoding);
  for await (const chunk of file.bytes()) {
    onBytes?.(chunk.length);
    yield decoder.write(chunk);
  }
  yield decoder.end() ?? '';
}

/** Text as it is compared: trimmed, and with each accent joined to its letter, which macOS keeps apart. */
export const tidy = (text: string): string =>
  (/[\u0300-\u036f\u3099\u309a]/.test(text) ? text.normalize() : text).trim();

/** The whole text of a file of at most `limit` bytes. `codePage` finds the encoding that its first bytes declare. */
export async function readText(
  file: InputFile,
  limit: number,
  codePage?: (start: string) => string | undefined,
): Promise<string> {
  if (file.size > limit) {
    throw new UnreadableFile(file.path, `it is larger than the limit of ${limit / MEGABYTE} MB for a file of its kind`);
  }
  const chunks: Buffer[] = [];
  for await (const chunk of file.bytes()) chunks.push(chunk);
  const bytes = Buffer.concat(chunks);
  const held = { ...file, bytes: () => Readable.from([bytes]) };
  return iconv.decode(bytes, await encodingOf(held, codePage?.(bytes.toString('latin1', 0, 200))));
}

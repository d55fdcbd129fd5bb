import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { Readable } from 'node:stream';
import { nameOf, placeOf } from '../../application/commits/place';
import { codeOf, messageOf } from '../../application/errors';

/** A file that can be read any number of times, on disk or inside a zip. */
export interface InputFile {
  /** What messages call it. */
  readonly path: string;
  readonly size: number;
  bytes(): AsyncIterable<Buffer>;
}

/** Input that can't be read. Its message names the file, the line where there is one, and the cause. */
export class UnreadableFile extends Error {
  override readonly name = 'UnreadableFile';

  constructor(
    readonly path: string,
    readonly why: string,
    readonly line?: number,
    /** The sheet of a workbook, whose row `line` then is. */
    readonly sheet?: string,
  ) {
    super(`${line === undefined ? nameOf(path, sheet) : placeOf({ file: path, sheet, line })}: ${why}`);
  }
}

const SYSTEM_CAUSES = new Map([
  ['ENOENT', 'there is no such file or folder'],
  ['ENOTDIR', 'there is no such file or folder'],
  ['EACCES', 'you have no permission to read it'],
  ['EISDIR', 'it is a folder, not a file'],
]);

/** Whatever the system or a library threw while reading `path`. */
export function unreadable(path: string, error: unknown): UnreadableFile {
  if (error instanceof UnreadableFile) return error;
  return new UnreadableFile(path, SYSTEM_CAUSES.get(codeOf(error)) ?? messageOf(error));
}

/** The chunks of a stream, with its failures blamed on `path`. */
export async function* chunksOf(
  path: string,
  open: () => AsyncIterable<Buffer> | Promise<AsyncIterable<Buffer>>,
): AsyncIterable<Buffer> {
  try {
    yield* await open();
  } catch (error) {
    throw unreadable(path, error);
  }
}

export async function diskFile(path: string): Promise<InputFile> {
  const { size } = await stat(path).catch((error: unknown) => Promise.reject(unreadable(path, error)));
  return { path, size, bytes: () => chunksOf(path, () => createReadStream(path)) };
}

export const MEGABYTE = 2 ** 20;

/** A spreadsheet is read more than once, which a pipe cannot be. */
export async function inMemory(path: string, chunks: AsyncIterable<Buffer>, limit: number): Promise<InputFile> {
  const held: Buffer[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    held.push(chunk);
    if ((size += chunk.length) > limit)
      throw new UnreadableFile(path, `the spreadsheet is over ${limit / MEGABYTE} MB; split it`);
  }
  return { path, size, bytes: () => Readable.from(held) };
}

import type { Change } from '../../application/commits/apply';
import type { ChangeSource, Hindsight } from '../../application/commits/sources';
import type { Org } from '../../domain/org';
import { itemsOf, joinLines, parseJson } from './change-file-json';
import { linesOf } from './change-file-lines';
import type * as SheetReader from './change-file-sheet';
import type { ReadOptions } from './change-file-sheet';
import { inMemory, type InputFile, MEGABYTE } from './input-file';

const SHEET_LIMIT = 256 * MEGABYTE;
/** No sheet starts with so much blank space, and a pipe of it may never end. */
const LONGEST_BLANK_START = MEGABYTE;

/** The CSV parser and the code pages are loaded only for a spreadsheet. */
// eslint-disable-next-line @typescript-eslint/no-require-imports, @typescript-eslint/no-unsafe-return
const loadSheetReader = (): typeof SheetReader => require('./change-file-sheet');

const isWholeObject = (text: string): boolean => {
  try {
    return text.trimStart().startsWith('{') && JSON.parse(text) !== undefined;
  } catch {
    return false;
  }
};

/**
 * The commits and commands of a change file. JSON Lines are streamed. A file whose first line is not a whole object is
 * one JSON document, unless its name says JSON Lines and it is no array.
 */
export async function* changesIn(file: InputFile): AsyncGenerator<Change, void> {
  const { path } = file;
  const lines = linesOf(path, file.bytes());
  const saysLines = /\.(jsonl|ndjson)$/i.test(path);
  let first = true;
  for await (const line of lines) {
    if (line.text.trim() === '') continue;
    const isDocument = first && (saysLines ? line.text.trim() === '[' : !isWholeObject(line.text));
    if (isDocument) return yield* itemsOf(path, await joinLines(path, lines, line));
    first = false;
    yield { line: line.line, value: parseJson(path, line) };
  }
}

/** The first character, past a byte-order mark, white space and the zeros of UTF-16. */
const firstSign = (bytes: Buffer): string | undefined =>
  /[^\s\0\xef\xbb\xbf\xfe\xff]/.exec(bytes.toString('latin1'))?.[0];

/** A file's name says whether it is JSON or a spreadsheet, or else its first character. That is read once, as from a pipe. */
const opened = async (file: InputFile): Promise<{ isJson: boolean; file: InputFile }> => {
  if (/\.(json|jsonl|ndjson)$/i.test(file.path)) return { isJson: true, file };
  const rest = file.bytes()[Symbol.asyncIterator]();
  const start: Buffer[] = [];
  let sign: string | undefined;
  for (let next, size = 0; sign === undefined && !(next = await rest.next()).done;) {
    start.push(next.value);
    sign = firstSign(next.value) ?? ((size += next.value.length) > LONGEST_BLANK_START ? '{' : undefined);
  }
  const bytes = async function* (): AsyncGenerator<Buffer> {
    yield Buffer.concat(start);
    yield* { [Symbol.asyncIterator]: () => rest };
  };
  const isJson = (sign === '{' || sign === '[') && !/\.[ct]sv$/i.test(file.path);
  return { isJson, file: isJson ? { ...file, bytes } : await inMemory(file.path, bytes(), SHEET_LIMIT) };
};

/** The changes in a change file, a CSV file or a workbook, whose names are looked up in `org`. */
export async function* changesOf(
  given: InputFile,
  org: Org,
  options: ReadOptions = {},
  hindsight?: Hindsight,
): AsyncGenerator<Change, void> {
  const { isJson, file } = await opened(given);
  yield* isJson ? changesIn(file) : await loadSheetReader().changesInSheets(file, org, options, hindsight);
}

export const sourceOf = (file: InputFile, options?: ReadOptions): ChangeSource => ({
  name: file.path,
  read: (org, hindsight) => changesOf(file, org, options, hindsight),
});

export const readJson = async (file: InputFile): Promise<unknown> =>
  parseJson(file.path, await joinLines(file.path, linesOf(file.path, file.bytes())));

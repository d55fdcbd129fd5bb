import type { Change } from '../../application/writing/apply';
import { itemsOf, joinLines, parseJson } from './change-file-json';
import { linesOf } from './change-file-lines';
import type { InputFile } from './input-file';

const isWholeObject = (text: string): boolean => {
  try {
    return text.trimStart().startsWith('{') && JSON.parse(text) !== undefined;
  } catch {
    return false;
  }
};

/**
 * The commits and commands of a change file. JSON Lines are streamed. A file whose first line is not a whole object is
 * one JSON document, unless its name says JSON Lines.
 */
export async function* changesIn(file: InputFile): AsyncGenerator<Change> {
  const { path } = file;
  const lines = linesOf(path, file.bytes());
  let mayBeDocument = !/\.(jsonl|ndjson)$/i.test(path);
  for await (const line of lines) {
    if (line.text.trim() === '') continue;
    if (mayBeDocument && !isWholeObject(line.text)) return yield* itemsOf(path, await joinLines(path, lines, line));
    mayBeDocument = false;
    yield { line: line.line, value: parseJson(path, line) };
  }
}

export const readJson = async (file: InputFile): Promise<unknown> =>
  parseJson(file.path, await joinLines(file.path, linesOf(file.path, file.bytes())));

import { Readable } from 'node:stream';
import { nameOf, type Place, placeOf } from '../../application/commits/place';
import { QueryError } from '../../application/errors';
import type { Grid } from '../../application/planning/spreadsheets/sheet';
import { findRecord } from '../../application/queries/subjects';
import type { Org } from '../../domain/org';
import { findHeader, snakeKey } from './header';
import { inMemory, type InputFile, MEGABYTE, UnreadableFile } from './input-file';
import { Table } from './table';
import { readText, tidy } from './text';
import { type Warn, type WorkbookGrid, workbookGrids } from './workbook/workbook';

const LARGEST = 64 * MEGABYTE;

/** A spreadsheet quotes a name that has a comma, and pads short rows with separators. */
const bare = (line: string): string => {
  const text = tidy(line.replace(/[,;\t\s]+$/, ''));
  return /^".*"$/.test(text) ? tidy(text.slice(1, -1).replaceAll('""', '"')) : text;
};

const GENERAL = ['Id', 'Record Id', 'Record'];

interface Entry extends Place {
  readonly text: string;
}

/** The ids or names in a table. Undefined if it has no column of them. */
async function entriesOf(grid: Grid, expected: readonly string[]): Promise<Entry[] | undefined> {
  const { file, sheet, headings } = grid;
  const columnOf = (name: string): number => headings.findIndex((heading) => snakeKey(heading) === snakeKey(name));
  const [name, another] = expected.filter((heading) => columnOf(heading) >= 0);
  if (name === undefined) return undefined;
  // A list of cases may well have their accounts' ids too.
  if (another !== undefined && !GENERAL.includes(name))
    throw new UnreadableFile(
      file,
      `it has the columns ${name} and ${another}. Call the one to use Id`,
      undefined,
      sheet,
    );
  const [column, entries] = [columnOf(name), new Array<Entry>()];
  for await (const batch of grid.batches()) {
    for (const { line, cells, faults } of batch) {
      const text = cells[column] ?? '';
      const fault = text === '' ? `the row has no ${headings[column] ?? ''}` : faults?.get(column);
      if (fault !== undefined) throw new UnreadableFile(file, fault, line, sheet);
      entries.push({ sheet, line, text });
    }
  }
  return entries;
}

async function entriesInText(file: InputFile, expected: readonly string[]): Promise<Entry[]> {
  const text = await readText(file, LARGEST);
  const found = findHeader(text.slice(0, MEGABYTE), expected)?.headings.map(snakeKey) ?? [];
  const hasHeader = expected.some((heading) => found.includes(snakeKey(heading)));
  const table =
    hasHeader && (await Table.open({ ...file, bytes: () => Readable.from([Buffer.from(text)]) }, { expected }));
  const entries =
    table && (await entriesOf({ file: file.path, headings: table.headings, batches: () => table.batches() }, expected));
  return (
    entries ||
    text.split(/\r\n?|\n/).flatMap((line, index) => (bare(line) ? { line: index + 1, text: bare(line) } : []))
  );
}

/** Where no sheet has a column of ids, a workbook of one sheet and one column is a plain list. */
async function entriesInSheets(
  grids: readonly WorkbookGrid[],
  expected: readonly string[],
  warn: Warn,
): Promise<Entry[]> {
  const lists = await Promise.all(grids.map((grid) => entriesOf(grid, expected)));
  const [only, another] = grids;
  if (only && !another && !lists[0] && only.all.every(({ cells }) => cells.length === 1))
    return only.all.map(({ line, cells: [text = ''] }) => ({ sheet: only.sheet, line, text }));
  for (const { file, sheet } of grids.filter((_, at) => !lists[at]))
    warn?.(`${nameOf(file, sheet)}: not read, as it has no column such as Id`);
  return lists.flatMap((entries) => entries ?? []);
}

/** The records that a file names: one id or name on each line, or a table with a column such as `Id` or `Case ID`. */
export async function readRecordList(given: InputFile, org: Org, warn?: Warn): Promise<string[]> {
  const expected = [...GENERAL, ...org.all('object').map(({ id }) => `${id} Id`)];
  const file = await inMemory(given.path, given.bytes(), LARGEST);
  const grids = await workbookGrids(file, expected, warn);
  const entries = await (grids ? entriesInSheets(grids, expected, warn) : entriesInText(file, expected));
  if (entries.length === 0) throw new UnreadableFile(file.path, 'it names no record');
  return entries.map(({ sheet, line, text }) => {
    try {
      return findRecord(org, text, true);
    } catch (error) {
      if (!(error instanceof QueryError)) throw error;
      const hint = line === 1 ? ' (if this is a heading, call the column Id)' : '';
      throw new QueryError(error.code, `${placeOf({ file: file.path, sheet, line })}: ${error.message}${hint}`);
    }
  });
}

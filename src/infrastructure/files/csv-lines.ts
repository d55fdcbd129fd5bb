import { stringify } from 'csv-stringify/sync';

const CSV = { escape_formulas: true, quoted_match: /\r/, cast: { boolean: String } };
const ROWS_AT_ONCE = 1000;

/** Text as it is, for a program to read. */
export const exactLines = (rows: readonly Readonly<Record<string, unknown>>[], fields: readonly string[]): string =>
  stringify([[...fields], ...rows.map((row) => fields.map((field) => row[field]))], { ...CSV, escape_formulas: false });

/** Lists and objects go into their cell as JSON. Text that a spreadsheet would run gets a leading quote. */
export async function* csvLines<R extends object>(
  rows: Iterable<R> | AsyncIterable<R>,
  fields: readonly (keyof R & string)[],
  rowsAtOnce = ROWS_AT_ONCE,
): AsyncGenerator<string> {
  let batch: unknown[][] = [[...fields]];
  for await (const row of rows) {
    if (batch.push(fields.map((field) => row[field])) < rowsAtOnce) continue;
    yield stringify(batch, CSV);
    batch = [];
  }
  yield stringify(batch, CSV);
}

import { type CsvError, Parser } from 'csv-parse';
import { LINE_ENDS } from './header';
import { MEGABYTE } from './input-file';

const MAX_ROW = 8 * MEGABYTE;

const STRAY_QUOTE = 'a quote stands inside a cell. Put the whole cell in quotes, and double the quotes inside it';
const CAUSES = new Map<string, string>([
  ['CSV_QUOTE_NOT_CLOSED', 'a quote is opened and never closed. Is the file cut off?'],
  ['CSV_MAX_RECORD_SIZE', `the row is longer than the limit of ${MAX_ROW / MEGABYTE} MB. Is a quote left open?`],
  ['CSV_INVALID_CLOSING_QUOTE', STRAY_QUOTE],
  ['CSV_NON_TRIMABLE_CHAR_AFTER_CLOSING_QUOTE', STRAY_QUOTE],
  ['INVALID_OPENING_QUOTE', STRAY_QUOTE],
]);

export const causeOf = (error: CsvError): string => CAUSES.get(error.code) ?? error.message;

/** Hands each row over as it is parsed, so that a fault's line is known and no row waits in a stream's buffer. */
export class RowParser extends Parser {
  constructor(
    delimiter: string,
    private readonly onRow: (cells: string[]) => void,
  ) {
    super({ delimiter, record_delimiter: LINE_ENDS, relax_column_count: true, trim: true, max_record_size: MAX_ROW });
    // Faults reach the callbacks below.
    this.on('error', () => undefined);
  }

  override push(cells: string[] | null): boolean {
    if (cells !== null) this.onRow(cells);
    return true;
  }

  feed(text: string): Promise<void> {
    return new Promise((resolve, reject) => this.write(text, (error) => (error ? reject(error) : resolve())));
  }

  finish(): Promise<void> {
    return new Promise((resolve, reject) => this.end((error?: Error | null) => (error ? reject(error) : resolve())));
  }
}

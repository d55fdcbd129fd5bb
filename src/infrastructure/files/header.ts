import { parse } from 'csv-parse/sync';

const SEPARATORS = [',', ';', '\t', '|'];

/** How far down a header is looked for, under titles and blank rows. */
const HEADER_LINES = 30;

export const LINE_ENDS = ['\r\n', '\n', '\r'];

export interface Header {
  readonly headings: readonly string[];
  readonly separator: string;
  readonly line: number;
  /** Where its line starts in the text. */
  readonly offset: number;
}

/** Headings match in any letter case, with or without spaces: `OWNERID` and `Owner Id` are `OwnerId`. */
export const headingKey = (heading: string): string => heading.replace(/\s/g, '').toLowerCase();

/**
 * The header in the first lines of a table, and with it the separator: the reading with the most expected headings, or
 * failing that the first line with several cells.
 */
export function findHeader(start: string, expected: readonly string[]): Header | undefined {
  const keys = new Set(expected.map(headingKey));
  const known = ({ headings }: Header): number => new Set(headings.map(headingKey).filter((k) => keys.has(k))).size;
  const filled = ({ headings }: Header): number => headings.filter((heading) => heading !== '').length;
  const readings = [...readingsOf(start)].filter((reading) => reading.headings.some((cell) => /[^,;|\s]/.test(cell)));
  const narrow = (reading: Header): number => (filled(reading) > 1 ? 0 : 1);
  return readings.sort(
    (a, b) => known(b) - known(a) || narrow(a) - narrow(b) || a.line - b.line || filled(b) - filled(a),
  )[0];
}

function* readingsOf(start: string): Iterable<Header> {
  const lineEnd = /\r\n?|\n/g;
  for (let line = 1, offset = 0; line <= HEADER_LINES; line++, offset = lineEnd.lastIndex) {
    for (const separator of SEPARATORS) {
      const headings = firstRow(start.slice(offset), separator);
      if (headings !== undefined) yield { headings, separator, line, offset };
    }
    if (lineEnd.exec(start) === null) return;
  }
}

function firstRow(text: string, delimiter: string): string[] | undefined {
  try {
    const options = { delimiter, record_delimiter: LINE_ENDS, relax_quotes: true, trim: true, to: 1 };
    return parse(text, options)[0]?.map((cell) => cell.trim());
  } catch {
    // A title can hold anything, and a wrong separator breaks quoting: either way, this is not the header.
    return undefined;
  }
}

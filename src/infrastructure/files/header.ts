import { parse } from 'csv-parse/sync';

const SEPARATORS = [',', ';', '\t', '|'];

/** How far down a header is looked for, under titles and blank rows. */
export const HEADER_LINES = 30;

export const LINE_ENDS = ['\r\n', '\n', '\r'];

export interface Header {
  readonly headings: readonly string[];
  readonly separator: string;
  readonly line: number;
  /** Where its line starts in the text. */
  readonly offset: number;
  /** The first row under it, read leniently. */
  readonly next: readonly string[];
}

/** Headings match in any letter case, with or without spaces: `OWNERID` and `Owner Id` are `OwnerId`. */
export const headingKey = (heading: string): string => heading.replace(/\s/g, '').toLowerCase();

/**
 * Warehouses write `UserRoleId` as `user_role_id`, and `Region__c` as `region_c`. No name in Salesforce is like that, as
 * each one that has an underscore also has two in a row.
 */
export const isSnakeCase = (name: string): boolean => name.includes('_') && !name.includes('__');

/** What a name has in common with its snake case. */
export const snakeKey = (name: string): string => headingKey(name).replace(/(?<!^)_/g, '');

/** Of several readings of a header, the one with the most expected headings, or failing that the first with several cells. */
export function likeliestHeader<H extends Pick<Header, 'headings' | 'line'>>(
  readings: readonly H[],
  expected: readonly string[],
): H | undefined {
  const keys = new Set(expected.map(snakeKey));
  const known = ({ headings }: H): number => new Set(headings.map(snakeKey).filter((key) => keys.has(key))).size;
  const filled = ({ headings }: H): number => headings.filter((heading) => heading !== '').length;
  const narrow = (reading: H): number => (filled(reading) > 1 ? 0 : 1);
  return readings
    .filter(({ headings }) => headings.some((cell) => /[^,;|\s]/.test(cell)))
    .sort((a, b) => known(b) - known(a) || narrow(a) - narrow(b) || a.line - b.line || filled(b) - filled(a))[0];
}

/** The header in the first lines of a table, and with it the separator. */
export function findHeader(start: string, expected: readonly string[]): Header | undefined {
  const best = likeliestHeader([...readingsOf(start)], expected);
  return best && { ...best, next: firstRows(start.slice(best.offset), best.separator, 2)[1] ?? [] };
}

type Reading = Omit<Header, 'next'>;

function* readingsOf(start: string): Iterable<Reading> {
  const lineEnd = /\r\n?|\n/g;
  for (let line = 1, offset = 0; line <= HEADER_LINES; line++, offset = lineEnd.lastIndex) {
    for (const separator of SEPARATORS) {
      const [headings] = firstRows(start.slice(offset), separator, 1);
      if (headings !== undefined) yield { headings, separator, line, offset };
    }
    if (lineEnd.exec(start) === null) return;
  }
}

function firstRows(text: string, delimiter: string, to: number): string[][] {
  try {
    const lenient = { relax_quotes: true, relax_column_count: true, skip_records_with_empty_values: to > 1 };
    const rows = parse(text, { delimiter, record_delimiter: LINE_ENDS, trim: true, to, ...lenient });
    return rows.map((cells) => cells.map((cell) => cell.trim()));
  } catch {
    // A title can hold anything, and a wrong separator breaks quoting: either way, this is not the header.
    return [];
  }
}

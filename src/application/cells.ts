// Booleans, numbers and dates, as people and their spreadsheets write them.

const words = (value: boolean, list: string): [string, boolean][] => list.split(' ').map((word) => [word, value]);

/** Excel writes booleans in the language of whoever saved the file, and PostgreSQL as `t` and `f`. */
const BOOLEANS = new Map([
  ...words(true, 'true t 1 yes y wahr vrai verdadero vero verdadeiro waar sant'),
  ...words(false, 'false f 0 no n falsch faux falso onwaar falskt'),
]);

/** Undefined for a cell that is no boolean. */
export const readBoolean = (cell: string): boolean | undefined => BOOLEANS.get(cell.toLowerCase());

/** How a spreadsheet shows a long id that it took for a number. */
export const isScientific = (text: string): boolean => /^\d(?:[.,]\d+)?E\+\d+$/i.test(text);

export type DecimalMark = '.' | ',';

const numberWith = (mark: string, thousands: string): RegExp =>
  new RegExp(
    String.raw`^(?<whole>\d*|[1-9]\d{0,2}(?:[${thousands}'’\s]\d{2,3})*[${thousands}'’\s]\d{3})` +
      String.raw`(?:[${mark}](?<fraction>\d+))?(?:E(?<exponent>[+-]?\d{1,2}))?$`,
    'i',
  );
const NUMBERS = { '.': numberWith('.', ','), ',': numberWith(',', '.') };

const CURRENCIES = new Set(Intl.supportedValuesOf('currency'));

/** The code in an amount such as `USD 50,000`, which is how an organisation with several currencies writes one. */
export function currencyOf(cell: string): string | undefined {
  const code = /^([A-Z]{3})\s*[-+(\d]/.exec(cell)?.[1];
  return code !== undefined && CURRENCIES.has(code) ? code : undefined;
}

/**
 * A number as plain digits: `$1,200.50`, `USD 1,200.5`, `1.2005E3` and, with the other mark, `1.200,5 €` are all `1200.5`. It stays
 * text throughout, so no digit is rounded away. Undefined for a cell that is no number with that decimal mark.
 */
export function readNumber(cell: string, mark: DecimalMark): string | undefined {
  if (cell.length > 60) return undefined;
  const bare = cell
    .slice(currencyOf(cell)?.length)
    .trimStart()
    .replace(/\s*[\p{Sc}%]\s*/gu, '');
  const unsigned = bare.replace(/^[-+−]|^\((.*)\)$/, '$1');
  const { whole = '', fraction = '', exponent = '0' } = NUMBERS[mark].exec(unsigned)?.groups ?? {};
  if (whole + fraction === '') return undefined;

  const integer = whole.replace(/\D/g, '');
  const point = integer.length + Number(exponent);
  const digits = '0'.repeat(Math.max(0, -point)) + (integer + fraction).padEnd(point, '0');
  const before = digits.slice(0, Math.max(0, point)).replace(/^0+/, '') || '0';
  const after = digits.slice(Math.max(0, point)).replace(/0+$/, '');
  const size = after === '' ? before : `${before}.${after}`;
  return size !== '0' && unsigned !== bare && !bare.startsWith('+') ? `-${size}` : size;
}

/** Which comes first in a date like 01/02/2024: the day, or the month. */
export type DateOrder = 'dmy' | 'mdy';

const MONTHS = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ');
const MONTH = String.raw`(?<name>${MONTHS.join('|')})[a-z]{0,6}\.?`;
const YEAR = String.raw`(?<year>\d{4}|\d\d)`;
const CLOCK = String.raw`(?<hour>\d\d?):(?<minute>\d\d)(?::(?<second>\d\d)(?<fraction>\.\d+)?)?`;
const TIME = String.raw`(?:(?:T|,?\s+)${CLOCK}\s*(?<half>[ap]m)?\s*(?:Z|UTC|GMT|(?<zone>[+-]\d\d):?(?<zoneMinutes>\d\d)?)?)?`;

const DATES = [
  String.raw`(?<year>\d{4})[-/.年](?<month>\d\d?)[-/.月](?<day>\d\d?)日?`,
  String.raw`(?<first>\d\d?)[-/](?<next>\d\d?)[-/]${YEAR}`,
  String.raw`(?<day>\d\d?)\.(?<month>\d\d?)\.(?<year>\d{4})`,
  String.raw`(?<day>\d\d)\.(?<month>\d\d)\.(?<year>\d\d)`,
  String.raw`(?<day>\d\d?)[- ]${MONTH}[- ]${YEAR}`,
  String.raw`${MONTH} (?<day>\d\d?),? (?<year>\d{4})`,
].map((date) => new RegExp(`^${date}${TIME}$`, 'i'));

/**
 * A date as `2024-02-01`, or a time as `2024-02-01T09:00:00.000Z`. A time with no zone is UTC. Undefined for a cell that
 * is no date when read in that order.
 */
export function readDate(cell: string, order: DateOrder): string | undefined {
  if (cell.length < 6 || cell.length > 40) return undefined;
  for (const spelling of DATES) {
    const parts = spelling.exec(cell)?.groups;
    if (parts !== undefined) return isoOf(parts, order);
  }
  return undefined;
}

/** Whether a cell is a date or time in ISO 8601, with a `T` or a space between the two. */
export const isIsoDate = (cell: string): boolean =>
  /^\d{4}-\d\d-\d\d(?:$|[T ])/.test(cell) && readDate(cell, 'dmy') !== undefined;

/** Excel's count of days, which shows when a date's cell has lost its format. */
export function readSerialDate(cell: string): string | undefined {
  if (!/^\d{5}(\.\d+)?$/.test(cell)) return undefined;
  const time = new Date(Date.UTC(1899, 11, 30) + Math.round(Number(cell) * 86_400) * 1000).toISOString();
  return cell.includes('.') ? time : time.slice(0, 10);
}

function isoOf(parts: Partial<Record<string, string>>, order: DateOrder): string | undefined {
  const day = Number(parts.day ?? (order === 'dmy' ? parts.first : parts.next));
  const named = parts.name === undefined ? undefined : MONTHS.indexOf(parts.name.toLowerCase()) + 1;
  const month = named ?? Number(parts.month ?? (order === 'dmy' ? parts.next : parts.first));
  const written = Number(parts.year);
  // Excel's own rule for two digits.
  const year = parts.year?.length === 2 ? written + (written < 30 ? 2000 : 1900) : written;
  const date = new Date(Date.UTC(year, month - 1, day));
  if (date.getUTCFullYear() !== year || date.getUTCMonth() !== month - 1 || date.getUTCDate() !== day) return undefined;
  if (parts.hour === undefined) return date.toISOString().slice(0, 10);

  const [clock, minute, second] = [Number(parts.hour), Number(parts.minute), Number(parts.second ?? 0)];
  if (clock > 23 || minute > 59 || second > 59) return undefined;
  const hour = parts.half === undefined ? clock : (clock % 12) + (parts.half.toLowerCase() === 'pm' ? 12 : 0);
  const zoneMinutes = Number(parts.zoneMinutes ?? 0) * (parts.zone?.startsWith('-') ? -1 : 1);
  const millisecond = Math.round(Number(parts.fraction ?? 0) * 1000);
  date.setUTCHours(hour - Number(parts.zone ?? 0), minute - zoneMinutes, second, millisecond);
  return date.toISOString();
}

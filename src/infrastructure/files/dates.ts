/** Which comes first in a date like 01/02/2024: the day, or the month. */
export type DateOrder = 'dmy' | 'mdy';

const MONTHS = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ');
const MONTH = String.raw`(?<name>${MONTHS.join('|')})[a-z]{0,6}\.?`;
const YEAR = String.raw`(?<year>\d{4}|\d\d)`;
const CLOCK = String.raw`(?<hour>\d\d?):(?<minute>\d\d)(?::(?<second>\d\d)(?<fraction>\.\d+)?)?`;
const TIME = String.raw`(?:(?:T|,?\s+)${CLOCK}\s*(?<half>[ap]m)?\s*(?:Z|UTC|GMT|(?<zone>[+-]\d\d):?(?<zoneMinutes>\d\d)?)?)?`;

const SPELLINGS = [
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
  for (const spelling of SPELLINGS) {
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

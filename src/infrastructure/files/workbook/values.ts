import { tidy } from '../text';

// What a workbook stores in a cell, as the text that a CSV file would have there.

/** What a number's format makes of it: a date, a number of at least so many digits, or nothing special. */
export type NumberStyle = 'date' | number;

/** Formats 14 to 22 and 45 to 47 are dates and times everywhere, and 27 to 36 and 50 to 58 in East Asia. */
const isBuiltInDate = (id: number): boolean =>
  (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 45 && id <= 47) || (id >= 50 && id <= 58);

export const styleOf = (id: number, code: string | undefined): NumberStyle => {
  if (code === undefined) return isBuiltInDate(id) ? 'date' : 0;
  if (/^0{2,30}$/.test(code)) return code.length;
  const tokens = code.slice(0, 255).replace(/"[^"]*"|\[[^\]]*\]|[\\_*].|General/gi, '');
  return /[dmyhs]/i.test(tokens) && !/[#?]/.test(tokens) ? 'date' : 0;
};

/** A workbook spells the characters that XML cannot hold as `_x000D_`. */
export const textOf = (stored: string): string => {
  const text = stored.includes('_x')
    ? stored.replace(/_x([\da-f]{4})_/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)))
    : stored;
  return tidy(text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text);
};

/** A spreadsheet keeps 15 digits of a number, and turns the rest to zeros. */
export const hasLostDigits = (number: number): boolean => !(Math.abs(number) < 1e15);

const DAYS_TO_1904 = 1462;
const LAST_DAY = 2_958_465;

/** A date in ISO form, and a number in plain digits, with the leading zeros that its format shows. */
export const numberText = (number: number, style: NumberStyle, isFrom1904: boolean): string => {
  if (style === 'date' && number >= 0 && number <= LAST_DAY) {
    const days = number + (isFrom1904 ? DAYS_TO_1904 : 0);
    const time = new Date(Date.UTC(1899, 11, 30) + Math.round(days * 86_400) * 1000).toISOString();
    return Number.isInteger(number) ? time.slice(0, 10) : time;
  }
  const digits = String(Number(number.toPrecision(15)));
  return typeof style === 'number' && /^\d+$/.test(digits) ? digits.padStart(style, '0') : digits;
};

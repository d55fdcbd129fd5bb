import { readBoolean, readDate, readNumber, readSerialDate } from '../../../application/cells';
import { idFault, isNullId, isScientific, longId, looksLikeId } from '../ids';
import type { ReadOptions } from '../reading';
import { isNullMarker, type Sheet } from '../sources/sheet';
import { Conventions } from './conventions';

export type ColumnType = 'text' | 'id' | 'boolean' | 'number' | 'date' | 'time';

/** Stricter than for a declared number, as a phone or a postal code must stay as it is written. */
const PLAIN_NUMBER = /^-?(?:0|[1-9]\d*)(?:[.,]\d+(?:E[+-]?\d+)?)?$/;

const MIDNIGHT = 'T00:00:00.000Z';

/** How a value of no known type would have been written, had metadata called it a checkbox, a date or a number. */
export function typedSpelling(value: string): string {
  if (value === '0' || value === '1') return String(value === '1');
  if (value.endsWith(MIDNIGHT)) return value.slice(0, -MIDNIGHT.length);
  return (value.includes('.') ? readNumber(value, '.') : undefined) ?? value;
}

/** Weekly exports write a date as its midnight. */
function isDay(cell: string): boolean {
  const date = readDate(cell, 'dmy') ?? readDate(cell, 'mdy') ?? '';
  return date.length === 10 || date.endsWith(MIDNIGHT);
}

/**
 * A column that becomes a field. Fields are text, in one spelling however the file was saved. A column of no known type is
 * rewritten only if every one of its cells is an Id, a boolean, a date or a number, so all are surveyed first.
 */
export class FieldColumn {
  /** The first cell that is not of the declared type. Such cells are kept as they are. */
  misfit: { cell: string; line: number } | undefined;
  /** In a column that is tested, the first cell that looks like a tool's way of writing a blank. */
  marker: { cell: string; line: number } | undefined;
  private readonly declared: ColumnType | undefined;
  private candidates: ColumnType[];
  private readonly learnt: Conventions;

  constructor(
    private readonly sheet: Sheet,
    readonly index: number,
    readonly field: string,
    /** Its type, or those that it may turn out to have. */
    type: ColumnType | readonly ColumnType[],
    private readonly isTested: boolean,
    options: ReadOptions,
  ) {
    this.declared = typeof type === 'string' ? type : undefined;
    this.candidates = [type].flat().filter((candidate) => candidate !== 'text');
    this.learnt = new Conventions(sheet.table, options);
  }

  get isText(): boolean {
    return this.candidates.length === 0;
  }

  survey(cell: string, line: number): void {
    if (this.isMarker(cell)) {
      this.marker ??= { cell, line };
      return;
    }
    if (cell === '' || this.isText) return;
    // One damaged Id must not pass the whole column off as text.
    if (this.candidates[0] === 'id' && isScientific(cell) && (this.declared === 'id' || this.candidates.length === 1)) {
      throw this.sheet.table.fault(line, idFault(this.field, cell));
    }
    if (this.declared !== undefined) {
      if (!this.fits(this.declared, cell)) this.misfit ??= { cell, line };
    } else if (!this.candidates.every((type) => this.suggests(type, cell))) {
      this.candidates = this.candidates.filter((type) => this.suggests(type, cell));
    }
  }

  /** Ends the survey. */
  teach(file: Conventions): void {
    const [type] = this.candidates;
    if (type === 'date' || type === 'time') file.adopt(this.learnt, 'date');
    if (type === 'number') file.adopt(this.learnt, 'number');
  }

  read(cell: string, line: number, file: Conventions): string | null {
    if (cell === '' || isNullId(cell) || (!this.isText && this.isMarker(cell))) return null;
    switch (this.candidates[0]) {
      case 'id':
        return longId(cell) ?? cell;
      case 'boolean':
        return String(readBoolean(cell) ?? cell);
      case 'date':
        return file.date(cell, this.field, line)?.slice(0, 10) ?? cell;
      case 'time':
        return file.date(cell, this.field, line) ?? cell;
      case 'number':
        if (this.declared !== undefined || cell.includes('E')) return file.number(cell, this.field, line) ?? cell;
        return file.decimalMark === ',' ? cell.replace(',', '.') : cell;
      default:
        return cell;
    }
  }

  private isMarker(cell: string): boolean {
    return this.isTested && (cell === '#N/A' || isNullMarker(cell));
  }

  private fits(type: ColumnType, cell: string): boolean {
    if (type === 'boolean') return readBoolean(cell) !== undefined;
    if (type === 'number') return this.learnt.noteNumber(cell);
    if (type === 'id') return longId(cell) !== undefined;
    return this.learnt.noteDate(cell) || readSerialDate(cell) !== undefined;
  }

  private suggests(type: ColumnType, cell: string): boolean {
    if (type === 'id') return looksLikeId(cell);
    if (type === 'boolean') return /^[a-z]{4,}$/i.test(cell) && readBoolean(cell) !== undefined;
    if (type === 'date') return isDay(cell) && this.learnt.noteDate(cell);
    if (type === 'time') return this.learnt.noteDate(cell);
    const isList = cell.includes(',') && this.sheet.table.separator === ',';
    return !isList && PLAIN_NUMBER.test(cell) && this.learnt.noteNumber(cell);
  }
}

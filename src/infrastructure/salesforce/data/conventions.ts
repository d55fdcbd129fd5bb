import { type DateOrder, type DecimalMark, readDate, readNumber, readSerialDate } from '../../../application/cells';
import type { Table } from '../../files/table';
import type { ReadOptions } from '../reading';

/** The API's own spellings, which most cells have. */
const API_DATE = /^\d{4}-[01]\d-[0-3]\d(?:T\d\d:\d\d:\d\d\.\d{3}(?:Z|\+0000))?$/;
const INTEGER = /^-?\d+$/;

/**
 * How one file writes dates and numbers. A spreadsheet writes a whole file in one locale, so a 28/10/2023 anywhere in it
 * settles what 01/02/2024 is. A cell that nothing settles is refused, never guessed.
 */
export class Conventions {
  private readonly orders = new Set<DateOrder>();
  private readonly marks = new Set<DecimalMark>();

  constructor(
    private readonly table: Table,
    private readonly options: ReadOptions,
  ) {}

  /** Learns from a cell, and says whether it can be a date. */
  noteDate(cell: string): boolean {
    return API_DATE.test(cell) || note<DateOrder>(this.orders, ['dmy', 'mdy'], (order) => readDate(cell, order));
  }

  noteNumber(cell: string): boolean {
    return INTEGER.test(cell) || note<DecimalMark>(this.marks, ['.', ','], (mark) => readNumber(cell, mark));
  }

  /** Takes over what was learnt from a column that turned out to hold dates or numbers. */
  adopt(column: Conventions, of: 'date' | 'number'): void {
    if (of === 'date') for (const order of column.orders) this.orders.add(order);
    else for (const mark of column.marks) this.marks.add(mark);
  }

  get decimalMark(): DecimalMark | undefined {
    // A locale with decimal commas separates its cells with semicolons.
    const usual = this.marks.size === 0 && this.table.separator === ',' ? '.' : undefined;
    return only(this.marks) ?? this.options.decimalMark ?? usual;
  }

  date(cell: string, column: string, line: number): string | undefined {
    if (API_DATE.test(cell)) return cell.replace('+0000', 'Z');
    const [dmy, mdy] = [readDate(cell, 'dmy'), readDate(cell, 'mdy')];
    if (dmy === undefined || mdy === undefined || dmy === mdy) return dmy ?? mdy ?? readSerialDate(cell);
    const order = only(this.orders) ?? this.options.dateOrder;
    if (order !== undefined) return order === 'dmy' ? dmy : mdy;
    const why = `${column} "${cell}" is ambiguous: it may start with the day or the month. Give --date-order dmy or mdy`;
    throw this.table.fault(line, why);
  }

  number(cell: string, column: string, line: number): string | undefined {
    if (INTEGER.test(cell)) return cell;
    const [point, comma] = [readNumber(cell, '.'), readNumber(cell, ',')];
    if (point === undefined || comma === undefined || point === comma) return point ?? comma;
    if (this.decimalMark !== undefined) return this.decimalMark === '.' ? point : comma;
    const why = `${column} "${cell}" is ambiguous: it may be ${point} or ${comma}. Give --decimal-mark . or ,`;
    throw this.table.fault(line, why);
  }
}

const only = <T>(seen: ReadonlySet<T>): T | undefined => (seen.size === 1 ? [...seen][0] : undefined);

/** A cell that can be read in one way alone is evidence for that way. */
function note<T>(seen: Set<T>, ways: readonly T[], read: (way: T) => string | undefined): boolean {
  const [way, another] = ways.filter((candidate) => read(candidate) !== undefined);
  if (way !== undefined && another === undefined) seen.add(way);
  return way !== undefined;
}

import type { Cells } from '../../../application/planning/spreadsheets/row';
import type { XmlListener } from '../xml';
import { hasLostDigits, type NumberStyle, numberText, textOf } from './values';

/** What all the sheets of a workbook draw on. */
export interface Shared {
  readonly strings: readonly string[];
  readonly styles: readonly NumberStyle[];
  readonly isFrom1904: boolean;
  /** Its writer could not calculate, and left it to the first program that opens it. */
  readonly isUncalculated: boolean;
  /** Counts bytes of memory, and throws at the limit. */
  readonly spend: (bytes: number) => void;
}

export interface WorksheetRow extends Cells {
  readonly cells: string[];
  faults?: Map<number, string>;
  readonly isHidden: boolean;
}

export const MOST_ROWS = 1_048_576;
const MOST_COLUMNS = 16_384;
export const BYTES_OF_A_CELL = 8;

export const isSet = (flag: string | undefined): boolean => flag === '1' || flag === 'true';

/** Gathers the text of a shared or an inline string: all its runs, less the guides to pronunciation. */
export class RichText {
  private gathered = '';
  private isInText = false;
  private isInGuide = false;

  open(name: string): void {
    if (name === 'rPh') this.isInGuide = true;
    else if (name === 't') this.isInText = !this.isInGuide;
  }

  text(text: string): void {
    if (this.isInText) this.gathered += text;
  }

  close(name: string): void {
    if (name === 'rPh') this.isInGuide = false;
    else if (name === 't') this.isInText = false;
  }

  take(): string {
    const text = textOf(this.gathered);
    this.gathered = '';
    return text;
  }
}

/** From 0, for a reference such as `AB12`. */
const columnOf = (reference: string): number => {
  let column = 0;
  for (let at = 0, code; (code = reference.charCodeAt(at) | 0x20) >= 0x61 && code <= 0x7a; at++)
    column = column * 26 + code - 0x60;
  return column - 1;
};

export const lettersOf = (column: number): string =>
  (column < 26 ? '' : lettersOf(Math.floor(column / 26) - 1)) + String.fromCharCode(65 + (column % 26));

/** Reads the rows of one sheet that have anything in them. */
export class Worksheet implements XmlListener {
  readonly rows = new Map<number, WorksheetRow>();
  private line = 0;
  private isHidden = false;
  private column = -1;
  private cell: Readonly<Partial<Record<string, string>>> = {};
  private hasFormula = false;
  private value: string | undefined;
  private isInValue = false;
  private readonly inline = new RichText();

  constructor(
    private readonly shared: Shared,
    private readonly refuse: (why: string, line: number) => never,
  ) {}

  open(name: string, attributes: Readonly<Partial<Record<string, string>>>): void {
    if (name === 'c') {
      this.column = attributes.r === undefined ? this.column + 1 : columnOf(attributes.r);
      [this.cell, this.hasFormula, this.value] = [attributes, false, undefined];
    } else if (name === 'v') [this.value, this.isInValue] = ['', true];
    else if (name === 'f') this.hasFormula = true;
    else if (name === 'row') {
      const line = Number(attributes.r ?? this.line + 1);
      if (!Number.isInteger(line) || line <= this.line || line > MOST_ROWS)
        this.refuse('the next row has a number that it cannot have: the workbook is damaged', this.line);
      [this.line, this.column, this.isHidden] = [line, -1, isSet(attributes.hidden)];
    } else if (name === 'mergeCell') this.merge(attributes.ref ?? '');
    else this.inline.open(name);
  }

  text(text: string): void {
    if (this.isInValue) this.value = (this.value ?? '') + text;
    else this.inline.text(text);
  }

  close(name: string): void {
    if (name === 'v') this.isInValue = false;
    else if (name === 'c') this.keep(...this.content());
    else this.inline.close(name);
  }

  /** The text of the cell that has just ended, and what keeps it from being used. */
  private content(): [text: string, fault?: string] {
    const { cell, value = '', shared } = this;
    const [type = 'n', inline] = [cell.t, this.inline.take()];
    if (type === 'inlineStr' && !this.hasFormula) return [inline];
    const isMissing = this.value === undefined || (type === 'n' && value === '');
    if (this.hasFormula && inline === '' && (isMissing || (shared.isUncalculated && value === '0')))
      return ['=', 'has a formula that was never calculated. Open the workbook in a spreadsheet program, and save it'];
    if (value === '') return [inline];
    if (type === 'e') return [value, `holds the error ${value.slice(0, 20)}`];
    if (type === 'b') return [isSet(value) ? 'TRUE' : 'FALSE'];
    if (type === 's')
      return [shared.strings[Number(value)] ?? this.refuse('a text is missing: the workbook is damaged', this.line)];
    const number = Number(value);
    if (type !== 'n' || Number.isNaN(number)) return [textOf(value)];
    if (hasLostDigits(number))
      return [value, 'holds a number of over 15 digits, and a spreadsheet keeps no more. Enter the id as text'];
    return [numberText(number, shared.styles[Number(cell.s ?? 0)] ?? 0, shared.isFrom1904)];
  }

  private keep(text: string, fault?: string): void {
    if (text === '') return;
    const { line, column, isHidden } = this;
    const row = this.rows.get(line) ?? { line, cells: [], isHidden };
    this.rows.set(line, row);
    this.put(row, column, text, fault && `the cell ${lettersOf(column)}${line} ${fault}`);
  }

  private put(row: WorksheetRow, column: number, text: string, fault: string | undefined): void {
    if (!(column >= 0 && column < MOST_COLUMNS))
      this.refuse('a cell is in no column: the workbook is damaged', row.line);
    this.shared.spend(text.length + BYTES_OF_A_CELL * Math.max(1, column + 1 - row.cells.length));
    while (row.cells.length < column) row.cells.push('');
    row.cells[column] = text;
    if (fault !== undefined) (row.faults ??= new Map()).set(column, fault);
  }

  /** A cell that is merged down over several rows speaks for each of them. Only the top one holds its value. */
  private merge(range: string): void {
    const [, letters = '', top = '', bottom = ''] = /^([A-Z]+)(\d+):[A-Z]+(\d+)$/.exec(range) ?? [];
    const [first, column, last] = [this.rows.get(Number(top)), columnOf(letters), Math.min(Number(bottom), this.line)];
    const text = first?.cells[column] ?? '';
    if (!first || text === '') return;
    this.shared.spend(BYTES_OF_A_CELL * Math.max(0, last - first.line));
    for (let line = first.line + 1; line <= last; line++) {
      const row = this.rows.get(line);
      if (row) this.put(row, column, text, first.faults?.get(column));
    }
  }
}

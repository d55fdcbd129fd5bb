import { readBoolean } from '../../../application/cells';
import type { Row, Table } from '../../files/table';
import { idFault, isNullId, longId } from '../ids';

/** How databases and their tools write a blank. */
export const isNullMarker = (cell: string): boolean => cell.length <= 4 && /^(null|\\N)$/i.test(cell);

/** A column that a warehouse connector adds for itself. */
export const isBookkeeping = (heading: string): boolean => /^_(fivetran|sdc|ab|airbyte|dlt)_/i.test(heading);

/** A CSV of an export. Of two files, the one with the higher `rank` wins. */
export class Sheet {
  readonly isFromWarehouse: boolean;
  private readonly columns = new Map<string, number | undefined>();

  constructor(
    readonly table: Table,
    readonly rank: number,
  ) {
    this.isFromWarehouse = table.headings.some(isBookkeeping);
  }

  get path(): string {
    return this.table.file.path;
  }

  column(name: string): number | undefined {
    if (!this.columns.has(name)) this.columns.set(name, this.table.column(name));
    return this.columns.get(name);
  }

  has(name: string): boolean {
    return this.column(name) !== undefined;
  }

  /** The first of these columns that the sheet has, which must be one. */
  require(...names: readonly string[]): string {
    return this.table.headings[this.table.require(...names)] ?? '';
  }

  /** The rows that are not deleted, some hundreds at a time. */
  async *batches(onBytes?: (bytes: number) => void): AsyncIterable<readonly SheetRow[]> {
    for await (const batch of this.table.batches(onBytes)) {
      yield batch.map((row) => new SheetRow(this, row)).filter((row) => !row.isDeleted());
    }
  }
}

/** Each reader gives undefined for a column that the sheet lacks. */
export class SheetRow {
  constructor(
    readonly sheet: Sheet,
    readonly row: Row,
  ) {}

  get file(): string {
    return this.sheet.path;
  }

  cell(name: string): string | undefined {
    const column = this.sheet.column(name);
    return column === undefined ? undefined : this.row.cells[column];
  }

  /** Undefined when blank, too. */
  text(name: string): string | undefined {
    const cell = this.cell(name);
    return cell === '' ? undefined : cell;
  }

  flag(name: string): boolean | undefined {
    const text = this.text(name);
    if (text === undefined || isNullMarker(text)) return undefined;
    return readBoolean(text) ?? this.refuse(`${name} "${text.slice(0, 40)}" is neither true nor false`);
  }

  /** Warehouse connectors keep deleted rows, and Fivetran can keep a row's earlier versions. */
  isDeleted(): boolean {
    if (this.flag('IsDeleted') === true) return true;
    if (!this.sheet.isFromWarehouse) return false;
    const deletedAt = this.text('_sdc_deleted_at') ?? this.text('_ab_cdc_deleted_at');
    const isDated = deletedAt !== undefined && !isNullMarker(deletedAt);
    return isDated || this.flag('_fivetran_deleted') === true || this.flag('_fivetran_active') === false;
  }

  /** A lookup: null when blank. */
  link(name: string): string | null | undefined {
    const cell = this.cell(name);
    if (cell === undefined) return undefined;
    if (cell === '' || isNullId(cell) || isNullMarker(cell)) return null;
    return longId(cell) ?? this.refuse(idFault(name, cell));
  }

  id(name = 'Id'): string {
    return this.link(name) ?? this.refuse(`${name} is blank`);
  }

  /** `Name`, or the two parts in which weekly exports give a person's. */
  personName(): string | undefined {
    const name = this.text('Name') ?? `${this.cell('FirstName') ?? ''} ${this.cell('LastName') ?? ''}`.trim();
    return name === '' ? undefined : name;
  }

  refuse(why: string): never {
    throw this.sheet.table.fault(this.row.line, why);
  }
}

/** Every row of these sheets, each of which must have the `required` columns. */
export async function* rowsOf(sheets: readonly Sheet[], ...required: readonly string[]): AsyncIterable<SheetRow> {
  for (const sheet of sheets) {
    for (const name of required) sheet.require(name);
    for await (const batch of sheet.batches()) yield* batch;
  }
}

/** The same, with the deleted rows. */
export async function* allRowsOf(sheets: readonly Sheet[]): AsyncIterable<SheetRow> {
  for (const sheet of sheets)
    for await (const batch of sheet.table.batches()) for (const row of batch) yield new SheetRow(sheet, row);
}

/** The last row with each `Id`, for the small tables of an organisation's setup. */
export async function rowsById(
  sheets: readonly Sheet[],
  ...required: readonly string[]
): Promise<Map<string, SheetRow>> {
  const rows = new Map<string, SheetRow>();
  for await (const row of rowsOf(sheets, 'Id', ...required)) rows.set(row.id(), row);
  return rows;
}

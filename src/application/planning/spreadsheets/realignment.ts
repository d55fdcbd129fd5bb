import * as E from 'fp-ts/Either';
import { quote } from '../../../domain/codecs/shape';
import type { Command } from '../../../domain/commands';
import { decide } from '../../../domain/decide';
import type { Org } from '../../../domain/org';
import { userIn } from '../../../domain/principal';
import type { Change } from '../../commits/apply';
import { nameOf, type Place, placeOf } from '../../commits/place';
import type { Hindsight } from '../../commits/sources';
import { listed } from '../../figures';
import { refusalWithNames } from '../../queries/near-matches';
import { Directory } from './directory';
import { inWorkableOrder, subjectOf } from './order';
import { BadRow, type Cells, type Reader, Row } from './row';
import { type Grid, looksLikeChanges, noLayoutIn, readersOf, Sheet, type SheetReading } from './sheet';

/** Why sheets cannot be read. It names the first bad row, and goes on to the others. */
export interface SheetFault {
  readonly grid: Grid;
  readonly line?: number;
  readonly why: string;
  readonly isAmbiguity?: boolean;
}

export interface Listeners {
  /** Told of columns, rows and sheets that were passed over, and of all the rows that will be refused. */
  readonly warn?: ((message: string) => void) | undefined;
  readonly onSheet?: ((reading: SheetReading) => void) | undefined;
}

interface Entry {
  readonly sheet: Sheet;
  readonly line: number;
  readonly value: Command;
}

interface Fault extends Pick<Entry, 'sheet' | 'line'> {
  readonly why: string;
}

interface Unread extends Fault {
  readonly kind: BadRow['kind'];
  readonly cells: readonly string[];
}

/** Where a row stands, for someone who is looking at a sheet already. */
const seenFrom = (from: Sheet, { sheet, line }: Pick<Entry, 'sheet' | 'line'>): string =>
  sheet === from ? `${sheet.unit} ${line}` : placeOf({ sheet: sheet.grid.sheet, line });

/** A workbook may have sheets of notes, so long as one of its sheets has changes. */
const sheetsOf = (grids: readonly Grid[]): E.Either<SheetFault, readonly Sheet[]> => {
  const withChanges = new Set(grids.filter(({ headings }) => looksLikeChanges(headings)));
  return E.traverseArray((grid: Grid): E.Either<SheetFault, Sheet> => {
    if (withChanges.size > 0 && !withChanges.has(grid)) return E.right(new Sheet(grid, []));
    const readers = readersOf(grid.headings);
    if (E.isLeft(readers)) return E.left({ grid, why: readers.left });
    return readers.right.length > 0
      ? E.right(new Sheet(grid, readers.right))
      : E.left({ grid, why: noLayoutIn(grid.headings) });
  })(grids);
};

/** The commands of some sheets, gathered row by row. */
class Realignment {
  readonly entries: Entry[] = [];
  readonly bad: Unread[] = [];
  private readonly settled = new Map<string, Entry>();

  constructor(private readonly directory: Directory) {}

  /** Any row may name what another creates, so those are looked at first. Their faults are found on the second look. */
  async read(sheets: readonly Sheet[]): Promise<void> {
    for (const sheet of sheets.filter(({ readers }) => readers.some(({ declare }) => declare)))
      for await (const batch of sheet.grid.batches())
        for (const cells of batch) this.attempt(sheet, cells, ({ declare }, row) => declare?.(row));
    for (const sheet of sheets) {
      for await (const batch of sheet.grid.batches()) {
        for (const cells of batch) {
          const { line } = cells;
          sheet.count(cells);
          const fault = this.attempt(sheet, cells, ({ read }, row) => {
            for (const value of read(row)) this.add({ sheet, line, value });
          });
          if (fault) this.bad.push({ sheet, line, why: fault.message, kind: fault.kind, cells: cells.cells });
        }
      }
    }
  }

  /** The rows that name real things and would still be refused. Those that may depend on other rows are not tried. */
  refusals(): Fault[] {
    const { org } = this.directory;
    const changed = new Set(
      this.entries.flatMap(({ value }) =>
        value.type === 'ActivateUser' || value.type === 'ChangeUserRole' ? value.id : [],
      ),
    );
    const hasTransfers = this.entries.some(({ value }) => value.type === 'TransferRecord');
    return this.entries.flatMap(({ sheet, line, value }) => {
      if (value.type === 'MoveRole' || value.type === 'MoveTerritory') return [];
      if (value.type === 'TransferRecord' && changed.has(userIn(value.owner) ?? '')) return [];
      if (value.type === 'ChangeUserRole' && value.role === null && hasTransfers) return [];
      const decision = decide(org, value);
      return E.isRight(decision) || decision.left.missing
        ? []
        : { sheet, line, why: refusalWithNames(org, decision.left) };
    });
  }

  private attempt(sheet: Sheet, cells: Cells, work: (reader: Reader, row: Row) => void): BadRow | undefined {
    try {
      const row = new Row(cells, this.directory, sheet);
      for (const reader of sheet.readers) work(reader, row);
      return undefined;
    } catch (error) {
      if (error instanceof BadRow) return error;
      throw error;
    }
  }

  private add(entry: Entry): void {
    const { value, sheet } = entry;
    const subject = subjectOf(value);
    const earlier = subject === undefined ? undefined : this.settled.get(subject);
    if (earlier) {
      if (JSON.stringify(earlier.value) === JSON.stringify(value)) return;
      const id = quote('id' in value && value.id);
      throw new BadRow(`${id} is also on ${seenFrom(sheet, earlier)}, which says something else`);
    }
    if (subject !== undefined) this.settled.set(subject, entry);
    this.entries.push(entry);
    sheet.commands++;
  }
}

/**
 * The commands that the sheets of a file stand for, in a workable order. They are bare, and so one commit. With `hindsight`, the
 * sheets were written for an earlier organisation, and a row that no longer reads does not stop the others.
 */
export const realignmentOf = async (
  grids: readonly Grid[],
  org: Org,
  { warn, onSheet }: Listeners,
  hindsight?: Hindsight,
): Promise<E.Either<SheetFault, Change[]>> => {
  const found = sheetsOf(grids);
  if (E.isLeft(found)) return found;
  const sheets = found.right;
  const realignment = new Realignment(new Directory(org, hindsight));
  await realignment.read(sheets);

  const place = ({ sheet: { grid }, line }: Pick<Entry, 'sheet' | 'line'>): Place => ({
    ...(grid.sheet !== undefined && { sheet: grid.sheet }),
    line,
  });
  const told = (from: Sheet, faults: readonly Fault[]): string[] =>
    faults
      .toSorted((a, b) => sheets.indexOf(a.sheet) - sheets.indexOf(b.sheet) || a.line - b.line)
      .map((fault) => `${seenFrom(from, fault)}: ${fault.why}`);
  const [first, ...more] = realignment.bad;
  const refused = !hindsight && (warn ?? first) ? realignment.refusals() : [];
  if (hindsight) {
    for (const fault of realignment.bad) hindsight.onBadRow(place(fault), fault.sheet.inWords(fault.cells), fault.why);
    for (const { unknowns } of sheets) for (const name of unknowns.keys()) hindsight.onUnknown(name);
  } else if (first) {
    const unknown = sheets.flatMap((sheet) =>
      [...sheet.unknowns].map(([text, line]) => ({ sheet, line, why: `${quote(text)} matches nothing` })),
    );
    const others = told(first.sheet, [...more, ...refused, ...unknown]);
    const why = others.length === 0 ? first.why : `${first.why}. Also ${listed(others, '; ')}`;
    const isAmbiguity = realignment.bad.every(({ kind }) => kind === 'ambiguous');
    return E.left({ grid: first.sheet.grid, line: first.line, why, isAmbiguity });
  }

  for (const sheet of sheets) {
    const own = told(
      sheet,
      refused.filter((fault) => fault.sheet === sheet),
    );
    const warnings =
      sheet.readers.length > 0 ? sheet.warnings(own, !hindsight) : ['not read, as it has no header of changes'];
    for (const warning of warnings) warn?.(`${nameOf(sheet.grid.file, sheet.grid.sheet)}: ${warning}`);
    onSheet?.(sheet.reading());
  }
  return E.right(
    inWorkableOrder(org, realignment.entries, hindsight !== undefined).map((entry) => ({
      ...place(entry),
      value: entry.value,
    })),
  );
};

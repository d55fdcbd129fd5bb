import { quote } from '../../../domain/codecs/shape';
import type { Command } from '../../../domain/commands';
import { isScientific, readBoolean } from '../../cells';
import { usernameOf } from '../../queries/near-matches';
import { type Directory, type Found, isRecords, type Listed } from './directory';

/** Where a sheet names something. Of several columns, such as an id and a name, a row's first filled one counts. */
export interface Field {
  readonly columns: readonly number[];
  readonly kinds: readonly Listed[];
}

/** A row as a file holds it. */
export interface Cells {
  readonly line: number;
  readonly cells: readonly string[];
  /** By column, why a workbook's cell has no value that can be used. */
  readonly faults?: ReadonlyMap<number, string> | undefined;
}

/** One layout, found in a sheet's header. */
export interface Reader {
  /** What its rows are, such as "new roles". */
  readonly layout: string;
  readonly columns: readonly number[];
  /** Enters what a row creates in the directory, before any row is read. */
  readonly declare?: (row: Row) => void;
  /** Throws a `BadRow`. */
  readonly read: (row: Row) => Command[];
}

/** What is wrong with a row. The others are still read, so that all of a sheet's faults can be told at once. */
export class BadRow extends Error {
  constructor(
    why: string,
    readonly kind: 'malformed' | 'ambiguous' = 'malformed',
  ) {
    super(why);
  }
}

/** Told of what does not stop a row. */
export interface Remarks {
  /** The text is passed on as an id, so that the command is refused as any other would be. */
  unknown(line: number, text: string): void;
  /** The row changes nothing, though it may have been meant to. */
  skipped(line: number, why: string): void;
  /** A column such as `Current Owner` does not say how things are. */
  outdated(line: number): void;
}

export const isNone = (text: string): boolean => /^\(none\)$/i.test(text);

/** The cells of a row, as text, flags and ids. Whatever cannot be read is a `BadRow`. */
export class Row {
  constructor(
    private readonly given: Cells,
    readonly directory: Directory,
    private readonly remarks: Remarks,
  ) {}

  text(columns: readonly number[]): string {
    const { cells, faults } = this.given;
    const column = columns.find((at) => (cells[at] ?? '') !== '') ?? -1;
    const fault = faults?.get(column);
    if (fault !== undefined) throw new BadRow(fault);
    return cells[column] ?? '';
  }

  /** Undefined for a blank cell. */
  flag(columns: readonly number[], name: string, takes = 'true or false'): boolean | undefined {
    const text = this.text(columns);
    const value = readBoolean(text);
    if (text !== '' && value === undefined) throw new BadRow(`${name} is ${quote(text)}; it takes ${takes}`);
    return value;
  }

  /** One of some words, in any letter case. Undefined for a blank cell. */
  word<W extends string>(columns: readonly number[], name: string, words: Readonly<Record<string, W>>): W | undefined {
    const text = this.text(columns);
    const [, word] = Object.entries(words).find(([key]) => key.toLowerCase() === text.toLowerCase()) ?? [];
    if (text === '' || word !== undefined) return word;
    throw new BadRow(`${name} is ${quote(text)}; it takes ${[...new Set(Object.values(words))].join(', ')}`);
  }

  /** The id of what the row names, or for an owner the principal. */
  id(field: Field): string {
    const { text, kinds } = this.named(field);
    const spelt = ({ kind, id }: Found): string => (field.kinds.includes('queue') ? `${kind}:${id}` : id);
    return spelt(this.find(kinds, text, spelt));
  }

  /** As `id`, with null for a blank cell and for `(none)`. */
  idOrNone(field: Field): string | null {
    const text = this.text(field.columns);
    return text === '' || isNone(text) ? null : this.id(field);
  }

  /** The one thing that text names. Text that names nothing is taken for an id of the first kind. */
  find(kinds: readonly Listed[], text: string, spelt = ({ id }: Found): string => id): Found {
    const { org } = this.directory;
    const found = this.directory.find(kinds, text);
    if (found.length > 1) {
      const shown = found.slice(0, 5).map((each) => {
        const username = each.kind === 'user' ? usernameOf(org.user(each.id)) : undefined;
        return quote(spelt(each)) + (username === undefined ? '' : ` (${quote(username).slice(1, -1)})`);
      });
      const ids = shown.join(', ') + (found.length > 5 ? ', …' : '');
      throw new BadRow(`${quote(text)} is the name of ${found.length}; give an id: ${ids}`, 'ambiguous');
    }
    if (found[0]) return found[0];
    const stranger = kinds.some(isRecords) && org.record(text);
    if (stranger) throw new BadRow(`${quote(text)} is a record of ${stranger.object}, not of ${kinds.join()}`);
    if (isScientific(text)) throw new BadRow(`${quote(text)} is an id that a spreadsheet turned into a number`);
    this.remarks.unknown(this.given.line, text);
    return { kind: kinds[0] ?? 'record', id: text };
  }

  skip(why = 'a blank cell changes nothing'): Command[] {
    this.remarks.skipped(this.given.line, why);
    return [];
  }

  /** Remarks on a row unless what it says of today holds. */
  expect(holds: boolean): void {
    if (!holds) this.remarks.outdated(this.given.line);
  }

  /** Whatever a field could name. Unlike `id`, it has no objection to anything. */
  candidates(field: Field): Found[] {
    const { text, kinds } = this.named(field);
    return this.directory.find(kinds, text);
  }

  /** An owner may say which kind it is, as in `queue:Support`. */
  private named({ columns, kinds }: Field): { text: string; kinds: readonly Listed[] } {
    const text = this.text(columns);
    const said = kinds.includes('queue') && kinds.find((kind) => text.toLowerCase().startsWith(`${kind}:`));
    return said ? { text: text.slice(said.length + 1), kinds: [said] } : { text, kinds };
  }
}

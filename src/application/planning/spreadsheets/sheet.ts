import * as E from 'fp-ts/Either';
import { quote } from '../../../domain/codecs/shape';
import { listed } from '../../figures';
import { keyOf, MOVE_HEADINGS, nearlyKnown, readingsOf, saysNew, slipsIn, vocabularyOf } from './columns';
import { activityReader, creationReader, DEFINITION_HEADINGS } from './definitions';
import { moveReader } from './moves';
import type { Cells, Reader, Remarks } from './row';
import { RULE_HEADINGS, ruleReader } from './rule-edits';

/** A CSV file, or one sheet of a workbook. */
export interface Grid {
  readonly file: string;
  readonly sheet?: string | undefined;
  readonly headings: readonly string[];
  /** The rows under the header, less blank ones. They can be read again. */
  batches(): AsyncIterable<readonly Cells[]> | Iterable<readonly Cells[]>;
}

/** How a sheet was read. One that was passed over, such as a sheet of notes, has no layout. */
export interface SheetReading {
  readonly file: string;
  /** Null for a CSV file. */
  readonly sheet: string | null;
  /** What its rows are, such as "owners" or "new roles". */
  readonly layouts: readonly string[];
  readonly used: readonly string[];
  readonly ignored: readonly string[];
  /** The rows under its header that are not blank. */
  readonly rows: number;
  readonly commands: number;
}

/** Every heading that means something, which is how a header is told from a title above it. */
export const HEADINGS = [...MOVE_HEADINGS, ...DEFINITION_HEADINGS, ...RULE_HEADINGS, 'Rule', 'Active', 'Deactivate'];

const [DEFINITION_WORDS, RULE_WORDS] = [vocabularyOf(DEFINITION_HEADINGS), vocabularyOf(RULE_HEADINGS)];

const EXPECTED =
  'Account and New Owner; User and New Role; Role and New Parent; Account and Territory; User and Territory; ' +
  'Territory and New Parent; New Role and Parent; New Territory and Parent; User and Deactivate; or Rule and New Level';

/** What a header asks for. Nothing, if it has no layout; or else what is wrong with it. */
export const readersOf = (headings: readonly string[]): E.Either<string, Reader[]> => {
  const readings = readingsOf(headings);
  if (E.isLeft(readings)) return readings;
  const moves = readings.right.map((reading) => moveReader(headings, reading));
  if (moves.length > 0) {
    const ofUsers = readings.right.every(({ subject }) => subject.kinds.includes('user'));
    return E.right([...moves, (ofUsers && activityReader(headings, false)) || []].flat());
  }
  const rules = ruleReader(headings);
  const reader =
    rules ??
    creationReader(headings, 'role') ??
    creationReader(headings, 'territory') ??
    activityReader(headings, true);
  if (!reader) return E.right([]);
  const others = headings.filter((_, at) => !reader.columns.includes(at));
  const stray = others.find(saysNew);
  const fault =
    slipsIn(others, rules ? RULE_WORDS : DEFINITION_WORDS) ??
    (stray && `${quote(stray)} is not a column of ${reader.layout}. Put it in a sheet of its own, or rename it`);
  return fault ? E.left(fault) : E.right([reader]);
};

export const noLayoutIn = (headings: readonly string[]): string =>
  `a spreadsheet of changes needs the columns ${EXPECTED}. The header starts: ${headings.slice(0, 12).join(', ').slice(0, 200)}`;

const KEYS = new Set(HEADINGS.map(keyOf));

/** Whether a header is that of changes, right or wrong. A sheet of notes may well have a word that is nearly a heading. */
export const looksLikeChanges = (headings: readonly string[]): boolean => {
  const mended = headings.map((heading) => nearlyKnown(heading) ?? nearlyKnown(heading, RULE_WORDS) ?? heading);
  const readers = readersOf(mended);
  const proposes = mended.some(saysNew) && mended.some((heading) => KEYS.has(keyOf(heading)));
  return proposes || E.isLeft(readers) || readers.right.length > 0;
};

/** A sheet as it is being read, with all that there is to say about it afterwards. */
export class Sheet implements Remarks {
  readonly unknowns = new Map<string, number>();
  commands = 0;
  private rows = 0;
  private readonly skips = new Map<string, Set<number>>();
  private readonly stale = new Set<number>();
  private readonly filled: boolean[];

  constructor(
    readonly grid: Grid,
    readonly readers: readonly Reader[],
  ) {
    this.filled = grid.headings.map((heading) => heading !== '');
  }

  /** A workbook has rows, and a text file lines. */
  get unit(): string {
    return this.grid.sheet === undefined ? 'line' : 'row';
  }

  count({ cells }: Cells): void {
    this.rows++;
    cells.forEach((cell, column) => (this.filled[column] ||= cell !== ''));
  }

  unknown(line: number, text: string): void {
    if (!this.unknowns.has(text)) this.unknowns.set(text, line);
  }

  skipped(line: number, why: string): void {
    this.skips.set(why, (this.skips.get(why) ?? new Set<number>()).add(line));
  }

  outdated(line: number): void {
    this.stale.add(line);
  }

  /** What a row says in the columns that are used. */
  inWords(cells: readonly string[]): string {
    const used = new Set(this.readers.flatMap(({ columns }) => columns));
    return [...used].flatMap((at) => (cells[at] ? `${this.grid.headings[at] ?? ''} ${cells[at]}` : [])).join('; ');
  }

  reading(): SheetReading {
    const { file, sheet = null } = this.grid;
    const [used, ignored] = [this.columns(true, String), this.columns(false, String)];
    const layouts = this.readers.map(({ layout }) => layout);
    return { file, sheet, layouts, used, ignored, rows: this.rows, commands: this.commands };
  }

  /**
   * @param refused are the rows that would be refused, each with its reason.
   * @param isAhead is whether the changes are still to be made, so that the sheet should fit the organisation.
   */
  *warnings(refused: readonly string[], isAhead: boolean): Generator<string> {
    const [used, ignored] = [this.columns(true, quote), this.columns(false, quote)];
    if (ignored.length > 0) yield `columns used: ${listed(used)}. Ignored: ${listed(ignored)}`;
    // A refusal names the first alone, and nobody wants to find forty typing errors in forty runs.
    if (isAhead && this.unknowns.size + refused.length > 1) {
      const names = [...this.unknowns].map(([text, line]) => `${quote(text)} (${this.unit} ${line})`);
      if (names.length > 0)
        yield `${names.length} ${names.length > 1 ? 'names match' : 'name matches'} nothing: ${listed(names)}`;
      if (refused.length > 0) yield `${refused.length} of the rows would be refused: ${listed(refused, '; ')}`;
    }
    const among = (lines: ReadonlySet<number>): string =>
      `in ${lines.size} of the rows (${this.unit} ${listed([...lines].map(String))})`;
    for (const [why, lines] of this.skips) yield `${why}, ${among(lines)}`;
    if (isAhead && this.stale.size > 0)
      yield `a Current column is not how things are now, ${among(this.stale)}. Only a New column changes anything`;
  }

  private columns(areUsed: boolean, show: (heading: string) => string): string[] {
    const used = new Set(this.readers.flatMap(({ columns }) => columns));
    return this.filled.flatMap((isFilled, at) => {
      const heading = this.grid.headings[at] ?? '';
      return isFilled && used.has(at) === areUsed ? (heading === '' ? `column ${at + 1}` : show(heading)) : [];
    });
  }
}

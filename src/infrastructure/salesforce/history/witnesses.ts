import * as E from 'fp-ts/Either';
import { counted } from '../../../application/figures';
import { type Findings, HARMLESS } from '../../../application/import/findings';
import { listUnused } from '../../../application/import/history/dating';
import {
  type Evidence,
  type Interval,
  keyOf,
  type Step,
  type Witness,
} from '../../../application/import/history/evidence';
import { parseTime } from '../../../application/time';
import { isIsoDate } from '../../../application/cells';
import { Conventions } from '../data/conventions';
import type { ReadExport } from '../read-export';
import { isNullMarker, rowsOf, type Sheet, type SheetRow } from '../sources/sheet';

/** Why a row can't be used. It is listed, and the reading goes on. */
export class Unclear extends Error {}

/** Offsets from UTC, in hours. IST is left out, as India, Ireland and Israel all use it. */
const ZONES = new Map(
  Object.entries({
    '-10': 'HST',
    '-9': 'AKST',
    '-8': 'PST AKDT',
    '-7': 'PDT MST',
    '-6': 'MDT CST',
    '-5': 'CDT EST',
    '-4': 'EDT AST',
    '-3': 'ADT BRT',
    0: 'UTC GMT WET',
    1: 'BST WEST CET MEZ',
    2: 'CEST MESZ EET SAST',
    3: 'EEST MSK',
    8: 'SGT HKT AWST',
    9: 'JST KST',
    9.5: 'ACST',
    10: 'AEST',
    10.5: 'ACDT',
    11: 'AEDT',
    12: 'NZST',
    13: 'NZDT',
  }).flatMap(([hours, names]) => names.split(' ').map((name) => [name, Number(hours)] as const)),
);
const ZONED = /^(.*\d(?:\s*[ap]m)?)\s+(?![ap]m$)([a-z]{3,5})(?:([+-])(\d\d?)(?::?(\d\d))?)?$/i;
/** Only the locales that put the month first write a time in just this way. */
const MONTH_FIRST = /^[1-9]\d?\/[1-9]\d?\/\d{4}, \d\d?:\d\d:\d\d\s[AP]M \w/;

/** The times in one file. */
class Clock {
  readonly conventions: Conventions;

  constructor(sheet: Sheet, first: string, { reading: { options } }: ReadExport) {
    const dateOrder = options.dateOrder ?? (MONTH_FIRST.test(first) ? 'mdy' : undefined);
    this.conventions = new Conventions(sheet.table, { ...options, dateOrder });
  }

  note(cell: string): void {
    this.conventions.noteDate(ZONED.exec(cell)?.[1] ?? cell);
  }

  /** A day alone stays one. */
  read(row: SheetRow, column: string): string | undefined {
    const cell = row.text(column);
    if (cell === undefined || isNullMarker(cell)) return undefined;
    const [, local = cell, zone = 'UTC', sign, hours = 0, minutes = 0] = ZONED.exec(cell) ?? [];
    const read = this.conventions.date(local, column, row.row.line) ?? '';
    const time = parseTime(read, 'start') ?? row.refuse(`${column} "${cell.slice(0, 40)}" is not a time`);
    const named = ZONES.get(zone.toUpperCase());
    if (named === undefined) throw new Unclear(`the time zone "${zone}" is not known, or not the same everywhere`);
    const offset = named + (sign === '-' ? -1 : 1) * (Number(hours) + Number(minutes) / 60);
    return read.length === 10 ? read : new Date(Date.parse(time) - offset * 3_600_000).toISOString();
  }
}

export interface RowReading {
  /** The column of the time. */
  readonly time: string;
  readonly actor?: string | ((row: SheetRow) => string | null);
  /** Whether a row matters at all. Default: each does. */
  readonly only?: (row: SheetRow) => boolean;
}

/** Collects the evidence that rows give. */
export class Witnesses {
  readonly evidence: Evidence = { steps: [], creations: [], mentions: [], seats: [] };
  private readonly seen = new Map<string, number>();

  constructor(
    readonly exported: ReadExport,
    readonly interval: Interval,
    readonly findings: Findings,
  ) {}

  /** Hands over each row whose time is in the interval. A file without that column has none. */
  async each(
    sheet: Sheet,
    { time, actor, only }: RowReading,
    take: (row: SheetRow, witness: Witness, conventions: Conventions) => void,
  ): Promise<void> {
    if (!sheet.has(time)) return;
    const first = sheet.table.firstCell(time) ?? '';
    const clock = new Clock(sheet, first, this.exported);
    if (!isIsoDate(first)) for await (const row of rowsOf([sheet])) clock.note(row.cell(time) ?? '');
    const { since, at: end } = this.interval;
    const actorOf = typeof actor === 'function' ? actor : (row: SheetRow) => (actor && row.link(actor)) ?? null;
    let later = 0;
    for await (const batch of sheet.batches()) {
      for (const row of only ? batch.filter(only) : batch) {
        const place = { file: row.file, line: row.row.line };
        this.orList(place, () => {
          const at = clock.read(row, time);
          if (at?.length === 10 && at >= since.slice(0, 10) && at <= end)
            throw new Unclear(`its ${time} has no time of day`);
          if (at === undefined || at <= since) return;
          if (at > end) later++;
          else take(row, { ...place, at, actor: actorOf(row) }, clock.conventions);
        });
      }
    }
    // An assignment that is yet to expire is no news.
    if (later === 0 || time === 'ExpirationDate') return;
    const why = `the time is after that of the export, so it dates nothing. Is --at-time right?`;
    this.findings.warn(sheet.path, `${counted(later, 'row')} by ${time}`, why, HARMLESS);
  }

  orList(place: Pick<Witness, 'file' | 'line'>, read: () => void): void {
    try {
      read();
    } catch (error) {
      if (!(error instanceof Unclear)) throw error;
      listUnused(this.findings, place, error.message);
    }
  }

  /** @param origin is what may show a change that another origin shows as well, such as a second copy of the trail. */
  step(step: Step, origin = step.witness.file): void {
    const { witness, fact, from, to } = step;
    const key = JSON.stringify([keyOf(fact), witness.at, from, to]);
    if (from !== to && this.isNew(key, origin)) this.evidence.steps.push(step);
  }

  mention(witness: Witness, subject: string): void {
    if (this.isNew(`${subject} ${witness.at}`, witness.file)) this.evidence.mentions.push({ witness, subject });
  }

  /** What a `UserOrGroupId` or an owner's Id stands for. */
  principal(id: string): string {
    const principal = this.exported.directory.principal(id);
    if (E.isLeft(principal)) throw new Unclear(principal.left.why);
    return principal.right;
  }

  /** A thing happened as often as the origin that shows it most often says. */
  private isNew(key: string, origin: string): boolean {
    const own = (this.seen.get(`${key} ${origin}`) ?? 0) + 1;
    this.seen.set(`${key} ${origin}`, own);
    if (own <= (this.seen.get(key) ?? 0)) return false;
    this.seen.set(key, own);
    return true;
  }
}

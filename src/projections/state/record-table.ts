import type { Principal } from '../../domain/principal';
import type { Fields } from '../../domain/records/fields';
import type { Arena } from '../storage/arena';
import { Grouping } from '../storage/grouping';
import { IdTable } from '../storage/id-table';
import type { Ints } from '../storage/ints';
import { Moment, type Span } from '../storage/moment';
import { Names } from '../storage/names';
import { Rows } from '../storage/rows';
import type { Texts } from '../storage/texts';
import { FieldVersions } from './field-versions';

const OWNER = 0;
const BORN = 1;
const NAME = 2;
const FIELDS = 3;

/** The row of the counts that holds the total; the others belong to the owner of that number. */
const TOTAL = 0;

/** Records, in columns. A record is known by its number, which its id keeps for ever; 0 is no record. */
export class RecordTable {
  readonly ids: IdTable;
  readonly parents: Grouping;
  readonly objectIds: Names;
  readonly owners: Names;
  private readonly rows: Rows;
  /** Not in the rows, because an id keeps its object even when it is deleted. */
  private readonly objects: Ints;
  /** Two cells for each object: the first and the last number that any of its records has. */
  private readonly ranges: Ints;
  private readonly counts: Rows;
  private readonly names: Texts;
  private readonly fields: FieldVersions;

  constructor(private readonly arena: Arena) {
    this.ids = new IdTable(arena);
    this.parents = new Grouping(arena);
    this.rows = new Rows(arena, 4);
    this.objects = arena.ints();
    this.ranges = arena.ints();
    this.counts = new Rows(arena, 1);
    this.objectIds = new Names(arena);
    this.owners = new Names(arena);
    this.names = arena.texts();
    this.fields = new FieldVersions(arena);
    arena.onRewind(() => this.ids.truncate(this.rows.lastWritten(this.ids.size)));
  }

  exists(record: number, at: Moment): boolean {
    return this.rows.get(record, OWNER, at) !== 0;
  }

  /** The number of the record that has this id at that moment, or 0. */
  find(id: string, at: Moment): number {
    const record = this.ids.find(id);
    return this.exists(record, at) ? record : 0;
  }

  objectOf(record: number): string {
    return this.objectIds.get(this.objectNumberOf(record));
  }

  objectNumberOf(record: number): number {
    return this.objects.get(record);
  }

  ownerOf(record: number, at: Moment): Principal {
    return this.owners.get(this.ownerNumberOf(record, at));
  }

  /** 0 if there is no such record. */
  ownerNumberOf(record: number, at: Moment): number {
    return this.rows.get(record, OWNER, at);
  }

  /** The tick that created the record, which tells it from an earlier one with its id. */
  bornAt(record: number, at: Moment): number {
    return this.rows.get(record, BORN, at);
  }

  nameOf(record: number, at: Moment): string | null {
    const name = this.rows.get(record, NAME, at);
    return name ? this.names.get(name) : null;
  }

  fieldsOf(record: number, at: Moment): Fields {
    return this.fields.get(this.rows.get(record, FIELDS, at));
  }

  /** Whether the id was in use at or before a moment, if only inside one commit. */
  wasUsed(record: number, at: Moment): boolean {
    const start = new Moment(0);
    this.exists(record, start);
    return start.changesAt <= at.tick;
  }

  /** The latest moment, up to the given one, at which the record existed; undefined if it never had. */
  lastSeen(record: number, at: Moment): Moment | undefined {
    if (this.exists(record, at)) return at;
    let seen: Moment | undefined;
    for (let moment = new Moment(0); moment.tick < at.tick; moment = new Moment(moment.changesAt)) {
      if (this.exists(record, moment)) seen = moment;
    }
    return seen;
  }

  /** The records that have this name, or had it when they were deleted. It looks at every record. */
  named(name: string, at: Moment): number[] {
    const found: number[] = [];
    for (let record = 1; record <= this.ids.size; record++) {
      const text = this.rows.get(record, NAME, this.lastSeen(record, at) ?? at);
      if (text && this.names.equals(text, name)) found.push(record);
    }
    return found;
  }

  /** Every record, or those of one object, in order of number. */
  *all(at: Moment, object?: string, first = 1): Generator<number> {
    for (let record = this.next(first - 1, at, object); record; record = this.next(record, at, object)) yield record;
  }

  /** The first record, of any object or of one, with a higher number than `after`; 0 if there is none. */
  next(after: number, at: Moment, object?: string): number {
    const wanted = object === undefined ? undefined : this.objectIds.find(object);
    const first = wanted === undefined ? 1 : this.ranges.get(wanted * 2);
    const last = wanted === undefined ? this.objects.length - 1 : this.ranges.get(wanted * 2 + 1);
    for (let record = Math.max(first, after + 1); record <= last; record++) {
      if ((wanted === undefined || this.objects.get(record) === wanted) && this.exists(record, at)) return record;
    }
    return 0;
  }

  count(at: Moment): number {
    return this.counts.get(TOTAL, 0, at);
  }

  countOwnedBy(owner: Principal, at: Moment): number {
    const number = this.owners.find(owner);
    return number && this.counts.get(number, 0, at);
  }

  /** The records that were created, deleted, transferred, renamed or updated in a span. */
  written(span: Span): number[] {
    return this.rows.written(span);
  }

  countWritten(span: Span): number {
    return this.rows.countWritten(span);
  }

  /** Whether the last such write of a record was in this tick. */
  wroteAt(record: number, tick: number): boolean {
    return this.rows.wroteAt(record, tick);
  }

  create(id: string, object: string): number {
    const record = this.ids.intern(id);
    const number = this.objectIds.intern(object);
    this.objects.set(record, number);
    if (record < (this.ranges.get(number * 2) || Infinity)) this.ranges.set(number * 2, record);
    if (record > this.ranges.get(number * 2 + 1)) this.ranges.set(number * 2 + 1, record);
    this.rows.set(record, BORN, this.arena.tick);
    this.tally(TOTAL, 1);
    return record;
  }

  setOwner(record: number, owner: Principal | null): void {
    const from = this.rows.latest(record, OWNER);
    const to = owner === null ? 0 : this.owners.intern(owner);
    if (from) this.tally(from, -1);
    if (to) this.tally(to, 1);
    this.rows.set(record, OWNER, to);
  }

  setParent(record: number, parent: string | null): void {
    this.parents.set(record, parent === null ? 0 : this.ids.find(parent));
  }

  setName(record: number, name: string | null): void {
    this.rows.set(record, NAME, name === null ? 0 : this.names.add(name));
  }

  setFields(record: number, fields: Fields): void {
    this.rows.set(record, FIELDS, this.fields.add(fields));
  }

  /** Null clears a field. */
  updateFields(record: number, changes: Fields): void {
    this.rows.set(record, FIELDS, this.fields.update(this.rows.latest(record, FIELDS), changes));
  }

  delete(record: number): void {
    this.setOwner(record, null);
    this.setParent(record, null);
    for (const column of [BORN, NAME, FIELDS]) this.rows.set(record, column, 0);
    this.tally(TOTAL, -1);
  }

  private tally(row: number, amount: number): void {
    this.counts.set(row, 0, this.counts.latest(row, 0) + amount);
  }
}

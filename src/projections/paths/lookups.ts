import * as t from 'io-ts';
import { isBlank } from '../../domain/criteria/criterion';
import { fieldsLookedUp } from '../../domain/fields-read';
import { memo } from '../../domain/memo';
import type { Org } from '../../domain/org';
import { fieldOf, NO_FIELDS } from '../../domain/records/fields';
import type { Value } from '../../domain/restrictions/restriction';
import type { Facts } from '../state/facts';
import { type Both, differ, spanOf, type State } from '../state/state';
import { IdTable } from '../storage/id-table';
import type { Ints } from '../storage/ints';
import type { Moment } from '../storage/moment';
import { Names } from '../storage/names';
import { Relation } from '../storage/relation';
import { Rows } from '../storage/rows';
import { inSlices, type Sliced } from '../storage/slices';
import { Decoded } from '../storage/values';

/** The fields of records that a check looks up, by object. Those under `*` are read in every object. */
const fieldsRead = (org: Org): Map<string, string[]> => {
  const fields = new Map<string, string[]>();
  for (const { object, field } of fieldsLookedUp(org))
    if (object !== null) fields.set(object, [...new Set(fields.get(object)).add(field)].sort());
  return fields;
};

const fieldsOn = (read: Map<string, string[]>, object: string): string[] => [
  ...(read.get(object) ?? []),
  ...(read.get('*') ?? []),
];

const Entry = t.tuple([t.string, t.union([t.string, t.number, t.boolean])]);

/**
 * An index of the fields that access reads. With it, neither a check nor a list has to parse a record's fields. An
 * *entry* is the number of a field together with one of its values.
 */
export class Lookups {
  /** (record, entry). */
  readonly relation: Relation;
  private readonly entries: IdTable;
  private readonly fields: Names;
  private readonly fieldOfEntry: Ints;
  /** The record whose id is the entry's value, if that id was in use when the entry was last set. Rows, so that it is rewound. */
  private readonly recordOfEntry: Rows;
  private readonly withUsers: Ints;
  private readonly values = new Decoded((entry): Value => {
    const parsed: unknown = JSON.parse(this.entries.get(entry));
    return Entry.is(parsed) ? parsed[1] : '';
  });
  private read: Map<string, string[]> | undefined;

  constructor(private readonly facts: Facts) {
    const { arena } = facts;
    this.relation = new Relation(arena);
    this.entries = new IdTable(arena);
    this.fields = new Names(arena);
    this.fieldOfEntry = arena.ints();
    this.recordOfEntry = new Rows(arena, 1);
    this.withUsers = arena.ints();
  }

  /** False if no user ever had this record as their account or contact, which spares most checks a search. */
  hasUsers(record: number): boolean {
    return this.withUsers.get(record) !== 0;
  }

  /** 0 if the field is blank. */
  entryOf(record: number, field: string, at: Moment): number {
    const { relation } = this;
    const wanted = this.fields.find(field);
    for (let pair = relation.firstOf(record, at); pair; pair = relation.nextOf(pair, at))
      if (this.fieldOfEntry.get(relation.right(pair)) === wanted) return relation.right(pair);
    return 0;
  }

  valueOf(entry: number): Value {
    return this.values.get(entry);
  }

  /** The record, existing or not, whose id is the entry's value; else 0. */
  recordNamedBy(entry: number): number {
    const known = this.recordOfEntry.latest(entry, 0);
    const value = known || !entry ? undefined : this.valueOf(entry);
    return typeof value === 'string' ? this.facts.records.ids.find(value) : known;
  }

  recordsWith(field: string, value: Value, at: Moment): number[] {
    return this.relation.lefts(this.entries.find(JSON.stringify([field, value])), at);
  }

  /** Catches up with one tick. */
  *project(states: Both<State>): Sliced {
    const [before, state] = states;
    const { records, users, globals, objects, sharingSets, restrictions, arena } = this.facts;
    const span = spanOf(states);
    for (const user of users.written(span).flatMap((id) => state.user(id) ?? [])) {
      for (const id of [user.account, user.contact]) if (id !== null) this.withUsers.set(records.ids.find(id), 1);
    }
    const earlier = (this.read ??= fieldsRead(before));
    if ([globals, objects, sharingSets, restrictions].some((table) => table.written(span).length > 0)) {
      this.read = fieldsRead(state);
      arena.journal.onRollBack(() => (this.read = undefined));
    }
    const { read } = this;
    if (read.size + earlier.size === 0) return;
    const fieldsOf = memo((object: string) => fieldsOn(read, object));
    yield* inSlices(records.written(span), (record) => this.index(state, record, fieldsOf(records.objectOf(record))));
    for (const { id } of read === earlier ? [] : state.all('object')) {
      if (!differ([earlier, read], (each) => fieldsOn(each, id))) continue;
      yield* inSlices(records.all(state.at, id), (record) => this.index(state, record, fieldsOf(id)));
    }
  }

  private index({ at }: State, record: number, read: readonly string[]): void {
    const fields = read.length > 0 ? this.facts.records.fieldsOf(record, at) : NO_FIELDS;
    const entries = read.flatMap((field) => {
      const value = fieldOf(fields, field);
      return isBlank(value) ? [] : this.intern(field, value);
    });
    for (const entry of this.relation.rights(record, at))
      if (!entries.includes(entry)) this.relation.set(record, entry, 0);
    for (const entry of entries) this.relation.set(record, entry, 1);
  }

  private intern(field: string, value: Value): number {
    const entry = this.entries.intern(JSON.stringify([field, value]));
    // After a rollback, the number may have stood for another value.
    this.values.forget(entry);
    this.fieldOfEntry.set(entry, this.fields.intern(field));
    this.recordOfEntry.set(entry, 0, typeof value === 'string' ? this.facts.records.ids.find(value) : 0);
    return entry;
  }
}

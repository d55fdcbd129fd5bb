import type * as t from 'io-ts';
import type { Arena } from './arena';
import { ANY, type Reads } from './cached';
import { Grouping } from './grouping';
import { Moment, type Span } from './moment';
import { Names } from './names';
import { Rows } from './rows';
import { Values } from './values';

const VALUE = 0;
const BORN = 1;

/** The things of a table that have a given key, such as the users of a role. */
export type Index<V> = (key: string, at: Moment) => V[];

/** Tells those who read a table which of its facts a span has changed. */
type Tell = (span: Span, reads: Reads) => void;

/** Knows what was written to any of its tables. A table cannot be made without one, so none can be forgotten. */
export class Registry {
  private readonly registered: { rows: Rows; tell: Tell }[] = [];

  constructor(readonly arena: Arena) {}

  register(rows: Rows, tell: Tell): Rows {
    this.registered.push({ rows, tell });
    return rows;
  }

  /** The last tick, up to the given one, that wrote any of the tables. */
  lastWrite(tick: number): number {
    return Math.max(...this.registered.map(({ rows }) => rows.lastWrite(tick)));
  }

  countWritten(span: Span): number {
    return this.registered.reduce((sum, { rows }) => sum + rows.countWritten(span), 0);
  }

  tell(span: Span, reads: Reads): void {
    for (const { rows, tell } of this.registered) if (rows.countWritten(span) > 0) tell(span, reads);
  }
}

/** Plain objects by id, with history. An id keeps its number for ever, and listings follow those numbers. */
export class Table<V extends { readonly id: string }> {
  private readonly arena: Arena;
  private readonly rows: Rows;
  private readonly ids: Names;
  private readonly values: Values<V>;
  private readonly indexes: { keyOf: (value: V) => string | null; keys: Names; grouping: Grouping }[] = [];

  constructor(registry: Registry, codec: Pick<t.Type<V>, 'is'>) {
    this.arena = registry.arena;
    this.rows = registry.register(new Rows(this.arena, 2), (span, reads) => this.tell(span, reads));
    this.ids = new Names(this.arena);
    this.values = new Values(this.arena, codec);
    this.arena.onRewind(() => this.ids.truncate(this.rows.lastWritten(this.size)));
  }

  /** Declares an index. A thing whose key is null is not in it. */
  index(keyOf: (value: V) => string | null): Index<V> {
    const keys = new Names(this.arena);
    const grouping = new Grouping(this.arena);
    this.indexes.push({ keyOf, keys, grouping });
    return (key, at) => {
      at.reads?.note(grouping, key);
      return this.present(grouping.members(keys.find(key), at), at);
    };
  }

  /** Declares an index of the things that pass a test. */
  where(test: (value: V) => boolean): (at: Moment) => V[] {
    const index = this.index((value) => (test(value) ? 'passed' : null));
    return (at) => index('passed', at);
  }

  /** How many ids were ever used. */
  get size(): number {
    return this.ids.size;
  }

  /** The id's number, or 0 if it was never used. */
  numberOf(id: string): number {
    return this.ids.find(id);
  }

  idOf(number: number): string {
    return this.ids.get(number);
  }

  get(id: string, at: Moment): V | undefined {
    at.reads?.note(this, id);
    return this.valueAt(this.numberOf(id), at);
  }

  byNumber(number: number, at: Moment): V | undefined {
    at.reads?.note(this, number);
    return this.valueAt(number, at);
  }

  /** The tick that created the thing with this id, which tells it from an earlier, deleted one; 0 if there is none. */
  bornAt(id: string, at: Moment): number {
    at.reads?.note(this, id);
    return this.rows.get(this.numberOf(id), BORN, at);
  }

  /** At least the number of things at a moment. */
  atMost(at: Moment): number {
    at.reads?.note(this, ANY);
    return this.size;
  }

  all(at: Moment): V[] {
    const numbers = Array.from({ length: this.atMost(at) }, (_, index) => index + 1);
    return this.present(numbers, at);
  }

  /** The ids that were saved or deleted in a span. */
  written(span: Span): string[] {
    return [...new Set(this.rows.written(span))].map((number) => this.idOf(number));
  }

  /** Those of them that now differ by more than their name. A name is only ever shown, so nothing is computed from it. */
  edited(span: Span): string[] {
    const [before, after] = [new Moment(span.after), new Moment(span.until)];
    const unnamed = (id: string, at: Moment): string => JSON.stringify({ ...this.get(id, at), name: null });
    return this.written(span).filter(
      (id) => this.bornAt(id, before) !== this.bornAt(id, after) || unnamed(id, before) !== unnamed(id, after),
    );
  }

  save(value: V): void {
    const number = this.ids.intern(value.id);
    if (!this.rows.latest(number, VALUE)) this.rows.set(number, BORN, this.arena.tick);
    this.rows.set(number, VALUE, this.values.add(value));
    this.reindex(number, value);
  }

  /** Changes some of a thing's properties. Does nothing if there is no such thing. */
  update(id: string, change: Partial<V>): void {
    const value = this.rows.latest(this.numberOf(id), VALUE);
    if (value) this.save({ ...this.values.get(value), ...change });
  }

  delete(id: string): void {
    const number = this.numberOf(id);
    this.rows.set(number, VALUE, 0);
    this.rows.set(number, BORN, 0);
    this.reindex(number, undefined);
  }

  private reindex(number: number, value: V | undefined): void {
    for (const { keyOf, keys, grouping } of this.indexes) {
      const key = value ? keyOf(value) : null;
      grouping.set(number, key === null ? 0 : keys.intern(key));
    }
  }

  /** An index gives whole things, so any edit changes what it gives under both the old key and the new. */
  private tell(span: Span, reads: Reads): void {
    for (const id of this.edited(span)) {
      for (const key of [id, this.numberOf(id), ANY] as const) reads.changed(this, key);
      for (const value of [span.after, span.until].flatMap((tick) => this.get(id, new Moment(tick)) ?? [])) {
        for (const { keyOf, grouping } of this.indexes) {
          const key = keyOf(value);
          if (key !== null) reads.changed(grouping, key);
        }
      }
    }
  }

  private valueAt(number: number, at: Moment): V | undefined {
    const value = this.rows.get(number, VALUE, at);
    return value ? this.values.get(value) : undefined;
  }

  private present(numbers: readonly number[], at: Moment): V[] {
    const values: V[] = [];
    for (const number of numbers) {
      const value = this.valueAt(number, at);
      if (value) values.push(value);
    }
    return values;
  }
}

import type * as t from 'io-ts';
import type { Arena } from './arena';
import { Grouping } from './grouping';
import type { Moment, Span } from './moment';
import { Names } from './names';
import { Rows } from './rows';
import { Values } from './values';

const VALUE = 0;
const BORN = 1;

/** The things of a table that have a given key, such as the users of a role. */
export type Index<V> = (key: string, at: Moment) => V[];

/** Knows when any of its tables was last written. A table cannot be made without one, so none can be forgotten. */
export class Registry {
  private readonly registered: Rows[] = [];

  constructor(readonly arena: Arena) {}

  register(rows: Rows): Rows {
    this.registered.push(rows);
    return rows;
  }

  /** The last tick, up to the given one, that wrote any of the tables. */
  lastWrite(tick: number): number {
    return Math.max(...this.registered.map((rows) => rows.lastWrite(tick)));
  }
}

/** Plain objects by id, with history. An id keeps its number for ever, and listings follow those numbers. */
export class Table<V extends { readonly id: string }> {
  private readonly arena: Arena;
  private readonly rows: Rows;
  private readonly ids: Names;
  private readonly values: Values<V>;
  private readonly indexers: ((number: number, value: V | undefined) => void)[] = [];

  constructor(registry: Registry, codec: Pick<t.Type<V>, 'is'>) {
    this.arena = registry.arena;
    this.rows = registry.register(new Rows(this.arena, 2));
    this.ids = new Names(this.arena);
    this.values = new Values(this.arena, codec);
    this.arena.onRewind(() => this.ids.truncate(this.rows.lastWritten(this.size)));
  }

  /** Declares an index. A thing whose key is null is not in it. */
  index(keyOf: (value: V) => string | null): Index<V> {
    const keys = new Names(this.arena);
    const grouping = new Grouping(this.arena);
    this.indexers.push((number, value) => {
      const key = value ? keyOf(value) : null;
      grouping.set(number, key === null ? 0 : keys.intern(key));
    });
    return (key, at) => this.present(grouping.members(keys.find(key), at), at);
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
    return this.byNumber(this.numberOf(id), at);
  }

  byNumber(number: number, at: Moment): V | undefined {
    const value = this.rows.get(number, VALUE, at);
    return value ? this.values.get(value) : undefined;
  }

  /** The tick that created the thing with this id, which tells it from an earlier, deleted one; 0 if there is none. */
  bornAt(id: string, at: Moment): number {
    return this.rows.get(this.numberOf(id), BORN, at);
  }

  all(at: Moment): V[] {
    const numbers = Array.from({ length: this.size }, (_, index) => index + 1);
    return this.present(numbers, at);
  }

  /** The ids that were saved or deleted in a span. */
  written(span: Span): string[] {
    return [...new Set(this.rows.written(span))].map((number) => this.idOf(number));
  }

  save(value: V): void {
    const number = this.ids.intern(value.id);
    if (!this.rows.latest(number, VALUE)) this.rows.set(number, BORN, this.arena.tick);
    this.rows.set(number, VALUE, this.values.add(value));
    for (const indexer of this.indexers) indexer(number, value);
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
    for (const indexer of this.indexers) indexer(number, undefined);
  }

  private present(numbers: readonly number[], at: Moment): V[] {
    const values: V[] = [];
    for (const number of numbers) {
      const value = this.byNumber(number, at);
      if (value) values.push(value);
    }
    return values;
  }
}

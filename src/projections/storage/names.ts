import type * as t from 'io-ts';
import type { Arena } from './arena';
import { IdTable } from './id-table';
import { Decoded, Values } from './values';

/** Numbers for the ids that are asked for again and again: an `IdTable`, with its answers remembered. */
export class Names {
  private readonly table: IdTable;
  private readonly names = new Decoded((number) => this.table.get(number));
  private readonly numbers = new Map<string, number>();
  private epoch = 0;

  constructor(private readonly arena: Arena) {
    this.table = new IdTable(arena);
  }

  get size(): number {
    return this.table.size;
  }

  get(number: number): string {
    return this.names.get(number);
  }

  /** The name's number, or 0. */
  find(name: string): number {
    return this.numbers.get(name) ?? this.remember(name, this.table.find(name));
  }

  intern(name: string): number {
    const known = this.find(name);
    if (known) return known;
    const { journal } = this.arena;
    const { size } = this;
    if (this.epoch !== journal.epoch) journal.onRollBack(() => this.forgetAfter(size));
    this.epoch = journal.epoch;
    const number = this.table.intern(name);
    return this.remember(this.names.set(number, name), number);
  }

  truncate(size: number): void {
    this.table.truncate(size);
    this.forgetAfter(size);
  }

  private remember(name: string, number: number): number {
    if (number) this.numbers.set(name, number);
    return number;
  }

  private forgetAfter(size: number): void {
    for (const name of this.names.cut(size)) this.numbers.delete(name);
  }
}

/** Values that many things have in common, each kept once under a key. */
export class Catalog<T> {
  private readonly keys: Names;
  private readonly values: Values<T>;

  constructor(arena: Arena, codec: Pick<t.Type<T>, 'is'>) {
    this.keys = new Names(arena);
    this.values = new Values(arena, codec);
  }

  get size(): number {
    return this.values.size;
  }

  get(number: number): T {
    return this.values.get(number);
  }

  intern(key: string, value: T): number {
    const number = this.keys.intern(key);
    return number > this.size ? this.values.add(value) : number;
  }
}

import type { Savepoint } from './arena';

/** An append-only list of plain, immutable values. They are numbered from 1, so that 0 can stand for none. */
export class Values<T> {
  private readonly items: T[] = [];
  private readonly numbers = new Map<string, number>();
  private readonly keys: (string | null)[] = [];

  get size(): number {
    return this.items.length;
  }

  get(number: number): T {
    const item = this.items[number - 1];
    if (item === undefined) throw new RangeError(`There is no value ${number}`);
    return item;
  }

  add(item: T, key: string | null = null): number {
    this.keys.push(key);
    if (key !== null) this.numbers.set(key, this.keys.length);
    return this.items.push(item);
  }

  /** The number of the value that was added under this key, or 0. */
  find(key: string): number {
    return this.numbers.get(key) ?? 0;
  }

  /** Adds a value unless its key is known. */
  intern(key: string, item: T): number {
    return this.find(key) || this.add(item, key);
  }

  savepoint(): Savepoint {
    const { size } = this;
    return {
      keep: () => undefined,
      cutBack: () => {
        for (const key of this.keys.splice(size)) if (key !== null) this.numbers.delete(key);
        this.items.length = size;
      },
    };
  }
}

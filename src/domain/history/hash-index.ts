import type { Arena } from './arena';
import type { Ints } from './ints';

/**
 * Finds entries, numbered from 1 in the order of adding, by their hash. The caller keeps the keys and compares them.
 * Unlike a `Map`, it has no limit at 2^24 entries and costs the garbage collector nothing.
 */
export class HashIndex {
  private readonly buckets: Ints;
  /** Two cells for each entry: its hash, and the next entry in its bucket. */
  private readonly entries: Ints;

  constructor(arena: Arena) {
    this.buckets = arena.ints();
    this.entries = arena.ints();
    this.buckets.set(15, 0);
  }

  /** The first entry with this hash, or the next one after `previous`; 0 when there is no more. */
  find(hash: number, previous = 0): number {
    const { entries, buckets } = this;
    let entry = previous ? entries.get(previous * 2 - 1) : buckets.get(hash & (buckets.length - 1));
    while (entry && entries.get(entry * 2 - 2) !== hash) entry = entries.get(entry * 2 - 1);
    return entry;
  }

  add(hash: number): number {
    const entry = this.entries.length / 2 + 1;
    this.entries.push(hash);
    if (entry > this.buckets.length) this.spread(entry);
    else this.link(entry);
    return entry;
  }

  private link(entry: number): void {
    const bucket = this.entries.get(entry * 2 - 2) & (this.buckets.length - 1);
    this.entries.set(entry * 2 - 1, this.buckets.get(bucket));
    this.buckets.set(bucket, entry);
  }

  private spread(entries: number): void {
    const buckets = this.buckets.length;
    for (let bucket = 0; bucket < buckets; bucket++) this.buckets.set(bucket, 0);
    this.buckets.set(buckets * 2 - 1, 0);
    for (let entry = 1; entry <= entries; entry++) this.link(entry);
  }
}

/** Spreads every bit of a value over the low bits, which choose the bucket. */
export const scramble = (value: number): number => {
  const mixed = Math.imul(value ^ (value >>> 16), 0x45d9f3b);
  return (mixed ^ (mixed >>> 15)) & 0x3fffffff;
};

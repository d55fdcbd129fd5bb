import type { Arena } from './arena';
import type { Ints } from './ints';

const FIRST_CELLS = 32;
const FULLEST = 0.7;

/**
 * Finds entries, numbered from 1 in the order of adding, by their hash. The caller keeps the keys and compares them.
 * Unlike a `Map`, it has no limit at 2^24 entries and costs the garbage collector nothing.
 */
export class HashIndex {
  /** Two cells for each slot, a hash and its entry, so that most searches read one line of memory. */
  private readonly slots: Ints;
  private readonly count: Ints;

  constructor(arena: Arena) {
    this.slots = arena.ints();
    this.count = arena.ints();
    this.slots.set(FIRST_CELLS - 1, 0);
  }

  /** The first entry with this hash, or the next one after `previous`; 0 when there is no more. */
  find(hash: number, previous = 0): number {
    const { slots } = this;
    const mask = slots.length - 1;
    for (let cell = (hash * 2) & mask, passed = previous === 0; ; cell = (cell + 2) & mask) {
      const entry = slots.get(cell + 1);
      if (entry === 0 || (passed && slots.get(cell) === hash)) return entry;
      passed ||= entry === previous;
    }
  }

  add(hash: number): number {
    const entry = this.count.get(0) + 1;
    this.count.set(0, entry);
    if (entry * 2 > this.slots.length * FULLEST) this.spread();
    this.place(hash, entry);
    return entry;
  }

  /** Takes out the newest entry, which has this hash. Those that had to pass its slot are placed again. */
  removeLast(hash: number): void {
    const { slots } = this;
    const [mask, last] = [slots.length - 1, this.count.get(0)];
    this.count.set(0, last - 1);
    let cell = (hash * 2) & mask;
    while (slots.get(cell + 1) !== last) cell = (cell + 2) & mask;
    for (let entry = last; entry; entry = slots.get((cell = (cell + 2) & mask) + 1)) {
      slots.set(cell + 1, 0);
      if (entry !== last) this.place(slots.get(cell), entry);
    }
  }

  private place(hash: number, entry: number): void {
    const { slots } = this;
    const mask = slots.length - 1;
    let cell = (hash * 2) & mask;
    while (slots.get(cell + 1) !== 0) cell = (cell + 2) & mask;
    slots.set(cell, hash);
    slots.set(cell + 1, entry);
  }

  /** The slots are read and written in order, so doubling them waits for no memory. */
  private spread(): void {
    const old = this.slots.replace(this.slots.length * 2);
    for (let cell = 0; cell < old.length; cell += 2) {
      const entry = old.get(cell + 1);
      if (entry) this.place(old.get(cell), entry);
    }
  }
}

/** Adds a value to a hash in the making, which `scramble` then finishes. */
export const mix = (hash: number, value: number): number => {
  const product = Math.imul(hash ^ value, 0x9e3779b1);
  return (product << 13) | (product >>> 19);
};

/** Spreads every bit of a value over the low bits, which choose the slot. */
export const scramble = (value: number): number => {
  const mixed = Math.imul(value ^ (value >>> 16), 0x45d9f3b);
  return (mixed ^ (mixed >>> 15)) & 0x3fffffff;
};

import type { Arena } from './arena';
import { HashIndex, mix, scramble } from './hash-index';
import type { Ints } from './ints';
import { idAt, MOST_UNPACKED, packId, SHORT_ID_CELLS, unpackIds } from './short-id';
import type { Texts } from './texts';

const SMALL_STEP = 4;

/** The short id that is being looked for or added. */
const key = new Int32Array(SHORT_ID_CELLS);

const hashOfKey = (): number => {
  let hash = 0;
  for (let cell = 0; cell < SHORT_ID_CELLS; cell++) hash = mix(hash, key[cell] ?? 0);
  return scramble(hash);
};

const hashOfText = (id: string): number => {
  let hash = 0;
  for (let at = 0; at < id.length; at++) hash = mix(hash, id.charCodeAt(at));
  return scramble(hash);
};

/** Gives each of millions of ids a number, from 1, in the order in which they first appear. */
export class IdTable {
  private readonly index: HashIndex;
  /**
   * Five cells for each id. A short id is packed into them, so finding it reads just two places in memory. For any
   * other, the first is its number in `long`, negated.
   */
  private readonly keys: Ints;
  private readonly long: Texts;

  constructor(arena: Arena) {
    this.index = new HashIndex(arena);
    this.keys = arena.ints();
    this.long = arena.texts();
  }

  get size(): number {
    return this.keys.length / SHORT_ID_CELLS;
  }

  get(number: number): string {
    const long = this.longNumberOf(number);
    return long ? this.long.get(long) : idAt(unpackIds(this.keys, number - 1, 1), 0);
  }

  /** Like `get`, but quicker for numbers that rise in small steps, as it then unpacks many ids at once. */
  scanner(): (number: number) => string {
    let [first, end, previous, unpacked] = [0, 0, 0, ''];
    return (number) => {
      if (number >= end && number - previous <= SMALL_STEP) {
        [first, end] = [number, number + MOST_UNPACKED];
        unpacked = unpackIds(this.keys, number - 1, MOST_UNPACKED);
      }
      previous = number;
      const isUnpacked = number >= first && number < end && !this.longNumberOf(number);
      return isUnpacked ? idAt(unpacked, number - first) : this.get(number);
    };
  }

  /** The id's number, or 0. */
  find(id: string): number {
    return packId(id, key) ? this.findKey(hashOfKey()) : this.findText(id, hashOfText(id));
  }

  intern(id: string): number {
    const short = packId(id, key);
    const hash = short ? hashOfKey() : hashOfText(id);
    const known = short ? this.findKey(hash) : this.findText(id, hash);
    if (known) return known;
    if (!short) key.fill(0)[0] = -this.long.add(id);
    for (let cell = 0; cell < SHORT_ID_CELLS; cell++) this.keys.push(key[cell] ?? 0);
    return this.index.add(hash);
  }

  /** Forgets the ids after the first so many, so that their numbers are given out again. */
  truncate(size: number): void {
    for (let number = this.size; number > size; number--) {
      const id = this.get(number);
      this.index.removeLast(packId(id, key) ? hashOfKey() : hashOfText(id));
    }
    this.keys.truncate(size * SHORT_ID_CELLS);
  }

  private findKey(hash: number): number {
    let number = this.index.find(hash);
    while (number && !this.hasKey(number)) number = this.index.find(hash, number);
    return number;
  }

  private hasKey(number: number): boolean {
    const start = (number - 1) * SHORT_ID_CELLS;
    for (let cell = 0; cell < SHORT_ID_CELLS; cell++) if (this.keys.get(start + cell) !== key[cell]) return false;
    return true;
  }

  private findText(id: string, hash: number): number {
    let number = this.index.find(hash);
    while (number && !this.hasText(number, id)) number = this.index.find(hash, number);
    return number;
  }

  private hasText(number: number, id: string): boolean {
    const long = this.longNumberOf(number);
    return long !== 0 && this.long.equals(long, id);
  }

  /** 0 for a short id. */
  private longNumberOf(number: number): number {
    const first = this.keys.get((number - 1) * SHORT_ID_CELLS);
    return first < 0 ? -first : 0;
  }
}

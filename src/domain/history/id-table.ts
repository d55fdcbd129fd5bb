import type { Arena } from './arena';
import { HashIndex, scramble } from './hash-index';
import type { Texts } from './texts';

/** FNV-1a. */
const hashOf = (id: string): number => {
  let hash = 0x811c9dc5 | 0;
  for (let i = 0; i < id.length; i++) hash = Math.imul(hash ^ id.charCodeAt(i), 0x01000193);
  return scramble(hash);
};

/** Gives each of millions of ids a number, from 1, in the order in which they first appear. */
export class IdTable {
  private readonly index: HashIndex;
  private readonly ids: Texts;

  constructor(arena: Arena) {
    this.index = new HashIndex(arena);
    this.ids = arena.texts();
  }

  get size(): number {
    return this.ids.size;
  }

  get(number: number): string {
    return this.ids.get(number);
  }

  /** Like `get`, but quicker for numbers that rise. */
  scanner(): (number: number) => string {
    return this.ids.scanner();
  }

  /** The id's number, or 0. */
  find(id: string): number {
    return this.search(id, hashOf(id));
  }

  intern(id: string): number {
    const hash = hashOf(id);
    const known = this.search(id, hash);
    if (known) return known;
    this.index.add(hash);
    return this.ids.add(id);
  }

  private search(id: string, hash: number): number {
    let number = this.index.find(hash);
    while (number && !this.ids.equals(number, id)) number = this.index.find(hash, number);
    return number;
  }
}

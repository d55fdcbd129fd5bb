import type { Arena } from './arena';
import type { Ints } from './ints';
import { Names } from './names';

/** Append-only lists of integers, one for each key. Links are numbered from 1 and are walked newest first. */
export class Chains {
  private readonly heads: Ints;
  /** Two cells for each link: its item and the link before it. */
  private readonly links: Ints;

  constructor(arena: Arena) {
    this.heads = arena.ints();
    this.links = arena.ints();
  }

  add(key: number, item: number): number {
    this.links.push(item);
    this.links.push(this.heads.get(key));
    this.heads.set(key, this.size);
    return this.size;
  }

  get size(): number {
    return this.links.length / 2;
  }

  /** Takes out the newest link of all, which is of this key. */
  removeLast(key: number): void {
    this.heads.set(key, this.next(this.size));
    this.links.truncate(this.links.length - 2);
  }

  first(key: number): number {
    return this.heads.get(key);
  }

  next(link: number): number {
    return this.links.get(link * 2 - 1);
  }

  item(link: number): number {
    return this.links.get(link * 2 - 2);
  }

  /** A key's items, oldest first. */
  items(key: number): number[] {
    const items: number[] = [];
    for (let link = this.first(key); link; link = this.next(link)) items.push(this.item(link));
    return items.reverse();
  }
}

/** Append-only lists of integers, one for each name. */
export class NamedChains {
  private readonly names: Names;
  private readonly chains: Chains;

  constructor(arena: Arena) {
    this.names = new Names(arena);
    this.chains = new Chains(arena);
  }

  add(name: string, item: number): void {
    this.chains.add(this.names.intern(name), item);
  }

  items(name: string): number[] {
    return this.chains.items(this.names.find(name));
  }
}

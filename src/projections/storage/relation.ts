import type { Arena } from './arena';
import { Chains } from './chains';
import { HashIndex, mix, scramble } from './hash-index';
import { Moment, NEVER, type Span } from './moment';
import { Rows } from './rows';

const hashOf = (left: number, right: number): number => scramble(mix(mix(0, left), right));

/**
 * A many-to-many relation with history. Each (left, right) that was ever set is a numbered *pair* that holds an
 * integer; a pair that holds 0 is absent.
 */
export class Relation {
  readonly rows: Rows;
  private readonly index: HashIndex;
  // Each pair adds one link to both, so a pair's number is also its link's.
  private readonly rightsByLeft: Chains;
  private readonly leftsByRight: Chains;

  constructor(arena: Arena) {
    this.rows = new Rows(arena, 1);
    this.index = new HashIndex(arena);
    this.rightsByLeft = new Chains(arena);
    this.leftsByRight = new Chains(arena);
    arena.onRewind(() => this.dropUnwritten());
  }

  get(left: number, right: number, at: Moment): number {
    return this.value(this.find(left, right), at);
  }

  set(left: number, right: number, value: number): void {
    this.rows.set(this.intern(left, right), 0, value);
  }

  /** Adds to the pair's value, which makes the relation a table of counts. */
  add(left: number, right: number, amount: number): void {
    const pair = this.intern(left, right);
    this.rows.set(pair, 0, this.rows.latest(pair, 0) + amount);
  }

  left(pair: number): number {
    return this.leftsByRight.item(pair);
  }

  right(pair: number): number {
    return this.rightsByLeft.item(pair);
  }

  value(pair: number, at: Moment): number {
    return this.rows.get(pair, 0, at);
  }

  /** The newest pair present with this left side, or 0. With `nextOf`, it walks them all and makes no list. */
  firstOf(left: number, at: Moment): number {
    return this.presentFrom(this.rightsByLeft.first(left), at);
  }

  nextOf(pair: number, at: Moment): number {
    return this.presentFrom(this.rightsByLeft.next(pair), at);
  }

  /** How many pairs ever had this left side, counted up to `most`. */
  countEver(left: number, most: number): number {
    let count = 0;
    for (let pair = this.rightsByLeft.first(left); pair && count < most; pair = this.rightsByLeft.next(pair)) count++;
    return count;
  }

  /** The pairs present with this left side, oldest first. */
  pairsOfLeft(left: number, at: Moment): readonly number[] {
    return this.present(this.rightsByLeft, left, at);
  }

  pairsOfRight(right: number, at: Moment): readonly number[] {
    return this.present(this.leftsByRight, right, at);
  }

  rights(left: number, at: Moment): number[] {
    return this.pairsOfLeft(left, at).map((pair) => this.right(pair));
  }

  lefts(right: number, at: Moment): number[] {
    return this.pairsOfRight(right, at).map((pair) => this.left(pair));
  }

  /** Whether any pair, present or not, has this right side. */
  knowsRight(right: number): boolean {
    return this.leftsByRight.first(right) !== 0;
  }

  /** Each write, after a tick, of a pair with this left side, in order of time. */
  writesOfLeft(left: number, after: number): { readonly tick: number; readonly pair: number }[] {
    const writes: { tick: number; pair: number }[] = [];
    for (let pair = this.rightsByLeft.first(left); pair; pair = this.rightsByLeft.next(pair)) {
      for (let at = new Moment(after); ; at = new Moment(at.changesAt)) {
        this.value(pair, at);
        if (at.changesAt === NEVER) break;
        writes.push({ tick: at.changesAt, pair });
      }
    }
    return writes.sort((a, b) => a.tick - b.tick);
  }

  /** The pairs written in a span. */
  written(span: Span): number[] {
    return this.rows.written(span);
  }

  /** Pairs are listed in the order of their numbers, so those that a rewind has emptied must give theirs up. */
  private dropUnwritten(): void {
    const last = this.rows.lastWritten(this.rightsByLeft.size);
    for (let pair = this.rightsByLeft.size; pair > last; pair--) {
      const [left, right] = [this.left(pair), this.right(pair)];
      this.index.removeLast(hashOf(left, right));
      this.rightsByLeft.removeLast(left);
      this.leftsByRight.removeLast(right);
    }
  }

  private presentFrom(start: number, at: Moment): number {
    let pair = start;
    while (pair && !this.value(pair, at)) pair = this.rightsByLeft.next(pair);
    return pair;
  }

  private present(chains: Chains, key: number, at: Moment): readonly number[] {
    const pairs: number[] = [];
    for (let pair = chains.first(key); pair; pair = chains.next(pair)) if (this.value(pair, at)) pairs.push(pair);
    return pairs.reverse();
  }

  private find(left: number, right: number): number {
    const hash = hashOf(left, right);
    let pair = this.index.find(hash);
    while (pair && (this.left(pair) !== left || this.right(pair) !== right)) pair = this.index.find(hash, pair);
    return pair;
  }

  private intern(left: number, right: number): number {
    const known = this.find(left, right);
    if (known) return known;
    this.rightsByLeft.add(left, right);
    this.leftsByRight.add(right, left);
    return this.index.add(hashOf(left, right));
  }
}

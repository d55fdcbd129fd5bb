import * as t from 'io-ts';
import { nullable } from '../../domain/codecs/primitives';
import type { Arena } from '../storage/arena';
import { IdTable } from '../storage/id-table';
import type { Ints } from '../storage/ints';
import type { Texts } from '../storage/texts';

/** What is remembered of a commit, besides its effect. Times are ISO in UTC, so they sort as text. */
export interface Entry {
  readonly at: string;
  readonly actor: string | null;
  readonly reason: string | null;
  readonly id: string | null;
  /** The types of its events, each once. */
  readonly events: readonly string[];
  /** A SHA-256, in hexadecimal. */
  readonly hash: string;
}

// An entry would outweigh a small commit's facts, so it is kept in three parts: its hash as bytes, the actor and events
// that it has in common with others, and its own texts.
const Common = t.tuple([nullable(t.string), t.readonlyArray(t.string)]);
const Own = t.readonlyArray(nullable(t.string));
const HASH_CELLS = 8;
const digest = Buffer.alloc(HASH_CELLS * 4);

/** The commits so far: their positions, ticks, times and ids. */
export class Timeline {
  /** The last tick of each position. */
  private readonly ticks: Ints;
  private readonly entries: Texts;
  private readonly hashes: Ints;
  private readonly commons: IdTable;
  private readonly commonOf: Ints;
  private readonly ids: IdTable;
  private readonly positionsById: Ints;
  private readonly eventCount: Ints;

  constructor(arena: Arena) {
    this.ticks = arena.ints();
    this.entries = arena.texts();
    this.hashes = arena.ints();
    this.commons = new IdTable(arena);
    this.commonOf = arena.ints();
    this.ids = new IdTable(arena);
    this.positionsById = arena.ints();
    this.eventCount = arena.ints();
    this.ticks.push(arena.tick);
    arena.onRewind((tick) => this.truncate(this.positionOfTick(tick + 1) - 1));
  }

  get position(): number {
    return this.entries.size;
  }

  /** The number of events so far. In a branch, it counts those that were rewound too. */
  get events(): number {
    return this.eventCount.get(0);
  }

  countEvent(): void {
    this.eventCount.set(0, this.events + 1);
  }

  tickOf(position: number): number {
    return this.ticks.get(position);
  }

  /** Undefined for position 0. */
  entry(position: number): Entry | undefined {
    if (position < 1 || position > this.position) return undefined;
    const own: unknown = JSON.parse(this.entries.get(position));
    const common: unknown = JSON.parse(this.commons.get(this.commonOf.get(position)));
    if (!Own.is(own) || !Common.is(common)) return undefined;
    const [[at, reason = null, id = null], [actor, events]] = [own, common];
    for (let cell = 0; cell < HASH_CELLS; cell++)
      digest.writeInt32BE(this.hashes.get(position * HASH_CELLS + cell), cell * 4);
    return { at: at ?? '', actor, reason, id, events, hash: digest.toString('hex') };
  }

  /** The position of the commit with this id, or 0. */
  positionOfId(id: string): number {
    return this.positionsById.get(this.ids.find(id));
  }

  /** The position of the commit that holds a tick; past the last position if none does. */
  positionOfTick(tick: number): number {
    return this.countWhile((position) => this.tickOf(position) < tick) + 1;
  }

  /** The last position whose time passes a test that holds up to some time and never after. */
  lastWhere(test: (at: string) => boolean): number {
    return this.countWhile((position) => test(this.entry(position)?.at ?? ''));
  }

  add(tick: number, { at, actor, reason, id, events, hash }: Entry): void {
    this.ticks.push(tick);
    const position = this.entries.add(JSON.stringify(reason === null && id === null ? [at] : [at, reason, id]));
    this.commonOf.set(position, this.commons.intern(JSON.stringify([actor, events])));
    digest.fill(0).write(hash, 'hex');
    for (let cell = 0; cell < HASH_CELLS; cell++)
      this.hashes.set(position * HASH_CELLS + cell, digest.readInt32BE(cell * 4));
    if (id !== null) this.positionsById.set(this.ids.intern(id), position);
  }

  private truncate(position: number): void {
    let ids = this.ids.size;
    while (ids > 0 && this.positionsById.get(ids) > position) ids--;
    this.ids.truncate(ids);
    this.entries.truncate(position);
    this.ticks.truncate(position + 1);
  }

  private countWhile(holds: (position: number) => boolean): number {
    let low = 0;
    let high = this.position;
    while (low < high) {
      const middle = (low + high + 1) >>> 1;
      if (holds(middle)) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}

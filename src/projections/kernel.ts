import { LRUCache } from 'lru-cache';
import type { Event } from '../domain/events';
import type { Org } from '../domain/org';
import { type DeferralWindow, deferralWindows, type History, positionsToAudit, readings } from './access-history/audit';
import { type AccessStretch, type Period, stretchesIn } from './access-history/stretches';
import { CarriedStructure } from './access/carried';
import type { Filter } from './access/lookup';
import { Revision, Structure } from './access/revision';
import { Indexes } from './indexes';
import { evolve, startsTick } from './state/evolve';
import { Facts } from './state/facts';
import { type Both, State } from './state/state';
import { type Entry, Timeline } from './state/timeline';
import { Arena, type Image } from './storage/arena';
import type { Savepoint } from './storage/journal';
import { Moment, NEVER } from './storage/moment';
import { atOnce, type Sliced } from './storage/slices';
import { View } from './view';

/** Raise it with any change to what the facts or projections keep, so that older snapshots are rebuilt. */
export const IMAGE_VERSION = 7;

const STRUCTURES_KEPT = 4;

/** The commits so far, by position. */
export type Commits = Pick<Timeline, 'position' | 'events' | 'entry' | 'positionOfId' | 'lastWhere'>;

/** Makes views, and keeps the last few structures for them. */
class Views {
  /** By the tick that made them. */
  private readonly structures = new LRUCache<number, Structure>({
    max: STRUCTURES_KEPT,
    memoMethod: (tick) => new Structure(this.stateAt(tick), this.indexes),
  });
  private last: View | undefined;

  constructor(
    private readonly indexes: Indexes,
    private readonly carriedTo: (tick: number) => CarriedStructure | undefined,
  ) {}

  at(tick: number): View {
    return this.last?.revision.at.tick === tick ? this.last : (this.last = this.make(tick));
  }

  clear(): void {
    this.structures.clear();
    this.last = undefined;
  }

  private make(tick: number): View {
    const made = this.indexes.facts.structure.lastWrite(tick);
    return new View(new Revision(this.stateAt(tick), this.structures.memo(made)), () => this.carriedTo(made));
  }

  private stateAt(tick: number): State {
    return new State(this.indexes.facts, new Moment(tick));
  }
}

/** One organisation in memory: the fold of its events into facts and projections, readable as of any position. */
export class Kernel {
  private readonly arena = new Arena();
  private readonly facts = new Facts(this.arena);
  private readonly history: History = { timeline: new Timeline(this.arena), indexes: new Indexes(this.facts) };
  private readonly settled = new Views(this.history.indexes, (tick) => this.carriedTo(tick));
  /** Those of ticks that may yet be rolled back. They share nothing with the others, so a plan costs those nothing. */
  private readonly provisional = new Views(this.history.indexes, () => undefined);
  private latestProvisional = 0;
  /** The first tick of the outermost open savepoint. */
  private firstProvisional = NEVER;
  /** The settled view that was last asked for. Nearly every check wants it again. */
  private recent: { readonly position: number; readonly view: View } | undefined = undefined;
  private carried: CarriedStructure | undefined;

  readonly timeline: Commits = this.history.timeline;
  /** The facts with every event so far, those of an open commit included. Deciders read this. */
  readonly latest: Org = new State(this.facts, Moment.latest());

  constructor(fill?: (arena: Arena) => void) {
    if (fill) fill(this.arena);
    else this.facts.begin();
    this.arena.tick = this.history.timeline.tickOf(this.timeline.position) + 1;
  }

  /** Takes over an image's memory. It must come from this version of the code: see `IMAGE_VERSION`. */
  static restore(image: Image): Kernel {
    return new Kernel((arena) => arena.restore(image));
  }

  /** A kernel that goes on from an earlier position. It shares this one's memory until either writes, and leaves it as it is. */
  branch(position: number): Kernel {
    return new Kernel((arena) => arena.branchOff(this.arena, this.history.timeline.tickOf(position)));
  }

  /** All of the kernel as flat bytes. Take it between commits. Later ones leave it as it is. */
  image(): Image {
    return this.arena.image();
  }

  apply(event: Event): void {
    this.history.timeline.countEvent();
    if (startsTick(event)) atOnce(this.closeTick());
    evolve(this.facts, event);
  }

  /** Ends a commit: the events applied since the last one get the next position. */
  seal(entry: Entry): void {
    atOnce(this.sealing(entry));
  }

  /** `seal`, for a caller who lets readers in meanwhile. */
  *sealing(entry: Entry): Sliced {
    const { tick } = this.arena;
    yield* this.closeTick();
    this.history.timeline.add(tick, entry);
  }

  /** Take one between commits. Rolling back to it leaves no trace of what was applied since. */
  savepoint(): Savepoint {
    const { tick } = this.arena;
    const savepoint = this.arena.savepoint();
    const outer = this.firstProvisional;
    this.firstProvisional = Math.min(outer, tick);
    return {
      keep: () => {
        savepoint.keep();
        this.firstProvisional = outer;
      },
      rollBack: () => {
        savepoint.rollBack();
        this.firstProvisional = outer;
        // Even an older structure may now know classes and shares by numbers that will be given out again.
        if (this.latestProvisional < tick) return;
        this.provisional.clear();
        this.latestProvisional = 0;
      },
    };
  }

  view(position: number): View {
    const { recent } = this;
    return recent?.position === position ? recent.view : this.findView(position);
  }

  /** The views before and after the commit at a position. */
  around(position: number): Both<View> {
    return [this.view(position - 1), this.view(position)];
  }

  /** The positions in a range, both ends included, whose commits can have changed the access that a filter asks about. */
  positionsToAudit(filter: Filter, from: number, to: number): Generator<number> {
    return positionsToAudit(this.history, filter, from, to);
  }

  stretches(filter: Filter, period: Period): Generator<AccessStretch> {
    return stretchesIn(this.history, (position) => this.view(position), filter, period);
  }

  /** What a read of the facts gives at `from`, and at each later position up to `to` at which that can have changed. */
  readings<T>(read: (org: Org) => T, from: number, to: number): Generator<readonly [position: number, value: T]> {
    return readings(this.history, ({ state }) => read(state), from, to);
  }

  deferralWindows(last: number): DeferralWindow[] {
    return deferralWindows(this.history, last);
  }

  /** The position that opened the window which is open at another. Rules are deferred whenever groups are, and no later. */
  deferredSince(position: number): number | undefined {
    const { rulesFrozenAt } = this.view(position).revision.state.settings;
    return rulesFrozenAt === null ? undefined : this.history.timeline.positionOfTick(rulesFrozenAt + 1);
  }

  private stateAt(tick: number): State {
    return new State(this.facts, new Moment(tick));
  }

  private findView(position: number): View {
    const tick = this.history.timeline.tickOf(position);
    if (tick > this.lastSettled) {
      this.latestProvisional = Math.max(this.latestProvisional, tick);
      return this.provisional.at(tick);
    }
    const view = this.settled.at(tick);
    if (position <= this.timeline.position) this.recent = { position, view };
    return view;
  }

  /** The last tick that cannot be rolled back. */
  private get lastSettled(): number {
    return Math.min(this.firstProvisional, this.arena.tick) - 1;
  }

  /** The carried structure, if the structure that a tick made is still the latest. */
  private carriedTo(tick: number): CarriedStructure | undefined {
    if (tick !== this.facts.structure.lastWrite(this.lastSettled)) return undefined;
    return (this.carried = this.carried?.movedTo(tick) ?? new CarriedStructure(this.history.indexes, tick));
  }

  /** The projections catch up once for each tick, so a commit that touches a record ten times costs them one. */
  private *closeTick(): Sliced {
    const { tick } = this.arena;
    yield* this.history.indexes.project([this.stateAt(tick - 1), this.stateAt(tick)]);
    this.arena.closeTick();
  }
}

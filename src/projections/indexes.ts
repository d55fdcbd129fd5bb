import { classify } from './explicit-shares/classify';
import { ShareClasses } from './explicit-shares/share-classes';
import { ChildCounts } from './implicit-shares/child-counts';
import { Lookups } from './paths/lookups';
import type { Facts } from './state/facts';
import type { Both, State } from './state/state';
import type { Sliced } from './storage/slices';

/** The projections that are stored for each record. All else is computed when it is asked for. */
export class Indexes {
  readonly classes: ShareClasses;
  readonly children: ChildCounts;
  readonly lookups: Lookups;

  constructor(readonly facts: Facts) {
    this.classes = new ShareClasses(facts.arena, facts.records);
    this.children = new ChildCounts(facts.arena, this.classes);
    this.lookups = new Lookups(facts);
  }

  /** Catches up with one tick. */
  *project(states: Both<State>): Sliced {
    yield* classify(this.classes, states);
    yield* this.children.project(states);
    yield* this.lookups.project(states);
  }
}

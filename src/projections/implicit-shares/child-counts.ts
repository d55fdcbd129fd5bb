import * as t from 'io-ts';
import { isAccountChild } from '../../domain/level';
import type { ShareClasses } from '../explicit-shares/share-classes';
import { type Both, spanOf, type State } from '../state/state';
import type { Arena } from '../storage/arena';
import type { Moment } from '../storage/moment';
import { Catalog } from '../storage/names';
import { Relation } from '../storage/relation';
import { Rows } from '../storage/rows';
import { inSlices, type Sliced } from '../storage/slices';

/** An account is skewed once it has had so many counts. */
const SKEWED = 8;

/** A principal that has a manual share of, or a seat on the team of, some child of this object. */
const ChildGrantee = t.type({ object: t.string, principal: t.string });
export type ChildGrantee = Readonly<t.TypeOf<typeof ChildGrantee>>;

/** The account that is a record's parent, or 0. */
export const accountOf = ({ facts: { records }, at }: State, record: number): number => {
  const parent = records.parents.keyOf(record, at);
  return parent && (isAccountChild(records.objectOf(record)) || records.objectOf(parent) === 'Account') ? parent : 0;
};

/**
 * What stands behind the implicit parent rows: for each account, how many children it has in each class and for each
 * grantee. Losing one of 300,000 children is one subtraction, and no look at the others.
 */
export class ChildCounts {
  readonly byClass: Relation;
  readonly byGrantee: Relation;
  readonly grantees: Catalog<ChildGrantee>;
  private readonly skewVersions: Rows;

  constructor(
    arena: Arena,
    private readonly classes: ShareClasses,
  ) {
    this.byClass = new Relation(arena);
    this.byGrantee = new Relation(arena);
    this.grantees = new Catalog(arena, ChildGrantee);
    this.skewVersions = new Rows(arena, 1);
  }

  /**
   * 0 for an account whose counts are few enough to visit at each check. For a skewed one, a number that changes
   * whenever its implicit rows do, so that they can be merged once and kept.
   */
  skewVersion(account: number, at: Moment): number {
    return this.skewVersions.get(account, 0, at);
  }

  /** The accounts whose implicit rows can differ between two moments: those where a count left or reached zero. */
  changedAccounts(orgs: Both<State>): number[] {
    const [before, after] = orgs;
    return [this.byClass, this.byGrantee].flatMap((counts) =>
      counts
        .written(spanOf(orgs))
        .filter((pair) => counts.value(pair, before.at) > 0 !== counts.value(pair, after.at) > 0)
        .map((pair) => counts.left(pair)),
    );
  }

  /** Catches up with one tick, after the classes have: takes away what was, and adds what is. */
  *project(orgs: Both<State>): Sliced {
    const [before, after] = orgs;
    const { records, shares } = after.facts;
    const span = spanOf(orgs);
    const reparented = records.parents.written(span);
    const isPrivate = (org: State, record: number): unknown => this.classes.of(record, org.at)?.isPrivate;
    const reclassified: number[] = [];
    const seats = new Set<number>();
    const carrySeats = (record: number): void => {
      for (const seat of shares.relation.pairsOfLeft(record, before.at)) seats.add(seat);
    };
    yield* inSlices(shares.relation.written(span), (seat) => seats.add(seat));
    yield* inSlices(reparented, carrySeats);
    yield* inSlices(this.classes.records.written(span), (record) => {
      if (records.parents.rows.wroteAt(record, span.until)) return;
      reclassified.push(record);
      if (this.classes.records.keyOf(record, before.at) && isPrivate(before, record) !== isPrivate(after, record))
        carrySeats(record);
    });
    for (const [org, amount] of [[before, -1] as const, [after, 1] as const]) {
      yield* inSlices(reparented, (record) => this.countChild(org, record, amount));
      yield* inSlices(reclassified, (record) => this.countChild(org, record, amount));
      yield* inSlices(seats, (seat) => this.countSeat(org, seat, amount));
    }
    yield* inSlices(this.changedAccounts(orgs), (account) => {
      const counts = this.byClass.countEver(account, SKEWED) + this.byGrantee.countEver(account, SKEWED);
      if (counts >= SKEWED) this.skewVersions.set(account, 0, span.until);
    });
  }

  private countChild(org: State, record: number, amount: number): void {
    const account = accountOf(org, record);
    if (account) this.byClass.add(account, this.classes.records.keyOf(record, org.at), amount);
  }

  private countSeat(org: State, pair: number, amount: number): void {
    const { records, shares } = org.facts;
    const record = shares.relation.left(pair);
    const share = shares.relation.value(pair, org.at);
    const account = accountOf(org, record);
    if (!share || !account || !isAccountChild(records.objectOf(record)) || this.classes.of(record, org.at)?.isPrivate)
      return;
    const [object, principal] = [records.objectOf(record), shares.shares.get(share).to];
    this.byGrantee.add(account, this.grantees.intern(`${object} ${principal}`, { object, principal }), amount);
  }
}

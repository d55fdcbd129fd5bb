import { type Level, levelOfRank, RANK } from '../../domain/level';
import { expandRule, type Expansion, Levels, NO_RECORD } from '../access/expand';
import { type Filter, recordsIn } from '../access/lookup';
import { UNLIMITED } from '../access/rule';
import { rowChanges, RowCounter, type ShareRow, shareRow } from '../access/share-rows';
import { accessOn, type Shift, Shifts } from '../access/shifts';
import { affectedPrincipals, countMemberChanges, memberChanges } from '../group-membership/changes';
import { type Both, mapBoth } from '../state/state';
import type { MemberRow, View } from '../view';
import { Tally } from './tally';
import { touchedRecords, touchedRows } from './touched';

/** A pair whose level differs between two points. */
export interface AccessChange {
  readonly user: string;
  readonly record: string;
  readonly before: Level;
  readonly after: Level;
}

export interface RecordsOfUser {
  readonly user: string;
  readonly records: number;
}

export interface Totals {
  /** The users who gain, and those who lose, each with the number of records on which they do. */
  readonly gained: RecordsOfUser[];
  readonly lost: RecordsOfUser[];
  /** How many records have any change. */
  readonly records: number;
  /** On how many of them somebody gains. */
  readonly opened: number;
  /** The records that nobody can edit afterwards, and that somebody could or that are new. */
  readonly uneditable: string[];
}

/** A row of a table that is put, or one that is deleted, as it was. */
type Operation<Row> = { readonly op: 'put' | 'delete' } & Row;

/** How one view differs from an earlier one. Audits, plans, diffs and feeds are all this. Nothing is computed until asked for. */
export class Comparison {
  protected readonly revisions = mapBoth(this.views, ({ revision }) => revision);
  private touched: Iterable<number> | undefined;

  constructor(
    readonly views: Both<View>,
    readonly filter: Filter = {},
  ) {}

  /**
   * By record and then by user, from the place `first`. Skipping pairs steps over whole records, so that a late page costs
   * no more than counting does.
   */
  *changes({
    first = this.filter.first,
    skip = 0,
  }: { first?: number | undefined; skip?: number } = {}): Generator<AccessChange> {
    for (const [number, { users, before, after }] of this.shifts(first)) {
      const record = this.recordId(number);
      for (let index = skip; index < users.length; index++) {
        const user = this.userId(users[index] ?? 0);
        yield { user, record, before: levelOfRank(before[index] ?? 0), after: levelOfRank(after[index] ?? 0) };
      }
      skip = Math.max(0, skip - users.length);
    }
  }

  /** How many pairs rise, and how many fall. */
  count(): { gains: number; losses: number } {
    let [gains, pairs] = [0, 0];
    for (const [, shift] of this.shifts()) [gains, pairs] = [gains + shift.gains, pairs + shift.users.length];
    return { gains, losses: pairs - gains };
  }

  /** Counts changes by user, without listing them. `onProgress` is told now and then how many records are done. */
  totals(onProgress?: (done: number, total: number) => void): Totals {
    const [shifts, tally, everyone] = [this.newShifts(), new Tally(this.lastUser()), new Levels()];
    const uneditable: string[] = [];
    let [records, done, total] = [0, 0, 0];
    if (onProgress) for (const each = this.records()[Symbol.iterator](); !each.next().done;) total++;
    for (const record of this.records()) {
      if (done++ % 256 === 0) onProgress?.(done - 1, total);
      const [before, after] = this.accessOn(record);
      const levels = shifts.levels(before, after);
      if (tally.add(levels)) records++;
      if (after === NO_RECORD || levels[1].anyoneHas(RANK.Edit)) continue;
      const atRisk = levels[0].anyoneHas(RANK.Edit) || (before === NO_RECORD && !this.filter.users);
      if (atRisk && !everyone.of(after).anyoneHas(RANK.Edit)) uneditable.push(this.recordId(record));
    }
    const named = (counts: readonly number[]): RecordsOfUser[] =>
      counts.flatMap((count, user) => (count > 0 ? { user: this.userId(user), records: count } : []));
    return {
      gained: named(tally.gained.byUser()),
      lost: named(tally.lost.byUser()),
      records,
      opened: tally.opened,
      uneditable,
    };
  }

  /** Where a record comes in the changes. */
  placeOf(record: string): number {
    return this.views[1].placeOf(record);
  }

  /** The changes to the group membership table. */
  *members(): Generator<Operation<MemberRow>> {
    const memberships = mapBoth(this.revisions, ({ structure }) => structure.membership);
    for (const principal of [...affectedPrincipals(memberships)].sort()) {
      for (const { user, before, after } of memberChanges(memberships, principal))
        yield {
          op: after === null ? 'delete' : 'put',
          principal,
          user: this.userId(user),
          direct: (after ?? before) === true,
        };
    }
  }

  /** The changes to the share tables. */
  *shares(): Generator<Operation<ShareRow>> {
    const { records, onlyImplicit } = touchedRows(this.revisions);
    for (const record of records) {
      const table = onlyImplicit.has(record) ? 'implicit' : undefined;
      for (const { before, after } of rowChanges(this.revisions, record, table)) {
        const row = after ?? before;
        if (row) yield { op: after ? 'put' : 'delete', ...shareRow(this.recordId(record), row) };
      }
    }
  }

  /** The records whose access can differ, in order. Users and records have the numbers that the later view gives them. */
  protected records(first?: number): Iterable<number> {
    const { revisions, filter } = this;
    return recordsIn(
      revisions[1],
      { ...filter, first },
      () => (this.touched ??= touchedRecords(revisions, filter.users)),
    );
  }

  protected accessOn(record: number): Both<Expansion> {
    return [accessOn(this.revisions[0], record), accessOn(this.revisions[1], record)];
  }

  protected lastUser(): number {
    return this.views[1].org.atMost('user');
  }

  protected userNumber(id: string): number {
    return this.revisions[1].facts.users.numberOf(id);
  }

  protected userId(user: number): string {
    return this.revisions[1].facts.users.idOf(user);
  }

  protected recordId(record: number): string {
    return this.revisions[1].facts.records.ids.get(record);
  }

  private newShifts(): Shifts {
    return new Shifts(this.filter.users?.map((id) => this.userNumber(id)));
  }

  private *shifts(first?: number): Generator<readonly [number, Shift]> {
    const shifts = this.newShifts();
    for (const record of this.records(first)) {
      const shift = shifts.between(...this.accessOn(record));
      if (shift.users.length > 0) yield [record, shift];
    }
  }
}

/** How the views would differ with no profile, restriction or freeze, where those are the same in both. */
export class UnlimitedComparison extends Comparison {
  protected override accessOn(record: number): Both<Expansion> {
    return mapBoth(this.revisions, (revision) => expandRule(revision, UNLIMITED, record));
  }
}

/** Gives a function that counts the membership and share rows that differ between two views. It gets quicker with use. */
export const rewriteCounter = (): ((views: Both<View>) => { members: number; shares: number }) => {
  const counter = new RowCounter();
  return (views) => {
    const revisions = mapBoth(views, ({ revision }) => revision);
    return {
      members: countMemberChanges(mapBoth(revisions, ({ structure }) => structure.membership)),
      shares: counter.changed(revisions, touchedRows(revisions)),
    };
  };
};

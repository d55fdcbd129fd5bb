import type { Level } from '../../domain/level';
import type { SharingObject, User } from '../../domain/model';
import type { Principal } from '../../domain/principal';
import { type Both, mapBoth, spanOf, type State } from '../state/state';
import type { Relation } from '../storage/relation';
import { RecordSet } from './record-set';
import type { Revision, Structure } from './revision';

/** How to search a source backwards, from users to records. It must find every record, and may find a few more. */
export interface Searchable {
  /** For a source of share rows: finds the records with a row for any of these principals. */
  readonly naming?: (found: Candidates, principals: readonly Principal[]) => void;
  /** False only if `naming` would find nothing for this one. It looks at no record and no member. */
  readonly mayName?: (revision: Revision, principal: Principal) => boolean;
  /** For any other source: finds the records that it may open to a user. */
  readonly openTo?: (found: Candidates, user: User) => void;
  /** The records whose access follows that of another. */
  readonly followers?: (revision: Revision) => (record: number) => readonly number[];
  /** The records that get rows from the explicit rows of another. If those were just `written`, its account may be left out, as the counts report that change. */
  readonly implicitRowTargets?: (revision: Revision) => (record: number, written: boolean) => readonly number[];
}

/** A search for the records that are worth a check: those that may be open to a user, or touched by a commit. */
export class Candidates {
  readonly state = this.revision.state;
  private readonly seen = new RecordSet(this.state.facts.records.ids.size);
  private readonly classes = new Set<number>();
  private readonly users = new Set<string>();
  private readonly followers = this.sources.flatMap(({ followers }) => followers?.(this.revision) ?? []);
  private readonly implicitRowTargets = this.sources.flatMap(
    ({ implicitRowTargets }) => implicitRowTargets?.(this.revision) ?? [],
  );

  constructor(
    private readonly sources: readonly Searchable[],
    readonly revision: Revision,
    readonly records = new RecordSet(revision.facts.records.ids.size),
  ) {}

  /** A record, and the records that follow its access. */
  record(record: number): void {
    const pending = [record];
    for (const next of pending) {
      if (!this.seen.add(next)) continue;
      this.records.add(next);
      for (const followersOf of this.followers) for (const follower of followersOf(next)) pending.push(follower);
    }
  }

  /** A record for the sake of its explicit rows, and so also those that get implicit rows from them. */
  rowsOn(record: number, written = false): void {
    this.record(record);
    for (const targetsOf of this.implicitRowTargets)
      for (const target of targetsOf(record, written)) this.record(target);
  }

  rowsOfClass(shareClass: number): void {
    if (this.classes.has(shareClass) || this.records.stopOrFill()) return;
    this.classes.add(shareClass);
    for (const record of this.revision.indexes.classes.records.members(shareClass, this.state.at)) this.rowsOn(record);
  }

  /** The same for an owner's records, or those of them that are of one object. */
  rowsOwnedBy(owner: Principal, object?: string): void {
    const { classes } = this.revision.indexes;
    for (const number of classes.ownedBy(owner)) {
      if (object === undefined || classes.get(number).object === object) this.rowsOfClass(number);
    }
  }

  /** The same for the accounts in some territories, as one of the revision's states has them. */
  rowsAssignedTo({ facts, at }: State, territories: Iterable<string>): void {
    for (const id of territories) {
      for (const account of facts.assignments.lefts(facts.territories.numberOf(id), at)) this.rowsOn(account);
    }
  }

  object(object: string): void {
    for (const record of this.state.facts.records.all(this.state.at, object)) {
      if (this.records.stopOrFill()) return;
      this.record(record);
    }
  }

  /** The records with a row for any of these principals. */
  principals(principals: Iterable<Principal>): this {
    const all = [...principals];
    for (const { naming } of this.sources) if (all.length > 0 && !this.records.stopOrFill()) naming?.(this, all);
    return this;
  }

  mayHaveRows(principal: Principal): boolean {
    return this.sources.some(({ mayName }) => mayName?.(this.revision, principal));
  }

  /** The records on which a user can be granted anything. */
  user(id: string): this {
    const user = this.state.user(id);
    if (!user || this.users.has(id)) return this;
    this.users.add(id);
    this.principals(this.revision.structure.membership.principalsOf([id]));
    for (const { openTo } of this.sources) openTo?.(this, user);
    return this;
  }
}

const FEW_USERS = 8;

/** What was written between two moments, and a search on each side for the records that it can have touched. */
export class Change {
  readonly states = mapBoth(this.revisions, ({ state }) => state);
  readonly structures = mapBoth(this.revisions, ({ structure }) => structure);
  readonly span = spanOf(this.states);
  readonly facts = this.states[1].facts;
  readonly indexes = this.revisions[1].indexes;
  /** Whether any fact of the structure was written. */
  readonly restructured = this.structures[0] !== this.structures[1];
  readonly found: Both<Candidates>;
  /** Records whose implicit rows can differ. Unless they are `found` as well, nothing else about them can. */
  readonly implied = new RecordSet(this.facts.records.ids.size);

  /** @param concerns says whose access is asked about. Where it is nobody's, only what is stored for a record counts. */
  constructor(
    sources: readonly Searchable[],
    readonly revisions: Both<Revision>,
    readonly concerns: (user: string) => boolean,
  ) {
    const before = new Candidates(sources, revisions[0]);
    this.found = [before, new Candidates(sources, revisions[1], before.records)];
  }

  /** The users who were written, among those whose access is asked about. */
  users(): string[] {
    return this.facts.users.written(this.span).filter(this.concerns);
  }

  /** The records whose pairs in a relation were written. */
  recordsWrittenIn(relation: Relation, span = this.span): number[] {
    return relation.written(span).map((pair) => relation.left(pair));
  }

  rowsWrittenOn(records: readonly number[]): void {
    for (const found of this.found) for (const record of records) found.rowsOn(record, true);
  }

  records(records: readonly number[]): void {
    for (const found of this.found) for (const record of records) found.record(record);
  }

  object(object: string): void {
    for (const found of this.found) found.object(object);
  }

  /** What these users may have of an object has changed. For a few users, that is less than all its records. */
  limitOn(object: string, users: readonly string[]): void {
    if (users.length > FEW_USERS) this.object(object);
    else for (const id of users) this.found[1].user(id);
  }

  /** For each object, those of these users whose level on all its records differs. One who is new had `initial`. */
  differences(
    users: readonly string[],
    read: (structure: Structure, user: User, object: SharingObject) => Level,
    initial: Level,
  ): (readonly [object: string, users: string[]])[] {
    return (users.length > 0 ? this.states[1].all('object') : []).flatMap(({ id }) => {
      const changed = users.filter((user) => {
        const [before, after] = mapBoth(this.structures, (structure) => {
          const [who, object] = [structure.state.user(user), structure.state.object(id)];
          return who && object ? read(structure, who, object) : initial;
        });
        return before !== after;
      });
      return changed.length > 0 ? [[id, changed] as const] : [];
    });
  }
}

import type * as Model from '../../domain/model';
import { Org, type RowKey, type RuleIndex, type Things, type UserIndex } from '../../domain/org';
import { partsOf, type Principal } from '../../domain/principal';
import type { Fields } from '../../domain/records/fields';
import { Moment, type Span } from '../storage/moment';
import { ASSIGNED_BY, type Facts, type Globals, INITIAL_GLOBALS } from './facts';

/** Something on both sides of a change. */
export type Both<T> = readonly [before: T, after: T];

export const mapBoth = <T, U>([before, after]: Both<T>, read: (side: T) => U): Both<U> => [read(before), read(after)];

export const differ = <T>([before, after]: Both<T>, read: (side: T) => unknown): boolean =>
  JSON.stringify(read(before)) !== JSON.stringify(read(after));

export const spanOf = ([before, after]: Both<State>): Span => ({ after: before.at.tick, until: after.at.tick });

/** The facts as of one moment. To the domain it is an `Org`; projections also read its tables, by number. */
export class State extends Org {
  constructor(
    readonly facts: Facts,
    readonly at: Moment,
  ) {
    super();
  }

  get settings(): Globals {
    return this.facts.globals.get('', this.at) ?? INITIAL_GLOBALS;
  }

  get deferred(): Org['deferred'] {
    const { groupsFrozenAt, rulesFrozenAt } = this.settings;
    return { groups: groupsFrozenAt !== null, rules: rulesFrozenAt !== null };
  }

  find<K extends keyof Things>(kind: K, id: string): Things[K] | undefined {
    return this.facts.tables[kind].get(id, this.at);
  }

  all<K extends keyof Things>(kind: K): Things[K][] {
    return this.facts.tables[kind].all(this.at);
  }

  atMost(kind: keyof Things): number {
    return this.facts.tables[kind].atMost(this.at);
  }

  usersBy(property: UserIndex, value: string): Model.User[] {
    return this.facts.usersBy[property](value, this.at);
  }

  rulesBy(property: RuleIndex, value: string): Model.Rule[] {
    return this.facts.rulesBy[property](value, this.at);
  }

  rolesBy(property: 'parent' | 'anchor', value: string): Model.Role[] {
    return this.facts.rolesBy[property](value, this.at);
  }

  privilegedUsers(): Model.User[] {
    return this.facts.usersWhoAre.privileged(this.at);
  }

  territoriesUnder(id: string): string[] {
    return this.facts.territoriesByParent(id, this.at).map((territory) => territory.id);
  }

  whenSaved(rule: string): Org {
    const { facts, at } = this;
    let moment = new Moment(facts.rules.bornAt(rule, at));
    // A read notes, in its moment, when the rule is next written.
    while (facts.rules.get(rule, moment) && moment.changesAt <= at.tick) moment = new Moment(moment.changesAt);
    return new State(facts, moment);
  }

  membersOf(group: Principal): Principal[] {
    return this.facts.members.of(group, this.at);
  }

  listsHolding(member: Principal): Principal[] {
    return this.facts.members.holding(member, this.at);
  }

  isListed(group: Principal, member: Principal): boolean {
    return this.facts.members.has(group, member, this.at);
  }

  record(id: string): Model.SharedRecord | undefined {
    const record = this.numberOf(id);
    return record ? this.recordByNumber(record) : undefined;
  }

  *records(object?: string): Generator<Model.SharedRecord> {
    for (const record of this.facts.records.all(this.at, object)) yield this.recordByNumber(record);
  }

  *recordNames(object?: string): Generator<Model.Named> {
    const { records } = this.facts;
    for (const record of records.all(this.at, object))
      yield { id: records.ids.get(record), name: records.nameOf(record, this.at) };
  }

  *deletedRecordNames(): Generator<Model.Named> {
    const { records } = this.facts;
    for (let record = 1; record <= records.ids.size; record++) {
      const seen = records.exists(record, this.at) ? undefined : records.lastSeen(record, this.at);
      if (seen) yield { id: records.ids.get(record), name: records.nameOf(record, seen) };
    }
  }

  countRecords(owner?: Principal): number {
    const { records } = this.facts;
    return owner === undefined ? records.count(this.at) : records.countOwnedBy(owner, this.at);
  }

  objectOfId(id: string): string | undefined {
    const { records } = this.facts;
    const record = records.ids.find(id);
    return record && records.wasUsed(record, this.at) ? records.objectOf(record) : undefined;
  }

  nameOfRecord(id: string): string | null {
    const { records } = this.facts;
    const record = records.ids.find(id);
    return records.nameOf(record, records.lastSeen(record, this.at) ?? this.at);
  }

  recordsNamed(name: string): string[] {
    const { records } = this.facts;
    return records.named(name, this.at).map((record) => records.ids.get(record));
  }

  fieldsOf(id: string): Fields {
    return this.facts.records.fieldsOf(this.numberOf(id), this.at);
  }

  childrenOf(id: string): Model.SharedRecord[] {
    return this.facts.records.parents.members(this.numberOf(id), this.at).map((child) => this.recordByNumber(child));
  }

  parentsOfOver(children: number): string[] {
    const { records } = this.facts;
    const counts = new Int32Array(records.ids.size + 1);
    for (const record of records.all(this.at)) {
      const parent = this.parentOf(record);
      if (parent) counts[parent] = (counts[parent] ?? 0) + 1;
    }
    const parents: string[] = [];
    counts.forEach((count, parent) => count > children && parents.push(records.ids.get(parent)));
    return parents;
  }

  sharesOf(record: string): Model.Share[] {
    return this.facts.shares.of(this.numberOf(record), this.at);
  }

  shareOf(record: string, seat: Model.Seat): Model.Share | undefined {
    return this.facts.shares.get(this.numberOf(record), seat, this.at);
  }

  sharesTo(principal: Principal): { record: string; share: Model.Share }[] {
    const { shares, records } = this.facts;
    return shares.to(principal, this.at).map(({ record, share }) => ({ record: records.ids.get(record), share }));
  }

  relationsOf(id: string): Model.ContactRelation[] {
    const { relations, records } = this.facts;
    const record = this.numberOf(id);
    return [...relations.pairsOfLeft(record, this.at), ...relations.pairsOfRight(record, this.at)].map((pair) => ({
      contact: records.ids.get(relations.left(pair)),
      account: records.ids.get(relations.right(pair)),
    }));
  }

  assignmentsOf(account: string): Model.Assignment[] {
    return this.assignments(this.facts.assignments.pairsOfLeft(this.numberOf(account), this.at));
  }

  assignmentsTo(territory: string): Model.Assignment[] {
    return this.assignments(this.facts.assignments.pairsOfRight(this.facts.territories.numberOf(territory), this.at));
  }

  idsOf(row: RowKey): string[] {
    return this.facts.salesforceIds.get(row, this.at);
  }

  rowsWithIds(table: RowKey['table'], to?: string): string[] {
    return this.facts.salesforceIds.subjectsOf({ table, to }, this.at);
  }

  /** The tick that created the thing behind a principal, or 0 if there is no such thing. */
  bornAt(principal: Principal): number {
    const { thing, id } = partsOf(principal);
    return thing === null ? 1 : this.facts.tables[thing].bornAt(id, this.at);
  }

  /** The record's number, or 0 if it does not exist. */
  numberOf(record: string): number {
    return this.facts.records.find(record, this.at);
  }

  numbersOf(users: readonly Model.User[]): number[] {
    return users.map(({ id }) => this.facts.users.numberOf(id));
  }

  /** Those of a record's children that are of these objects. */
  childrenAmong(record: number, objects: readonly string[]): number[] {
    const { records } = this.facts;
    const children = objects.length > 0 ? records.parents.members(record, this.at) : [];
    return children.filter((child) => objects.includes(records.objectOf(child)));
  }

  /** 0 if the record has none. */
  parentOf(record: number): number {
    return this.facts.records.parents.keyOf(record, this.at);
  }

  recordByNumber(record: number): Model.SharedRecord {
    const { records } = this.facts;
    const parent = this.parentOf(record);
    return {
      id: records.ids.get(record),
      object: records.objectOf(record),
      owner: records.ownerOf(record, this.at),
      parent: parent ? records.ids.get(parent) : null,
    };
  }

  private assignments(pairs: readonly number[]): Model.Assignment[] {
    const { assignments, records, territories } = this.facts;
    return pairs.map((pair) => ({
      account: records.ids.get(assignments.left(pair)),
      territory: territories.idOf(assignments.right(pair)),
      byHand: (assignments.value(pair, this.at) & ASSIGNED_BY.hand) !== 0,
      byRule: (assignments.value(pair, this.at) & ASSIGNED_BY.rule) !== 0,
    }));
  }
}

/**
 * The facts that a table was last maintained from: today's, or those at the marker while its maintenance is deferred.
 * Deferral is no more than this.
 */
export class Maintained {
  readonly state: State;
  readonly frozenAt: number | null;

  constructor(
    readonly now: State,
    what: keyof Org['deferred'],
  ) {
    this.frozenAt = what === 'groups' ? now.settings.groupsFrozenAt : now.settings.rulesFrozenAt;
    this.state = this.frozenAt === null ? now : new State(now.facts, new Moment(this.frozenAt));
  }

  /** Whether the principal exists, and is the one that the rows were made for rather than a new one with its id. */
  survives(principal: Principal): boolean {
    return this.covers(this.now.bornAt(principal));
  }

  covers(bornAt: number): boolean {
    return bornAt !== 0 && (this.frozenAt === null || bornAt <= this.frozenAt);
  }
}

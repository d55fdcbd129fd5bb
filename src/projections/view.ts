import type { Moment } from '../domain/history/moment';
import { RANK } from '../domain/level';
import type { Org } from '../domain/org';
import type { Lookups } from './access/lookups';
import type { ClassEntry } from './catalogue';
import type { ShareClasses } from './explicit-shares/share-classes';
import type { Bundle, Row } from './grounds';
import type { ChildCounts } from './implicit-shares/child-counts';
import { BundleList, ChildRows, HighestRank, type Sink } from './sinks';
import type { Structure } from './structure';

/** The projections that are kept for each record. */
export interface RecordIndexes {
  readonly classes: ShareClasses;
  readonly children: ChildCounts;
  readonly lookups: Lookups;
}

/**
 * The share tables and access as of one moment. Records and users are given by number.
 *
 * Every answer comes from one walk over a record's bundles, which pours them into a sink: a list, or a user's highest
 * rank. The walk is the hot path of a check, so it makes no strings and no arrays.
 */
export class View {
  private readonly at: Moment = this.org.at;
  private readonly facts = this.org.facts;
  private readonly catalogue = this.structure.catalogue;

  /** The facts that the `Rule` rows follow, records included; the structure's own copy may be older than a record. */
  readonly seenByRules: Org =
    this.structure.explicit.rules.frozenAt === null ? this.org : this.structure.explicit.rules.org;

  constructor(
    readonly org: Org,
    readonly structure: Structure,
    readonly indexes: RecordIndexes,
  ) {}

  rank(user: number, record: number): number {
    const sink = new HighestRank(user);
    this.pourInherited(this.pourOwn(record, true, sink), record, sink);
    return sink.floor;
  }

  /** Whether being in this class gives a user All on a record, whatever else holds. */
  givesAll(shareClass: number, user: number): boolean {
    const { object, explicit } = this.catalogue.ofClass(shareClass);
    return object.hasRows && !object.isContact && explicit.rankOf(user, RANK.Edit) === RANK.All;
  }

  /** Every ground on a record, those that it has through its parent included. */
  grounds(record: number): Bundle[] {
    return BundleList.of((sink) => this.pourInherited(this.pourOwn(record, true, sink), record, sink));
  }

  /** The grounds on a record itself. None if there is no such record. */
  ownGrounds(record: number, withPermissions = true): Bundle[] {
    return BundleList.of((sink) => this.pourOwn(record, withPermissions, sink));
  }

  /** The grounds that a record has through its parent, and that one through its own. */
  inheritedGrounds(record: number): Bundle[] {
    return BundleList.of((sink) => this.pourInherited(this.controller(record), record, sink));
  }

  explicitRows(record: number): Bundle<Row>[] {
    const entry = this.entryOf(record);
    return BundleList.of<Row>((sink) => entry && this.hasRows(record, entry) && this.pourExplicit(record, entry, sink));
  }

  implicitRows(record: number): Bundle<Row>[] {
    const entry = this.entryOf(record);
    return BundleList.of<Row>((sink) => entry && this.hasRows(record, entry) && this.pourImplicit(record, entry, sink));
  }

  /** The parent whose access a record follows, or 0. */
  controller(record: number): number {
    return this.entryOf(record)?.object.hasRows === false ? this.parentOf(record) : 0;
  }

  private entryOf(record: number): ClassEntry | undefined {
    const number = this.indexes.classes.records.keyOf(record, this.at);
    return number ? this.catalogue.ofClass(number) : undefined;
  }

  private parentOf(record: number): number {
    return this.facts.records.parents.keyOf(record, this.at);
  }

  private hasRows(record: number, { object }: ClassEntry): boolean {
    return object.hasRows && (!object.isContact || this.parentOf(record) !== 0);
  }

  /** Returns the record's controller. */
  private pourOwn(record: number, withPermissions: boolean, sink: Sink): number {
    const entry = this.entryOf(record);
    if (!entry) return 0;
    const { object } = entry;
    const controller = object.hasRows ? 0 : this.parentOf(record);
    if (this.hasRows(record, entry)) {
      this.pourExplicit(record, entry, sink);
      if (sink.floor === RANK.All) return 0;
      sink.add(object.byDefault);
      this.pourImplicit(record, entry, sink);
    } else if (!controller) sink.add(this.structure.objects.ofLoneOwner(entry.shareClass.owner));
    if (withPermissions) sink.add(object.byPermission);
    if (object.isMapped || (object.isAccount && this.indexes.lookups.hasUsers(record))) {
      sink.add(this.structure.sharingSets.on(this.org, record, object.id));
    }
    return controller;
  }

  private pourInherited(controller: number, record: number, sink: Sink): void {
    for (let child = record, parent = controller; parent;) {
      // A permission on accounts does not reach the contacts that they control.
      const next = this.pourOwn(parent, this.entryOf(child)?.object.isContact !== true, sink);
      child = parent;
      parent = next;
    }
  }

  private pourExplicit(record: number, { explicit, object, seenByRules }: ClassEntry, sink: Sink<Row>): void {
    const { at, catalogue } = this;
    const {
      assignments,
      shares: { relation: shares },
    } = this.facts;
    sink.add(explicit);
    if (sink.floor === RANK.All) return;
    for (let pair = shares.firstOf(record, at); pair; pair = shares.nextOf(pair, at))
      sink.add(object.ofShare(shares.value(pair, at)));
    if (!object.isAccount) return;
    for (let pair = assignments.firstOf(record, at); pair; pair = assignments.nextOf(pair, at)) {
      sink.add(catalogue.ofTerritory(assignments.right(pair)));
    }
    const seen = this.seenByRules.at;
    for (let pair = seenByRules ? assignments.firstOf(record, seen) : 0; pair; pair = assignments.nextOf(pair, seen)) {
      sink.add(catalogue.ofAssignment(assignments.right(pair)));
    }
  }

  private pourImplicit(record: number, { implicit, object }: ClassEntry, sink: Sink<Row>): void {
    sink.add(implicit);
    if (object.isAccount) {
      if (sink.floor >= RANK.Read) return;
      this.pourPortal(record, sink);
      // Merged rows give the same rank, but they are not the rows of the table.
      const merged = sink instanceof HighestRank ? this.mergedChildren(record) : undefined;
      if (merged) sink.add(merged);
      else this.pourChildren(record, sink);
    } else if (object.ofAccountRows && sink.floor < RANK.Edit) {
      const account = this.parentOf(record);
      const entry = this.entryOf(account);
      if (entry) this.pourExplicit(account, entry, new ChildRows(object.ofAccountRows, sink));
      if (object.isContact) this.pourPortal(account, sink);
    }
  }

  private pourPortal(account: number, sink: Sink<Row>): void {
    if (this.indexes.lookups.hasUsers(account))
      sink.add(this.structure.implicit.ofPortal(this.facts.records.ids.get(account)));
  }

  private pourChildren(account: number, sink: Sink<Row>): void {
    const { at, catalogue } = this;
    const { byClass, byGrantee } = this.indexes.children;
    for (let pair = byClass.firstOf(account, at); pair && sink.floor < RANK.Read; pair = byClass.nextOf(pair, at)) {
      sink.add(catalogue.ofChildClass(byClass.right(pair)));
    }
    for (let pair = byGrantee.firstOf(account, at); pair && sink.floor < RANK.Read; pair = byGrantee.nextOf(pair, at)) {
      sink.add(catalogue.ofChildGrantee(byGrantee.right(pair)));
    }
  }

  private mergedChildren(account: number): Bundle<Row> | undefined {
    const revision = this.indexes.children.crowdRevision(account, this.at);
    if (!revision) return undefined;
    return this.catalogue.crowds.merged(account, revision, () =>
      BundleList.of<Row>((sink) => this.pourChildren(account, sink)),
    );
  }
}

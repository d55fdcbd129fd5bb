import { isAccountChild } from '../domain/level';
import type { Org } from '../domain/org';
import type { Lookups } from './access/lookups';
import { hasRows } from './explicit-shares/explicit-rows';
import type { ShareClass, ShareClasses } from './explicit-shares/share-classes';
import { type Bundle, rankIn, type Row } from './grounds';
import type { ChildCounts } from './implicit-shares/child-counts';
import type { Structure } from './structure';

/** The projections that are kept for each record. */
export interface RecordIndexes {
  readonly classes: ShareClasses;
  readonly children: ChildCounts;
  readonly lookups: Lookups;
}

/** The share tables and access as of one moment. Records and users are given by number. */
export class View {
  constructor(
    readonly org: Org,
    readonly structure: Structure,
    readonly indexes: RecordIndexes,
  ) {}

  /** The facts that the `Rule` rows follow, records included; the structure's own copy may be older than a record. */
  get seenByRules(): Org {
    const { frozenAt, org } = this.structure.explicit.rules;
    return frozenAt === null ? this.org : org;
  }

  rank(user: number, record: number): number {
    return rankIn(this.grounds(record), user);
  }

  /** Every ground on a record, those that it has through its parent included. */
  grounds(record: number): Bundle[] {
    const own = this.ownGrounds(record);
    return this.controller(record) ? own.concat(this.inheritedGrounds(record)) : own;
  }

  /** The grounds that a record has through its parent, and that one through its own. */
  inheritedGrounds(record: number): Bundle[] {
    let bundles: Bundle[] = [];
    for (let child = record, parent = this.controller(child); parent; child = parent, parent = this.controller(child)) {
      // A permission on accounts does not reach the contacts that they control.
      bundles = bundles.concat(this.ownGrounds(parent, this.org.facts.records.objectOf(child) !== 'Contact'));
    }
    return bundles;
  }

  /** The parent whose access a record follows, or 0. */
  controller(record: number): number {
    const { records } = this.org.facts;
    const parent = records.parents.keyOf(record, this.org.at);
    return parent && !hasRows(this.structure.org, records.objectOf(record)) ? parent : 0;
  }

  /** The grounds on a record itself. None if there is no such record. */
  ownGrounds(record: number, withPermissions = true): Bundle[] {
    const shareClass = this.indexes.classes.of(record, this.org.at);
    if (!shareClass) return [];
    const { object, owner } = shareClass;
    const { objects, sharingSets } = this.structure;
    const bundles: Bundle[] = [];
    if (this.hasRows(record, object)) {
      for (const bundle of this.explicit(record, shareClass)) bundles.push(bundle);
      bundles.push(objects.ofDefault(object));
      for (const bundle of this.implicit(record, shareClass)) bundles.push(bundle);
    } else if (!this.controller(record)) bundles.push(objects.ofLoneOwner(owner));
    if (withPermissions) bundles.push(objects.ofPermissions(object));
    bundles.push(sharingSets.on(this.org, record, object));
    return bundles;
  }

  explicitRows(record: number): Bundle<Row>[] {
    const shareClass = this.indexes.classes.of(record, this.org.at);
    return shareClass && this.hasRows(record, shareClass.object) ? this.explicit(record, shareClass) : [];
  }

  implicitRows(record: number): Bundle<Row>[] {
    const shareClass = this.indexes.classes.of(record, this.org.at);
    return shareClass && this.hasRows(record, shareClass.object) ? this.implicit(record, shareClass) : [];
  }

  private hasRows(record: number, object: string): boolean {
    if (!hasRows(this.structure.org, object)) return false;
    return object !== 'Contact' || this.org.facts.records.parents.keyOf(record, this.org.at) !== 0;
  }

  private explicit(record: number, shareClass: ShareClass): Bundle<Row>[] {
    const { facts, at } = this.org;
    const { explicit } = this.structure;
    const bundles = [explicit.ofClass(shareClass)];
    for (const share of facts.shares.of(record, at)) bundles.push(explicit.ofShare(shareClass.object)(share));
    if (shareClass.object !== 'Account') return bundles;
    const territories = facts.assignments.rights(record, at);
    for (const territory of territories) bundles.push(explicit.ofTerritory(facts.territories.idOf(territory)));
    if (!shareClass.basis) return bundles;
    const seen = this.seenByRules;
    for (const territory of seen === this.org ? territories : facts.assignments.rights(record, seen.at)) {
      bundles.push(explicit.ofAssignment(facts.territories.idOf(territory)));
    }
    return bundles;
  }

  private implicit(record: number, shareClass: ShareClass): Bundle<Row>[] {
    const { facts, at } = this.org;
    const { implicit } = this.structure;
    const { classes, children } = this.indexes;
    const { object } = shareClass;
    const bundles = [implicit.ofOwner(shareClass)];
    if (object === 'Account') {
      bundles.push(implicit.ofPortal(facts.records.ids.get(record)));
      for (const child of children.byClass.rights(record, at)) bundles.push(implicit.ofChildClass(classes.get(child)));
      for (const grantee of children.byGrantee.rights(record, at)) {
        bundles.push(implicit.ofChildGrantee(children.grantees.get(grantee)));
      }
    }
    const account = facts.records.parents.keyOf(record, at);
    if (account && isAccountChild(object)) {
      for (const rows of this.explicitRows(account)) bundles.push(implicit.ofAccountRows(object)(rows));
      if (object === 'Contact') bundles.push(implicit.ofPortal(facts.records.ids.get(account)));
    }
    return bundles;
  }
}

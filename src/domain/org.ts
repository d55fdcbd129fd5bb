import type { EventOf } from './events';
import { lineage, reachable } from './graph';
import type * as Model from './model';
import { partsOf, type Principal } from './principal';
import type { Fields } from './records/fields';
import type { Restriction } from './restrictions/restriction';

/** The kinds of thing that are few enough to be listed whole. */
export interface Things {
  readonly object: Model.SharingObject;
  readonly role: Model.Role;
  readonly user: Model.User;
  readonly group: Model.Group;
  readonly queue: Model.Group;
  readonly territory: Model.Territory;
  readonly rule: Model.Rule;
  readonly 'sharing set': Model.SharingSet;
  readonly 'permission set': Model.PermissionSet;
  readonly restriction: Restriction;
  readonly gap: Model.Gap;
}

/** A row of Salesforce's, in the model's ids. `salesforce-ids.ts` says what each table has. */
export interface RowKey {
  readonly table: EventOf<'IdsNoted'>['table'];
  readonly of: string;
  readonly to?: string | null | undefined;
  readonly reason?: string | null | undefined;
}

export type UserIndex = 'kind' | 'role' | 'account' | 'contact' | 'sharingSet' | 'profile';
export type RuleIndex = 'object' | 'to' | 'ownedBy' | 'assignedTo';

/**
 * An organisation's facts as of one moment, by id. Deciders and use cases read through this, and so know nothing of how
 * the facts are kept. Lists come in the order in which their ids first appeared.
 */
export abstract class Org {
  abstract get settings(): Model.Settings;
  /** Which kinds of maintenance are deferred. */
  abstract get deferred(): Readonly<Record<'groups' | 'rules', boolean>>;

  abstract find<K extends keyof Things>(kind: K, id: string): Things[K] | undefined;
  abstract all<K extends keyof Things>(kind: K): Things[K][];
  /** At least the number of things of a kind, found without counting them. */
  abstract atMost(kind: keyof Things): number;
  abstract usersBy(property: UserIndex, value: string): Model.User[];
  abstract rulesBy(property: RuleIndex, value: string): Model.Rule[];
  abstract rolesBy(property: 'parent' | 'anchor', value: string): Model.Role[];
  /** The users who have View All or Modify All on anything in their own right. */
  abstract privilegedUsers(): Model.User[];
  abstract territoriesUnder(id: string): string[];
  /** The organisation at the end of the commit that last saved a rule. */
  abstract whenSaved(rule: string): Org;

  /** The member list of a group, queue, share group or territory. */
  abstract membersOf(group: Principal): Principal[];
  /** The groups, queues, share groups and territories that have this principal on their member list. */
  abstract listsHolding(member: Principal): Principal[];
  abstract isListed(group: Principal, member: Principal): boolean;

  abstract record(id: string): Model.SharedRecord | undefined;
  /** Every record, or those of one object. */
  abstract records(object?: string): Iterable<Model.SharedRecord>;
  /** The same, as ids and names alone. */
  abstract recordNames(object?: string): Iterable<Model.Named>;
  /** The records that are gone, with the names that they last had. */
  abstract deletedRecordNames(): Iterable<Model.Named>;
  abstract countRecords(owner?: Principal): number;
  /** The object of the record that has this id, or once had it. */
  abstract objectOfId(id: string): string | undefined;
  /** A deleted record keeps the name that it last had. */
  abstract nameOfRecord(id: string): string | null;
  /** The records that have this name, or had it when they were deleted. It looks at every record. */
  abstract recordsNamed(name: string): string[];
  abstract fieldsOf(id: string): Fields;
  abstract childrenOf(id: string): Model.SharedRecord[];
  /** The records that have more children than this. It looks at every record. */
  abstract parentsOfOver(children: number): string[];

  /** A record's manual shares and team. */
  abstract sharesOf(record: string): Model.Share[];
  abstract shareOf(record: string, seat: Model.Seat): Model.Share | undefined;
  abstract sharesTo(principal: Principal): { readonly record: string; readonly share: Model.Share }[];
  /** Those of a contact, or of an account. */
  abstract relationsOf(record: string): Model.ContactRelation[];
  abstract assignmentsOf(account: string): Model.Assignment[];
  abstract assignmentsTo(territory: string): Model.Assignment[];

  /** What Salesforce calls a row, as far as an import has said. */
  abstract idsOf(row: RowKey): string[];
  /** The `of` of each row that has an Id and this `to`, in a table that is not of records. */
  abstract rowsWithIds(table: RowKey['table'], to?: string): string[];

  object(id: string): Model.SharingObject | undefined {
    return this.find('object', id);
  }

  role(id: string): Model.Role | undefined {
    return this.find('role', id);
  }

  user(id: string): Model.User | undefined {
    return this.find('user', id);
  }

  territory(id: string): Model.Territory | undefined {
    return this.find('territory', id);
  }

  rule(id: string): Model.Rule | undefined {
    return this.find('rule', id);
  }

  sharingSet(id: string): Model.SharingSet | undefined {
    return this.find('sharing set', id);
  }

  /** Whether the thing behind a principal exists. */
  has(principal: Principal): boolean {
    const { thing, id } = partsOf(principal);
    return thing === null || this.find(thing, id) !== undefined;
  }

  /** The role directly above. A chain of portal roles hangs under the current role of its account's owner. */
  parentOfRole(id: string): string | null {
    const role = this.role(id);
    return (role?.anchor == null ? role?.parent : this.user(role.anchor)?.role) ?? null;
  }

  /** The roles directly below, chains of portal roles included. */
  rolesUnder(id: string): string[] {
    const chains = this.usersIn(id).flatMap((user) => this.rolesBy('anchor', user.id));
    return [...this.rolesBy('parent', id), ...chains].map((role) => role.id);
  }

  roleAndAbove(id: string | null): string[] {
    return lineage(id, (role) => this.parentOfRole(role));
  }

  rolesAndBelow(ids: Iterable<string>): Set<string> {
    return reachable(ids, (role) => this.rolesUnder(role));
  }

  usersIn(role: string): Model.User[] {
    return this.usersBy('role', role);
  }

  territoryAndAbove(id: string | null): string[] {
    return lineage(id, (territory) => this.territory(territory)?.parent ?? null);
  }

  territoriesAndBelow(ids: Iterable<string>): Set<string> {
    return reachable(ids, (territory) => this.territoriesUnder(territory));
  }

  /** The territories that a `territory:` or `territoryAndSubordinates:` principal covers. */
  territoriesIn(principal: Principal): Iterable<string> {
    const { kind, id } = partsOf(principal);
    return kind === 'territory' ? [id] : this.territoriesAndBelow([id]);
  }
}

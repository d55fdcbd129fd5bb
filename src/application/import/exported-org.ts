import type { CommandOf } from '../../domain/commands';
import type { ChildAccess } from '../../domain/level';
import type { Default, Mapping, PermissionSet, SharingObject, TerritoryRule, User, UserKind } from '../../domain/model';
import type { RowKey } from '../../domain/org';
import type { Principal } from '../../domain/principal';
import type { Fields, Scalar } from '../../domain/records/fields';
import type { Restriction } from '../../domain/restrictions/restriction';
import type { PortalLevel } from '../../domain/roles/portal-roles';
import type { IdRow, IdTable } from '../../domain/salesforce-ids';

/**
 * An organisation as an export describes it, in the model's words and ids.
 *
 * An export is rarely whole, so every optional property has three states: a value, null for "none", and undefined for
 * "the files don't say", which leaves the store as it is.
 */
export interface ExportedOrg {
  readonly objects: ReadonlyMap<string, ExportedObject>;
  readonly roles: Kind<ExportedRole>;
  readonly territories: Kind<ExportedTerritory>;
  readonly groups: Kind<ExportedGroup>;
  readonly queues: Kind<ExportedGroup>;
  readonly sharingSets: Kind<ExportedSharingSet>;
  readonly users: Kind<ExportedUser>;
  /** Guests that rules name and no file defines. */
  readonly guests: ReadonlySet<string>;
  readonly members: readonly MemberList[];
  /** These four are by object. */
  readonly rules: ReadonlyMap<string, Kind<ExportedRule>>;
  readonly records: ReadonlyMap<string, RecordSet>;
  readonly shares: ReadonlyMap<string, Links<Grant>>;
  readonly teams: ReadonlyMap<string, Links<Grant>>;
  /** The territories of each account. */
  readonly assignments: Links<string> | undefined;
  /** The other accounts of each contact. */
  readonly relations: Links<string> | undefined;
  readonly permissions: ExportedPermissions;
  readonly restrictions: Kind<Restriction & Thing>;
  /** The users who are frozen. */
  readonly frozen: ReadonlySet<string> | undefined;
  readonly portalCaseAccess: boolean | undefined;
  /** The custom objects on which "Grant Access Using Hierarchies" is off. */
  readonly hierarchyOff: ReadonlySet<string> | undefined;
  readonly ids: RowIds;
}

export interface Thing {
  readonly id: string;
  readonly file: string;
}

export interface Kind<T extends Thing> {
  /** A file of this kind, if the export has one. Only then is a missing thing a deleted thing. */
  readonly file: string | undefined;
  readonly things: ReadonlyMap<string, T>;
  /** In the files but not imported, and so not missing either. */
  readonly skipped?: ReadonlySet<string>;
  /** Of a partial export, from which no other thing counts as missing. */
  readonly deleted?: ReadonlySet<string>;
}

export interface ExportedObject extends Thing {
  readonly default: Default;
  readonly externalDefault: Default;
  readonly parent?: string | undefined;
  readonly editWithRead?: boolean | undefined;
  readonly ownerAccess?: boolean | undefined;
  readonly secondParent?: SharingObject['secondParent'] | undefined;
}

/** A role or a territory. */
export interface TreeNode extends Thing {
  readonly name?: string | undefined;
  readonly parent?: string | null | undefined;
  /** Only the levels that the files give. */
  readonly childAccess: ChildAccess;
}

export type ExportedRole = TreeNode;

export interface ExportedTerritory extends TreeNode {
  readonly level?: 'Read' | 'Edit' | 'All' | undefined;
  readonly rules?: readonly TerritoryRule[] | undefined;
}

export interface ExportedGroup extends Thing {
  readonly name?: string | undefined;
  readonly includeBosses?: boolean | undefined;
}

export interface ExportedSharingSet extends Thing {
  readonly mappings: readonly Mapping[];
}

export interface ExportedUser extends Thing {
  readonly kind?: UserKind | undefined;
  readonly name?: string | undefined;
  readonly fields?: Fields | undefined;
  readonly system?: boolean | undefined;
  readonly active?: boolean | undefined;
  readonly role?: string | null | undefined;
  readonly account?: string | undefined;
  readonly contact?: string | null | undefined;
  readonly portalLevel?: PortalLevel | undefined;
  readonly sharingSet?: string | null | undefined;
}

export interface MemberList {
  readonly file: string;
  readonly group: Principal;
  readonly members: ReadonlySet<Principal>;
  /** Whether a member who isn't listed may be behind an entry that was skipped, and so stays. */
  mayHide(member: Principal): boolean;
}

export interface ExportedRule extends Thing {
  readonly command: CommandOf<'SaveRule'>;
}

/** The records of one object. They are never all in memory: each pass reads the files again. */
export interface RecordSet {
  readonly file: string;
  readonly size: number;
  /** Whether the store lacks any of them. */
  readonly hasNew: boolean;
  has(id: string): boolean;
  /** Whether each of the files has this column. */
  gives(column: string): boolean;
  batches(): AsyncIterable<readonly ExportedRecord[]>;
}

export interface ExportedRecord extends Thing {
  /** Null if the files name an owner that can't be identified. */
  readonly owner: Principal | null | undefined;
  readonly parent: string | null | undefined;
  readonly name: string | undefined;
  readonly fields: Readonly<Record<string, string | null>>;
  /** Whether a field's value only looks new, because the metadata that gave the stored one its spelling is absent. */
  readonly isRespelling: (field: string, stored: Scalar, given: Scalar) => boolean;
}

/** A manual share or a team member. */
export interface Grant {
  readonly to: Principal;
  readonly level: 'Read' | 'Edit';
  /** Only the levels that the files give. */
  readonly childAccess: ChildAccess;
  readonly reason: string | null;
}

/** What tells one of a record's shares, or team members, from another. */
export const grantKey = ({ to, reason }: Pick<Grant, 'to' | 'reason'>): string =>
  reason === null ? to : `${to} (${reason})`;

/** What hangs on records. A record that isn't listed has none. */
export interface Links<T> {
  readonly file: string;
  readonly byRecord: ReadonlyMap<string, readonly T[]>;
  /** Records with a row whose group or territory can't be identified. They lose none. */
  readonly unsure: ReadonlySet<string>;
  /** The keys, by record, of links that are in the files but not imported, and so not missing either. */
  readonly skipped: ReadonlyMap<string, readonly string[]>;
  /** The keys, by record, of the only links that a partial export can take away. */
  readonly deleted?: ReadonlyMap<string, readonly string[]>;
}

export interface ExportedPermissions {
  /** Profiles, permission sets and groups, each with what the store has wherever the files don't say. */
  readonly sets: Kind<PermissionSet & Thing>;
  /** The profiles of which the files give every permission. */
  readonly profiles: ReadonlySet<string>;
  /** The objects for which some set has a row, if the files give every permission. */
  readonly listed: ReadonlySet<string> | undefined;
  /** The sets and profiles of which the files give every custom permission. */
  readonly statesCustom: ReadonlySet<string>;
  readonly assignmentsFile: string | undefined;
  /** Whether the files say of every user who isn't `unsure` whether they have View All or Modify All. */
  readonly isWhole: boolean;
  /** Users with a set or a profile that can't be identified. They lose none. */
  readonly unsure: ReadonlySet<string>;
  /** What a user of the store is to hold. */
  of(user: User): Pick<User, 'profile' | 'sets'>;
}

type Ranked = IdRow & { readonly rank: number };

/** The Ids that an export gives its rows. */
export class RowIds {
  readonly tables = new Map<IdTable, Map<string, Ranked>>();

  /** Without an `id`, the row may have been made anew since the store learnt its Id. The file of highest `rank` wins. */
  add({ table, of, to, reason }: RowKey, id: string | undefined, rank = 0): void {
    const rows = this.tables.get(table) ?? new Map<string, Ranked>();
    this.tables.set(table, rows);
    const key = JSON.stringify([of, to ?? null, reason ?? null]);
    const earlier = rows.get(key);
    if (earlier && earlier.rank > rank) return;
    const others = earlier?.rank === rank ? earlier.ids.filter((other) => other !== id) : [];
    rows.set(key, { of, to, reason, ids: id === undefined ? others : [...others, id].sort(), rank });
  }

  /** Unless a file gives the row an Id. */
  forget(key: RowKey): void {
    this.add(key, undefined, -Infinity);
  }
}

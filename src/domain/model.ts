import * as t from 'io-ts';
import { Flag, Id, Label, nullable, oneOf } from './codecs/primitives';
import { shape } from './codecs/shape';
import { Criteria } from './criteria/criterion';
import { ChildAccess, ShareLevel, type TerritoryLevel } from './level';
import { Principal } from './principal';
import type { PortalKind, PortalLevel } from './roles/portal-roles';

// The things that an organisation is made of. Those that an event carries whole are defined by their codec.

export const Default = oneOf({
  Private: null,
  Read: null,
  ReadWrite: null,
  FullAccess: null,
  ControlledByParent: null,
});
export type Default = t.TypeOf<typeof Default>;

export const SharingObject = t.type({
  id: Id,
  default: Default,
  externalDefault: Default,
  parent: nullable(Id),
  hierarchy: Flag,
});
export type SharingObject = Readonly<t.TypeOf<typeof SharingObject>>;

export const BossChildAccess = oneOf({ ownRole: null, ownerRole: null });
export const Locking = oneOf({ table: null, granular: null });
export const Settings = t.type({ bossChildAccess: BossChildAccess, locking: Locking });
export type Settings = Readonly<t.TypeOf<typeof Settings>>;

export interface Role {
  readonly id: string;
  readonly name: string | null;
  /** Null at the top of a chain of portal roles, which hangs from its `anchor`. `Org.parentOfRole` covers both. */
  readonly parent: string | null;
  /** The owner of the portal account. Hanging a chain from the user lets a role move leave the chains alone. */
  readonly anchor: string | null;
  readonly portal: { readonly account: string; readonly kind: PortalKind; readonly level: PortalLevel } | null;
  readonly childAccess: ChildAccess;
}

export const UserKind = oneOf({ internal: null, partner: null, customer: null, highVolume: null, guest: null });
export type UserKind = t.TypeOf<typeof UserKind>;

export interface User {
  readonly id: string;
  readonly kind: UserKind;
  readonly name: string | null;
  /** For a partner or customer user, their portal role. */
  readonly role: string | null;
  readonly account: string | null;
  readonly contact: string | null;
  readonly portalLevel: PortalLevel | null;
  readonly sharingSet: string | null;
  readonly active: boolean;
  readonly viewAll: readonly string[];
  readonly modifyAll: readonly string[];
}

/** A public group or a queue. */
export const Group = t.type({ id: Id, name: nullable(Label), includeBosses: Flag });
export type Group = Readonly<t.TypeOf<typeof Group>>;

export const TerritoryRule = t.type({ criteria: Criteria, logic: nullable(t.string), inherited: Flag });
export type TerritoryRule = Readonly<t.TypeOf<typeof TerritoryRule>>;

export interface Territory {
  readonly id: string;
  readonly name: string | null;
  readonly parent: string | null;
  readonly level: TerritoryLevel;
  readonly childAccess: ChildAccess;
  readonly rules: readonly TerritoryRule[];
}

export interface SharedRecord {
  readonly id: string;
  readonly object: string;
  readonly owner: Principal;
  readonly parent: string | null;
}

/** A manual share, or a seat on a record's team. */
export interface Share {
  readonly cause: 'Manual' | 'Team';
  readonly to: Principal;
  readonly reason: string | null;
  readonly level: ShareLevel;
  readonly childAccess: ChildAccess;
}

export interface Assignment {
  readonly account: string;
  readonly territory: string;
  readonly byHand: boolean;
  readonly byRule: boolean;
}

/** Exactly one of `ownedBy`, `assignedTo` and `condition` is set. */
export const Rule = t.type({
  id: Id,
  object: Id,
  to: Principal,
  level: ShareLevel,
  childAccess: ChildAccess,
  ownedBy: nullable(Principal),
  assignedTo: nullable(Principal),
  condition: nullable(t.type({ criteria: Criteria, logic: nullable(t.string), includeRecordsOwnedByAll: Flag })),
});
export type Rule = Readonly<t.TypeOf<typeof Rule>>;

/** `record` is `id`, `parent`, or the name of a field. */
export const Mapping = shape(
  { object: Id, user: oneOf({ account: null, contact: null }), record: Id, level: ShareLevel },
  {},
);
export type Mapping = t.TypeOf<typeof Mapping>;

export const SharingSet = t.type({ id: Id, mappings: t.readonlyArray(Mapping) });
export type SharingSet = Readonly<t.TypeOf<typeof SharingSet>>;

export const Nameable = oneOf({ role: null, user: null, territory: null, record: null });

/** High-volume users and guests stand outside the hierarchy and every group. */
export const isOutsider = ({ kind }: User): boolean => kind === 'highVolume' || kind === 'guest';

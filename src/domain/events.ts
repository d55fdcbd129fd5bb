import * as t from 'io-ts';
import { nullable, oneOf } from './codecs/primitives';
import { TaggedType } from './codecs/shape';
import { ChildAccess, ShareLevel, TerritoryLevel } from './level';
import { Group, Nameable, Rule, Settings, SharingObject, SharingSet, TerritoryRule, UserKind } from './model';
import { Fields } from './records/fields';
import { PortalKind, PortalLevel } from './roles/portal-roles';

// Events are stored for ever: a type or field here is never renamed, removed or given another meaning.
// They leave nothing implied. What a deletion or a transfer takes with it comes first, as events of its own.

const event = <T extends string, P extends t.Props>(type: T, props: P): t.TypeC<{ type: t.LiteralC<T> } & P> =>
  t.type({ type: t.literal(type), ...props });

const text = t.string;
const optional = nullable(t.string);
const id = text;
const childAccess = ChildAccess;
const move = { id, from: optional, to: optional };
const portalSide = { portalLevel: nullable(PortalLevel), contact: optional, sharingSet: optional };
const assignment = { account: text, territory: text, by: oneOf({ hand: null, rule: null }) };

export const Event = new TaggedType('an event', {
  ObjectSaved: event('ObjectSaved', SharingObject.props),
  SettingsChanged: event('SettingsChanged', Settings.props),

  RoleCreated: event('RoleCreated', { id, parent: optional, name: optional, childAccess }),
  PortalRolesCreated: event('PortalRolesCreated', { account: text, kind: PortalKind }),
  RoleMoved: event('RoleMoved', move),
  RoleChildAccessSet: event('RoleChildAccessSet', { id, childAccess }),
  RoleDeleted: event('RoleDeleted', { id }),

  UserCreated: event('UserCreated', {
    id,
    kind: UserKind,
    name: optional,
    role: optional,
    account: optional,
    ...portalSide,
  }),
  UserUpdated: event('UserUpdated', { id, role: optional, ...portalSide }),
  UserRoleChanged: event('UserRoleChanged', move),
  UserDeactivated: event('UserDeactivated', { id }),
  UserActivated: event('UserActivated', { id }),
  PermissionsSet: event('PermissionsSet', { id, viewAll: t.readonlyArray(text), modifyAll: t.readonlyArray(text) }),

  GroupSaved: event('GroupSaved', Group.props),
  QueueSaved: event('QueueSaved', Group.props),
  GroupDeleted: event('GroupDeleted', { id }),
  QueueDeleted: event('QueueDeleted', { id }),
  MemberAdded: event('MemberAdded', { group: text, member: text }),
  MemberRemoved: event('MemberRemoved', { group: text, member: text }),

  TerritoryCreated: event('TerritoryCreated', {
    id,
    parent: optional,
    name: optional,
    level: TerritoryLevel,
    childAccess,
  }),
  TerritoryMoved: event('TerritoryMoved', move),
  TerritoryAccessSet: event('TerritoryAccessSet', { id, level: TerritoryLevel, childAccess }),
  TerritoryRulesSet: event('TerritoryRulesSet', { id, rules: t.readonlyArray(TerritoryRule) }),
  AccountAssigned: event('AccountAssigned', assignment),
  AccountUnassigned: event('AccountUnassigned', assignment),
  TerritoryDeleted: event('TerritoryDeleted', { id }),

  RecordCreated: event('RecordCreated', {
    id,
    object: text,
    owner: text,
    parent: optional,
    name: optional,
    fields: Fields.base,
  }),
  RecordUpdated: event('RecordUpdated', { id, fields: Fields.base }),
  RecordOwnerChanged: event('RecordOwnerChanged', { id, from: text, to: text }),
  RecordReparented: event('RecordReparented', move),
  RecordDeleted: event('RecordDeleted', { id }),
  RecordShared: event('RecordShared', { record: text, to: text, reason: optional, level: ShareLevel, childAccess }),
  RecordUnshared: event('RecordUnshared', { record: text, to: text, reason: optional }),
  TeamMemberSet: event('TeamMemberSet', { record: text, user: text, level: ShareLevel, childAccess }),
  TeamMemberRemoved: event('TeamMemberRemoved', { record: text, user: text }),

  RuleSaved: event('RuleSaved', Rule.props),
  RuleDeleted: event('RuleDeleted', { id }),
  SharingSetSaved: event('SharingSetSaved', SharingSet.props),
  SharingSetDeleted: event('SharingSetDeleted', { id }),
  Renamed: event('Renamed', { of: Nameable, id, name: text }),

  GroupMaintenanceDeferred: event('GroupMaintenanceDeferred', {}),
  RuleMaintenanceDeferred: event('RuleMaintenanceDeferred', {}),
  GroupMaintenanceResumed: event('GroupMaintenanceResumed', {}),
  RuleMaintenanceResumed: event('RuleMaintenanceResumed', {}),
});

export type Event = t.TypeOf<typeof Event>;
export type EventOf<T extends Event['type']> = Extract<Event, { type: T }>;

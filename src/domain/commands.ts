import * as t from 'io-ts';
import { Flag, Id, Label, listOf, nullable } from './codecs/primitives';
import { checked, shape, type ShapeType, TaggedType } from './codecs/shape';
import { Criteria, logicFault } from './criteria/criterion';
import { ChildAccess, GrantLevel, ShareLevel } from './level';
import { LIMITS } from './limits';
import { Default, GapEffect, Mapping, Nameable, Settings, UserKind } from './model';
import { Abilities } from './permissions/abilities';
import { MemberList, Owner, Principal, TerritoryPrincipal } from './principal';
import { Fields } from './records/fields';
import { Keep, When } from './restrictions/restriction';
import { NewRoleId, PortalLevel, RoleId } from './roles/portal-roles';
import { IdRows, IdTable } from './salesforce-ids';

/** A command's codec: its type, its required fields and its optional ones. */
const command = <T extends string, R extends t.Props, O extends t.Props>(
  type: T,
  required: R,
  optional: O,
): ShapeType<{ type: t.LiteralC<T> } & R, O> => shape({ type: t.literal(type), ...required }, optional);

const id = Id;
const name = Label;
const childAccess = ChildAccess;
const Ids = listOf(Id, 0, LIMITS.longListLength);
const TerritoryRules = listOf(
  checked('a rule', shape({ criteria: Criteria }, { logic: t.string, inherited: Flag }), logicFault),
  0,
  LIMITS.listLength,
);
const ExportedFiles = listOf(shape({ path: Label, sha256: Id }, {}), 0, Infinity);

const SaveRule = checked(
  'a command',
  command(
    'SaveRule',
    { id, object: Id, to: Principal, level: GrantLevel },
    {
      childAccess,
      ownedBy: Principal,
      assignedTo: TerritoryPrincipal,
      criteria: Criteria,
      logic: t.string,
      includeRecordsOwnedByAll: Flag,
    },
  ),
  ({ ownedBy, assignedTo, criteria, logic, includeRecordsOwnedByAll }) => {
    if ([ownedBy, assignedTo, criteria].filter((source) => source != null).length !== 1) {
      return 'a rule takes exactly one of ownedBy, assignedTo and criteria';
    }
    if (criteria) return logicFault({ criteria, logic });
    return (logic ?? includeRecordsOwnedByAll) == null ? null : 'logic and includeRecordsOwnedByAll need criteria';
  },
);

export const Command = new TaggedType('a command', {
  SaveObject: command(
    'SaveObject',
    { id },
    {
      default: Default,
      externalDefault: Default,
      parent: Id,
      hierarchy: Flag,
      editWithRead: Flag,
      ownerAccess: Flag,
      inheritPermissions: Flag,
      secondParent: shape({ object: Id, field: Id }, { editWithRead: Flag }),
    },
  ),
  Configure: command('Configure', {}, Settings.props),

  CreateRole: command('CreateRole', { id: NewRoleId }, { parent: RoleId, name, childAccess }),
  MoveRole: command('MoveRole', { id: RoleId, parent: nullable(RoleId) }, {}),
  SetRoleChildAccess: command('SetRoleChildAccess', { id: RoleId, childAccess }, {}),
  DeleteRole: command('DeleteRole', { id: RoleId }, {}),

  CreateUser: command(
    'CreateUser',
    { id },
    {
      kind: UserKind,
      name,
      role: RoleId,
      account: Id,
      contact: Id,
      portalLevel: PortalLevel,
      sharingSet: Id,
      fields: Fields,
      system: Flag,
    },
  ),
  UpdateUser: command(
    'UpdateUser',
    { id },
    { portalLevel: PortalLevel, contact: Id, sharingSet: Id, fields: Fields, system: Flag },
  ),
  ChangeUserRole: command('ChangeUserRole', { id, role: nullable(RoleId) }, {}),
  DeactivateUser: command('DeactivateUser', { id }, {}),
  ActivateUser: command('ActivateUser', { id }, {}),
  FreezeUser: command('FreezeUser', { id }, {}),
  UnfreezeUser: command('UnfreezeUser', { id }, {}),

  SetPermissions: command('SetPermissions', { id }, { viewAll: Ids, modifyAll: Ids }),
  SavePermissionSet: command(
    'SavePermissionSet',
    { id },
    { name, objects: Abilities, custom: Ids, includes: Ids, mutes: Abilities },
  ),
  DeletePermissionSet: command('DeletePermissionSet', { id }, {}),
  SetProfile: command('SetProfile', { id, profile: nullable(Id) }, {}),
  AssignPermissionSet: command('AssignPermissionSet', { user: Id, set: Id }, {}),
  UnassignPermissionSet: command('UnassignPermissionSet', { user: Id, set: Id }, {}),

  SaveGroup: command('SaveGroup', { id }, { name, includeBosses: Flag }),
  SaveQueue: command('SaveQueue', { id }, { name, includeBosses: Flag }),
  DeleteGroup: command('DeleteGroup', { id }, {}),
  DeleteQueue: command('DeleteQueue', { id }, {}),
  AddMember: command('AddMember', { group: MemberList, member: Principal }, {}),
  RemoveMember: command('RemoveMember', { group: MemberList, member: Principal }, {}),

  CreateTerritory: command('CreateTerritory', { id }, { parent: Id, name, level: GrantLevel, childAccess }),
  MoveTerritory: command('MoveTerritory', { id, parent: nullable(Id) }, {}),
  SetTerritoryAccess: command('SetTerritoryAccess', { id, level: GrantLevel }, { childAccess }),
  SetTerritoryRules: command('SetTerritoryRules', { id, rules: TerritoryRules }, {}),
  RunTerritoryRules: command('RunTerritoryRules', {}, {}),
  AssignAccount: command('AssignAccount', { account: Id, territory: Id }, {}),
  UnassignAccount: command('UnassignAccount', { account: Id, territory: Id }, {}),
  DeleteTerritory: command('DeleteTerritory', { id }, {}),

  CreateRecord: command('CreateRecord', { id, object: Id }, { owner: Owner, parent: Id, name, fields: Fields }),
  UpdateRecord: command('UpdateRecord', { id, fields: Fields }, {}),
  TransferRecord: command(
    'TransferRecord',
    { id, owner: Owner },
    { keepTeam: Flag, withChildren: t.union([Flag, t.literal('open')], 'true, false or "open"') },
  ),
  ReparentRecord: command('ReparentRecord', { id, parent: nullable(Id) }, {}),
  DeleteRecord: command('DeleteRecord', { id }, { cascade: Flag }),
  ShareRecord: command('ShareRecord', { record: Id, to: Principal, level: ShareLevel }, { childAccess, reason: Id }),
  UnshareRecord: command('UnshareRecord', { record: Id, to: Principal }, { reason: Id }),
  SetTeamMember: command('SetTeamMember', { record: Id, user: Id, level: ShareLevel }, { childAccess }),
  RemoveTeamMember: command('RemoveTeamMember', { record: Id, user: Id }, {}),
  RelateContact: command('RelateContact', { contact: Id, account: Id }, {}),
  UnrelateContact: command('UnrelateContact', { contact: Id, account: Id }, {}),

  SaveRule,
  DeleteRule: command('DeleteRule', { id }, {}),
  SaveSharingSet: command('SaveSharingSet', { id }, { mappings: listOf(Mapping, 0, LIMITS.listLength) }),
  DeleteSharingSet: command('DeleteSharingSet', { id }, {}),
  SaveRestriction: command('SaveRestriction', { id, object: Id, keep: Keep }, { when: When }),
  DeleteRestriction: command('DeleteRestriction', { id }, {}),
  NoteGap: command('NoteGap', { id, effect: GapEffect, why: Label }, { object: Id }),
  ClearGap: command('ClearGap', { id }, {}),
  NoteExport: command('NoteExport', {}, { since: Label, partial: Flag, files: ExportedFiles, unused: Flag }),
  NoteIds: command('NoteIds', { table: IdTable, rows: IdRows }, {}),
  Rename: command('Rename', { of: Nameable, id: RoleId, name }, {}),

  DeferGroups: command('DeferGroups', {}, {}),
  DeferRules: command('DeferRules', {}, {}),
  ResumeGroups: command('ResumeGroups', {}, {}),
  ResumeRules: command('ResumeRules', {}, {}),
});

export type Command = t.TypeOf<typeof Command>;
export type CommandOf<T extends Command['type']> = Extract<Command, { type: T }>;

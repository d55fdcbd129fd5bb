import type { Command } from '../../../domain/commands';
import type { Event } from '../../../domain/events';
import type { Claim } from '../../../domain/locks/claim';
import { isNested } from '../../../domain/locks/lock-facts';
import type { Rule } from '../../../domain/model';
import { isBuiltIn } from '../../../domain/objects/defaults';
import type { Org } from '../../../domain/org';
import { type Principal, userIn } from '../../../domain/principal';
import { PORTAL_LEVELS, PortalKind, portalRoleId } from '../../../domain/roles/portal-roles';
import { isMarker } from '../window/markers';
import { Footprint, type Maybe } from './footprint';

/** These see or change so much that nothing may pass them. */
export const isBarrier = (command: Command): boolean =>
  isMarker(command) || command.type === 'RunTerritoryRules' || command.type === 'Configure';

const principalsOf = (rule: Partial<Record<'to' | 'ownedBy' | 'assignedTo', Maybe>> | Rule | undefined): Maybe[] => [
  rule?.to,
  rule?.ownedBy,
  rule?.assignedTo,
];

/**
 * A record has one key. A command on a child reads the parent's, as it may inherit the owner, or go with it. What it
 * locks depends on whether its object has a second parent.
 */
const onRecord = (print: Footprint, org: Org, id: string): Footprint => {
  const record = org.record(id);
  const custom = record && !isBuiltIn(record.object) ? record.object : null;
  return print.makes('record', id).uses('record', record?.parent).uses('second parent', custom);
};

/** The model lets an inactive user be given things. Salesforce does not, so such a row keeps its side of a change of activity. */
const givenTo = (print: Footprint, principal: Principal): Footprint => print.uses('active', userIn(principal));

/** Whether a set may include others depends on which others do. */
const onIncluded = (print: Footprint, org: Org, id: string, next: readonly string[]): Footprint => {
  const included = [...next, ...(org.find('permission set', id)?.includes ?? [])];
  return print.uses('permission set', ...included).makes('set nesting', included.length > 0 ? '' : null);
};

const onMember = (print: Footprint, group: Principal, member: Principal): Footprint =>
  print
    .names(group, member)
    .makes('member', JSON.stringify([group, member]))
    .makes('nesting', isNested(member) ? '' : null);

const addCommand = (print: Footprint, org: Org, command: Command): Footprint => {
  switch (command.type) {
    case 'SaveObject':
      return print
        .makes('object', command.id)
        .uses('object', command.parent, command.secondParent?.object)
        .makes('second parent', command.secondParent === undefined ? null : command.id)
        .makes('object tree', command.parent == null && command.secondParent === undefined ? null : '');
    case 'CreateRole':
      return print.makes('role', command.id).uses('role', command.parent);
    case 'MoveRole':
      return print.edits('role', command.id).uses('role', command.parent, org.role(command.id)?.parent);
    case 'SetRoleChildAccess':
      return print.edits('role', command.id);
    case 'DeleteRole':
      return print.makes('role', command.id).uses('role', org.role(command.id)?.parent);
    case 'CreateUser':
      print.uses(
        'role',
        command.account != null && PortalKind.is(command.kind)
          ? portalRoleId(command.account, command.kind, 'User')
          : command.role,
      );
      return print
        .makes('user', command.id)
        .uses('record', command.account, command.contact)
        .uses('shareGroup', command.sharingSet);
    case 'UpdateUser':
      print.uses('record', command.contact, org.user(command.id)?.contact);
      return print.edits('user', command.id).uses('shareGroup', command.sharingSet, org.user(command.id)?.sharingSet);
    case 'ChangeUserRole':
      return print
        .edits('user', command.id)
        .makes('portals of', command.id)
        .uses('role', command.role, org.user(command.id)?.role);
    case 'DeactivateUser':
    case 'ActivateUser':
      return print.edits('user', command.id).makes('active', command.id);
    case 'SetPermissions':
      return print.edits('user', command.id).uses('object', ...(command.viewAll ?? []), ...(command.modifyAll ?? []));
    case 'FreezeUser':
    case 'UnfreezeUser':
      return print.edits('user', command.id);
    case 'SavePermissionSet':
      print.uses('object', ...Object.keys({ ...command.objects, ...command.mutes }));
      print.saves('permission set', command.id, org.find('permission set', command.id));
      return onIncluded(print, org, command.id, command.includes ?? []);
    case 'DeletePermissionSet':
      return onIncluded(print.makes('permission set', command.id), org, command.id, []);
    case 'SetProfile':
      return print.edits('user', command.id).uses('permission set', command.profile, org.user(command.id)?.profile);
    case 'AssignPermissionSet':
    case 'UnassignPermissionSet':
      return print.edits('user', command.user).uses('permission set', command.set);
    case 'RelateContact':
    case 'UnrelateContact':
      return print
        .uses('record', command.contact, command.account)
        .makes('relation', JSON.stringify([command.contact, command.account]));
    case 'SaveRestriction':
      return print.makes('restriction', command.id).uses('object', command.object);
    case 'DeleteRestriction':
      return print.makes('restriction', command.id);
    case 'NoteGap':
      return print.makes('gap', command.id).uses('object', command.object);
    case 'ClearGap':
      return print.makes('gap', command.id);
    case 'NoteExport':
    case 'NoteIds':
      return print;
    case 'SaveGroup':
      return print.saves('group', command.id, org.find('group', command.id));
    case 'SaveQueue':
      return print.saves('queue', command.id, org.find('queue', command.id));
    case 'DeleteGroup':
      return print.makes('group', command.id);
    case 'DeleteQueue':
      return print.makes('queue', command.id);
    case 'AddMember':
    case 'RemoveMember':
      return onMember(print, command.group, command.member);
    case 'CreateTerritory':
      return print.makes('territory', command.id).uses('territory', command.parent);
    case 'MoveTerritory':
      return print.edits('territory', command.id).uses('territory', command.parent, org.territory(command.id)?.parent);
    case 'SetTerritoryAccess':
    case 'SetTerritoryRules':
      return print.edits('territory', command.id);
    case 'DeleteTerritory':
      return print.makes('territory', command.id).uses('territory', org.territory(command.id)?.parent);
    case 'AssignAccount':
    case 'UnassignAccount':
      return print.makes('record', command.account).uses('territory', command.territory);
    case 'CreateRecord':
      return print.makes('record', command.id).uses('record', command.parent).uses('object', command.object);
    case 'ReparentRecord':
      return onRecord(print, org, command.id)
        .uses('record', command.parent)
        .uses('object', org.record(command.id)?.object);
    case 'TransferRecord':
      return onRecord(print, org, command.id).names(command.owner).uses('active', userIn(command.owner));
    case 'UpdateRecord':
    case 'DeleteRecord':
      return onRecord(print, org, command.id);
    case 'ShareRecord':
    case 'UnshareRecord':
      return onRecord(print, org, command.record).names(command.to);
    case 'SetTeamMember':
    case 'RemoveTeamMember':
      return onRecord(print, org, command.record).uses('user', command.user);
    case 'SaveRule':
      return print
        .makes('rule', command.id)
        .uses('object', command.object)
        .names(...principalsOf(command), ...principalsOf(org.rule(command.id)));
    case 'DeleteRule':
      return print.makes('rule', command.id).names(...principalsOf(org.rule(command.id)));
    case 'SaveSharingSet':
      return print
        .saves('shareGroup', command.id, org.sharingSet(command.id))
        .uses('object', ...(command.mappings ?? []).map(({ object }) => object));
    case 'DeleteSharingSet':
      return print.makes('shareGroup', command.id);
    case 'Rename':
      return command.of === 'record' ? onRecord(print, org, command.id) : print.edits(command.of, command.id);
    case 'Configure':
    case 'RunTerritoryRules':
    case 'DeferGroups':
    case 'DeferRules':
    case 'ResumeGroups':
    case 'ResumeRules':
      return print;
  }
};

/** What a command does beyond what it names. */
const addEvent = (print: Footprint, org: Org, command: Command, event: Event): void => {
  if (event.type === 'RecordCreated') givenTo(print, event.owner).names(event.owner);
  if (event.type === 'RecordShared') givenTo(print, event.to);
  if (event.type === 'MemberAdded') givenTo(print, event.member);
  if (event.type === 'TeamMemberSet' || event.type === 'PermissionSetAssigned') givenTo(print, `user:${event.user}`);
  // A team that stays is loaded again.
  if (event.type === 'RecordOwnerChanged' && 'keepTeam' in command && command.keepTeam)
    for (const { cause, to } of org.sharesOf(event.id)) if (cause === 'Team') givenTo(print, to);
  if (event.type === 'RecordOwnerChanged') print.makes('record', event.id).names(event.from);
  if (event.type === 'RecordDeleted') print.makes('record', event.id).names(org.record(event.id)?.owner);
  if (event.type === 'MemberRemoved') onMember(print, event.group, event.member);
  if (event.type !== 'PortalRolesCreated') return;
  const { account, kind } = event;
  print.makes('record', account).makes('portals of', userIn(org.record(account)?.owner ?? ''));
  print.makes('role', ...PORTAL_LEVELS.map((level) => portalRoleId(account, kind, level)));
};

/** What the command's locks were worked out from. */
const addClaim = (print: Footprint, org: Org, command: Command, { operation, tops }: Claim): void => {
  if (operation?.startsWith('GM')) print.uses('nesting', '');
  const tree = operation?.startsWith('R') ? 'role tree' : 'territory tree';
  if (operation === 'RP' || operation === 'TP') print.makes(tree, ...tops);
  else print.uses(tree, ...tops);
  if (operation === 'AO' && command.type === 'TransferRecord') {
    print.makes('portals of', userIn(command.owner), userIn(org.record(command.id)?.owner ?? ''));
  }
};

/** @param org is as of just before the command. */
export const footprintOf = (org: Org, command: Command, events: readonly Event[], claim: Claim): Footprint => {
  const print = addCommand(new Footprint(), org, command);
  for (const event of events) addEvent(print, org, command, event);
  addClaim(print, org, command, claim);
  return print;
};

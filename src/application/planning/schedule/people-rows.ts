import type { Command } from '../../../domain/commands';
import type { Event, EventOf } from '../../../domain/events';
import type { RowKey } from '../../../domain/org';
import { partsOf } from '../../../domain/principal';
import { changedFields, type Fields, NO_FIELDS } from '../../../domain/records/fields';
import { fieldCells, nameCells, REFUSED_FIELDS, withRequired } from './columns';
import type { Ids } from './ids';
import { type Cells, insert, type LoaderRow, manual, on, remove, update } from './loader-row';

const userRow = (ids: Ids, id: string, cells: Cells): LoaderRow =>
  on(`user:${id}`, update('User', ids.user(id), cells));

const refusedRows = (id: string, fields: Fields | undefined): LoaderRow[] =>
  fields ? [manual({ type: 'UpdateUser', id, fields }, REFUSED_FIELDS)] : [];

const BY_PROFILE = "a user's kind and sharing set follow from their profile";

function newUserRows(ids: Ids, command: Command, user: EventOf<'UserCreated'>): LoaderRow[] {
  const { id, kind, name, role, contact, portalLevel, fields = NO_FIELDS } = user;
  const { cells, refused } = fieldCells(ids, 'User', fields);
  const given = {
    ...(name !== null && nameCells('User', name, fields)),
    ...cells,
    UserRoleId: kind === 'internal' && role !== null ? ids.role(role) : null,
    ContactId: contact && ids.record(contact),
    PortalRole: portalLevel === 'User' ? 'Worker' : portalLevel,
  };
  const why =
    user.system === true || kind === 'guest'
      ? 'Salesforce makes system users and guests itself'
      : kind !== 'internal' && contact === null && 'Salesforce makes a portal user from a contact';
  if (why) return [ids.making(`user:${id}`, manual(command, why))];
  const note = kind === 'internal' ? undefined : `Choose each ProfileId with care: ${BY_PROFILE}.`;
  const row = { ...insert('User', withRequired('User', given)), creates: id, note };
  return [ids.making(`user:${id}`, row), ...refusedRows(id, refused)];
}

/** The event has all of the user's fields, so one that it lacks is cleared. */
function updatedUserRows(
  ids: Ids,
  { id, role, contact, sharingSet, system, fields }: EventOf<'UserUpdated'>,
): LoaderRow[] {
  const user = ids.org.user(id);
  if (!user) return [];
  const blanks = Object.fromEntries(Object.keys(user.fields).map((field) => [field, null]));
  const { cells, refused } = fieldCells(
    ids,
    'User',
    fields ? changedFields(user.fields, { ...blanks, ...fields }) : {},
  );
  const changed = { ...cells, ...(role !== user.role && { UserRoleId: role && ids.role(role) }) };
  const byHand = (change: object, why: string): LoaderRow => manual({ type: 'UpdateUser', id, ...change }, why);
  return [
    ...(Object.keys(changed).length > 0 ? [userRow(ids, id, changed)] : []),
    ...refusedRows(id, refused),
    ...(contact === user.contact ? [] : [byHand({ contact }, "a load cannot change a user's contact")]),
    ...(sharingSet === user.sharingSet ? [] : [byHand({ sharingSet }, BY_PROFILE)]),
    ...(system === undefined ? [] : [byHand({ system }, BY_PROFILE)]),
  ];
}

export const linkRows = (ids: Ids, key: RowKey, object: string, adds: boolean, cells: Cells): LoaderRow[] =>
  adds ? [ids.linking(key, insert(object, cells))] : ids.unlink(key, object, cells);

function memberRows(
  ids: Ids,
  { type, group, member }: EventOf<'MemberAdded' | 'MemberRemoved'>,
): LoaderRow[] | undefined {
  const [{ kind, id }, to, adds] = [partsOf(group), ids.principal(member), type === 'MemberAdded'];
  const key = { table: 'GroupMember', of: group, to: member } as const;
  if (kind === 'shareGroup') return undefined;
  return kind === 'territory'
    ? linkRows(ids, key, 'UserTerritory2Association', adds, { UserId: to, Territory2Id: ids.territory(id) })
    : linkRows(ids, key, 'GroupMember', adds, { GroupId: ids.principal(group), UserOrGroupId: to });
}

function groupRow(ids: Ids, event: EventOf<'GroupSaved' | 'QueueSaved' | 'GroupDeleted' | 'QueueDeleted'>): LoaderRow {
  const [{ id }, kind] = [event, event.type.startsWith('Group') ? ('group' as const) : ('queue' as const)];
  const [key, named] = [`${kind}:${id}`, ids.naming(kind, id)];
  if (!('name' in event)) {
    const row = remove('Group', ids.principal(key), named.DeveloperName === undefined ? undefined : named);
    return on(key, { ...row, claims: ids.org.membersOf(key).filter((member) => member.startsWith('group:')) });
  }
  const cells = { Name: event.name ?? undefined, DoesIncludeBosses: event.includeBosses };
  if (ids.org.has(key)) return on(key, update('Group', ids.principal(key), cells));
  const note = kind === 'queue' ? 'Then give each new queue its objects in Setup, or it can own no record.' : undefined;
  return ids.making(key, { ...insert('Group', { ...named, ...cells, Name: event.name ?? id }), note });
}

function assignmentRows(
  ids: Ids,
  { type, user, set }: EventOf<'PermissionSetAssigned' | 'PermissionSetUnassigned'>,
): LoaderRow[] | undefined {
  const isIn = (table: RowKey['table']): boolean => ids.org.idsOf({ table, of: set }).length > 0;
  if (isIn('Profile')) return undefined;
  const hasParts = ids.org.find('permission set', set)?.includes.length !== 0;
  const table =
    isIn('PermissionSetGroup') || (hasParts && !isIn('PermissionSet')) ? 'PermissionSetGroup' : 'PermissionSet';
  const cells = { AssigneeId: ids.user(user), [`${table}Id`]: ids.only({ table, of: set }) };
  const key = { table: 'PermissionSetAssignment', of: user, to: set } as const;
  return linkRows(ids, key, key.table, type === 'PermissionSetAssigned', cells);
}

/** The rows for a command on a user, group or queue, by its last event. */
export function peopleRows(ids: Ids, command: Command, event: Event): LoaderRow[] | undefined {
  switch (event.type) {
    case 'UserCreated':
      return newUserRows(ids, command, event);
    case 'UserUpdated':
      return updatedUserRows(ids, event);
    case 'Renamed':
      if (event.of !== 'user') return undefined;
      return [userRow(ids, event.id, nameCells('User', event.name, ids.org.user(event.id)?.fields ?? NO_FIELDS))];
    case 'UserRoleChanged':
      return [userRow(ids, event.id, { UserRoleId: event.to && ids.role(event.to) })];
    case 'UserDeactivated':
    case 'UserActivated':
      return [userRow(ids, event.id, { IsActive: event.type === 'UserActivated' })];
    case 'UserFrozen':
    case 'UserUnfrozen': {
      const login = ids.only({ table: 'UserLogin', of: event.id });
      return [on(`user:${event.id}`, update('UserLogin', login, { IsFrozen: event.type === 'UserFrozen' }))];
    }
    case 'UserProfileChanged':
      if (event.to === null) return [manual(command, 'every user in Salesforce has a profile')];
      return [userRow(ids, event.id, { ProfileId: ids.only({ table: 'Profile', of: event.to }) })];
    case 'PermissionSetAssigned':
    case 'PermissionSetUnassigned':
      return assignmentRows(ids, event);
    case 'GroupSaved':
    case 'QueueSaved':
    case 'GroupDeleted':
    case 'QueueDeleted':
      return [groupRow(ids, event)];
    case 'MemberAdded':
    case 'MemberRemoved':
      return memberRows(ids, event);
    default:
      return undefined;
  }
}

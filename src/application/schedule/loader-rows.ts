import type { Command, CommandOf } from '../../domain/commands';
import type { Event } from '../../domain/events';
import { ACCOUNT_CHILDREN, type ChildAccess, isAccountChild } from '../../domain/level';
import type { Org } from '../../domain/org';
import { partsOf, type Principal } from '../../domain/principal';

export type Cell = string | number | boolean;

/** A command as Data Loader takes it. `manual` is for what is done in Setup or by a deployment. */
export interface LoaderRow {
  readonly object: string;
  readonly operation: 'insert' | 'update' | 'delete' | 'manual';
  /** Null clears a field, and undefined leaves it alone. */
  readonly cells: Readonly<Record<string, Cell | null | undefined>>;
}

type Cells = LoaderRow['cells'];

/** Salesforce gives a new row its Id. Data Loader ignores this column, and repeats it beside that Id in its results. */
const insert = (object: string, id: string | undefined, cells: Cells): LoaderRow => {
  const given = Object.entries(cells).filter(([, cell]) => cell != null);
  return { object, operation: 'insert', cells: { SharelogId: id, ...Object.fromEntries(given) } };
};
const update = (object: string, Id: string, cells: Cells): LoaderRow => ({
  object,
  operation: 'update',
  cells: { Id, ...cells },
});
const remove = (object: string, Id: string): LoaderRow => ({ object, operation: 'delete', cells: { Id } });
/** The log does not know the Ids of Salesforce's link rows, so a deletion gives the columns to look them up by. */
const link = (object: string, adds: boolean, cells: Cells): LoaderRow =>
  adds ? insert(object, undefined, cells) : { object, operation: 'delete', cells: { Id: '', ...cells } };

const onChildren = (suffix: string, access: ChildAccess | null | undefined): Cells =>
  Object.fromEntries(ACCOUNT_CHILDREN.map((child) => [child + suffix, access?.[child] ?? 'None']));

/** The groups behind roles and territories have Ids of their own, which the log does not know. */
const userOrGroupId = (principal: Principal): string | undefined => {
  const { kind, id } = partsOf(principal);
  return kind === 'user' || kind === 'group' || kind === 'queue' ? id : undefined;
};

const parentColumn = (object: string): string => (isAccountChild(object) ? 'AccountId' : 'ParentId');
const nameColumn = (object: string): string =>
  object === 'Case' ? 'Subject' : object === 'Contact' || object === 'User' ? 'LastName' : 'Name';
const portalRole = (level: string | null | undefined): string | undefined =>
  level === 'User' ? 'Worker' : (level ?? undefined);

const shareRow = (object: string, command: CommandOf<'ShareRecord' | 'UnshareRecord'>): LoaderRow | undefined => {
  const UserOrGroupId = userOrGroupId(command.to);
  if (UserOrGroupId === undefined) return undefined;
  const isCustom = object.endsWith('__c');
  const [table, prefix] = isCustom ? [`${object.slice(0, -1)}Share`, ''] : [`${object}Share`, object];
  const seat = { [`${prefix || 'Parent'}Id`]: command.record, UserOrGroupId, RowCause: command.reason ?? 'Manual' };
  if (command.type === 'UnshareRecord') return link(table, false, seat);
  const children = object === 'Account' ? onChildren('AccessLevel', command.childAccess) : {};
  return link(table, true, { ...seat, [`${prefix}AccessLevel`]: command.level, ...children });
};

const teamRow = (object: string, command: CommandOf<'SetTeamMember' | 'RemoveTeamMember'>): LoaderRow | undefined => {
  if (object !== 'Account' && object !== 'Opportunity') return undefined;
  const seat = { [`${object}Id`]: command.record, UserId: command.user };
  if (command.type === 'RemoveTeamMember') return link(`${object}TeamMember`, false, seat);
  const children = object === 'Account' ? onChildren('AccessLevel', command.childAccess) : {};
  return link(`${object}TeamMember`, true, { ...seat, [`${object}AccessLevel`]: command.level, ...children });
};

const memberRow = ({ type, group, member }: CommandOf<'AddMember' | 'RemoveMember'>): LoaderRow | undefined => {
  const [list, GroupId, UserOrGroupId] = [partsOf(group), userOrGroupId(group), userOrGroupId(member)];
  const adds = type === 'AddMember';
  if (list.kind === 'territory')
    return link('UserTerritory2Association', adds, { UserId: UserOrGroupId, Territory2Id: list.id });
  return GroupId && UserOrGroupId ? link('GroupMember', adds, { GroupId, UserOrGroupId }) : undefined;
};

const groupRow = (org: Org, { type, id, name, includeBosses }: CommandOf<'SaveGroup' | 'SaveQueue'>): LoaderRow =>
  org.group(type === 'SaveGroup' ? 'group' : 'queue', id)
    ? update('Group', id, { Name: name ?? undefined, DoesIncludeBosses: includeBosses ?? undefined })
    : insert('Group', id, {
        Name: name ?? id,
        Type: type === 'SaveGroup' ? 'Regular' : 'Queue',
        DoesIncludeBosses: includeBosses ?? true,
      });

const NAMED = { role: 'UserRole', user: 'User', territory: 'Territory2' };

// prettier-ignore
const rowOf = (org: Org, command: Command, events: readonly Event[]): LoaderRow | undefined => {
  const objectOf = (record: string): string => org.facts.records.objectOf(org.numberOf(record));
  switch (command.type) {
    case 'CreateRole':          return insert('UserRole', command.id, { Name: command.name ?? command.id, ParentRoleId: command.parent, ...onChildren('AccessForAccountOwner', command.childAccess) });
    case 'MoveRole':            return update('UserRole', command.id, { ParentRoleId: command.parent });
    case 'SetRoleChildAccess':  return update('UserRole', command.id, onChildren('AccessForAccountOwner', command.childAccess));
    case 'DeleteRole':          return remove('UserRole', command.id);
    case 'CreateUser':          return insert('User', command.id, { LastName: command.name ?? command.id, UserRoleId: command.role, ContactId: command.contact, PortalRole: portalRole(command.portalLevel) });
    case 'UpdateUser':          return command.sharingSet === undefined ? update('User', command.id, { ContactId: command.contact, PortalRole: portalRole(command.portalLevel) }) : undefined;
    case 'ChangeUserRole':      return update('User', command.id, { UserRoleId: command.role });
    case 'DeactivateUser':
    case 'ActivateUser':        return update('User', command.id, { IsActive: command.type === 'ActivateUser' });
    case 'SaveGroup':
    case 'SaveQueue':           return groupRow(org, command);
    case 'DeleteGroup':
    case 'DeleteQueue':         return remove('Group', command.id);
    case 'AddMember':
    case 'RemoveMember':        return memberRow(command);
    case 'CreateTerritory':     return insert('Territory2', command.id, { Name: command.name ?? command.id, ParentTerritory2Id: command.parent, AccountAccessLevel: command.level ?? 'Read', ...onChildren('AccessLevel', command.childAccess) });
    case 'MoveTerritory':       return update('Territory2', command.id, { ParentTerritory2Id: command.parent });
    case 'SetTerritoryAccess':  return update('Territory2', command.id, { AccountAccessLevel: command.level, ...onChildren('AccessLevel', command.childAccess) });
    case 'DeleteTerritory':     return remove('Territory2', command.id);
    case 'AssignAccount':       return link('ObjectTerritory2Association', true, { ObjectId: command.account, Territory2Id: command.territory, AssociationCause: 'Territory2Manual' });
    case 'UnassignAccount':     return link('ObjectTerritory2Association', false, { ObjectId: command.account, Territory2Id: command.territory });
    case 'CreateRecord': {
      const OwnerId = events[0]?.type === 'RecordCreated' ? userOrGroupId(events[0].owner) : undefined;
      return insert(command.object, command.id, { ...command.fields, ...(command.name != null && { [nameColumn(command.object)]: command.name }), OwnerId, [parentColumn(command.object)]: command.parent });
    }
    case 'UpdateRecord':        return { ...update(objectOf(command.id), command.id, {}), cells: { ...command.fields, Id: command.id } };
    case 'TransferRecord':      return update(objectOf(command.id), command.id, { OwnerId: userOrGroupId(command.owner) });
    case 'ReparentRecord':      return update(objectOf(command.id), command.id, { [parentColumn(objectOf(command.id))]: command.parent });
    case 'DeleteRecord':        return remove(objectOf(command.id), command.id);
    case 'ShareRecord':
    case 'UnshareRecord':       return shareRow(objectOf(command.record), command);
    case 'SetTeamMember':
    case 'RemoveTeamMember':    return teamRow(objectOf(command.record), command);
    case 'Rename': {
      const object = command.of === 'record' ? objectOf(command.id) : NAMED[command.of];
      return update(object, command.id, { [nameColumn(object)]: command.name });
    }
    default:                    return undefined;
  }
};

/** The rows for a command, from the facts just before it. Children that go with a transfer get rows of their own. */
export const loaderRows = (org: Org, command: Command, events: readonly Event[]): LoaderRow[] => {
  const manual = (): LoaderRow => ({
    object: 'Setup',
    operation: 'manual',
    cells: { Step: command.type, Command: JSON.stringify(command) },
  });
  const rows = [rowOf(org, command, events) ?? manual()];
  if (command.type !== 'TransferRecord') return rows;
  for (const event of events) {
    if (event.type === 'RecordOwnerChanged' && event.id !== command.id)
      rows.push(...loaderRows(org, { ...command, id: event.id }, []));
  }
  return rows;
};

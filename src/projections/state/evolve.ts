import type { Event, EventOf } from '../../domain/events';
import { NEW_USER } from '../../domain/model';
import { newObject, PLAIN_SETTINGS } from '../../domain/objects/defaults';
import { userIn } from '../../domain/principal';
import { seatOf } from '../../domain/records/sharing';
import { PORTAL_KINDS, PORTAL_LEVELS, portalRoleId } from '../../domain/roles/portal-roles';
import { rowsEndedBy } from '../../domain/salesforce-ids';
import { Moment } from '../storage/moment';
import { ASSIGNED_BY, type Facts } from './facts';

const NOW = Moment.latest();

/** What an event says, without its envelope. */
const said = <T extends Event & { v?: number }>({ type, v, ...rest }: T): Omit<T, 'type' | 'v'> => rest;

const createChain = ({ roles, records }: Facts, { account, kind }: EventOf<'PortalRolesCreated'>): void => {
  const owner = userIn(records.ownerOf(records.ids.find(account), NOW));
  let parent: string | null = null;
  for (const level of PORTAL_LEVELS) {
    const id = portalRoleId(account, kind, level);
    const anchor = parent === null ? owner : null;
    roles.save({ id, name: null, parent, anchor, portal: { account, kind, level }, childAccess: {} });
    parent = id;
  }
};

const createRecord = ({ records }: Facts, event: EventOf<'RecordCreated'>): void => {
  const record = records.create(event.id, event.object);
  records.setOwner(record, event.owner);
  records.setParent(record, event.parent);
  records.setName(record, event.name);
  records.setFields(record, event.fields);
};

const changeOwner = ({ records, roles }: Facts, { id, to }: EventOf<'RecordOwnerChanged'>): void => {
  records.setOwner(records.ids.find(id), to);
  for (const kind of PORTAL_KINDS) roles.update(portalRoleId(id, kind, 'Executive'), { anchor: userIn(to) });
};

const share = ({ records, shares }: Facts, event: EventOf<'RecordShared' | 'TeamMemberSet'>): void =>
  shares.set(records.ids.find(event.record), { ...seatOf(event), level: event.level, childAccess: event.childAccess });

const assign = (facts: Facts, event: EventOf<'AccountAssigned' | 'AccountUnassigned'>): void => {
  const [account, territory] = [facts.records.ids.find(event.account), facts.territories.numberOf(event.territory)];
  const others = facts.assignments.get(account, territory, NOW) & ~ASSIGNED_BY[event.by];
  facts.assignments.set(account, territory, event.type === 'AccountAssigned' ? others | ASSIGNED_BY[event.by] : others);
};

const assignSet = (
  { users }: Facts,
  { type, user, set }: EventOf<'PermissionSetAssigned' | 'PermissionSetUnassigned'>,
): void => {
  const others = users.get(user, NOW)?.sets.filter((id) => id !== set) ?? [];
  users.update(user, { sets: type === 'PermissionSetAssigned' ? [...others, set].sort() : others });
};

const relate = ({ relations, records: { ids } }: Facts, event: EventOf<'ContactRelated' | 'ContactUnrelated'>): void =>
  relations.set(ids.find(event.contact), ids.find(event.account), Number(event.type === 'ContactRelated'));

const rename = ({ roles, users, territories, records }: Facts, { of, id, name }: EventOf<'Renamed'>): void => {
  if (of === 'record') records.setName(records.ids.find(id), name);
  else ({ role: roles, user: users, territory: territories })[of].update(id, { name });
};

const noteIds = ({ salesforceIds }: Facts, { table, rows }: EventOf<'IdsNoted'>): void => {
  for (const { ids, ...row } of rows) salesforceIds.set({ table, ...row }, ids);
};

const endIds = ({ salesforceIds }: Facts, event: Event): void =>
  rowsEndedBy(event)?.forEach((row) => salesforceIds.get(row, NOW).length > 0 && salesforceIds.set(row, []));

/** Whether an event freezes something as it was just before, and so must be the first of its tick. */
export const startsTick = ({ type }: Event): boolean =>
  type === 'GroupMaintenanceDeferred' || type === 'RuleMaintenanceDeferred';

/** Adds an event to the facts. Nothing is overwritten: what held at an earlier tick still reads the same. */
// prettier-ignore
export const evolve = (facts: Facts, event: Event): void => {
  const { globals, roles, users, territories, records } = facts;
  endIds(facts, event);
  switch (event.type) {
    case 'ObjectSaved':              return facts.objects.save({ ...newObject(event.id), ...said(event) });
    case 'SettingsChanged':          return globals.update('', { ...PLAIN_SETTINGS, ...said(event) });
    case 'RoleCreated':              return roles.save({ ...said(event), anchor: null, portal: null });
    case 'PortalRolesCreated':       return createChain(facts, event);
    case 'RoleMoved':                return roles.update(event.id, { parent: event.to });
    case 'RoleChildAccessSet':       return roles.update(event.id, said(event));
    case 'RoleDeleted':              return roles.delete(event.id);
    case 'UserCreated':              return users.save({ ...NEW_USER, ...said(event) });
    case 'UserUpdated':              return users.update(event.id, said(event));
    case 'UserRoleChanged':          return users.update(event.id, { role: event.to });
    case 'UserDeactivated':          return users.update(event.id, { active: false });
    case 'UserActivated':            return users.update(event.id, { active: true });
    case 'PermissionsSet':           return users.update(event.id, said(event));
    case 'UserFrozen':               return users.update(event.id, { frozen: true });
    case 'UserUnfrozen':             return users.update(event.id, { frozen: false });
    case 'UserProfileChanged':       return users.update(event.id, { profile: event.to });
    case 'PermissionSetSaved':       return facts.permissionSets.save(said(event));
    case 'PermissionSetDeleted':     return facts.permissionSets.delete(event.id);
    case 'PermissionSetAssigned':
    case 'PermissionSetUnassigned':  return assignSet(facts, event);
    case 'GroupSaved':               return facts.groups.save(said(event));
    case 'QueueSaved':               return facts.queues.save(said(event));
    case 'GroupDeleted':             return facts.groups.delete(event.id);
    case 'QueueDeleted':             return facts.queues.delete(event.id);
    case 'MemberAdded':              return facts.members.set(event.group, event.member, true);
    case 'MemberRemoved':            return facts.members.set(event.group, event.member, false);
    case 'TerritoryCreated':         return territories.save({ ...said(event), rules: [] });
    case 'TerritoryMoved':           return territories.update(event.id, { parent: event.to });
    case 'TerritoryAccessSet':       return territories.update(event.id, said(event));
    case 'TerritoryRulesSet':        return territories.update(event.id, said(event));
    case 'AccountAssigned':
    case 'AccountUnassigned':        return assign(facts, event);
    case 'TerritoryDeleted':         return territories.delete(event.id);
    case 'RecordCreated':            return createRecord(facts, event);
    case 'RecordUpdated':            return records.updateFields(records.ids.find(event.id), event.fields);
    case 'RecordOwnerChanged':       return changeOwner(facts, event);
    case 'RecordReparented':         return records.setParent(records.ids.find(event.id), event.to);
    case 'RecordDeleted':            return records.delete(records.ids.find(event.id));
    case 'RecordShared':
    case 'TeamMemberSet':            return share(facts, event);
    case 'RecordUnshared':
    case 'TeamMemberRemoved':        return facts.shares.delete(records.ids.find(event.record), seatOf(event));
    case 'ContactRelated':
    case 'ContactUnrelated':         return relate(facts, event);
    case 'RuleSaved':                return facts.rules.save(said(event));
    case 'RuleDeleted':              return facts.rules.delete(event.id);
    case 'SharingSetSaved':          return facts.sharingSets.save(said(event));
    case 'SharingSetDeleted':        return facts.sharingSets.delete(event.id);
    case 'RestrictionSaved':         return facts.restrictions.save(said(event));
    case 'RestrictionDeleted':       return facts.restrictions.delete(event.id);
    case 'GapNoted':                 return facts.gaps.save(said(event));
    case 'GapCleared':               return facts.gaps.delete(event.id);
    case 'ExportRead':               return;
    case 'IdsNoted':                 return noteIds(facts, event);
    case 'Renamed':                  return rename(facts, event);
    case 'GroupMaintenanceDeferred': return globals.update('', { groupsFrozenAt: facts.arena.tick - 1 });
    case 'RuleMaintenanceDeferred':  return globals.update('', { rulesFrozenAt: facts.arena.tick - 1 });
    case 'GroupMaintenanceResumed':  return globals.update('', { groupsFrozenAt: null });
    case 'RuleMaintenanceResumed':   return globals.update('', { rulesFrozenAt: null });
  }
};

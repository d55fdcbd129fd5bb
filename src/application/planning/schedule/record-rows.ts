import type { Command } from '../../../domain/commands';
import type { Event, EventOf } from '../../../domain/events';
import { isAccountChild } from '../../../domain/level';
import type { Seat, Share } from '../../../domain/model';
import { hasRows } from '../../../domain/objects/defaults';
import type { Org } from '../../../domain/org';
import type { Fields } from '../../../domain/records/fields';
import { seatOf } from '../../../domain/records/sharing';
import { isApiName, seatKey } from '../../../domain/salesforce-ids';
import { childCells, fieldCells, hasOwner, levelsOf, nameCells, REFUSED_FIELDS, withRequired } from './columns';
import type { Ids } from './ids';
import { type Cells, insert, type LoaderRow, manual, on, remove, Unknown, update } from './loader-row';
import { linkRows } from './people-rows';

const objectOf = (org: Org, record: string): string => org.objectOfId(record) ?? '';

const parentColumn = (org: Org, object: string): string | undefined =>
  isAccountChild(object) ? 'AccountId' : org.idsOf({ table: 'ParentField', of: object })[0];
const NO_PARENT_FIELD = "the log lacks the name of the parent's field: import the object's records with its metadata";

const recordRow = (ids: Ids, id: string, cells: Cells): LoaderRow =>
  on(`record:${id}`, update(objectOf(ids.org, id), ids.record(id), cells));

const refusedRows = (id: string, fields: Fields | undefined): LoaderRow[] =>
  fields ? [manual({ type: 'UpdateRecord', id, fields }, REFUSED_FIELDS)] : [];

/** Where a share or a team member is in Salesforce, or why it has no place there. */
function placeOf(ids: Ids, record: string, seat: Seat): { table: string; where: Cells; level: string } | string {
  const { cause, to, reason } = seat;
  const [object, recordId, toId] = [objectOf(ids.org, record), ids.record(record), ids.principal(to)];
  const isCustom = object.endsWith('__c');
  const level = isCustom ? 'AccessLevel' : `${object}AccessLevel`;
  if (cause === 'Team') {
    if (object === 'Case') return { table: 'CaseTeamMember', where: { ParentId: recordId, MemberId: toId }, level };
    if (object !== 'Account' && object !== 'Opportunity') return 'only accounts, opportunities and cases have teams';
    return { table: `${object}TeamMember`, where: { [`${object}Id`]: recordId, UserId: toId }, level };
  }
  if (!hasRows(ids.org, object)) return 'an object that follows its parent has no shares';
  if (to.startsWith('shareGroup:')) return 'Salesforce shares no record with a share group by hand';
  if (reason !== null && !(isCustom && isApiName(reason) && reason.endsWith('__c')))
    return "a share's reason must be an Apex sharing reason of a custom object";
  // The standard objects that are older than ParentId have their names in their columns.
  const isOld = ['Account', 'Asset', 'Campaign', 'Case', 'Contact', 'Lead', 'Opportunity', 'Order'].includes(object);
  return {
    table: `${isCustom ? object.slice(0, -1) : object}Share`,
    where: { [isOld ? `${object}Id` : 'ParentId']: recordId, UserOrGroupId: toId, RowCause: reason ?? 'Manual' },
    level: isOld ? level : 'AccessLevel',
  };
}

function unshareRows(ids: Ids, command: Command, record: string, seat: Seat): LoaderRow[] {
  const place = placeOf(ids, record, seat);
  return typeof place === 'string'
    ? [manual(command, place)]
    : ids.unlink(seatKey(record, seat), place.table, place.where);
}

const TRIVIAL = 'Salesforce refuses a share that gives no more than the default';
const TEAM_ROLE = 'Each member gets the oldest case team role that has their level.';

/** @param isNew is true where Salesforce may have dropped a row that the model keeps. */
function shareRows(ids: Ids, command: Command, record: string, share: Share, isNew: boolean): LoaderRow[] {
  const [place, key, object] = [placeOf(ids, record, share), seatKey(record, share), objectOf(ids.org, record)];
  if (typeof place === 'string') return [manual(command, place)];
  const { table, where } = place;
  const removal = (): LoaderRow[] => (isNew ? [] : ids.unlink(key, table, where));
  if (table === 'CaseTeamMember') {
    const [TeamRoleId = new Unknown('import CaseTeamRole.csv, with a role of this level', share.level)] = ids.org.idsOf(
      {
        table: 'CaseTeamRole',
        of: share.level,
      },
    );
    return [...removal(), ids.linking(key, { ...insert(table, { ...where, TeamRoleId }), note: TEAM_ROLE })];
  }
  const { level, children, isAboveDefault, note } = levelsOf(ids.org, share.to, object, share.level, share.childAccess);
  if (share.cause === 'Manual' && !isAboveDefault) return [...removal(), manual(command, TRIVIAL)];
  const levels = { [place.level]: level, ...childCells('AccessLevel', children) };
  const known = isNew ? [] : ids.link(key);
  if (known.length > 0) return known.map((id) => ids.onLink(key, { ...update(table, id, levels), note }));
  // Adding someone to a team that has them changes their levels, and keeps their role in it.
  const first = share.cause === 'Team' ? [] : removal();
  return [...first, ids.linking(key, { ...insert(table, { ...where, ...levels }), note })];
}

/**
 * Salesforce drops the manual shares itself. What it does with a team depends on who added each member, so those who go
 * are deleted before the transfer, and those who stay are added again after it.
 */
function transferRows(ids: Ids, command: Command, { id, to }: EventOf<'RecordOwnerChanged'>): LoaderRow[] {
  const { org } = ids;
  const [object, key] = [objectOf(org, id), `record:${id}`];
  if (!hasOwner(org, object))
    return 'id' in command && command.id === id ? [manual(command, 'a detail has no owner of its own')] : [];
  const team = org.sharesOf(id).filter((seat) => seat.cause === 'Team' && typeof placeOf(ids, id, seat) !== 'string');
  const transfer = recordRow(ids, id, { OwnerId: ids.principal(to) });
  if (!('keepTeam' in command && command.keepTeam)) {
    const leavers = team.flatMap((seat) => unshareRows(ids, command, id, seat));
    return [...leavers.map((row) => ({ ...row, claims: [key, ...(row.claims ?? [])] })), transfer];
  }
  const stayers = object === 'Case' ? [] : team.flatMap((seat) => shareRows(ids, command, id, seat, true));
  return [transfer, ...stayers.map((row) => ({ ...row, follows: [key, ...(row.follows ?? [])] }))];
}

function newRecordRows(ids: Ids, command: Command, record: EventOf<'RecordCreated'>): LoaderRow[] {
  const { id, object, owner, parent, name, fields } = record;
  const [key, column] = [`record:${id}`, parentColumn(ids.org, object)];
  if (parent !== null && column === undefined) return [ids.making(key, manual(command, NO_PARENT_FIELD))];
  const { cells, refused } = fieldCells(ids, object, fields, column);
  const given = {
    ...(name !== null && nameCells(object, name, fields)),
    ...cells,
    OwnerId: hasOwner(ids.org, object) ? ids.principal(owner) : null,
    ...(column !== undefined && { [column]: parent && ids.record(parent) }),
  };
  return [
    ids.making(key, { ...insert(object, withRequired(object, given)), creates: id }),
    ...refusedRows(id, refused),
  ];
}

const deletionRow = (ids: Ids, id: string): LoaderRow =>
  on(`record:${id}`, {
    ...remove(objectOf(ids.org, id), ids.record(id)),
    claims: [`under record:${ids.org.record(id)?.parent ?? ''}`],
    follows: [`under record:${id}`],
  });

/** The rows for a command on a record, its shares, its team or its territories. Children that go with it have their own. */
export function recordRows(
  ids: Ids,
  command: Command,
  event: Event,
  events: readonly Event[],
): LoaderRow[] | undefined {
  const { org } = ids;
  switch (event.type) {
    case 'RecordCreated':
      return newRecordRows(ids, command, event);
    case 'RecordUpdated': {
      const [{ id }, object] = [event, objectOf(org, event.id)];
      const { cells, refused } = fieldCells(ids, object, event.fields, parentColumn(org, object));
      return [...(Object.keys(cells).length > 0 ? [recordRow(ids, id, cells)] : []), ...refusedRows(id, refused)];
    }
    case 'Renamed': {
      const [{ id, name }, object] = [event, objectOf(org, event.id)];
      if (object === 'Case') return [manual(command, 'a case goes by its number, which cannot be changed')];
      return [recordRow(ids, id, nameCells(object, name, org.fieldsOf(id)))];
    }
    case 'RecordReparented': {
      const column = parentColumn(org, objectOf(org, event.id));
      if (column === undefined) return [manual(command, NO_PARENT_FIELD)];
      return [recordRow(ids, event.id, { [column]: event.to && ids.record(event.to) })];
    }
    case 'RecordOwnerChanged':
      return events.flatMap((it) => (it.type === 'RecordOwnerChanged' ? transferRows(ids, command, it) : []));
    case 'RecordDeleted':
      return events.flatMap((it) => (it.type === 'RecordDeleted' ? deletionRow(ids, it.id) : []));
    case 'RecordShared':
    case 'TeamMemberSet': {
      const { record, level, childAccess } = event;
      const share = { ...seatOf(event), level, childAccess };
      return shareRows(ids, command, record, share, org.shareOf(record, share) === undefined);
    }
    case 'RecordUnshared':
    case 'TeamMemberRemoved':
      return unshareRows(ids, command, event.record, seatOf(event));
    case 'AccountAssigned':
    case 'AccountUnassigned': {
      const key = { table: 'ObjectTerritory2Association', of: event.account, to: event.territory } as const;
      const [cells, adds] = [
        { ObjectId: ids.record(key.of), Territory2Id: ids.territory(key.to) },
        event.type === 'AccountAssigned',
      ];
      return linkRows(ids, key, key.table, adds, { ...cells, ...(adds && { AssociationCause: 'Territory2Manual' }) });
    }
    case 'ContactRelated':
    case 'ContactUnrelated': {
      const key = { table: 'AccountContactRelation', of: event.contact, to: event.account } as const;
      if (org.record(key.of)?.parent === key.to)
        return [manual(command, 'Salesforce itself relates a contact to its own account')];
      const cells = { AccountId: ids.record(key.to), ContactId: ids.record(key.of) };
      return linkRows(ids, key, key.table, event.type === 'ContactRelated', cells);
    }
    default:
      return undefined;
  }
}

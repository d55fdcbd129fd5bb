import * as E from 'fp-ts/Either';
import * as t from 'io-ts';
import { Label, listOf, oneOf } from './codecs/primitives';
import { checked, quote, shape } from './codecs/shape';
import type { Decision } from './decision';
import type { Event } from './events';
import { LIMITS } from './limits';
import type { Seat } from './model';
import type { Org, RowKey } from './org';
import { parsePrincipal, type Principal, rolePrincipals, territoryPrincipals } from './principal';

// The model calls most things by their names, and a link by its two ends. A load must call them by Salesforce's Ids,
// so an import notes those. They change no access.

type Exists = (org: Org, of: string, to: string, reason: string | null) => boolean;

const always: Exists = () => true;
const isSet: Exists = (org, set) => org.find('permission set', set) !== undefined;
const isPrincipal: Exists = (org, principal) => parsePrincipal(principal) !== undefined && org.has(principal);
const isTerritory: Exists = (org, territory) => org.territory(territory) !== undefined;

/** For each table, what `of` and `to` are, and whether the organisation has that row. */
const EXISTS = {
  UserRole: (org, role) => org.role(role) !== undefined,
  /** Also the hidden groups behind roles and territories. */
  Group: isPrincipal,
  Territory2: isTerritory,
  Territory2Type: isTerritory,
  /** There is one, whose `of` is empty. */
  Territory2Model: always,
  Profile: isSet,
  PermissionSet: isSet,
  PermissionSetGroup: isSet,
  /** By label, and `to` its object if the export says. */
  RecordType: always,
  /** By level. */
  CaseTeamRole: always,
  /** Also a territory's users. */
  GroupMember: (org, group, member) => org.isListed(group, member),
  PermissionSetAssignment: (org, user, set) => org.user(user)?.sets.includes(set) === true,
  UserLogin: (org, user) => org.user(user) !== undefined,
  Share: (org, record, to, reason) => org.shareOf(record, { cause: 'Manual', to, reason }) !== undefined,
  TeamMember: (org, record, to) => org.shareOf(record, { cause: 'Team', to, reason: null }) !== undefined,
  ObjectTerritory2Association: (org, account, to) => org.assignmentsOf(account).some((it) => it.territory === to),
  AccountContactRelation: (org, contact, to) => org.relationsOf(contact).some(({ account }) => account === to),
  // These two hold API names, by which metadata and columns go: of the territory model, and of a master-detail field.
  ModelName: always,
  ParentField: (org, object) => org.object(object) !== undefined,
  /** Marks a principal whose id an import made up, for want of its DeveloperName. It holds the row's Id. */
  MadeUpName: isPrincipal,
} satisfies Record<IdTable, Exists>;

export const IdTable = oneOf(EXISTS);
export type IdTable = RowKey['table'];

export const isApiName = (text: string): boolean => /^\w{1,255}$/.test(text);

const Word = checked('an Id', t.string, (text) => (isApiName(text) ? null : `${quote(text)} is no Id or API name`));

/** Several Ids are duplicates, or namesakes. None means that the Id is no longer known. */
const IdRow = shape({ of: Label, ids: listOf(Word, 0, LIMITS.longListLength) }, { to: Label, reason: Label });
export type IdRow = t.TypeOf<typeof IdRow>;
export const IdRows = listOf(IdRow, 0, LIMITS.listLength);

/** Whether a row is of something that the organisation has, and says anything new of it. */
export const isNews = (org: Org, table: IdTable, { of, to, reason, ids }: IdRow): boolean =>
  org.idsOf({ table, of, to, reason }).join() !== ids.join() && EXISTS[table](org, of, to ?? '', reason ?? null);

export const noteIds = (org: Org, { table, rows }: { table: IdTable; rows: readonly IdRow[] }): Decision => {
  const news = rows
    .filter((row) => isNews(org, table, row))
    .map(({ of, to, reason, ids }) => ({ of, ...(to != null && { to }), ...(reason != null && { reason }), ids }));
  return E.right(news.length === 0 ? [] : [{ type: 'IdsNoted', table, rows: news }]);
};

export const seatKey = (of: string, { cause, to, reason }: Seat): RowKey => ({
  table: cause === 'Team' ? 'TeamMember' : 'Share',
  ...{ of, to, reason },
});

export const groupKey = (of: Principal): RowKey => ({ table: 'Group', of });

const keysIn = (of: string, ...tables: IdTable[]): RowKey[] => tables.map((table) => ({ table, of }));
const keysOfGroup = (of: Principal): RowKey[] => keysIn(of, 'Group', 'MadeUpName');

/** The rows that Salesforce deletes with an event. If one is made again, it gets another Id. */
// prettier-ignore
export const rowsEndedBy = (event: Event): RowKey[] | undefined => {
  switch (event.type) {
    case 'RoleDeleted':             return [...keysIn(event.id, 'UserRole'), ...rolePrincipals(event.id).flatMap(keysOfGroup)];
    case 'TerritoryDeleted':        return [...keysIn(event.id, 'Territory2', 'Territory2Type'), ...territoryPrincipals(event.id).flatMap(keysOfGroup)];
    case 'GroupDeleted':            return keysOfGroup(`group:${event.id}`);
    case 'QueueDeleted':            return keysOfGroup(`queue:${event.id}`);
    case 'PermissionSetDeleted':    return keysIn(event.id, 'Profile', 'PermissionSet', 'PermissionSetGroup');
    case 'PermissionSetUnassigned': return [{ table: 'PermissionSetAssignment', of: event.user, to: event.set }];
    case 'MemberRemoved':           return [{ table: 'GroupMember', of: event.group, to: event.member }];
    case 'AccountUnassigned':       return [{ table: 'ObjectTerritory2Association', of: event.account, to: event.territory }];
    case 'ContactUnrelated':        return [{ table: 'AccountContactRelation', of: event.contact, to: event.account }];
    case 'RecordUnshared':          return [{ table: 'Share', of: event.record, to: event.to, reason: event.reason }];
    case 'TeamMemberRemoved':       return [{ table: 'TeamMember', of: event.record, to: `user:${event.user}` }];
    default:                        return undefined;
  }
};

import { ACCOUNT_CHILDREN, type AccountChild, type ChildAccess, type Level, RANK } from '../../../domain/level';
import { DEFAULT_LEVEL, hasRows } from '../../../domain/objects/defaults';
import type { Org } from '../../../domain/org';
import { partsOf, type Principal } from '../../../domain/principal';
import type { Fields, Scalar } from '../../../domain/records/fields';
import { isApiName } from '../../../domain/salesforce-ids';
import { type Ids, isSalesforceId } from './ids';
import { type Cells, Unknown } from './loader-row';

// Which columns Salesforce takes, and which values in them.

/** What the Bulk API takes for "clear this field". It leaves a field alone when the cell is empty. */
export const CLEARED = '#N/A';

const words = (text: string): RegExp => new RegExp(`^(?:${text.trim().split(/\s+/).join('|')})$`, 'i');

/** Standard fields that Salesforce works out, and those that only a command of their own may change. */
const FIXED = words(`Id OwnerId Created(Date|ById) LastModified(Date|ById) Last(Activity|Viewed|Referenced)Date
  SystemModstamp IsDeleted MasterRecordId PhotoUrl (Billing|Shipping|Mailing|Other)?Address`);
const FIXED_OF = new Map([
  ['Account', words('IsPersonAccount PersonContactId')],
  ['Case', words('CaseNumber IsClosed ClosedDate Contact(Email|Fax|Mobile|Phone)')],
  ['Contract', words('ContractNumber')],
  ['Lead', words('IsConverted Converted(Date|AccountId|ContactId|OpportunityId)')],
  ['Opportunity', words(String.raw`Is(Closed|Won) ExpectedRevenue ForecastCategory Fiscal(Quarter|Year)? Has[a-z]+`)],
  ['Order', words('OrderNumber TotalAmount')],
  ['User', words('UserType UserRoleId ProfileId IsActive AccountId ContactId LastLoginDate')],
]);

const REQUIRED = new Map([
  ['Account', 'Name'],
  ['Contact', 'LastName'],
  ['Lead', 'LastName Company'],
  ['Opportunity', 'Name StageName CloseDate'],
  ['User', 'LastName Username Email Alias ProfileId TimeZoneSidKey LocaleSidKey LanguageLocaleKey EmailEncodingKey'],
]);
const TO_FILL = new Unknown('Salesforce requires it, and the changes do not give it');

export function withRequired(object: string, cells: Cells): Cells {
  const lacking = (REQUIRED.get(object)?.split(' ') ?? []).filter((column) => cells[column] == null);
  return { ...cells, ...Object.fromEntries(lacking.map((column) => [column, TO_FILL])) };
}

/** A detail has no owner of its own. */
export const hasOwner = (org: Org, object: string): boolean =>
  hasRows(org, object) || object === 'Contact' || org.object(object)?.ownerAccess === true;

const isPerson = (object: string): boolean => object === 'User' || object === 'Contact' || object === 'Lead';

/** A person's name is in two parts. Unless their fields say where it divides, the last word is the LastName. */
export function nameCells(object: string, name: string, { FirstName = null, LastName }: Fields): Cells {
  if (!isPerson(object)) return { [object === 'Case' ? 'Subject' : 'Name']: name };
  if (LastName && [FirstName ?? [], LastName].flat().join(' ') === name) return { FirstName, LastName };
  const parts = name.trim().split(/\s+/);
  return { FirstName: parts.slice(0, -1).join(' ') || null, LastName: parts.at(-1) };
}

/** A standard lookup ends in Id. A custom one is known only by holding the id of a record or a user. */
function cellOf(ids: Ids, object: string, field: string, value: Scalar): Cells[string] {
  if (value === null || value === '') return null;
  const [text, isLookup] = [String(value), /Id$/.test(field) && !/External|Jigsaw/.test(field)];
  if (field === 'RecordTypeId') return isSalesforceId(text) ? text : ids.recordType(object, text);
  if (!isLookup && (typeof value !== 'string' || !field.endsWith('__c'))) return value;
  if (ids.org.record(text)) return ids.record(text);
  if (ids.org.user(text)) return ids.user(text);
  return !isLookup || isSalesforceId(text) ? value : new Unknown('the changes give a name where an Id must be', text);
}

/** The cells for those of some fields that can be loaded, and the other fields. */
export function fieldCells(
  ids: Ids,
  object: string,
  fields: Fields,
  parentColumn?: string,
): { cells: Cells; refused: Fields | undefined } {
  const isRefused = ([field, value]: [string, Scalar]): boolean =>
    !isApiName(field) ||
    FIXED.test(field) ||
    FIXED_OF.get(object)?.test(field) === true ||
    field.toLowerCase() === parentColumn?.toLowerCase() ||
    value === CLEARED;
  const entries = Object.entries(fields);
  const cells = entries.flatMap(([field, value]) => {
    if (isRefused([field, value])) return [];
    if (field === 'Name' && isPerson(object)) return Object.entries(nameCells(object, String(value ?? ''), fields));
    return [[field, cellOf(ids, object, field, value)] as const];
  });
  const refused = entries.filter(isRefused);
  return { cells: Object.fromEntries(cells), refused: refused.length > 0 ? Object.fromEntries(refused) : undefined };
}

export const REFUSED_FIELDS = 'a load cannot set these fields so: change what Salesforce derives them from';

/** The levels of a grant as Salesforce takes them: none is below its object's default. */
export interface Levels {
  readonly level: Level;
  /** Without a child that follows its account. */
  readonly children: readonly (readonly [AccountChild, Level])[];
  readonly isAboveDefault: boolean;
  readonly note: string | undefined;
}

function whoIsIn(org: Org, to: Principal): 'internal' | 'external' | 'either' {
  const { kind, thing, id } = partsOf(to);
  if (kind === 'user') return org.user(id)?.kind === 'internal' ? 'internal' : 'external';
  if (thing === 'role' && org.role(id)?.portal) return 'external';
  if (kind === 'role' || kind === 'roleAndSubordinatesInternal' || kind === 'allInternalUsers') return 'internal';
  return thing === null ? 'external' : 'either';
}

const RAISED =
  'Salesforce takes no level below the internal default, so some were raised to it. ' +
  'Any portal users among the grantees get more than the plan shows.';

export function levelsOf(org: Org, to: Principal, object: string, level: Level, access: ChildAccess): Levels {
  const who = whoIsIn(org, to);
  const grants = [{ id: object, given: level }];
  const children = object === 'Account' ? ACCOUNT_CHILDREN : [];
  const own = children.filter((child) => org.object(child)?.default !== 'ControlledByParent');
  for (const id of own) grants.push({ id, given: access[id] ?? 'None' });
  const fitted = grants.map(({ id, given }) => {
    const { default: internal = 'Private', externalDefault = 'Private' } = org.object(id) ?? {};
    const floor = DEFAULT_LEVEL[who === 'external' ? externalDefault : internal];
    const level = RANK[given] >= RANK[floor] ? given : floor === 'All' ? 'Edit' : floor;
    const isWider = who === 'either' && RANK[level] > Math.max(RANK[given], RANK[DEFAULT_LEVEL[externalDefault]]);
    return { level, isAbove: RANK[given] > RANK[floor], isWider };
  });
  return {
    level: fitted[0]?.level ?? level,
    children: own.map((child, index) => [child, fitted[index + 1]?.level ?? 'None']),
    isAboveDefault: fitted.some(({ isAbove }) => isAbove),
    note: fitted.some(({ isWider }) => isWider) ? RAISED : undefined,
  };
}

/** A role or a territory has no level for a child that everyone may edit. */
export const settable = (org: Org, { children }: Levels): Levels['children'] =>
  children.filter(([child]) => RANK[DEFAULT_LEVEL[org.object(child)?.default ?? 'Private']] < RANK.Edit);

export const childCells = (suffix: string, children: Levels['children']): Cells =>
  Object.fromEntries(children.map(([child, level]) => [child + suffix, level]));

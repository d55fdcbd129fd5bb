import { alternativesOf, type Criterion } from '../../../domain/criteria/criterion';
import { ACCOUNT_CHILDREN } from '../../../domain/level';
import type { Role, Rule } from '../../../domain/model';
import { hasRows } from '../../../domain/objects/defaults';
import type { Org } from '../../../domain/org';
import { partsOf, type Principal, userIn } from '../../../domain/principal';
import type { Scalar } from '../../../domain/records/fields';
import { isApiName } from '../../../domain/salesforce-ids';
import { type Levels, levelsOf } from './columns';
import { type Ids, isSalesforceId } from './ids';
import { type Component, isDeveloperName } from './loader-row';

// Roles and sharing rules in the format of the Metadata API.

const API_VERSION = '62.0';

// eslint-disable-next-line no-control-regex -- XML can hold none of these, or reads it as another
const NOT_XML = /[\u0000-\u0008\u000b-\u001f\ufffe\uffff]/;
const escaped = (text: string): string => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');

const element = (name: string, content: string | readonly string[] | null): string[] => {
  if (content === null) return [];
  if (typeof content === 'string') return [`<${name}>${escaped(content)}</${name}>`];
  return [`<${name}>`, ...content.map((line) => `    ${line}`), `</${name}>`];
};

const document = (root: string, lines: readonly string[]): string =>
  [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<${root} xmlns="http://soap.sforce.com/2006/04/metadata">`,
    ...element(root, lines).slice(1),
    '',
  ].join('\n');

const levelElement = (children: Levels['children'], child: string, otherwise: string | null = null): string[] =>
  element(`${child.toLowerCase()}AccessLevel`, children.find(([it]) => it === child)?.[1] ?? otherwise);

/** Undefined if metadata has no name for the role, or for its parent. */
export function roleComponent(
  ids: Ids,
  { id, name, parent }: Pick<Role, 'id' | 'name' | 'parent'>,
  children: Levels['children'],
): Component | undefined {
  const parentName = parent === null ? null : ids.developerName('role', parent);
  if (!ids.developerName('role', id) || parentName === undefined || NOT_XML.test(name ?? '')) return undefined;
  const lines = [
    ...levelElement(children, 'Case'),
    ...levelElement(children, 'Contact'),
    ...element('name', name ?? id),
    ...levelElement(children, 'Opportunity'),
    ...element('parentRole', parentName),
  ];
  return { type: 'Role', name: id, source: { path: `roles/${id}.role`, root: 'Role', lines } };
}

function principalElement(ids: Ids, principal: Principal): string[] | undefined {
  const { kind, thing, id } = partsOf(principal);
  if (thing === null) return element(kind, '');
  if (thing === 'user') {
    // A guest that only a rule names has its nickname for an id.
    const guest = ids.org.user(id);
    const nickname = guest?.fields.CommunityNickname ?? (isSalesforceId(id) ? null : id);
    return guest?.kind === 'guest' && nickname !== null ? element('guestUser', String(nickname)) : undefined;
  }
  const name = thing === 'sharing set' ? undefined : ids.developerName(thing, id);
  const model = thing === 'territory' ? ids.org.idsOf({ table: 'ModelName', of: '' }) : [];
  return name === undefined ? undefined : element(kind, [...model, name].join('.'));
}

/** Commas part the alternatives, so one that holds a comma is quoted. */
function written(value: Scalar): string {
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  if (typeof value === 'number')
    return value.toLocaleString('en', { useGrouping: false, maximumSignificantDigits: 21 });
  return value !== null && /[,"]/.test(value) ? `"${value.replaceAll('"', '""')}"` : (value ?? '');
}

const isWritable = ({ field, value }: Criterion): boolean =>
  isApiName(field) && alternativesOf(value).every((it) => typeof it !== 'string' || it === it.trim());

const itemElement = ({ field, op, value }: Criterion): string[] =>
  element('criteriaItems', [
    ...element('field', field),
    ...element('operation', op),
    ...element('value', alternativesOf(value).map(written).join(',')),
  ]);

function kindOf(org: Org, { to, ownedBy, assignedTo }: Rule): string {
  if (ownedBy !== null) return 'Owner';
  if (assignedTo !== null) return 'Territory';
  return org.user(userIn(to) ?? '')?.kind === 'guest' ? 'Guest' : 'Criteria';
}

/** An import calls a rule `Object.Name`, and adds its kind if two have that name. */
const nameOf = ({ id, object }: Rule): string =>
  id.startsWith(`${object}.`) ? id.slice(object.length + 1).replace(/\.(criteria|guest|territory)$/, '') : id;

const BAD_NAME = 'its id is no API name: it must be Object.Name, or Name, in letters, digits and single underscores';

/** The component that deletes a rule, or why there is none. */
export function ruleRemoval(org: Org, rule: Rule): Component | string {
  const component = { type: `Sharing${kindOf(org, rule)}Rule`, name: `${rule.object}.${nameOf(rule)}` };
  if (!isApiName(rule.object) || !isDeveloperName(nameOf(rule))) return BAD_NAME;
  const isTwin = (other: Rule): boolean =>
    other.id !== rule.id &&
    nameOf(other).toLowerCase() === nameOf(rule).toLowerCase() &&
    kindOf(org, other) === kindOf(org, rule);
  return org.rulesBy('object', rule.object).some(isTwin) ? 'another rule has its name in Salesforce' : component;
}

/** The component that saves a rule, or why there is none. */
export function ruleComponent(ids: Ids, rule: Rule): { component: Component; note: string | undefined } | string {
  const { org } = ids;
  const { id, object, to, ownedBy, condition } = rule;
  const [named, kind, from] = [ruleRemoval(org, rule), kindOf(org, rule), ownedBy ?? rule.assignedTo];
  const [sharedTo, sharedFrom] = [principalElement(ids, to), from === null ? null : principalElement(ids, from)];
  if (typeof named === 'string') return named;
  if (!hasRows(org, object)) return 'an object that follows its parent has no sharing rules';
  if (!sharedTo || sharedFrom === undefined)
    return 'metadata cannot name a user or share group, and the log lacks the API name of a portal role, of a guest, and of what was exported without its DeveloperName';
  const isAlike = (other: Rule): boolean => other.id !== id && other.object === object && other.ownedBy === ownedBy;
  if (ownedBy !== null && org.rulesBy('to', to).some(isAlike))
    return 'Salesforce would overwrite the rule that has the same owners and grantees';

  // A rule's own level may be below the internal default, for the sake of portal users.
  const { children, note } = levelsOf(org, to, object, 'All', rule.childAccess);
  const settings = ACCOUNT_CHILDREN.toSorted().flatMap((child) => levelElement(children, child, 'None'));
  const ownedByAll = kind === 'Guest' ? 'includeHVUOwnedRecords' : 'includeRecordsOwnedByAll';
  const lines = element(`sharing${kind}Rules`, [
    ...element('fullName', nameOf(rule)),
    ...element('accessLevel', rule.level),
    ...element('accountSettings', object === 'Account' ? settings : null),
    ...element('label', nameOf(rule).replaceAll('_', ' ')),
    ...element('sharedTo', sharedTo),
    ...element('sharedFrom', sharedFrom),
    ...element('booleanFilter', condition?.logic ?? null),
    ...(condition?.criteria ?? []).flatMap(itemElement),
    ...element(ownedByAll, condition && String(condition.includeRecordsOwnedByAll)),
  ]);
  if (condition?.criteria.every(isWritable) === false || lines.some((line) => NOT_XML.test(line)))
    return 'metadata cannot hold one of its criteria as it is';
  const source = { path: `sharingRules/${object}.sharingRules`, root: 'SharingRules', lines };
  return { component: { ...named, source }, note };
}

function manifest(components: readonly Component[]): string {
  const types = [...new Set(components.map(({ type }) => type))].sort().flatMap((type) => {
    const members = components.flatMap((it) => (it.type === type ? element('members', it.name) : []));
    return element('types', [...members, ...element('name', type)]);
  });
  return document('Package', [...types, ...element('version', API_VERSION)]);
}

/** The files of one deployment, by their paths. */
export function packageOf(components: readonly Component[]): Record<string, string> {
  const [saved, deleted] = [components.filter((it) => it.source), components.filter((it) => !it.source)];
  const files = new Map<string, { root: string; lines: string[] }>();
  // The rules of one kind must stand together.
  for (const { source } of saved.toSorted((a, b) => Number(a.type > b.type) - Number(a.type < b.type))) {
    if (!source) continue;
    const { path, root, lines } = source;
    files.set(path, { root, lines: [...(files.get(path)?.lines ?? []), ...lines] });
  }
  return {
    'package.xml': manifest(saved),
    ...(deleted.length > 0 && { 'destructiveChanges.xml': manifest(deleted) }),
    ...Object.fromEntries([...files].map(([path, { root, lines }]) => [path, document(root, lines)])),
  };
}

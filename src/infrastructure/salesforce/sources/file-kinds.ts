import { posix } from 'node:path';
import type { Source } from '../../../application/import/findings';
import { glossary, oneOf } from '../names';

export const METADATA = [
  'object',
  'role',
  'group',
  'queue',
  'sharingRules',
  'sharingSet',
  'territory2Model',
  'territory2',
  'territory2Rule',
  'settings',
  'permissionset',
  'permissionsetgroup',
  'mutingpermissionset',
  'profile',
  'rule',
] as const;
export type MetadataKind = (typeof METADATA)[number];

/** What Salesforce CLI can keep in a file of its own: an element `tag` of a whole file, in a folder of that name. */
export interface Part {
  readonly kind: MetadataKind;
  readonly tag: string;
}

const partOf = glossary<Part>({
  field: { kind: 'object', tag: 'fields' },
  sharingOwnerRule: { kind: 'sharingRules', tag: 'sharingOwnerRules' },
  sharingCriteriaRule: { kind: 'sharingRules', tag: 'sharingCriteriaRules' },
  sharingGuestRule: { kind: 'sharingRules', tag: 'sharingGuestRules' },
  sharingTerritoryRule: { kind: 'sharingRules', tag: 'sharingTerritoryRules' },
  objectPermission: { kind: 'permissionset', tag: 'objectPermissions' },
  objectSettings: { kind: 'permissionset', tag: 'objectSettings' },
  userPermission: { kind: 'permissionset', tag: 'userPermissions' },
  customPermission: { kind: 'permissionset', tag: 'customPermissions' },
  customPermissions: { kind: 'permissionset', tag: 'customPermissions' },
});

export interface MetadataName {
  readonly kind: MetadataKind;
  /** That of the whole, for a file that is a part. */
  readonly name: string;
  readonly part?: { readonly tag: string; readonly name: string };
}

function parsed(path: string): { name: string; suffix: string; folders: string[] } {
  const { dir, name, ext } = posix.parse(path.replace(/-meta\.xml$/i, ''));
  // The command line writes characters that file systems dislike as %3A.
  const unescaped = (text: string): string => text.replace(/(%[0-7][0-9A-F])+/gi, decodeURIComponent);
  return { name: unescaped(name), suffix: ext.slice(1), folders: dir.split('/').reverse().map(unescaped) };
}

/** The kind and name of a metadata file that is read. */
export function metadataKind(path: string): MetadataName | undefined {
  const { name, suffix, folders } = parsed(path);
  const [kind, part] = [oneOf(METADATA, suffix), partOf(suffix)];
  if (kind === 'settings' && !oneOf(['Territory2', 'Sharing'], name)) return undefined;
  if (kind === 'rule' && folders[0] === 'moderation') return undefined;
  if (part === undefined) return kind && { kind, name };
  // In the second layout of permission sets, `Sales/Sales.userPermission` is in no folder of its kind.
  const [whole, above] = oneOf([part.tag], folders[0]) ? folders.slice(1) : folders[0] === name ? folders : [];
  if (whole === undefined || above === 'profiles') return undefined;
  // The definition of a custom permission has the same suffix, in a folder of that name beside the permission sets.
  if (part.tag === 'customPermissions' && folders[0] !== name && !oneOf(['permissionsets'], above)) return undefined;
  return { kind: part.kind, name: whole, part: { tag: part.tag, name } };
}

const anyOf = (words: string): RegExp => new RegExp(`^(${words.trim().split(/\s+/).join('|')})$`, 'i');

const NOT_MODELLED = anyOf(`territory accountRelationshipShareRule policy
  useraccesspolicy delegateGroup participantRole \\w+SharingRules?`);
const ACCESS_FOLDERS =
  anyOf(`sharingRules sharingSets permissionsets permissionsetgroups mutingpermissionsets profiles roles groups queues territory2Models
  restrictionRules`);
const CODE_FOLDERS = anyOf('lwc aura staticresources experiences digitalExperiences');
/** The parts of a permission set that say nothing of records. */
const HARMLESS = anyOf(`\\w+Access \\w+Visibility fieldPermission tabSetting`);

/** Whether a file that is not read may still change who sees a record, going by its suffix or by its folders. */
export function mayBearOnAccess(path: string): boolean {
  const { suffix, folders } = parsed(path);
  if (HARMLESS.test(suffix) || suffix === 'settings') return false;
  const isIn = (kinds: RegExp): boolean => folders.some((folder) => kinds.test(folder));
  const isAmongThem = /\.(xml|json5?|ya?ml|toml)$/i.test(path) && isIn(ACCESS_FOLDERS) && !isIn(CODE_FOLDERS);
  return (
    isAmongThem || NOT_MODELLED.test(suffix) || (partOf(suffix) !== undefined && !/^customPermission/i.test(suffix))
  );
}

const SETUP = [
  'User',
  'UserRole',
  'Group',
  'GroupMember',
  'RecordType',
  'Territory2Model',
  'Territory2',
  'UserTerritory2Association',
  'ObjectTerritory2Association',
  'PermissionSet',
  'ObjectPermissions',
  'PermissionSetAssignment',
  'PermissionSetGroup',
  'PermissionSetGroupComponent',
  'MutingPermissionSet',
  'CustomPermission',
  'SetupEntityAccess',
  'Profile',
  'UserLogin',
  'AccountContactRelation',
  'CaseTeamMember',
  'CaseTeamRole',
  'UserRecordAccess',
] as const;
export type SetupKind = (typeof SETUP)[number];

export type CsvKind =
  | { readonly holds: SetupKind; readonly object?: undefined }
  | { readonly holds: 'records' | 'shares' | 'teams'; readonly object: string };

/** Gives the spelling of an object that the store or the metadata has. */
export type FindObject = (name: string) => string | undefined;

/** The kind that a CSV's name gives, also as `accounts.csv`, `Account_2.csv`, `Account Share (1).csv` or `loan_c.csv`. */
export function kindByName(path: string, findObject: FindObject): CsvKind | undefined {
  const { name } = posix.parse(path);
  const stem = name.replace(/(?:[ _.(-]+(?:\d+|copy|export|part\d*)\)?)+$/i, '');
  const join = (words: string): string => words.replace(/[ -]|(?<!_)_(?!_)/g, '');
  const singulars = [join(stem).replace(/s$/i, ''), join(stem).replace(/ies$/i, 'y')];
  for (const spelling of [name, join(name), stem, join(stem), ...singulars]) {
    const kind = kindNamed(spelling, findObject);
    if (kind !== undefined) return kind;
  }
  return undefined;
}

function kindNamed(name: string, findObject: FindObject): CsvKind | undefined {
  const setup = oneOf(SETUP, name);
  if (setup !== undefined) return { holds: setup };
  const objectNamed = (text: string): string | undefined =>
    findObject(text) ?? (/^\w+__c$/i.test(text) ? text.replace(/C$/, 'c') : undefined);

  const object = objectNamed(name);
  if (object !== undefined) return { holds: 'records', object };
  const team = oneOf(['Account', 'Opportunity'], /^(.+)TeamMember$/i.exec(name)?.[1]);
  if (team !== undefined) return { holds: 'teams', object: team };
  const shared = /share$/i.test(name)
    ? objectNamed(name.replace(/(_+)share$/i, '$1c').replace(/share$/i, ''))
    : undefined;
  return shared === undefined || shared === 'User' ? undefined : { holds: 'shares', object: shared };
}

const byPrefix = glossary<CsvKind>({
  '001': { holds: 'records', object: 'Account' },
  '003': { holds: 'records', object: 'Contact' },
  '006': { holds: 'records', object: 'Opportunity' },
  '500': { holds: 'records', object: 'Case' },
  '005': { holds: 'User' },
  '00E': { holds: 'UserRole' },
  '00G': { holds: 'Group' },
});

/** Prefixes are case-sensitive: `00e` is a profile. */
export const kindById = (id: string): CsvKind | undefined =>
  /^[0-9A-Z]{3}/.test(id) ? byPrefix(id.slice(0, 3)) : undefined;

/** Skipping one of these can only take access away. */
const GRANTS = anyOf(`shares teams GroupMember \\w+Territory2Association AccountContactRelation CaseTeamMember queue
  sharingRules sharingSet`);

export function sourceOfTable({ holds, object }: CsvKind): Source {
  const name = {
    records: object,
    shares: `${object?.replace(/__c$/, '__') ?? ''}Share`,
    teams: `${object ?? ''}TeamMember`,
  };
  const topic = `${holds === 'records' || holds === 'shares' || holds === 'teams' ? (name[holds] ?? '') : holds}.csv`;
  const about = holds === 'CaseTeamMember' || holds === 'CaseTeamRole' ? 'Case' : object;
  return { topic, object: about, effect: GRANTS.test(holds) ? 'wider' : 'unknown', isTable: true };
}

/** An export has objects and sharing rules object by object, and every other kind whole. */
export function sourceOfMetadata({ kind, name }: MetadataName, findObject: FindObject): Source {
  const object = kind === 'object' || kind === 'sharingRules' ? (findObject(name) ?? name) : undefined;
  const effect = kind === 'rule' ? 'narrower' : GRANTS.test(kind) ? 'wider' : 'unknown';
  const isOwn = object !== undefined || /permissionset|profile|settings/.test(kind);
  const topic = kind === 'rule' ? 'restrictionRules' : isOwn ? `${object ?? name}.${kind}` : `${kind}Files`;
  return { topic, object, effect, isTable: false };
}

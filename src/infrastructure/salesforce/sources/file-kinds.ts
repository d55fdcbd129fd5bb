import { posix } from 'node:path';
import { glossary, oneOf } from '../names';

const METADATA = [
  'object',
  'field',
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
  'profile',
  'rule',
] as const;
export type MetadataKind = (typeof METADATA)[number];

/** The kind and name of a metadata file that bears on sharing. */
export function metadataKind(path: string): { kind: MetadataKind; name: string } | undefined {
  const { name, ext } = posix.parse(path.replace(/-meta\.xml$/i, ''));
  const kind = oneOf(METADATA, ext.slice(1));
  if (kind === undefined || (kind === 'settings' && name.toLowerCase() !== 'territory2')) return undefined;
  // The command line writes characters that file systems dislike as %3A.
  return { kind, name: name.replace(/(%[0-7][0-9A-F])+/gi, decodeURIComponent) };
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
  'Profile',
  'UserRecordAccess',
] as const;
export type SetupKind = (typeof SETUP)[number];

export type CsvKind =
  | { readonly holds: SetupKind; readonly object?: undefined }
  | { readonly holds: 'records' | 'shares' | 'teams'; readonly object: string };

/** Gives the spelling of an object that the store or the metadata has. */
type FindObject = (name: string) => string | undefined;

/** The kind that a CSV's name gives, also as `accounts.csv`, `Account_2.csv` or `Account Share (1).csv`. */
export function kindByName(path: string, findObject: FindObject): CsvKind | undefined {
  const { name } = posix.parse(path);
  const stem = name.replace(/(?:[ _.(-]+(?:\d+|copy|export|part\d*)\)?)+$/i, '');
  const joined = stem.replace(/[ -]|(?<!_)_(?!_)/g, '');
  for (const spelling of [name, stem, joined, joined.replace(/s$/i, ''), joined.replace(/ies$/i, 'y')]) {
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
    ? objectNamed(name.replace(/__share$/i, '__c').replace(/share$/i, ''))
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

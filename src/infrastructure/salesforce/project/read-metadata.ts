import * as E from 'fp-ts/Either';
import type { Metadata } from '../../../application/import/delta';
import type { Thing } from '../../../application/import/exported-org';
import { type Doubt, Findings } from '../../../application/import/findings';
import type { Known } from '../../../application/import/known';
import type { PermissionSet } from '../../../domain/model';
import { roleLabel } from '../../../domain/names';
import { readObjects, readPortalCaseAccess } from '../metadata/objects';
import { collectRestrictions, readRestrictions } from '../metadata/restriction-rules';
import type { Schema } from '../metadata/schema';
import { collectRules, readRules } from '../metadata/sharing-rules';
import { readSharingSets } from '../metadata/sharing-sets';
import { entry, oneOf } from '../names';
import { Directory } from '../organisation/directory';
import { readGroups } from '../organisation/groups';
import { readMembers } from '../organisation/members';
import { abilitiesAfter, enabledIn, ON_ALL, type Statement, statedByFile } from '../organisation/permission-sets';
import { readPermissions } from '../organisation/permissions';
import { readRoles } from '../organisation/roles';
import { profileFileName } from '../organisation/set-catalogue';
import { readTerritories } from '../organisation/territories';
import { modelOf } from '../organisation/territory-models';
import { type Reading, startReading } from '../reading';
import { ExportFiles, type MetadataFile } from '../sources/export-files';
import type { OpenPath } from '../sources/paths';

/** One project, read by the import's readers with the store in place of the CSVs. */
export interface ReadMetadata {
  readonly path: OpenPath;
  readonly metadata: Metadata;
  readonly files: ExportFiles;
  readonly schema: Schema;
  readonly doubts: readonly Doubt[];
  /** The restriction rules that have a file, and restrict nothing. */
  readonly inactive: readonly Thing[];
  /** Each profile's files, by its id. */
  readonly profiles: ReadonlyMap<string, readonly MetadataFile[]>;
}

const NO_USERS = { file: undefined, things: new Map(), rows: new Map(), profiles: new Map() };

/** `restricted` are the objects whose record types a restriction may name by Id. */
function directoryOf({ org }: Known, restricted: readonly string[]): Directory {
  const directory = new Directory();
  for (const { id, fields } of org.all('user'))
    if (typeof fields.Username === 'string') directory.usernames.set(fields.Username.toLowerCase(), id);
  for (const { id, portal } of org.all('role')) {
    for (const key of org.idsOf({ table: 'UserRole', of: id })) directory.roles.set(key, id);
    // Salesforce names a portal role after its account, its kind and its level.
    const name = portal && roleLabel(org, id).replace(/[^\p{L}\p{N}]/gu, '');
    if (name) entry(directory.portalRolesByName, name.toLowerCase(), () => new Set()).add(id);
  }
  for (const of of org.all('queue').map(({ id }) => `queue:${id}`))
    for (const key of org.idsOf({ table: 'Group', of })) directory.groups.set(key, E.right(of));
  for (const object of new Set(restricted)) {
    const labels = new Set<string>();
    for (const { id } of org.records(object)) labels.add(String(org.fieldsOf(id).RecordTypeId));
    for (const of of labels)
      for (const to of [object.toLowerCase(), null])
        for (const key of org.idsOf({ table: 'RecordType', of, to })) directory.recordTypes.set(key, of);
  }
  return directory;
}

/** The store's model. Where no import has named it, it is the one with most of the store's territories. */
async function storedModel(files: ExportFiles, { org }: Known): Promise<string | undefined> {
  const counts = new Map<string | undefined, number>();
  for (const file of await files.all('territory2'))
    if (org.territory(file.name)) counts.set(modelOf(file), (counts.get(modelOf(file)) ?? 0) + 1);
  const [name] = org.idsOf({ table: 'ModelName', of: '' });
  return name !== undefined && counts.has(name) ? name : [...counts].sort(([, a], [, b]) => b - a)[0]?.[0];
}

/** The store's profile that a file is named after. A permission set can have the same name. */
export function profileNamed(known: Known, name: string): string | undefined {
  const ids = known.org.all('permission set').map(({ id }) => id);
  const isIt = (id: string): boolean => !!oneOf([id, profileFileName(id) ?? id], name);
  const [kinded, plain] = [ids.find((id) => id.endsWith('.profile') && isIt(id.slice(0, -8))), ids.filter(isIt)];
  return kinded ?? plain.find((id) => known.isProfile(id)) ?? plain[0];
}

/** A deployed profile lies over the org's, and changes only what it names. What `dropped` gave is taken away first. */
function overlaid(
  reading: Reading,
  id: string,
  files: readonly MetadataFile[],
  dropped: readonly MetadataFile[] = [],
): PermissionSet & Thing {
  const stored = reading.known.org.find('permission set', id);
  const namedIn = ({ root }: MetadataFile, tag: string): string[] =>
    root.all(tag).flatMap((it) => it.text('name') ?? []);
  let { objects = {}, custom = [] } = stored ?? {};
  for (const file of dropped) {
    const { granted } = statedByFile(reading, file, false);
    const says: Statement['says'] = (object, ability) => granted.get(object)?.includes(ability) === true;
    objects = abilitiesAfter(objects, [{ rank: 0, granted: new Map(), says }]);
    custom = custom.filter((name) => !enabledIn(file.root, 'customPermissions').includes(name));
  }
  for (const file of files) {
    const { granted } = statedByFile(reading, file, false);
    const says: Statement['says'] = (object, ability) =>
      object === '*' ? !!oneOf(namedIn(file, 'userPermissions'), ON_ALL.get(ability)) : granted.has(object);
    objects = abilitiesAfter(objects, [{ rank: 0, granted, says }]);
    const others = custom.filter((name) => !namedIn(file, 'customPermissions').includes(name));
    custom = [...others, ...enabledIn(file.root, 'customPermissions')].sort();
  }
  return { id, file: files.at(-1)?.file ?? '', name: stored?.name ?? null, objects, custom, includes: [], mutes: {} };
}

export async function readMetadata(
  path: OpenPath,
  known: Known,
  territoryModel: string | undefined,
  base?: ReadMetadata,
): Promise<ReadMetadata> {
  const findings = new Findings();
  const files = new ExportFiles([{ ...path, unread: [] }], findings);
  const options = { territoryModel: territoryModel ?? (await storedModel(files, known)) };
  const reading = await startReading(files, { known, findings, options });
  const objects = readObjects(reading);
  const ruleFiles = collectRules(reading, await files.all('sharingRules'));
  const { byProfile, ...sharingSets } = await readSharingSets(reading, objects);
  const restrictionFiles = await collectRestrictions(reading);

  const restricted = restrictionFiles
    .filter(({ root }) => /RecordTypeId/i.test(root.text('recordFilter') ?? ''))
    .flatMap(({ root }) => reading.schema.findObject(root.text('targetEntity') ?? '') ?? []);
  const directory = directoryOf(known, restricted);
  const roles = await readRoles(reading, directory);
  const territories = await readTerritories(reading, directory);
  const queueFiles = await files.latest('queue');
  const { groups, queues } = await readGroups(reading, directory, queueFiles);
  const permissions = await readPermissions(reading, directory, NO_USERS, '');
  const profileWithId = (id: string): string | undefined =>
    known.org.all('permission set').find((set) => known.org.idsOf({ table: 'Profile', of: set.id }).includes(id))?.id;
  const restrictions = readRestrictions(
    { ...reading, objects, directory, permissions: { ...permissions, profileWithId } },
    restrictionFiles,
  );

  const sets = new Map(permissions.sets.things);
  // Those that need activation in a session.
  const skipped = new Set(permissions.catalogue.listings.flatMap(({ id }) => (sets.has(id) ? [] : id)));
  const profiles = new Map<string, MetadataFile[]>();
  for (const file of permissions.catalogue.unheld) {
    const found = profileNamed(known, file.name);
    const id = found !== undefined && !sets.has(found) ? found : `${file.name}.profile`;
    entry(profiles, id, () => []).push(file);
  }
  for (const [id, own] of profiles) sets.set(id, overlaid(reading, id, own, base?.profiles.get(id)));

  const metadata = {
    ...{ objects, roles, territories, groups, queues, sharingSets, byProfile, restrictions },
    ...readRules(reading, ruleFiles, directory),
    sets: { file: undefined, things: sets, skipped },
    members: await readMembers(reading, directory, queueFiles),
    portalCaseAccess: await readPortalCaseAccess(reading),
  };
  const inactive = restrictionFiles
    .filter(({ name }) => !restrictions.things.has(name) && !restrictions.skipped?.has(name))
    .map(({ name, file }) => ({ id: name, file }));
  return { path, metadata, files, schema: reading.schema, doubts: findings.doubts, inactive, profiles };
}

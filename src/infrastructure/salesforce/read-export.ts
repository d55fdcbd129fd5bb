import type { ExportedOrg } from '../../application/import/exported-org';
import type { Findings } from '../../application/import/findings';
import type { Known } from '../../application/import/known';
import { checkColumns, fieldsInUse } from './data/columns';
import { readAssignments, readCaseTeams, readGrants, readRelations } from './data/links';
import { readRecords, readRecordTypes, type Surveyed } from './data/records';
import { readHierarchyOff, readObjects, readPortalCaseAccess } from './metadata/objects';
import { collectRestrictions, readRestrictions } from './metadata/restriction-rules';
import { collectRules, readRules } from './metadata/sharing-rules';
import { readSharingSets } from './metadata/sharing-sets';
import { Directory } from './organisation/directory';
import { readGroups } from './organisation/groups';
import { readMembers } from './organisation/members';
import { type Permissions, readPermissions } from './organisation/permissions';
import { readRoles } from './organisation/roles';
import { readTerritories } from './organisation/territories';
import { readFrozen, readUsers, withFields } from './organisation/users';
import { type Reading, type ReadOptions, startReading } from './reading';
import { ExportFiles } from './sources/export-files';
import type { OpenPath } from './sources/paths';

/** An export, with what was found out in reading it, for whatever else reads its files. */
export interface ReadExport extends ExportedOrg {
  readonly reading: Reading;
  readonly directory: Directory;
  readonly permissions: Permissions;
  readonly records: ReadonlyMap<string, Surveyed>;
}

/** The organisation that the files describe at the time `now`. Each step may look up what those before it have read. */
export async function readExport(
  paths: readonly OpenPath[],
  options: ReadOptions,
  now: string,
  known: Known,
  findings: Findings,
): Promise<ReadExport> {
  const files = new ExportFiles(paths, findings);
  const reading = await startReading(files, { known, findings, options }, 'records', 'shares', 'teams');
  const { schema } = reading;
  const objects = readObjects(reading);
  const ruleFiles = collectRules(reading, await files.all('sharingRules'));
  const sharingSets = await readSharingSets(reading, objects);
  const restrictionFiles = await collectRestrictions(reading);
  await files.sortTables((name) => schema.objectOfTable(name), options.encoding);

  const directory = new Directory(findings);
  const roles = await readRoles(reading, directory);
  const territories = await readTerritories(reading, directory);
  const queueFiles = await files.latest('queue');
  const { groups, queues } = await readGroups(reading, directory, queueFiles);
  const users = await readUsers(reading, directory, sharingSets);
  const permissions = await readPermissions(reading, directory, users, now);
  await readRecordTypes(reading, directory);
  const setup = {
    objects,
    roles,
    territories,
    groups,
    queues,
    sharingSets,
    permissions,
    restrictions: readRestrictions({ ...reading, objects, directory, permissions }, restrictionFiles),
    ...readRules(reading, ruleFiles, directory),
  };
  const uses = [...fieldsInUse(setup, known), ...(options.partial === true ? known.uses : [])];
  const members = await readMembers(reading, directory, queueFiles);
  const records = await readRecords(reading, directory, objects, uses);
  const grown = [...records].flatMap(([object, { hasNew }]) => (hasNew ? [object] : []));
  if ([...users.things.keys()].some((id) => !known.hasUser(id))) grown.push('User');
  checkColumns(reading, objects, uses, new Set(grown));
  files.settleGaps(schema, known);
  return {
    ...setup,
    reading,
    directory,
    users: withFields(users, uses),
    frozen: await readFrozen(reading, directory),
    portalCaseAccess: await readPortalCaseAccess(reading),
    hierarchyOff: readHierarchyOff(reading),
    members,
    records,
    shares: await readGrants(reading, directory, 'shares'),
    teams: new Map([
      ...(await readGrants(reading, directory, 'teams')),
      ...(await readCaseTeams(reading, directory, users)),
    ]),
    assignments: await readAssignments(reading, directory),
    relations: await readRelations(reading, directory),
    ids: directory.ids,
  };
}

import * as E from 'fp-ts/Either';
import { Findings } from '../../application/import/findings';
import type { Known } from '../../application/import/known';
import type { Evidence, StatedAccess, StoredShare } from '../../application/import/reconcile/evidence';
import { type Level, RANK } from '../../domain/level';
import { UnreadableFile } from '../files/input-file';
import { grantColumns } from './data/links';
import { entry, glossary } from './names';
import { Directory } from './organisation/directory';
import { readGroups } from './organisation/groups';
import { readRoles } from './organisation/roles';
import { readTerritories } from './organisation/territories';
import { type Reading, type ReadOptions, startReading } from './reading';
import { ExportFiles } from './sources/export-files';
import type { OpenPath } from './sources/paths';
import { rowsOf, type SheetRow } from './sources/sheet';

const levelOf = glossary<Level>({
  None: 'None',
  Read: 'Read',
  Edit: 'Edit',
  Delete: 'Edit',
  Transfer: 'Edit',
  All: 'All',
});

const levelIn = (row: SheetRow, column: string): Level =>
  levelOf(row.cell(column)) ?? row.refuse(`${column} "${row.cell(column)?.slice(0, 40) ?? ''}" is not an access level`);

/** The share files and UserRecordAccess. The other files serve only to say what the groups' Ids stand for. */
export async function readEvidence(paths: readonly OpenPath[], options: ReadOptions, known: Known): Promise<Evidence> {
  const findings = new Findings();
  const files = new ExportFiles(paths, findings);
  const reading = await startReading(files, { known, findings, options }, 'shares');
  await files.sortTables((name) => reading.schema.objectOfTable(name), options.encoding);
  if (files.sheets('shares').length + files.sheets('UserRecordAccess').length === 0) {
    const why = 'there is nothing to compare: no share file, such as AccountShare.csv, and no UserRecordAccess.csv';
    throw new UnreadableFile(paths.map(({ path }) => path).join(', '), why);
  }
  const unread = findings.skipped
    .map(({ item }) => item)
    .filter((name) => /(share|RecordAccess).*\.[ct]sv$/i.test(name));
  const directory = new Directory();
  await readRoles(reading, directory);
  await readTerritories(reading, directory);
  await readGroups(reading, directory, await files.latest('queue'));
  return { shares: await readShares(reading, directory), access: await readAccess(reading), unread };
}

async function readShares({ files, schema, onBytes }: Reading, directory: Directory): Promise<Evidence['shares']> {
  const shares = new Map<string, Map<string, StoredShare[]>>();
  for (const [object, sheets] of files.sheetsByObject('shares', (name) => schema.findObject(name) ?? name)) {
    const byRecord = new Map<string, StoredShare[]>();
    shares.set(object, byRecord);
    for (const sheet of sheets) {
      const columns = grantColumns(sheet, object);
      sheet.require('UserOrGroupId');
      for await (const batch of sheet.batches(onBytes)) {
        for (const row of batch) {
          const principal = directory.principal(row.id('UserOrGroupId'));
          const share = {
            principal: E.isRight(principal) ? principal.right : null,
            unidentified: E.isLeft(principal) && principal.left.unidentified,
            level: levelIn(row, columns.level),
            cause: row.cell('RowCause') ?? '',
          };
          if (RANK[share.level] > 0) entry(byRecord, row.id(columns.record), () => []).push(share);
        }
      }
    }
  }
  return shares;
}

/** Each flag of UserRecordAccess, with the level that it starts at and the one below. */
const FLAGS = [
  ['HasReadAccess', 'Read', 'None'],
  ['HasEditAccess', 'Edit', 'Read'],
  ['HasDeleteAccess', 'All', 'Edit'],
] as const;

async function readAccess({ files }: Reading): Promise<StatedAccess[]> {
  const pairs = new Map<string, StatedAccess>();
  const sheets = files.sheets('UserRecordAccess');
  for (const sheet of sheets) sheet.require('MaxAccessLevel', ...FLAGS.map(([column]) => column));
  for await (const row of rowsOf(sheets, 'UserId', 'RecordId')) {
    const [user, record] = [row.id('UserId'), row.id('RecordId')];
    const flags = FLAGS.filter(([column]) => row.flag(column) !== undefined);
    const least: Level = flags.findLast(([column]) => row.flag(column))?.[1] ?? 'None';
    const most: Level = flags.find(([column, level]) => !row.flag(column) && RANK[level] > RANK[least])?.[2] ?? 'All';
    const stated =
      flags.length > 0 ? { level: least, most } : { level: levelIn(row, 'MaxAccessLevel'), most: undefined };
    pairs.set(user + record, { user, record, ...stated });
  }
  return [...pairs.values()];
}

import * as E from 'fp-ts/Either';
import { type Grant, grantKey, type Links } from '../../../application/import/exported-org';
import { type Bearing, HARMLESS } from '../../../application/import/findings';
import { childAccessIn } from '../child-access';
import { isUserId } from '../ids';
import { entry, oneOf } from '../names';
import type { BrokenLink, Directory } from '../organisation/directory';
import { isAboutRole } from '../organisation/territories';
import type { Users } from '../organisation/users';
import type { Reading } from '../reading';
import { rowsById, rowsOf, type Sheet, type SheetRow } from '../sources/sheet';

class LinkList<T> implements Links<T> {
  readonly byRecord = new Map<string, T[]>();
  readonly unsure = new Set<string>();
  readonly skipped = new Map<string, string[]>();

  constructor(
    readonly file: string,
    private readonly reading: Reading,
  ) {}

  add(record: string, link: T): void {
    entry(this.byRecord, record, () => []).push(link);
  }

  skip(
    row: SheetRow,
    record: string,
    other: string,
    { why, unidentified, isHarmless }: BrokenLink,
    bearing: Bearing = {},
  ): void {
    this.reading.findings.skip(row.file, `${record} to ${other}`, why, isHarmless ? HARMLESS : bearing);
    if (unidentified) this.unsure.add(record);
  }
}

/** The headings of a share or team file, which differ between standard and custom objects. */
export const grantColumns = (sheet: Sheet, object: string): { record: string; level: string } => ({
  record: sheet.require(`${object}Id`, 'ParentId'),
  level: sheet.require(`${object}AccessLevel`, 'AccessLevel'),
});

const NO_CHILD_ACCESS = {};
const NO_LEVEL = { why: 'its level is none of Read, Edit and All', unidentified: false };

/** The manual shares, or the teams, of each object that has such a file. */
export async function readGrants(
  reading: Reading,
  directory: Directory,
  holds: 'shares' | 'teams',
): Promise<Map<string, Links<Grant>>> {
  const { files, schema, onBytes } = reading;
  const table = holds === 'shares' ? 'Share' : 'TeamMember';
  const grants = new Map<string, Links<Grant>>();
  for (const [object, sheets] of files.sheetsByObject(holds, (name) => schema.findObject(name) ?? name)) {
    const list = new LinkList<Grant>(sheets.at(-1)?.path ?? '', reading);
    grants.set(object, list);
    for (const sheet of sheets) {
      const columns = {
        ...grantColumns(sheet, object),
        to: sheet.require(holds === 'shares' ? 'UserOrGroupId' : 'UserId'),
      };
      if (holds === 'shares') sheet.require('RowCause');
      for await (const batch of sheet.batches(onBytes)) {
        for (const row of batch) {
          const cause = holds === 'shares' ? (row.cell('RowCause') ?? '') : 'Manual';
          // Rows of every other cause are derived, and the model derives them again.
          if (!/^manual$|__c$/i.test(cause)) continue;
          const [record, to] = [row.id(columns.record), row.id(columns.to)];
          const principal = directory.principal(to);
          const levels = levelsIn(reading, row, `${record} to ${to}`, columns.level, object);
          const reason = /__c$/i.test(cause) ? cause : null;
          if (E.isLeft(principal)) list.skip(row, record, to, principal.left);
          else if (levels === undefined) {
            list.skip(row, record, to, NO_LEVEL);
            entry(list.skipped, record, () => []).push(grantKey({ to: principal.right, reason }));
          } else {
            list.add(record, { to: principal.right, reason, ...levels });
            directory.keepId({ table, of: record, to: principal.right, reason }, row);
          }
        }
      }
    }
  }
  return grants;
}

type Levels = Pick<Grant, 'level' | 'childAccess'>;

function levelsIn(
  { findings }: Reading,
  row: SheetRow,
  id: string,
  column: string,
  object: string,
): Levels | undefined {
  const { file } = row;
  const level = oneOf(['Read', 'Edit', 'All'], row.cell(column));
  if (level === undefined) return undefined;
  if (level === 'All')
    findings.warn(file, id, 'only an owner has the level All: it is taken as Edit', { effect: 'wider' });
  const childAccess =
    object === 'Account'
      ? childAccessIn(findings, { file, id }, (child) => row.cell(`${child}AccessLevel`))
      : NO_CHILD_ACCESS;
  return { level: level === 'All' ? 'Edit' : level, childAccess };
}

export async function readAssignments(reading: Reading, directory: Directory): Promise<Links<string> | undefined> {
  const sheets = reading.files.sheets('ObjectTerritory2Association');
  const file = sheets.at(-1)?.path;
  if (file === undefined) return undefined;
  const list = new LinkList<string>(file, reading);
  for (const sheet of sheets) {
    const columns = { record: sheet.require('ObjectId'), territory: sheet.require('Territory2Id') };
    for await (const batch of sheet.batches()) {
      for (const row of batch) {
        if (isAboutRole(row, columns.territory)) continue;
        const [record, id] = [row.id(columns.record), row.id(columns.territory)];
        const territory = record.startsWith('001')
          ? directory.territory(id)
          : E.left({ why: 'the model assigns only accounts to territories, not leads', unidentified: false });
        if (E.isRight(territory)) {
          list.add(record, territory.right);
          directory.keepId({ table: 'ObjectTerritory2Association', of: record, to: territory.right }, row);
        } else list.skip(row, record, id, territory.left, record.startsWith('001') ? {} : { object: 'Lead' });
      }
    }
  }
  return list;
}

/** A contact's own account needs no relation. */
export async function readRelations(reading: Reading, directory: Directory): Promise<Links<string> | undefined> {
  const sheets = reading.files.sheets('AccountContactRelation');
  const list = new LinkList<string>(sheets.at(-1)?.path ?? '', reading);
  for await (const row of rowsOf(sheets, 'ContactId', 'AccountId')) {
    if (row.flag('IsDirect') === true) continue;
    list.add(row.id('ContactId'), row.id('AccountId'));
    directory.keepId({ table: 'AccountContactRelation', of: row.id('ContactId'), to: row.id('AccountId') }, row);
  }
  return sheets.length > 0 ? list : undefined;
}

/** A member has the level of their role in the team, and a contact stands for its portal user. */
export async function readCaseTeams(
  reading: Reading,
  directory: Directory,
  users: Users,
): Promise<[string, Links<Grant>][]> {
  const { files, known } = reading;
  const sheets = files.sheets('CaseTeamMember');
  if (sheets.length === 0) return [];
  const roles = await rowsById(files.sheets('CaseTeamRole'), 'AccessLevel');
  for (const of of roles.size > 0 ? ['Read', 'Edit'] : []) directory.ids.forget({ table: 'CaseTeamRole', of });
  for (const row of roles.values()) {
    const level = oneOf(['Read', 'Edit'], row.cell('AccessLevel'));
    if (level !== undefined) directory.keepId({ table: 'CaseTeamRole', of: level }, row);
  }
  const contacts = new Map(known.org.all('user').map(({ id, contact }) => [id, contact]));
  for (const { id, contact } of users.things.values()) if (contact !== undefined) contacts.set(id, contact);
  const portalUsers = new Map<string | null, string[]>();
  for (const [id, contact] of contacts) entry(portalUsers, contact, () => []).push(id);

  const list = new LinkList<Grant>(sheets.at(-1)?.path ?? '', reading);
  for (const sheet of sheets) sheet.require('TeamRoleId', 'TeamRole.AccessLevel');
  for await (const row of rowsOf(sheets, 'ParentId', 'MemberId')) {
    const [record, member, role] = [row.id('ParentId'), row.id('MemberId'), row.link('TeamRoleId') ?? ''];
    const given = roles.get(role)?.cell('AccessLevel') ?? row.cell('TeamRole.AccessLevel');
    const level = oneOf(['None', 'Read', 'Edit'], given);
    for (const user of isUserId(member) ? [member] : (portalUsers.get(member) ?? [])) {
      const to = `user:${user}`;
      directory.keepId({ table: 'TeamMember', of: record, to }, row);
      if (level === undefined) {
        const why =
          given === undefined
            ? `the team role "${role}" is not in CaseTeamRole.csv`
            : `its role's level "${given}" is none of None, Read and Edit`;
        list.skip(row, record, member, { why, unidentified: false });
        entry(list.skipped, record, () => []).push(to);
      } else if (
        level !== 'None' &&
        !list.byRecord.get(record)?.some((seat) => seat.to === to && seat.level === 'Edit')
      ) {
        list.add(record, { to, level, childAccess: NO_CHILD_ACCESS, reason: null });
      }
    }
  }
  return [['Case', list]];
}

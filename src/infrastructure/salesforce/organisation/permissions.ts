import type { ExportedPermissions, Permissions } from '../../../application/import/exported-org';
import { Conventions } from '../data/conventions';
import { entry, glossary, Spellings } from '../names';
import type { Reading } from '../reading';
import { rowsById, rowsOf } from '../sources/sheet';
import { type Granted, grantedBy, grantedByMetadata, grantedByRows } from './permission-sets';
import type { Users } from './users';

/** Standard profiles whose files are not named as their rows are. */
const profileFileName = glossary({
  'System Administrator': 'Admin',
  'Standard User': 'Standard',
  'Read Only': 'ReadOnly',
  'Marketing User': 'MarketingProfile',
  'Contract Manager': 'ContractManager',
  'Solution Manager': 'SolutionManager',
});

/** Who may view or modify all records, as of `now`. Undefined if the files don't say. */
export async function readPermissions(
  reading: Reading,
  users: Users,
  now: string,
): Promise<ExportedPermissions | undefined> {
  const { files, findings, schema } = reading;
  const setFiles = new Holdable(await grantedByMetadata(reading, 'permissionset'));
  const profileFiles = new Holdable(await grantedByMetadata(reading, 'profile'));
  const objectRows = await grantedByRows(reading);
  const setRows = await rowsById(files.sheets('PermissionSet'));
  const assignments = files.sheets('PermissionSetAssignment');

  const profileFile = (id: string): Granted | undefined => {
    const name = users.profiles.get(id)?.text('Name');
    return profileFiles.take(name) ?? profileFiles.take(profileFileName(name));
  };
  const sets = new Map<string, Permissions>();
  const profiles = new Map<string, Permissions>();
  for (const [id, rows] of objectRows) sets.set(id, rows);
  for (const [id, row] of setRows) {
    const profile = row.link('ProfileId') ?? undefined;
    const isHeld = assignments.length > 0 || (profile !== undefined && users.profileIds.size > 0);
    if (!isHeld) continue;
    const granted = grantedBy(
      row,
      objectRows.get(id),
      profile === undefined ? setFiles.take(row.text('Name')) : profileFile(profile),
    );
    sets.set(id, granted);
    if (profile !== undefined) profiles.set(profile, granted);
  }
  for (const [id, row] of users.profileIds.size > 0 ? users.profiles : []) {
    const metadata = profileFile(id);
    const says =
      metadata !== undefined || row.sheet.has('PermissionsViewAllData') || row.sheet.has('PermissionsModifyAllData');
    if (says && !profiles.has(id)) profiles.set(id, grantedBy(row, undefined, metadata));
  }
  for (const [name, { file }] of [...setFiles.unheld(), ...profileFiles.unheld()]) findings.skip(file, name, UNHELD);

  const held = await assignedSets(reading, sets, now);
  const file = (sets.size > 0 ? assignments.at(-1)?.path : undefined) ?? (profiles.size > 0 ? users.file : undefined);
  if (assignments.length === 0) {
    for (const [id, row] of setRows) {
      const granted = grantedBy(row, objectRows.get(id), undefined);
      if (grantsAny(granted) && !profiles.has(row.link('ProfileId') ?? ''))
        findings.skip(row.file, row.text('Name') ?? id, UNHELD);
    }
    for (const [id, rows] of objectRows) if (!setRows.has(id) && grantsAny(rows)) findings.skip(rows.file, id, UNHELD);
  }
  if (file === undefined) return undefined;

  const has = {
    'PermissionSetAssignment.csv': assignments.length > 0,
    'PermissionSet.csv': setRows.size > 0,
    'ObjectPermissions.csv': files.sheets('ObjectPermissions').length > 0 || setFiles.size > 0,
    'User.csv': users.file !== undefined,
  };
  return {
    file,
    lacking: Object.entries(has).flatMap(([name, present]) => (present ? [] : [name])),
    of: (user) => {
      const all = [profiles.get(users.profileIds.get(user) ?? '') ?? [], held.get(user) ?? []].flat();
      const union = (key: keyof Permissions): string[] =>
        [...new Set(all.flatMap((set) => set[key].map((object) => schema.findObject(object) ?? object)))].sort();
      return { viewAll: union('viewAll'), modifyAll: union('modifyAll') };
    },
  };
}

const UNHELD = 'it grants View All or Modify All, but no CSV says who holds it';
const grantsAny = ({ viewAll, modifyAll }: Permissions): boolean => viewAll.length + modifyAll.length > 0;

async function assignedSets(
  { files, findings, options }: Reading,
  sets: ReadonlyMap<string, Permissions>,
  now: string,
): Promise<Map<string, Permissions[]>> {
  const held = new Map<string, Permissions[]>();
  const unknown = new Set<string>();
  for (const sheet of files.sheets('PermissionSetAssignment')) {
    const conventions = new Conventions(sheet.table, options);
    const expiry = 'ExpirationDate';
    if (sheet.has(expiry)) for await (const row of rowsOf([sheet])) conventions.noteDate(row.cell(expiry) ?? '');
    for await (const row of rowsOf([sheet], 'AssigneeId', 'PermissionSetId')) {
      const [user, id, text] = [row.id('AssigneeId'), row.id('PermissionSetId'), row.text(expiry)];
      const ends =
        text && (conventions.date(text, expiry, row.row.line) ?? row.refuse(`${expiry} "${text}" is not a date`));
      if ((ends !== undefined && ends <= now) || row.flag('IsActive') === false) continue;
      const set = sets.get(id);
      if (set !== undefined && grantsAny(set)) entry(held, user, () => []).push(set);
      if (set === undefined && !unknown.has(id))
        findings.skip(row.file, id, 'the permission set is not in PermissionSet.csv');
      if (set === undefined) unknown.add(id);
    }
  }
  return held;
}

/** Metadata files by name, which remember whether a row of a CSV has claimed them. */
class Holdable {
  private readonly spellings: Spellings;
  private readonly taken = new Set<Granted | undefined>();

  constructor(private readonly files: ReadonlyMap<string, Granted>) {
    this.spellings = new Spellings(files.keys());
  }

  get size(): number {
    return this.files.size;
  }

  take(name = ''): Granted | undefined {
    const granted = this.files.get(this.spellings.find(name) ?? name);
    this.taken.add(granted);
    return granted;
  }

  unheld(): [string, Granted][] {
    return [...this.files].filter(([, granted]) => grantsAny(granted) && !this.taken.has(granted));
  }
}

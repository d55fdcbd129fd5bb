import type { ExportedRole, Kind } from '../../../application/import/exported-org';
import type { PortalLevel } from '../../../domain/roles/portal-roles';
import { childAccessIn } from '../child-access';
import { entry, glossary } from '../names';
import type { Reading } from '../reading';
import { rowsById, type SheetRow } from '../sources/sheet';
import { claimsOfNode, type Definition, identify, kindOf, mergeNodes, parentIn } from './definitions';
import type { Directory } from './directory';

const chainOf = glossary({ Partner: 'partner', CustomerPortal: 'customer' });
const levelOf = glossary<PortalLevel>({
  Executive: 'Executive',
  Manager: 'Manager',
  User: 'User',
  Worker: 'User',
  PersonAccount: 'User',
});

export async function readRoles(reading: Reading, directory: Directory): Promise<Kind<ExportedRole>> {
  const definitions: Definition<ExportedRole>[] = [];
  for await (const { name: id, file, rank, root } of reading.files.metadata('role')) {
    const levelOn = (child: string): string | undefined => root.text(`${child.toLowerCase()}AccessLevel`);
    const childAccess = childAccessIn(reading.findings, { id, file }, (child) => levelOn(child) ?? 'None');
    const thing = { id, file, name: root.text('name'), parent: root.text('parentRole') ?? null, childAccess };
    definitions.push({ rank, thing, says: claimsOfNode(thing, levelOn) });
  }

  const sheets = reading.files.sheets('UserRole');
  for (const sheet of sheets) sheet.require('DeveloperName', 'Name');
  const rows = [...(await rowsById(sheets)).values()];
  const isPortal = (row: SheetRow): boolean => chainOf(row.text('PortalType')) !== undefined;
  const ordinary = rows.filter((row) => !isPortal(row));
  for (const row of rows.filter(isPortal)) listPortalRole(reading, directory, row);
  for (const [key, id] of identify(reading, directory, 'role', ordinary, definitions)) directory.roles.set(key, id);

  for (const row of ordinary) {
    const id = directory.roles.get(row.id()) ?? row.id();
    directory.keepId({ table: 'UserRole', of: id }, row);
    const thing = {
      id,
      file: row.file,
      name: row.text('Name'),
      parent: parentIn(reading, row, 'ParentRoleId', directory.roles),
      childAccess: childAccessIn(reading.findings, { id, file: row.file }, (child) =>
        row.cell(`${child}AccessForAccountOwner`),
      ),
    };
    definitions.push({
      rank: row.sheet.rank,
      thing,
      says: claimsOfNode(thing, (child) => row.text(`${child}AccessForAccountOwner`)),
    });
  }
  return kindOf(reading, definitions, sheets.at(-1)?.path, mergeNodes);
}

/** Portal roles come and go with their users, so a row only tells what its Id stands for. */
function listPortalRole({ findings }: Reading, directory: Directory, row: SheetRow): void {
  const account = row.link('PortalAccountId');
  if (account === null || account === undefined) {
    findings.skip(row.file, row.id(), 'the portal role has no PortalAccountId');
    return;
  }
  const given = levelOf(row.text('PortalRole'));
  const level = given ?? 'User';
  const id = `${account}/${chainOf(row.text('PortalType')) ?? ''}/${level}`;
  if (given === undefined)
    findings.warn(row.file, row.id(), 'its PortalRole is blank or not known: it is taken as User');
  directory.roles.set(row.id(), id);
  directory.keepId({ table: 'UserRole', of: id }, row);
  directory.portalRoles.set(row.id(), { account, level });
  const name = row.text('DeveloperName') ?? row.text('Name')?.replace(/[^\p{L}\p{N}]/gu, '');
  if (name !== undefined) entry(directory.portalRolesByName, name.toLowerCase(), () => new Set()).add(id);
}

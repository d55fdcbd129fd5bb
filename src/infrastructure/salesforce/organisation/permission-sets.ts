import type { Permissions } from '../../../application/import/exported-org';
import type { XmlElement } from '../../files/xml';
import { entry } from '../names';
import type { Reading } from '../reading';
import { rowsOf, type SheetRow } from '../sources/sheet';

/** What one file, or the rows of one set, grant. */
export interface Granted extends Permissions {
  readonly file: string;
  readonly rank: number;
}

/** What each permission set or profile in the metadata grants, by its name. */
export async function grantedByMetadata(
  reading: Reading,
  kind: 'permissionset' | 'profile',
): Promise<Map<string, Granted>> {
  const granted = new Map<string, Granted>();
  for await (const { name, file, rank, root } of reading.files.metadata(kind)) {
    const objects = (flag: string, overall: string): string[] => [
      ...root.all('objectPermissions').flatMap((element) => (element.flag(flag) ? (element.text('object') ?? []) : [])),
      ...(root.all('userPermissions').some((element) => enables(element, overall)) ? ['*'] : []),
    ];
    const [viewAll, modifyAll] = [
      objects('viewAllRecords', 'ViewAllData'),
      objects('modifyAllRecords', 'ModifyAllData'),
    ];
    // A project often holds a profile in parts, and a part that says nothing of these changes none of them.
    const isSilent = kind === 'profile' && !root.first('objectPermissions') && !root.first('userPermissions');
    if (!isSilent || !granted.has(name)) granted.set(name, { file, rank, viewAll, modifyAll });
  }
  return granted;
}

const enables = (element: XmlElement, name: string): boolean =>
  element.text('name') === name && element.flag('enabled') === true;

/** What the rows of ObjectPermissions.csv grant, by the Id of their set. */
export async function grantedByRows({ files }: Reading): Promise<Map<string, Granted>> {
  const granted = new Map<string, { file: string; rank: number; viewAll: string[]; modifyAll: string[] }>();
  for await (const row of rowsOf(files.sheets('ObjectPermissions'), 'ParentId', 'SobjectType')) {
    const set = entry(granted, row.id('ParentId'), () => ({ file: row.file, rank: 0, viewAll: [], modifyAll: [] }));
    set.rank = row.sheet.rank;
    const object = row.cell('SobjectType') ?? '';
    const after = (objects: string[], granted: boolean | undefined): string[] =>
      granted === undefined ? objects : [...objects.filter((other) => other !== object), ...(granted ? [object] : [])];
    set.viewAll = after(set.viewAll, row.flag('PermissionsViewAllRecords'));
    set.modifyAll = after(set.modifyAll, row.flag('PermissionsModifyAllRecords'));
  }
  return granted;
}

/** All that a set or profile grants: its own row, with its object rows or the metadata that stands in for them. */
export function grantedBy(
  row: SheetRow | undefined,
  rows: Granted | undefined,
  metadata: Granted | undefined,
): Permissions {
  const source = metadata !== undefined && metadata.rank > (rows?.rank ?? -1) ? metadata : rows;
  const list = (key: keyof Permissions, column: string): string[] => {
    const isRowLater = row !== undefined && row.sheet.rank > (metadata?.rank ?? -1);
    const [inRow, inMetadata] = [row?.flag(column), metadata?.[key].includes('*')];
    const overall = isRowLater ? (inRow ?? inMetadata) : inMetadata;
    return [...(source?.[key].filter((object) => object !== '*') ?? []), ...(overall ? ['*'] : [])];
  };
  return {
    viewAll: list('viewAll', 'PermissionsViewAllData'),
    modifyAll: list('modifyAll', 'PermissionsModifyAllData'),
  };
}

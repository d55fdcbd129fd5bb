import { basename } from 'node:path';
import type { Findings } from '../../../application/import/findings';
import { UnreadableFile } from '../../files/input-file';
import { Table } from '../../files/table';
import { readXml, type XmlElement } from '../../files/xml';
import { longId } from '../ids';
import { entry } from '../names';
import { type CsvKind, kindById, kindByName, type MetadataKind, metadataKind } from './file-kinds';
import type { FoundFile, OpenPath } from './paths';
import { Sheet } from './sheet';

export interface MetadataFile {
  readonly name: string;
  readonly file: string;
  readonly place: string;
  readonly rank: number;
  readonly root: XmlElement;
}

/** Headings that tell a header from a title above it. */
const HEADINGS = (
  'Id Name OwnerId IsDeleted AccountId ParentId UserId RecordId GroupId UserOrGroupId RowCause ObjectId Territory2Id ' +
  'AssigneeId PermissionSetId SobjectType DeveloperName OpportunityId'
).split(' ');

const ROOTS: Partial<Record<MetadataKind, string>> = {
  object: 'CustomObject',
  field: 'CustomField',
  settings: 'Territory2Settings',
};

/** The files of all PATHs by kind, each kind in the order in which later wins. */
export class ExportFiles {
  private readonly metadataFiles: (FoundFile & { kind: MetadataKind; name: string; rank: number })[] = [];
  private readonly sorted: { kind: CsvKind; sheet: Sheet }[] = [];

  constructor(
    private readonly paths: readonly OpenPath[],
    private readonly findings: Findings,
  ) {
    paths.forEach(({ metadata, findings: early }, at) => {
      findings.skipped.push(...early.skipped);
      findings.warnings.push(...early.warnings);
      for (const found of metadata) {
        const kind = metadataKind(found.place);
        if (kind !== undefined) this.metadataFiles.push({ ...found, ...kind, rank: 2 * at });
      }
    });
  }

  async *metadata(kind: MetadataKind): AsyncIterable<MetadataFile> {
    for (const { file, name, place, rank } of this.metadataFiles.filter((found) => found.kind === kind)) {
      const root = await readXml(file);
      const expected = ROOTS[kind] ?? kind;
      if (root === undefined) this.findings.skip(file.path, name, 'the file is empty');
      else if (kind === 'rule' || root.name.toLowerCase() === expected.toLowerCase()) {
        yield { name, file: file.path, place, rank, root };
      } else this.findings.skip(file.path, name, `a file of this kind can't have the root element "${root.name}"`);
    }
  }

  async all(kind: MetadataKind): Promise<MetadataFile[]> {
    const files: MetadataFile[] = [];
    for await (const file of this.metadata(kind)) files.push(file);
    return files;
  }

  /** The last file of each name. */
  async latest(kind: MetadataKind): Promise<Map<string, MetadataFile>> {
    return new Map((await this.all(kind)).map((file) => [file.name, file]));
  }

  /** Finds what each CSV holds. That can depend on the objects of the metadata, so it comes after reading those. */
  async sortTables(findObject: (name: string) => string | undefined, encoding: string | undefined): Promise<void> {
    for (const [at, { path, metadata, tables }] of this.paths.entries()) {
      if (metadata.length + tables.length === 0) throw new UnreadableFile(path, NOTHING);
      for (const { file, place } of tables) {
        const table = await Table.open(file, { expected: HEADINGS, encoding });
        const kind = table && (kindByName(place, findObject) ?? (await kindByFirstId(table)));
        if (table !== undefined && kind !== undefined) this.sorted.push({ kind, sheet: new Sheet(table, 2 * at + 1) });
        else this.findings.skip(file.path, basename(place), table === undefined ? EMPTY : UNKNOWN);
      }
    }
    if (this.metadataFiles.length + this.sorted.length === 0) {
      throw new UnreadableFile(this.paths.map(({ path }) => path).join(', '), NO_KIND);
    }
  }

  sheets(holds: CsvKind['holds']): Sheet[] {
    return this.sorted.filter(({ kind }) => kind.holds === holds).map(({ sheet }) => sheet);
  }

  sheetsByObject(holds: 'records' | 'shares' | 'teams', spell: (object: string) => string): Map<string, Sheet[]> {
    const sheets = new Map<string, Sheet[]>();
    for (const { kind, sheet } of this.sorted) {
      if (kind.holds === holds) entry(sheets, spell(kind.object), () => []).push(sheet);
    }
    return sheets;
  }
}

const EMPTY = 'the file is empty, as after a failed query. To say that there are no rows, give it a header';
const UNKNOWN =
  'neither its name nor its Ids are of a kind that bears on sharing, or of an object with a sharing model';
const NOTHING = 'there is nothing to read: it holds no CSV, and no metadata that bears on sharing';
const NO_KIND = 'there is nothing to read: a CSV needs a header, and a name such as Account.csv or Ids of a known kind';

async function kindByFirstId(table: Table): Promise<CsvKind | undefined> {
  const column = table.column('Id');
  if (column === undefined) return undefined;
  for await (const { cells } of table.rows()) return kindById(longId(cells[column] ?? '') ?? '');
  return undefined;
}

import { basename, resolve } from 'node:path';
import { type Bearing, type Findings, HARMLESS } from '../../../application/import/findings';
import { hasRecords, type Known } from '../../../application/import/known';
import { ACCOUNT_CHILDREN } from '../../../domain/level';
import { unreadable, UnreadableFile } from '../../files/input-file';
import { Table } from '../../files/table';
import { readXml, XmlElement } from '../../files/xml';
import { isScientific, longId } from '../ids';
import { entry, oneOf } from '../names';
import {
  type CsvKind,
  type FindObject,
  kindById,
  kindByName,
  type MetadataKind,
  metadataKind,
  type MetadataName,
  sourceOfMetadata,
  sourceOfTable,
} from './file-kinds';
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
  'AssigneeId PermissionSetId SobjectType DeveloperName OpportunityId PermissionSetGroupId ContactId MemberId IsFrozen ' +
  'SetupEntityId'
).split(' ');

const ROOTS: Partial<Record<MetadataKind, string>> = {
  object: 'CustomObject',
};

/** The tables of a PATH rank just above its metadata. */
export const isTable = (rank: number): boolean => rank % 2 === 1;

type Listed = FoundFile & MetadataName & { readonly rank: number };

/** The files of all PATHs by kind, each kind in the order in which later wins. */
export class ExportFiles {
  private readonly metadataFiles: Listed[] = [];
  private readonly spoilt = new Set<string>();
  /** A file that can't be opened stops only the reader that asks for its kind. */
  private readonly sorted: { kind: CsvKind; sheet: Sheet | UnreadableFile }[] = [];

  constructor(
    private readonly paths: readonly OpenPath[],
    private readonly findings: Findings,
  ) {
    const zips = paths.filter(({ path }) => /\.zip$/i.test(path)).map(({ path }) => resolve(path));
    const read = new Set([...zips, ...paths.flatMap(({ metadata }) => metadata.map(({ place }) => place))]);
    paths.forEach(({ metadata, unread, findings: early }, at) => {
      findings.warnings.push(...early.warnings);
      for (const { path, place, why, isStray } of unread)
        if (!read.has(place)) findings.skip(path, basename(place), why, isStray ? HARMLESS : bearingOfUnread(place));
      for (const found of metadata) {
        const kind = metadataKind(found.place);
        if (kind !== undefined) this.metadataFiles.push({ ...found, ...kind, rank: 2 * at });
      }
    });
  }

  /** Each file as if it had never been decomposed: the last one of a name in a PATH gains that PATH's parts. */
  async *metadata(kind: MetadataKind): AsyncIterable<MetadataFile> {
    const listed = this.metadataFiles.filter((found) => found.kind === kind);
    const keyOf = ({ rank, name }: Listed): string => `${rank} ${name.toLowerCase()}`;
    const parts = new Map<string, Map<string, Listed>>();
    const hosts = new Map<string, Listed>();
    for (const found of listed) {
      const [key, { part }] = [keyOf(found), found];
      if (part !== undefined) entry(parts, key, () => new Map()).set(`${part.tag} ${part.name}`, found);
      if (part === undefined || !hosts.has(key)) hosts.set(key, found);
    }
    for (const found of listed) {
      const isHost = hosts.get(keyOf(found)) === found;
      const own = isHost ? [...(parts.get(keyOf(found))?.values() ?? [])] : [];
      const whole = found.part === undefined ? await this.rootOf(found) : undefined;
      if (whole === undefined && own.length === 0) continue;
      const root = whole ?? new XmlElement(kind, found.file.path);
      for (const part of own) root.children.push(...(await this.elementsOf(part)));
      yield { name: found.name, file: found.file.path, place: found.place, rank: found.rank, root };
    }
  }

  private async rootOf({ file, kind, name, part }: Listed): Promise<XmlElement | undefined> {
    const root = await readXml(file);
    const expected = [
      kind === 'settings' ? `${name}Settings` : (ROOTS[kind] ?? kind),
      ...(part ? [kind === 'object' ? 'CustomField' : part.tag.slice(0, -1)] : []),
      ...(part?.tag === 'customPermissions' ? ['CustomPermissions'] : []),
    ];
    if (root !== undefined && (kind === 'rule' || oneOf(expected, root.name))) return root;
    const why = root ? `a file of this kind can't have the root element "${root.name}"` : 'the file is empty';
    this.spoilt.add(file.path);
    this.findings.skip(file.path, part?.name ?? name, why);
    return undefined;
  }

  /** A part's root is its element, or else the root of a whole file with some of the elements in it. */
  private async elementsOf(found: Listed): Promise<readonly XmlElement[]> {
    const [root, { kind, part }] = [await this.rootOf(found), found];
    // A rule whose file is spoilt keeps its name, so that it is skipped and not taken for deleted.
    if (part === undefined || (root === undefined && kind !== 'sharingRules')) return [];
    const children = root?.children ?? [];
    if (oneOf([ROOTS[kind] ?? kind], root?.name)) return children;
    const [element, fullName] = [
      new XmlElement(part.tag, found.file.path),
      new XmlElement('fullName', found.file.path),
    ];
    fullName.content = part.name;
    // A field goes by the name of its file, and a rule by the name inside it.
    element.children.push(...(kind === 'object' ? [fullName, ...children] : [...children, fullName]));
    return [element];
  }

  async all(kind: MetadataKind): Promise<MetadataFile[]> {
    const files: MetadataFile[] = [];
    for await (const file of this.metadata(kind)) files.push(file);
    return files;
  }

  /** The names of those files of a kind, of the ones read so far, that are empty or of something else. */
  spoiltNames(kind: MetadataKind): string[] {
    return this.metadataFiles.flatMap((found) =>
      found.kind === kind && this.spoilt.has(found.file.path) ? [found.name] : [],
    );
  }

  /** The last file of each name. */
  async latest(kind: MetadataKind): Promise<Map<string, MetadataFile>> {
    return new Map((await this.all(kind)).map((file) => [file.name, file]));
  }

  /** Finds what each CSV holds. That can depend on the objects of the metadata, so it comes after reading those. */
  async sortTables(findObject: FindObject, encoding: string | undefined): Promise<void> {
    for (const [at, { path, metadata, tables, unread, isFolder }] of this.paths.entries()) {
      if (metadata.length + tables.length + unread.length === 0) {
        // One of a weekly export's zips can be all attachments, but such a folder is the wrong one.
        if (isFolder || this.paths.length === 1) throw new UnreadableFile(path, NOTHING);
        this.findings.skip(path, basename(path), NOTHING, HARMLESS);
      }
      for (const { file, place } of tables) {
        const table = await Table.open(file, { expected: HEADINGS, encoding }).catch((error: unknown) =>
          unreadable(file.path, error),
        );
        const kind = table === undefined ? EMPTY : kindOf(table, place, findObject);
        const named = table === undefined ? kindByName(place, findObject) : undefined;
        const source = typeof kind === 'string' ? named : kind;
        if (source !== undefined) this.findings.sources.set(file.path, sourceOfTable(source));
        const matters = named !== undefined && named.holds !== 'UserRecordAccess';
        if (typeof kind === 'string')
          this.findings.skip(file.path, basename(place), kind, matters ? { effect: 'unknown' } : HARMLESS);
        else if (table)
          this.sorted.push({ kind, sheet: table instanceof Table ? new Sheet(table, 2 * at + 1) : table });
      }
    }
    if (this.metadataFiles.length + this.sorted.length === 0) {
      const [first] = this.findings.skipped;
      const why = first === undefined ? NO_KIND : `${NO_KIND}. ${first.item}: ${first.why}`;
      throw new UnreadableFile(this.paths.map(({ path }) => path).join(', '), why);
    }
  }

  /** Tells the findings what each file is, and which earlier gaps these files look into again. */
  settleGaps(
    schema: { readonly models: ReadonlyMap<string, unknown>; readonly findObject: FindObject },
    { org }: Known,
  ): void {
    const { findings } = this;
    const topics = new Set(this.sorted.map(({ kind }) => sourceOfTable(kind).topic));
    for (const found of this.metadataFiles) {
      const source = sourceOfMetadata(found, (name) => schema.findObject(name));
      findings.sources.set(found.file.path, source);
      const isWhole = found.kind === 'object' ? schema.models.has(source.object ?? '') : found.kind !== 'rule';
      if (isWhole && !this.spoilt.has(found.file.path)) topics.add(source.topic);
    }
    for (const topic of topics) findings.settle(topic);
    // Only the whole of a project, or of the data, can show that a file which was not read is gone.
    const used = org.all('object').filter(({ id }) => hasRecords(org, id));
    if (schema.models.size > 0 && used.every(({ id }) => schema.models.has(id))) findings.settle('unread');
    if (topics.has('User.csv') && used.every(({ id }) => this.sheetsOf(id).length > 0)) findings.settle('zip');
  }

  /** The files of an object's records, or of a table such as User. */
  sheetsOf(object: string): Sheet[] {
    const name = object.toLowerCase();
    const found = this.sorted.filter(
      ({ kind }) => (kind.holds === 'records' ? kind.object : kind.holds).toLowerCase() === name,
    );
    return found.map(({ sheet }) => opened(sheet));
  }

  sheets(holds: CsvKind['holds']): Sheet[] {
    return this.sorted.filter(({ kind }) => kind.holds === holds).map(({ sheet }) => opened(sheet));
  }

  sheetsByObject(holds: 'records' | 'shares' | 'teams', spell: (object: string) => string): Map<string, Sheet[]> {
    const sheets = new Map<string, Sheet[]>();
    for (const { kind, sheet } of this.sorted) {
      if (kind.holds === holds) entry(sheets, spell(kind.object), () => []).push(opened(sheet));
    }
    return sheets;
  }
}

const EMPTY =
  'the file is empty, as after a failed query. To say that there are no rows, give it a header, which sf data query leaves out';
const UNKNOWN =
  'neither its name nor its Ids are of a kind that bears on sharing, or of an object with a sharing model';
const NOTHING = 'there is nothing to read: it holds no CSV, and no metadata that bears on sharing';
const NO_KIND = 'there is nothing to read: a CSV needs a header, and a name such as Account.csv or Ids of a known kind';

const NO_IDS = 'it has no Ids, and its object is in neither the metadata nor the store: it is taken for seed data';

/** A workbook stands for the table that it is named after. */
function bearingOfUnread(place: string): Bearing | null {
  if (/\.zip$/i.test(place)) return { key: `zip:${basename(place)}` };
  if (!/\.xlsx?$/i.test(place)) return {};
  const kind = kindByName(place, (name) => oneOf(['Account', ...ACCOUNT_CHILDREN], name));
  return kind === undefined ? HARMLESS : { key: sourceOfTable(kind).topic, object: kind.object };
}

function opened(sheet: Sheet | UnreadableFile): Sheet {
  if (sheet instanceof UnreadableFile) throw sheet;
  return sheet;
}

/** What a CSV holds, or why the import has no use for it. */
function kindOf(table: Table | UnreadableFile, place: string, findObject: FindObject): CsvKind | string {
  const named = kindByName(place, findObject);
  const isStranger = named?.holds === 'records' && findObject(named.object) === undefined;
  if (named !== undefined && !isStranger) return named;
  if (table instanceof UnreadableFile) return `its name is of no known kind, and it can't be read: ${table.why}`;
  const first = table.firstCell('Id');
  if (named === undefined) return kindById(longId(first ?? '') ?? '') ?? UNKNOWN;
  const hasIds = first === undefined ? table.column('Id') !== undefined : !!longId(first) || isScientific(first);
  return hasIds ? named : NO_IDS;
}

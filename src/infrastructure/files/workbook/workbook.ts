import { posix } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { nameOf } from '../../../application/commits/place';
import { counted, listed } from '../../../application/figures';
import type { Grid } from '../../../application/planning/spreadsheets/sheet';
import type { Folder } from '../folder';
import { HEADER_LINES, headingKey, likeliestHeader } from '../header';
import { type InputFile, MEGABYTE, unreadable, UnreadableFile } from '../input-file';
import { scanXml } from '../xml';
import { zipFolder } from '../zip';
import { type NumberStyle, styleOf, textOf } from './values';
import { BYTES_OF_A_CELL, isSet, RichText, type Shared, Worksheet, type WorksheetRow } from './worksheet';

// An .xlsx file is a zip of XML files. It is read with the zip and XML readers of an import, so that their limits hold.

/** As for a CSV file. A zip's own limit is not enough, as one stored text can fill any number of cells. */
const MOST_CONTENT = 256 * MEGABYTE;
const BYTES_OF_AN_ELEMENT = 500;

const [ZIP, COMPOUND_FILE] = ['504b0304', 'd0cf11e0'];
const SAVE_AGAIN = 'Save it as .xlsx or CSV';

/** What tells the zips of other spreadsheet programs apart. */
const OTHER_FORMATS = [
  ['content.xml', 'an OpenDocument file (.ods)'],
  ['xl/workbook.bin', 'a binary workbook (.xlsb)'],
  ['Index/Document.iwa', 'a Numbers file'],
] as const;

type Attributes = Readonly<Partial<Record<string, string>>>;
export type Warn = ((message: string) => void) | undefined;

export interface WorkbookGrid extends Grid {
  /** With the header, and whatever is above it. */
  readonly all: readonly WorksheetRow[];
}

/** The parts of one workbook. */
class Package {
  private spent = 0;

  constructor(private readonly folder: Folder) {}

  readonly spend = (bytes: number): void => {
    if ((this.spent += bytes) <= MOST_CONTENT) return;
    throw new UnreadableFile(this.folder.path, `its cells hold over ${MOST_CONTENT / MEGABYTE} MB; split it`);
  };

  /** The elements of a small part that have some names, each with the name of the element around it. */
  async elements(part: string | undefined, ...names: string[]): Promise<{ within: string; attributes: Attributes }[]> {
    const [found, open] = [new Array<{ within: string; attributes: Attributes }>(), new Array<string>()];
    if (part === undefined) return found;
    await scanXml(await this.folder.file(part), {
      open: (name, attributes) => {
        if (names.includes(name)) {
          this.spend(BYTES_OF_AN_ELEMENT);
          found.push({ within: open.at(-1) ?? '', attributes });
        }
        open.push(name);
      },
      text: () => undefined,
      close: () => open.pop(),
    });
    return found;
  }

  /** The parts that a part refers to. */
  async relations(part: string): Promise<{ id: string | undefined; type: string; part: string }[]> {
    const list = posix.join(posix.dirname(part), '_rels', `${posix.basename(part)}.rels`);
    const found = (await this.folder.has(list)) ? await this.elements(list, 'Relationship') : [];
    return found.map(({ attributes: { Id, Type = '', Target = '' } }) => ({
      id: Id,
      type: posix.basename(Type),
      part: posix.resolve('/', posix.dirname(part), Target).slice(1),
    }));
  }

  async strings(part: string | undefined): Promise<string[]> {
    const [strings, text] = [new Array<string>(), new RichText()];
    if (part === undefined) return strings;
    await scanXml(await this.folder.file(part), {
      open: (name) => text.open(name),
      text: (content) => text.text(content),
      close: (name) => {
        if (name !== 'si') return text.close(name);
        strings.push(text.take());
        this.spend(BYTES_OF_A_CELL + (strings.at(-1)?.length ?? 0));
      },
    });
    return strings;
  }

  async styles(part: string | undefined): Promise<NumberStyle[]> {
    const found = await this.elements(part, 'numFmt', 'xf');
    const under = (name: string): Attributes[] =>
      found.flatMap(({ within, attributes }) => (within === name ? [attributes] : []));
    const codes = new Map(under('numFmts').map(({ numFmtId, formatCode }) => [numFmtId, formatCode]));
    return under('cellXfs').map(({ numFmtId }) => styleOf(Number(numFmtId), codes.get(numFmtId)));
  }
}

/** A sheet as a table: its header is looked for as in a CSV file. Undefined for a sheet with nothing in it. */
const gridOf = (
  file: string,
  sheet: string,
  all: readonly WorksheetRow[],
  expected: readonly string[],
  warn: Warn,
): WorkbookGrid | undefined => {
  const tops = all.slice(0, HEADER_LINES).map(({ line, cells }) => ({ line, headings: cells }));
  const header = likeliestHeader(tops, expected) ?? tops[0];
  if (!header) return undefined;
  const { headings } = header;
  const [known, seen] = [new Set(expected.map(headingKey)), new Set<string>()];
  const twice = headings.find((it) => known.has(headingKey(it)) && seen.size === seen.add(headingKey(it)).size);
  if (twice !== undefined) throw new UnreadableFile(file, `there are two columns "${twice}"`, header.line, sheet);
  const rows = all.filter(
    ({ line, cells }) => line > header.line && headings.some((heading, at) => heading !== cells[at]),
  );
  // A filter hides rows without a thought of leaving them out, and saving as CSV would keep them.
  const hidden = rows.flatMap(({ line, isHidden }) => (isHidden ? String(line) : []));
  if (hidden.length > 0)
    warn?.(
      `${nameOf(file, sheet)}: hidden rows count like the others, and it has ${counted(hidden.length, 'such row')} (${listed(hidden)})`,
    );
  return { file, sheet, headings, all, batches: () => [rows] };
};

async function gridsIn(folder: Folder, expected: readonly string[], warn: Warn): Promise<WorkbookGrid[]> {
  const { path } = folder;
  for (const [part, format] of OTHER_FORMATS)
    if (await folder.has(part)) throw new UnreadableFile(path, `it is ${format}. ${SAVE_AGAIN}`);
  const parts = new Package(folder);
  // The list that names the main part starts with a dot, which a folder passes over.
  const main = (await folder.list('xl'))?.find((name) => /^xl\/workbook\d*\.xml$/.test(name));
  if (main === undefined)
    throw new UnreadableFile(path, 'it is a zip, but no workbook. Unzip it, and give the files in it');
  const [relations, found] = [await parts.relations(main), await parts.elements(main, 'sheet', 'workbookPr', 'calcPr')];
  const partOf = (kind: string): string | undefined => relations.find(({ type }) => type === kind)?.part;
  const byId = new Map(relations.map((relation) => [relation.id, relation]));
  const shared: Shared = {
    strings: await parts.strings(partOf('sharedStrings')),
    styles: await parts.styles(partOf('styles')),
    isFrom1904: found.some(({ attributes }) => isSet(attributes.date1904)),
    isUncalculated: found.some(({ attributes }) => isSet(attributes.fullCalcOnLoad)),
    spend: parts.spend,
  };

  const [grids, read] = [new Array<WorkbookGrid>(), new Set<string>()];
  for (const { attributes } of found.filter(({ within }) => within === 'sheets')) {
    const name = textOf(attributes.name ?? '');
    const id = Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1];
    const relation = byId.get(id);
    // Each part is read once, or many tabs could name one large sheet.
    if (!relation || read.has(relation.part))
      throw new UnreadableFile(path, 'it is missing: the workbook is damaged', undefined, name);
    read.add(relation.part);
    const obstacle =
      (attributes.state ?? 'visible') !== 'visible' ? 'is hidden' : relation.type !== 'worksheet' && 'has no cells';
    if (obstacle) {
      warn?.(`${nameOf(path, name)}: not read, as it ${obstacle}`);
      continue;
    }
    const sheet = new Worksheet(shared, (why, line) => {
      throw new UnreadableFile(path, why, line, name);
    });
    await scanXml(await folder.file(relation.part), sheet);
    const grid = gridOf(path, name, [...sheet.rows.values()], expected, warn);
    if (grid) grids.push(grid);
  }
  return grids;
}

/**
 * The visible sheets of a workbook, whatever the file is called. Undefined for a file that is no workbook of any kind.
 * @param expected are headings that a sheet may have. They tell its header from a title above it.
 */
export async function workbookGrids(
  file: InputFile,
  expected: readonly string[],
  warn?: Warn,
): Promise<WorkbookGrid[] | undefined> {
  const bytes = await buffer(file.bytes());
  const start = bytes.toString('hex', 0, 4);
  if (start === COMPOUND_FILE) {
    const isEncrypted = bytes.includes('EncryptedPackage', 0, 'utf16le');
    const why = isEncrypted
      ? 'it is protected by a password. Save a copy without one'
      : `it is an Excel 97–2003 workbook (.xls). ${SAVE_AGAIN}`;
    throw new UnreadableFile(file.path, why);
  }
  if (start !== ZIP) return undefined;
  const folder = await zipFolder(file.path, bytes);
  try {
    return await gridsIn(folder, expected, warn);
  } catch (error) {
    throw unreadable(file.path, error);
  } finally {
    folder.close();
  }
}

import { mkdir, readdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { messageOf, QueryError } from '../../application/errors';
import { counted } from '../../application/figures';
import type { LoaderFile } from '../../application/planning/schedule/loader-files';
import type { UndoLoad } from '../../application/planning/schedule/schedule';
import { csvLines, exactLines } from './csv-lines';
import { RunSheet, stemOf } from './run-sheet';

const OURS = /^(wave-\d+-lane-.*|run-sheet\.md|undo|guarded\.csv|inserted\.csv)$/;

const FORMULA = /^[=+\-@\t\r＝＋－＠]/;
/** A spreadsheet can make nothing but a number of these. */
const NUMBER_OR_PHONE = /^[+-](?:[\d.]+E[+-]?\d+|(?=.*\d)[\d ().,/-]+(?:(?:x|ext\.?) ?\d+)?)$/i;
const needsGuard = (cell: unknown): cell is string =>
  typeof cell === 'string' && FORMULA.test(cell) && !NUMBER_OR_PHONE.test(cell);

/** `sf project deploy` runs only inside a project. */
const PROJECT = `${JSON.stringify({ packageDirectories: [{ path: '.', default: true }] })}\n`;

export interface SaveLoadOptions {
  /** Write all text as it is, even what a spreadsheet would run as a formula. */
  readonly exact?: boolean | undefined;
  /** The `undo` of a schedule, which goes into the folder `undo`. */
  readonly undo?: UndoLoad | undefined;
}

/** What a folder holds, and how many of its rows or cells need a person. */
export interface SavedLoad {
  readonly names: string[];
  readonly incomplete: number;
  readonly manual: number;
  readonly guarded: number;
}

async function write(folder: string, name: string, content: string | AsyncIterable<string>): Promise<void> {
  await mkdir(dirname(join(folder, name)), { recursive: true });
  await writeFile(join(folder, name), content, { flag: 'wx' });
}

async function writeLoad(
  folder: string,
  files: Iterable<LoaderFile>,
  exact: boolean,
  ...heading: Parameters<RunSheet['text']>
): Promise<SavedLoad> {
  const [names, sheet] = [new Array<string>(), new RunSheet()];
  const guarded: { File: string; Row: number; Column: string; Value: string }[] = [];
  const inserted: { File: string; Row: number; SharelogId: string }[] = [];
  let [incomplete, manual, deploys] = [0, 0, false];
  for (const file of files) {
    const { name, operation, columns, rows, needs, query, metadata, creates = [] } = file;
    const before = guarded.length;
    const guard = (row: LoaderFile['rows'][number], index: number): typeof row => {
      const risky = exact ? [] : columns.filter((column) => needsGuard(row[column]));
      for (const Column of risky) guarded.push({ File: name, Row: index + 2, Column, Value: String(row[Column]) });
      return { ...row, ...Object.fromEntries(risky.map((column) => [column, `'${String(row[column])}`])) };
    };
    const hasTable = !metadata || (operation !== 'deploy' && !needs);
    if (hasTable) await write(folder, name, exactLines(rows.map(guard), columns));
    if (query !== undefined) await write(folder, `${stemOf(file)}.soql`, `${query}\n`);
    for (const [path, text] of Object.entries(metadata ?? {})) await write(folder, join(stemOf(file), path), text);
    names.push(hasTable ? name : stemOf(file));
    creates.forEach((SharelogId, index) => inserted.push({ File: name, Row: index + 2, SharelogId }));
    if (operation === 'manual') manual += rows.length;
    if (needs && !metadata && query === undefined) incomplete += rows.length;
    deploys ||= metadata !== undefined;
    sheet.add(file, guarded.length - before);
  }
  if (guarded.length > 0) await write(folder, 'guarded.csv', csvLines(guarded, ['File', 'Row', 'Column', 'Value']));
  if (inserted.length > 0) await write(folder, 'inserted.csv', csvLines(inserted, ['File', 'Row', 'SharelogId']));
  if (deploys && !(await readdir(folder)).includes('sfdx-project.json'))
    await write(folder, 'sfdx-project.json', PROJECT);
  await write(folder, 'run-sheet.md', sheet.text(...heading));
  return { names, incomplete, manual, guarded: guarded.length };
}

async function writeUndo(folder: string, undo: UndoLoad, exact: boolean): Promise<void> {
  const left = undo.notRestored.map(({ file, sheet, line, command, why }) => ({
    ...{ File: file, Sheet: sheet, Line: line, Step: command.type },
    ...{ Command: command, Why: why },
  }));
  await writeLoad(
    folder,
    undo.files(),
    exact,
    'Run sheet of the undo',
    'This reverses the whole load, and counts on nothing else having changed the same things since.',
    'What it makes again has a new Id, and only the columns that bear on access: no team role, expiry date or description.',
    ...(left.length > 0 ? [`**It leaves ${counted(left.length, 'change')},** listed in \`not-restored.csv\`.`] : []),
  );
  if (left.length > 0)
    await write(folder, 'not-restored.csv', csvLines(left, ['File', 'Sheet', 'Line', 'Step', 'Command', 'Why']));
}

/** Writes the files of a load into a folder, with a run sheet. A folder that holds another load is refused. */
export async function saveLoad(
  folder: string,
  files: Iterable<LoaderFile>,
  { exact = false, undo }: SaveLoadOptions = {},
): Promise<SavedLoad> {
  try {
    await mkdir(folder, { recursive: true });
    const earlier = (await readdir(folder)).find((name) => OURS.test(name));
    if (earlier !== undefined) throw new Error(`it holds ${earlier}, and two loads must not be mixed; choose another`);
    const saved = await writeLoad(folder, files, exact, 'Run sheet', ...(undo ? ['`undo` holds the way back.'] : []));
    if (undo) await writeUndo(join(folder, 'undo'), undo, exact);
    return saved;
  } catch (error) {
    throw new QueryError('invalid', `cannot write to the folder ${folder}: ${messageOf(error)}`);
  }
}

import { stat } from 'node:fs/promises';
import { basename, posix, resolve, sep } from 'node:path';
import * as t from 'io-ts';
import { Findings } from '../../../application/import/findings';
import { diskFolder, type Folder } from '../../files/folder';
import { diskFile, type InputFile, MEGABYTE, unreadable, UnreadableFile } from '../../files/input-file';
import { readText } from '../../files/text';
import { zipFolder } from '../../files/zip';
import { metadataKind } from './file-kinds';

/** A file of an export. `place` has the folders around it, which name a field's object and a territory's model. */
export interface FoundFile {
  readonly file: InputFile;
  readonly place: string;
}

/** What one PATH holds. */
export interface OpenPath {
  readonly path: string;
  readonly metadata: readonly FoundFile[];
  readonly tables: readonly FoundFile[];
  readonly findings: Findings;
  close(): void;
}

const PROJECT = 'sfdx-project.json';
const Project = t.type({ packageDirectories: t.array(t.type({ path: t.string })) });

const placeOf = (...parts: string[]): string => resolve(...parts).replaceAll(sep, '/');
const isZip = (path: string): boolean => /\.zip$/i.test(path);

/** Keeps the paths open while `use` runs. */
export async function withPaths<T>(
  paths: readonly string[],
  use: (open: readonly OpenPath[]) => Promise<T>,
): Promise<T> {
  const open: OpenPath[] = [];
  try {
    for (const path of paths) open.push(await openPath(path));
    return await use(open);
  } finally {
    for (const path of open) path.close();
  }
}

async function openPath(path: string): Promise<OpenPath> {
  const findings = new Findings();
  const stats = await stat(path).catch((error: unknown) => Promise.reject(unreadable(path, error)));
  if (!stats.isDirectory() && !isZip(path)) return openFile(path);
  const folder = stats.isDirectory() ? diskFolder(path) : await zipFolder(path);
  try {
    const root = await projectRoot(folder, stats.isDirectory());
    const names = root === undefined ? ((await folder.list('')) ?? []) : await packagedFiles(folder, root, findings);
    const find = (wanted: readonly string[]): Promise<FoundFile[]> =>
      Promise.all(wanted.map(async (name) => ({ file: await folder.file(name), place: placeOf(path, name) })));
    const loose = root === undefined ? names.filter((name) => !/(^|\/)staticresources\//.test(name)) : [];
    for (const name of loose.filter((other) => /\.(zip|xlsx?)$/i.test(other))) {
      const why = isZip(name) ? 'a zip is read only as a PATH of its own' : 'a workbook is not read: save it as CSV';
      findings.skip(posix.join(path, name), posix.basename(name), why);
    }
    return {
      path,
      findings,
      metadata: await find(names.filter((name) => metadataKind(name) !== undefined)),
      tables: await find(loose.filter((name) => /\.[ct]sv$/i.test(name))),
      close: () => folder.close(),
    };
  } catch (error) {
    folder.close();
    throw unreadable(path, error);
  }
}

async function openFile(path: string): Promise<OpenPath> {
  const found = [{ file: await diskFile(path), place: placeOf(path) }];
  const isTable = /\.([ct]sv|txt|xlsx?)$/i.test(path);
  const isMetadata = metadataKind(basename(path)) !== undefined;
  return {
    path,
    findings: new Findings(),
    metadata: isMetadata ? found : [],
    tables: isTable ? found : [],
    close: () => undefined,
  };
}

/** Zipping a project usually wraps it in its own folder. */
async function projectRoot(folder: Folder, onDisk: boolean): Promise<string | undefined> {
  if (await folder.has(PROJECT)) return '';
  const tops = new Set(onDisk ? [] : (await folder.list(''))?.map((name) => name.replace(/\/.*/s, '')));
  const [top] = tops;
  return top !== undefined && tops.size === 1 && (await folder.has(`${top}/${PROJECT}`)) ? top : undefined;
}

async function packagedFiles(folder: Folder, root: string, findings: Findings): Promise<readonly string[]> {
  const file = await folder.file(posix.join(root, PROJECT));
  const project = await readText(file, 8 * MEGABYTE)
    .then((text): unknown => JSON.parse(text))
    .catch((error: unknown) => Promise.reject(unreadable(file.path, error)));
  if (!Project.is(project)) throw new UnreadableFile(file.path, 'it needs "packageDirectories", each with a "path"');
  let names: readonly string[] = [];
  for (const { path } of project.packageDirectories) {
    const found = await folder.list(posix.join(root, path.replaceAll('\\', '/'), '.').replace(/^\.$/, ''));
    if (found === undefined) findings.warn(file.path, path, 'this package directory is missing');
    else names = names.concat(found);
  }
  return names;
}

import { stat } from 'node:fs/promises';
import { posix, resolve, sep } from 'node:path';
import * as t from 'io-ts';
import { Findings } from '../../../application/import/findings';
import { diskFolder, type Folder } from '../../files/folder';
import { chunksOf, diskFile, type InputFile, MEGABYTE, unreadable, UnreadableFile } from '../../files/input-file';
import { readText } from '../../files/text';
import { zipFolder } from '../../files/zip';
import { mayBearOnAccess, metadataKind } from './file-kinds';

/** A file of an export. `place` has the folders around it, which name a field's object and a territory's model. */
export interface FoundFile {
  readonly file: InputFile;
  readonly place: string;
}

interface Unread {
  readonly path: string;
  readonly place: string;
  readonly why: string;
  /** It is data in a project, where seed data and fixtures are more usual than an export. */
  readonly isStray?: boolean;
}

/** What one PATH holds. */
export interface OpenPath {
  readonly path: string;
  readonly metadata: readonly FoundFile[];
  readonly tables: readonly FoundFile[];
  /** Files that may bear on access, and that this PATH does not give to the import. */
  readonly unread: readonly Unread[];
  readonly isFolder: boolean;
  readonly findings: Findings;
  /** Any of its files, in a package directory or not. */
  find(isWanted: (place: string) => boolean): Promise<FoundFile[]>;
  close(): void;
}

const DATA = /\.([ct]sv|xlsx?|zip)$/i;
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
    const given = new Set(open.flatMap(({ tables }) => tables.map(({ place }) => place)));
    return await use(open.map((it) => ({ ...it, unread: it.unread.filter(({ place }) => !given.has(place)) })));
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
    // A project's other folders are looked at only to report on them, so one that can't be listed stops nothing.
    const all = (await (root === undefined ? folder.list('') : folder.list('').catch(() => []))) ?? [];
    const names = root === undefined ? all : await packagedFiles(folder, root, findings);
    const placed = (name: string): { path: string; place: string } => ({
      path: posix.join(path, name),
      place: placeOf(path, name),
    });
    const find = (wanted: readonly string[]): Promise<FoundFile[]> =>
      Promise.all(wanted.map(async (name) => ({ file: await fileIn(folder, name), place: placed(name).place })));
    const isMetadata = (name: string): boolean => metadataKind(placed(name).place) !== undefined;
    const data = all.filter((name) => DATA.test(name) && !/(^|\/)staticresources\//.test(name));
    const [loose, strays] = root === undefined ? [data, []] : [[], data];
    const inside = posix.basename(placeOf(path));
    return {
      path,
      findings,
      isFolder: stats.isDirectory(),
      find: (isWanted) => find([...new Set([...all, ...names])].filter((name) => isWanted(placed(name).place))),
      metadata: await find(names.filter(isMetadata)),
      tables: await find(loose.filter((name) => /\.[ct]sv$/i.test(name))),
      unread: [
        ...loose.filter(isZip).map((name) => ({ ...placed(name), why: 'a zip is read only as a PATH of its own' })),
        ...loose.filter((name) => /\.xlsx?$/i.test(name)).map((name) => ({ ...placed(name), why: WORKBOOK })),
        ...strays.map((name) => ({ ...placed(name), why: IN_PROJECT, isStray: true })),
        // Those of them that some PATH does give are read, and not reported.
        ...all.filter(isMetadata).map((name) => ({ ...placed(name), why: UNPACKAGED })),
        ...[...new Set([...all, ...names])]
          .filter((name) => !isMetadata(name) && mayBearOnAccess(`${inside}/${name}`))
          .map((name) => ({ ...placed(name), why: UNKNOWN_METADATA })),
      ],
      close: () => folder.close(),
    };
  } catch (error) {
    folder.close();
    throw unreadable(path, error);
  }
}

const WORKBOOK = 'a workbook is not read: save it as CSV';
const IN_PROJECT = 'a project gives only its metadata. To have this read, give it or its folder as a PATH of its own';
const UNPACKAGED = 'it is in no package directory of its project. To have it read, give its folder as a PATH';
const UNKNOWN_METADATA = 'metadata of this kind, or in this layout, is not read: real access may be wider or narrower';

/** A file that can't be opened fails when it is read, which one that the import has no use for never is. */
const fileIn = (folder: Folder, name: string): Promise<InputFile> =>
  folder.file(name).catch((error: unknown) => {
    const path = posix.join(folder.path, name);
    return { path, size: 0, bytes: () => chunksOf(path, () => Promise.reject(unreadable(path, error))) };
  });

async function openFile(path: string): Promise<OpenPath> {
  const place = placeOf(path);
  const found = [{ file: await diskFile(path), place }];
  const isMetadata = metadataKind(place) !== undefined;
  return {
    path,
    findings: new Findings(),
    isFolder: false,
    find: (isWanted) => Promise.resolve(isWanted(place) ? found : []),
    metadata: isMetadata ? found : [],
    tables: /\.([ct]sv|txt|xlsx?)$/i.test(path) ? found : [],
    unread: !isMetadata && mayBearOnAccess(path) ? [{ path, place, why: UNKNOWN_METADATA }] : [],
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

import { readdir, realpath, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { diskFile, type InputFile, unreadable } from './input-file';

/** A tree of files, on disk or in a zip. Names are relative to it, with `/` between their parts. */
export interface Folder {
  readonly path: string;
  has(name: string): Promise<boolean>;
  /** The names of the files at any depth under a subfolder, sorted. Undefined if there is no such subfolder. */
  list(under: string): Promise<readonly string[] | undefined>;
  file(name: string): Promise<InputFile>;
  close(): void;
}

/** What tools and operating systems leave among people's files. */
export const isClutter = (name: string): boolean => /^(\.|~\$|__MACOSX$|node_modules$)/.test(name);

/** Digits count as numbers, so that `Account_10.csv` comes after `Account_9.csv`. */
export const inNameOrder = (a: string, b: string): number => {
  const key = (name: string): string => name.replace(/\d+/g, (digits) => digits.padStart(20, '0'));
  const [left, right] = key(a) === key(b) ? [a, b] : [key(a), key(b)];
  return left < right ? -1 : Number(left > right);
};

export function diskFolder(path: string): Folder {
  const statOf = (name: string) => stat(join(path, name)).catch(() => undefined);

  async function walk(folder: string, visited: Set<string>, names: string[]): Promise<string[]> {
    const place = join(path, folder);
    const real = await realpath(place);
    // A symbolic link can lead back up.
    if (visited.has(real)) return names;
    visited.add(real);
    const entries = await readdir(place, { withFileTypes: true }).catch((error: unknown) =>
      Promise.reject(unreadable(place, error)),
    );
    for (const entry of entries.filter(({ name }) => !isClutter(name))) {
      const name = folder === '' ? entry.name : `${folder}/${entry.name}`;
      const target = entry.isSymbolicLink() ? await statOf(name) : entry;
      if (target?.isDirectory()) await walk(name, visited, names);
      // A broken link is listed, so that reading it fails aloud.
      else if (target === undefined || target.isFile()) names.push(name);
    }
    return names;
  }

  return {
    path,
    has: async (name) => (await statOf(name))?.isFile() ?? false,
    list: async (under) =>
      (await statOf(under))?.isDirectory() ? (await walk(under, new Set(), [])).sort(inNameOrder) : undefined,
    file: (name) => diskFile(join(path, name)),
    close: () => undefined,
  };
}

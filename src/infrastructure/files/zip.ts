import { crc32 } from 'node:zlib';
import { type Entry, fromBufferPromise, openPromise, type ZipFile } from 'yauzl';
import { type Folder, inNameOrder, isClutter } from './folder';
import { chunksOf, diskFile, type InputFile, MEGABYTE, unreadable, UnreadableFile } from './input-file';

const MAX_ENTRIES = 500_000;

/** CSV shrinks about tenfold, and a zip bomb a thousandfold. A zip may expand by this much, or to `ALWAYS_ALLOWED`. */
const MAX_RATIO = 200;
const ALWAYS_ALLOWED = 32 * MEGABYTE;

/** The folder inside a zip on disk, or in the one whose bytes are given. Nothing is unpacked to disk. */
export async function zipFolder(path: string, bytes?: Buffer): Promise<Folder> {
  const size = bytes?.length ?? (await diskFile(path)).size;
  const zip = await (bytes ? fromBufferPromise(bytes) : openPromise(path, { autoClose: false })).catch(
    (error: unknown) => {
      throw new UnreadableFile(path, `it can't be read as a zip: ${unreadable(path, error).why}`);
    },
  );
  try {
    return folderOf(path, zip, await entriesOf(path, zip, Math.max(ALWAYS_ALLOWED, MAX_RATIO * size)));
  } catch (error) {
    zip.close();
    throw unreadable(path, error);
  }
}

/** Declared sizes can be trusted here, as yauzl stops an entry that outgrows its own. */
async function entriesOf(path: string, zip: ZipFile, limit: number): Promise<Map<string, Entry>> {
  if (zip.entryCount > MAX_ENTRIES)
    throw new UnreadableFile(path, `it holds more than the limit of ${MAX_ENTRIES} files`);
  const entries = new Map<string, Entry>();
  let expanded = 0;
  for await (const entry of zip.eachEntry()) {
    expanded += entry.uncompressedSize;
    if (expanded > limit) {
      throw new UnreadableFile(
        path,
        `it expands past the limit of ${MAX_RATIO} times its size. If you trust it, unzip it`,
      );
    }
    const name = entry.fileName.replace(/^(\.\/)+/, '');
    if (name !== '' && !name.endsWith('/') && !name.split('/').some(isClutter)) entries.set(name, entry);
  }
  return entries;
}

function folderOf(path: string, zip: ZipFile, entries: ReadonlyMap<string, Entry>): Folder {
  const names = [...entries.keys()].sort(inNameOrder);

  function fileOf(name: string): InputFile {
    const [inside, entry] = [`${path}/${name}`, entries.get(name)];
    if (entry === undefined) throw new UnreadableFile(inside, 'there is no such file');
    if (entry.isEncrypted()) throw new UnreadableFile(inside, 'it is protected by a password. Unzip it first');
    return {
      path: inside,
      size: entry.uncompressedSize,
      async *bytes() {
        let sum = 0;
        for await (const chunk of chunksOf(inside, () => zip.openReadStreamPromise(entry))) {
          sum = crc32(chunk, sum);
          yield chunk;
        }
        if (sum !== entry.crc32) throw new UnreadableFile(inside, 'its checksum is wrong: the zip is damaged');
      },
    };
  }

  return {
    path,
    has: (name) => Promise.resolve(entries.has(name)),
    list: (under) => {
      const found = names.filter((name) => under === '' || name.startsWith(`${under}/`));
      return Promise.resolve(found.length > 0 || under === '' ? found : undefined);
    },
    file: (name) => Promise.resolve(name).then(fileOf),
    close: () => zip.close(),
  };
}

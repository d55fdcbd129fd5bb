import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { type FileHandle, mkdir, open, readdir, rename, rm, stat } from 'node:fs/promises';
import { endianness, homedir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { crc32 } from 'node:zlib';
import * as E from 'fp-ts/Either';
import * as TE from 'fp-ts/TaskEither';
import * as t from 'io-ts';
import type { EventStore } from '../../../application/log/event-store';
import { sha256 } from '../../../application/log/header';
import { Pace } from '../../../application/log/pace';
import type { SnapshotCache } from '../../../application/log/snapshots';
import { type Image, IMAGE_VERSION } from '../../../projections';
import { VERSION } from '../../version';

const MADE_BY = `sharelog ${VERSION}, image ${IMAGE_VERSION}, ${endianness()}`;
/** How much to read in search of the first line's end. The last is enough for 200 GB of sections. */
const CONTENTS_BYTES = [64 * 1024, 1024 * 1024, 16 * 1024 * 1024];
const BATCH_BYTES = 64 * 1024 * 1024;
const ABANDONED_AFTER_MS = 10 * 60_000;

/** The file's first line. The sections follow it, each as long as it says. */
const Contents = t.type({ madeBy: t.literal(MADE_BY), sections: t.array(t.tuple([t.number, t.number])) });

// An empty section may have no memory behind it, which zlib takes as a request for its initial value.
const checksum = (section: Uint8Array): number => (section.length === 0 ? 0 : crc32(section));

const readExactly = async (file: FileHandle, length: number, position: number): Promise<Buffer> => {
  const bytes = Buffer.allocUnsafeSlow(length);
  for (let done = 0; done < length;) {
    const { bytesRead } = await file.read(bytes, done, length - done, position + done);
    if (bytesRead === 0) throw new Error('The snapshot is cut short');
    done += bytesRead;
  }
  return bytes;
};

const firstLine = async (file: FileHandle, size: number): Promise<Buffer> => {
  for (const most of CONTENTS_BYTES) {
    const start = await readExactly(file, Math.min(size, most), 0);
    if (start.includes('\n')) return start.subarray(0, start.indexOf('\n') + 1);
  }
  throw new Error('The snapshot is damaged');
};

const readImage = async (file: FileHandle): Promise<Image> => {
  const { size } = await file.stat();
  const line = await firstLine(file, size);
  let end = line.length;
  const contents: unknown = JSON.parse(line.toString());
  if (!Contents.is(contents)) throw new Error('The snapshot is of another version');
  if (contents.sections.reduce((sum, [length]) => sum + length, end) !== size)
    throw new Error('The snapshot is damaged');
  const sections = contents.sections.map(async ([length, sum]) => {
    const section = await readExactly(file, length, (end += length) - length);
    if (checksum(section) !== sum) throw new Error('The snapshot is damaged');
    return section;
  });
  return Promise.all(sections);
};

/** In few calls, as a busy process may take a while to get from each to the next. */
const writeAll = async (file: FileHandle, sections: Image): Promise<void> => {
  let [first, bytes] = [0, 0];
  for (const [index, { length }] of sections.entries()) {
    if ((bytes += length) < BATCH_BYTES && index < sections.length - 1) continue;
    const { bytesWritten } = await file.writev(sections.slice(first, index + 1));
    if (bytesWritten < bytes) throw new Error('The snapshot does not fit');
    [first, bytes] = [index + 1, 0];
  }
};

/** A snapshot in one file. It is written beside its place and renamed, so nobody ever reads half of one. */
export class SnapshotFile implements SnapshotCache {
  constructor(readonly path: string) {}

  load(): TE.TaskEither<Error, Image> {
    return TE.tryCatch(async () => {
      const file = await open(this.path);
      return readImage(file).finally(() => file.close());
    }, E.toError);
  }

  save(image: Image): TE.TaskEither<Error, void> {
    const draft = `${this.path}.${randomUUID()}.tmp`;
    return TE.tryCatch(async () => {
      const [sections, pace]: [number[][], Pace] = [[], new Pace()];
      for (const section of image) {
        sections.push([section.length, checksum(section)]);
        if (pace.isDue) await pace.rest();
      }
      const contents = { madeBy: MADE_BY, sections };
      await mkdir(dirname(this.path), { recursive: true, mode: 0o700 });
      await this.sweep();
      try {
        const file = await open(draft, 'w', 0o600);
        await writeAll(file, [Buffer.from(`${JSON.stringify(contents)}\n`), ...image]).finally(() => file.close());
        await rename(draft, this.path);
      } finally {
        await rm(draft, { force: true });
      }
    }, E.toError);
  }

  async remove(): Promise<void> {
    await rm(this.path, { force: true });
    if (existsSync(dirname(this.path))) await this.sweep(-Infinity);
  }

  /** Removes the drafts of processes that were killed while writing. */
  private async sweep(olderThanMs = ABANDONED_AFTER_MS): Promise<void> {
    const [folder, prefix] = [dirname(this.path), `${basename(this.path)}.`];
    for (const name of await readdir(folder)) {
      if (!name.startsWith(prefix) || !/^[\da-f-]{36}\.tmp$/.test(name.slice(prefix.length))) continue;
      const { mtimeMs } = await stat(join(folder, name));
      if (Date.now() - mtimeMs > olderThanMs) await rm(join(folder, name), { force: true });
    }
  }
}

/**
 * A file's snapshot lies beside it, and a server's in the user's cache folder. `SHARELOG_SNAPSHOTS` names another
 * folder for both, or is `off`.
 */
export const snapshotFileOf = (
  { name }: EventStore,
  folder = process.env.SHARELOG_SNAPSHOTS,
): SnapshotFile | undefined => {
  const { XDG_CACHE_HOME: caches } = process.env;
  if (folder === 'off' || name === ':memory:') return undefined;
  const isFile = !name.includes('://');
  if (isFile && !folder) return new SnapshotFile(`${name}.snapshot`);
  const file = `${sha256(isFile ? resolve(name) : name).slice(0, 32)}.snapshot`;
  return new SnapshotFile(join(folder || join(caches || join(homedir(), '.cache'), 'sharelog'), file));
};

/** From where it is kept now, and from its usual place. */
export const removeSnapshotsOf = async (store: EventStore): Promise<void> => {
  for (const file of [snapshotFileOf(store), snapshotFileOf(store, '')]) await file?.remove();
};

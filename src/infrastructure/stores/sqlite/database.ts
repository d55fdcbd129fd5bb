import { once } from 'node:events';
import { chmodSync, constants, copyFileSync, existsSync, mkdtempSync, rmSync, statSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import Database from 'better-sqlite3';
import { codeOf, messageOf, StoreError } from '../../../application/errors';
import { FORMAT } from '../../../application/log/header';
import { noStore, notAStore, refuseNewer } from '../refusals';

/** "SHLG", in the header of the file. */
export const APPLICATION_ID = 0x53484c47;
const BUSY_TIMEOUT_MS = 30_000;
const LONGEST_PAUSE_MS = 10;
/** SQLite's own defaults. What does not fit in the cache goes to the write-ahead log before its commit. */
const [CACHE_KB, CHECKPOINT_PAGES] = [2_000, 1_000];

const SCHEMA = `
  CREATE TABLE commits (
    position INTEGER PRIMARY KEY,
    hash     TEXT NOT NULL,
    header   TEXT NOT NULL
  );
  CREATE TABLE pages (
    position INTEGER NOT NULL,
    kind     TEXT NOT NULL CHECK (kind IN ('events', 'commands')),
    page     INTEGER NOT NULL,
    lines    TEXT NOT NULL,
    PRIMARY KEY (position, kind, page)
  );
  PRAGMA application_id = ${APPLICATION_ID};
  PRAGMA user_version = ${FORMAT};
`;

export const storeError = (path: string, error: unknown): StoreError => {
  if (error instanceof StoreError) return error;
  const code = codeOf(error);
  if (code === 'SQLITE_NOTADB') return notAStore(path);
  // The file says that it is a store, so a table or a column that it lacks was taken away.
  const lacksPart = /^no such (table|column)|has no column/.test(messageOf(error));
  const kind = lacksPart || code.startsWith('SQLITE_CORRUPT') ? 'damaged' : 'unavailable';
  return new StoreError(kind, `the store ${path} is ${kind}: ${messageOf(error)}`, { cause: error });
};

/** Whether the file is yet to be made a store. Refuses one that is anything else, before a byte of it is written. */
const isBlank = (db: Database.Database, path: string): boolean => {
  const owner = db.pragma('application_id', { simple: true });
  if (owner === 0 && db.prepare('SELECT 1 FROM sqlite_schema').get() === undefined) return true;
  if (owner !== APPLICATION_ID) throw notAStore(path);
  refuseNewer(path, Number(db.pragma('user_version', { simple: true })));
  return false;
};

/** Two processes that switch a new file to WAL at once can be told "busy" with no wait, whatever the timeout. */
const useWriteAheadLog = (db: Database.Database): void => {
  for (const deadline = Date.now() + BUSY_TIMEOUT_MS; ;) {
    try {
      db.pragma('journal_mode = WAL');
      return;
    } catch (error) {
      if (codeOf(error) !== 'SQLITE_BUSY' || Date.now() > deadline) throw error;
    }
  }
};

/** SQLite's own wait for the file's lock would stop the whole process, so this asks again and again. */
export const beginWriting = async (db: Database.Database): Promise<void> => {
  const deadline = performance.now() + BUSY_TIMEOUT_MS;
  for (let pause = 1; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
    try {
      db.exec('PRAGMA busy_timeout = 0; BEGIN IMMEDIATE');
      return;
    } catch (error) {
      if (!codeOf(error).startsWith('SQLITE_BUSY') || performance.now() > deadline) throw error;
    } finally {
      db.exec(`PRAGMA busy_timeout = ${BUSY_TIMEOUT_MS}`);
    }
    await sleep(pause);
  }
};

const CHECKPOINT = `
  const { driver, path } = require('node:worker_threads').workerData;
  new (require(driver))(path, { fileMustExist: true }).exec('PRAGMA synchronous = FULL; PRAGMA wal_checkpoint').close();`;

/**
 * A large commit would stop the process twice: to flush the write-ahead log, and to copy that into the file. This has
 * other threads do both. If they fail, SQLite does it as usual: the first in the commit, and the second after the next.
 */
export const commitLarge = async (db: Database.Database, path: string, commit: () => void): Promise<void> => {
  // Closing a file drops the process's locks on it, but SQLite keeps none on this one.
  await open(`${path}-wal`, 'r+')
    .then((wal) => wal.sync().finally(() => wal.close()))
    .catch(() => undefined);
  db.pragma('wal_autocheckpoint = 0');
  try {
    commit();
  } finally {
    db.pragma(`wal_autocheckpoint = ${CHECKPOINT_PAGES}`);
  }
  const checkpoint = async (): Promise<unknown> => {
    const workerData = { driver: require.resolve('better-sqlite3'), path };
    return once(new Worker(CHECKPOINT, { eval: true, workerData, execArgv: [] }), 'exit');
  };
  await checkpoint().catch(() => undefined);
};

const openInPlace = (path: string, create: boolean): Database.Database => {
  if (!create && !existsSync(path)) throw noStore(path);
  const db = new Database(path, { fileMustExist: !create, timeout: BUSY_TIMEOUT_MS });
  try {
    if (db.transaction(() => isBlank(db, path))()) {
      if (!create) throw noStore(path);
      useWriteAheadLog(db);
      db.transaction(() => isBlank(db, path) && db.exec(SCHEMA)).immediate();
    }
    // With less than FULL, a power cut can take back a commit that was acknowledged.
    db.pragma('synchronous = FULL');
    db.pragma(`cache_size = -${CACHE_KB}`);
    return db;
  } catch (error) {
    db.close();
    throw error;
  }
};

/** Changes with whatever is written to a store's files. */
export const stampOf = (path: string): string =>
  [path, `${path}-wal`]
    .map((file) => statSync(file, { throwIfNoEntry: false }))
    .map((stats) => stats && `${stats.ino} ${stats.size} ${stats.ctimeMs}`)
    .join();

const openCopy = (path: string): Database.Database => {
  const folder = mkdtempSync(join(tmpdir(), 'sharelog-'));
  const copy = join(folder, 'copy.db');
  try {
    for (const suffix of ['', '-wal'].filter((it) => existsSync(path + it))) {
      copyFileSync(path + suffix, copy + suffix, constants.COPYFILE_FICLONE);
      chmodSync(copy + suffix, 0o600);
    }
    // With no write-ahead log it needs no name, so nothing is left behind however this process ends.
    new Database(copy).exec('PRAGMA journal_mode = DELETE').close();
    const db = new Database(copy, { readonly: true });
    if (isBlank(db, path)) throw noStore(path);
    return db;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
};

export interface Opened {
  readonly db: Database.Database;
  /** For a copy, the stamp of its original. */
  readonly copyOf?: string;
}

/** SQLite makes files beside a store even to read it. Where it may not, a private, read-only copy is read instead. */
export const openDatabase = (path: string, create: boolean): Opened => {
  try {
    return { db: openInPlace(path, create) };
  } catch (error) {
    if (!/^SQLITE_(READONLY|CANTOPEN)/.test(codeOf(error)) || !statSync(path, { throwIfNoEntry: false })?.isFile())
      throw error;
    return { copyOf: stampOf(path), db: openCopy(path) };
  }
};

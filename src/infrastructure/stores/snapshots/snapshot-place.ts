import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import type { EventStore } from '../../../application/log/event-store';
import { sha256 } from '../../../application/log/header';
import { SnapshotFile } from './snapshot-file';

/**
 * A file's snapshot lies beside it, and a server's in the user's cache folder. `SHARELOG_SNAPSHOTS` names another
 * folder for both, or is `off`.
 */
export const snapshotFileOf = ({ name }: EventStore): SnapshotFile | undefined => {
  const { SHARELOG_SNAPSHOTS: folder, XDG_CACHE_HOME: caches } = process.env;
  if (folder === 'off' || name === ':memory:') return undefined;
  const isFile = !name.includes('://');
  if (isFile && !folder) return new SnapshotFile(`${name}.snapshot`);
  const file = `${sha256(isFile ? resolve(name) : name).slice(0, 32)}.snapshot`;
  return new SnapshotFile(join(folder || join(caches || join(homedir(), '.cache'), 'sharelog'), file));
};

import * as E from 'fp-ts/Either';
import { checkSnapshot } from '../../application/snapshots';
import { failure, parseKeptHead, START, type Verification, verifyLog } from '../../application/verify';
import { openStore } from '../stores/open-store';
import { snapshotFileOf } from '../stores/snapshots/snapshot-place';

export type { Verification };

export interface VerifyOptions {
  /** A head that was kept elsewhere, as `POSITION:HASH` or the hash alone. The log may have grown since. */
  readonly head?: string | undefined;
  /** Told the number of commits checked so far. */
  readonly onProgress?: ((commits: number) => void) | undefined;
}

/**
 * Checks a store's log against its hashes, and its snapshot against the log. It takes a location, since a damaged log
 * does not open as a `Sharelog`. Damage is a result; a store that cannot be read at all throws a `StoreError`.
 */
export const verify = async (location: string, { head, onProgress }: VerifyOptions = {}): Promise<Verification> => {
  const kept = head === undefined ? undefined : parseKeptHead(head);
  const opened = await openStore(location, false)();
  if (E.isLeft(opened)) {
    if (opened.left.code === 'damaged') return failure(START, 1, opened.left.message);
    throw opened.left;
  }
  const store = opened.right;
  try {
    const result = await verifyLog(store, kept, onProgress);
    const file = snapshotFileOf(store);
    const snapshot = result.ok && file && (await checkSnapshot(store, file));
    if (!snapshot || snapshot.equalsReplay) return result;
    const why = `the log is sound, but the snapshot of position ${snapshot.position} differs from it; delete ${file.path}`;
    return failure(result, snapshot.position, why);
  } finally {
    await store.close()();
  }
};

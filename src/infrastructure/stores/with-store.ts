import { orThrow } from '../../application/errors';
import type { EventStore } from '../../application/log/event-store';
import { openStore } from './open-store';

/** Lends out a store without folding its log, and closes it afterwards. */
export const withStore = async <T>(
  location: string,
  create: boolean,
  work: (store: EventStore) => Promise<T>,
): Promise<T> => {
  const store = await orThrow(openStore(location, create));
  try {
    return await work(store);
  } finally {
    await orThrow(store.close());
  }
};

import * as TE from 'fp-ts/TaskEither';
import { StoreError } from '../../application/errors';
import type { EventStore } from '../../application/log/event-store';
import { SqliteStore } from './sqlite/sqlite-store';

/** Opens the store at a location. Without `create`, one that does not exist is an error, and stays so. */
export const openStore = (location: string, create: boolean): TE.TaskEither<StoreError, EventStore> => {
  const scheme = /^([a-z][a-z0-9+.-]+):\/\//i.exec(location)?.[1];
  if (scheme !== undefined)
    return TE.left(new StoreError('unsupported', `there is no kind of store called ${scheme}://`));
  if (location === '') return TE.left(new StoreError('missing', 'the location of the store is empty'));
  return SqliteStore.open(location, create);
};

import * as TE from 'fp-ts/TaskEither';
import { messageOf, StoreError } from '../errors';

/** Turns the work of an adapter, which throws, into what the port gives. */
export const storeTask = <A>(work: () => Promise<A>): TE.TaskEither<StoreError, A> =>
  TE.tryCatch(work, (error) =>
    error instanceof StoreError ? error : new StoreError('unavailable', messageOf(error), { cause: error }),
  );

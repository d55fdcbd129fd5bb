import { messageOf, StoreError } from '../../application/errors';
import { FORMAT } from '../../application/log/header';

// What a store says when it cannot go on, in the same words for every kind.

export const noStore = (name: string): StoreError =>
  new StoreError('missing', `there is no store at ${name}; demo, apply and import create one`);

export const notAStore = (name: string): StoreError => new StoreError('unsupported', `${name} is not a sharelog store`);

export const refuseNewer = (name: string, format: number): void => {
  if (format > FORMAT)
    throw new StoreError(
      'unsupported',
      `${name} has format ${format}, and this sharelog reads up to ${FORMAT}; upgrade it`,
    );
};

/** The last step of a write was sent, and no answer came. */
export const inDoubt = (position: number, error: unknown, last = position): StoreError =>
  new StoreError(
    'unavailable',
    `${messageOf(error)}; ${last === position ? `position ${position}` : `positions ${position} to ${last}`} may or may not have been written, so look at the log before you repeat a commit that has no id`,
    { cause: error },
  );

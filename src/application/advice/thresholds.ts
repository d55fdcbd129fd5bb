import { QueryError } from '../errors';

/** A finding is made when a figure is above its threshold. */
export interface Thresholds {
  /** Records of one object with one owner. Default: 10,000. */
  readonly maxOwned?: number | undefined;
  /** Records that the users of one portal account own together. Default: 10,000. */
  readonly maxPortalOwned?: number | undefined;
  /** Children of one record. Default: 10,000. */
  readonly maxChildren?: number | undefined;
  /** Membership and share rows that one command rewrites. Default: 10,000. */
  readonly maxRewritten?: number | undefined;
  /** Hours for which maintenance has been deferred. Default: 24. */
  readonly maxDeferredHours?: number | undefined;
}

export const DEFAULT_THRESHOLDS: Record<keyof Thresholds, number> = {
  maxOwned: 10_000,
  maxPortalOwned: 10_000,
  maxChildren: 10_000,
  maxRewritten: 10_000,
  maxDeferredHours: 24,
};

export const thresholdsOf = (given: Thresholds): typeof DEFAULT_THRESHOLDS => {
  const read = (name: keyof Thresholds): number => {
    const value = given[name] ?? DEFAULT_THRESHOLDS[name];
    if (value >= 0) return value;
    throw new QueryError('invalid', `${name} must be a number from 0`);
  };
  return {
    maxOwned: read('maxOwned'),
    maxPortalOwned: read('maxPortalOwned'),
    maxChildren: read('maxChildren'),
    maxRewritten: read('maxRewritten'),
    maxDeferredHours: read('maxDeferredHours'),
  };
};

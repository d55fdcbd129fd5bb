import type { Facts } from './facts';

/** The least that a check by ids can do: find the user and find the record. It decides nothing. */
export const floor =
  ({ roleOf, ownerOf }: Facts) =>
  (user: string, record: string) =>
    roleOf.get(user) !== undefined && ownerOf.get(record) !== undefined;

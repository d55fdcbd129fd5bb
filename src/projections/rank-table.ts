import { LEVELS } from '../domain/level';
import { UserSet } from './group-membership/user-set';
import { weakMemo } from './memo';

const SMALL_AUDIENCE = 16;
const MOST_ENTRIES = 64;
const MOST_SETS = 32;

export interface Grant {
  readonly rank: number;
  readonly users: UserSet;
}

const mergeByRank = (grants: readonly Grant[]): Grant[] =>
  [...new Set(grants.map(({ rank }) => rank))].map((rank) => ({
    rank,
    users: UserSet.union(grants.flatMap((grant) => (grant.rank === rank ? grant.users : []))),
  }));

/**
 * The ranks that some grants give, highest first, in one array: a check waits for memory far longer than it computes.
 * A number is a user of a small audience, times four, plus their rank. Large audiences stay grants, which thousands of
 * tables can share.
 */
export type RankTable = readonly (number | Grant)[];

const grantsOf = weakMemo((users: UserSet) => LEVELS.map((_, rank): Grant => ({ rank, users })));

export const rankTable = (grants: readonly Grant[]): RankTable => {
  const small = grants.filter(({ users }) => users.size < SMALL_AUDIENCE);
  const unwieldy =
    grants.length - small.length > MOST_SETS || small.reduce((sum, { users }) => sum + users.size, 0) > MOST_ENTRIES;
  const entries = new Set<number | Grant>();
  for (const grant of (unwieldy ? mergeByRank(grants) : grants).toSorted((a, b) => b.rank - a.rank)) {
    const { rank, users } = grant;
    if (users.size >= SMALL_AUDIENCE) entries.add(grantsOf(users)[rank] ?? grant);
    else for (const user of users.numbers) entries.add(user * 4 + rank);
  }
  return [...entries];
};

/** The user's rank, or `floor` if that is higher. */
export const lookUp = (table: RankTable, user: number, floor: number): number => {
  for (const entry of table) {
    const rank = typeof entry === 'number' ? entry & 3 : entry.rank;
    if (rank <= floor) break;
    if (typeof entry === 'number' ? entry >> 2 === user : entry.users.has(user)) return rank;
  }
  return floor;
};

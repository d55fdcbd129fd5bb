import { UserSet } from './group-membership/user-set';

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
 * The highest rank that some grants give each user, laid out so that asking touches little memory: the users of small
 * audiences in one short list, and large audiences by reference, as thousands of tables share them.
 */
export class RankTable {
  /** A user's number times four, plus their rank; the highest ranks first. */
  private readonly entries: number[] = [];
  private readonly sets: UserSet[] = [];
  private readonly ranks: number[] = [];

  constructor(grants: readonly Grant[]) {
    const small = grants.filter(({ users }) => users.size < SMALL_AUDIENCE);
    const unwieldy =
      grants.length - small.length > MOST_SETS || small.reduce((sum, { users }) => sum + users.size, 0) > MOST_ENTRIES;
    for (const { rank, users } of (unwieldy ? mergeByRank(grants) : grants).toSorted((a, b) => b.rank - a.rank)) {
      if (users.size < SMALL_AUDIENCE) for (const user of users.numbers) this.entries.push(user * 4 + rank);
      else if (!this.sets.includes(users)) {
        this.sets.push(users);
        this.ranks.push(rank);
      }
    }
  }

  /** The user's rank, or `floor` if that is higher. */
  rankOf(user: number, floor: number): number {
    const { entries, sets, ranks } = this;
    let best = floor;
    for (let i = 0; i < entries.length; i++) {
      const entry = entries[i] ?? 0;
      if (entry >> 2 !== user) continue;
      best = Math.max(best, entry & 3);
      break;
    }
    for (let i = 0; i < sets.length && (ranks[i] ?? 0) > best; i++) if (sets[i]?.has(user)) return ranks[i] ?? 0;
    return best;
  }
}

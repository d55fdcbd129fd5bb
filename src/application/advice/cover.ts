import type { UserSet } from '../../projections/group-membership/user-set';

const WORTH_REMEMBERING = 32;
/** How many users the remembered remainders may hold together. */
const MEMORY = 8_000_000;

/** Tells whether sets of users cover another. Records differ far less than they are many, so each step is remembered. */
export class Cover {
  private readonly remainders = new Map<UserSet, Map<UserSet, UserSet>>();
  private remembered = 0;

  /** @param others is best given with the largest first. */
  isCovered(users: UserSet, others: readonly UserSet[]): boolean {
    // Most sets that are not covered show it in any one user, and the last is the least likely to be a boss.
    const last = users.numbers.at(-1);
    if (last !== undefined && !others.some((other) => other.has(last))) return false;
    let rest = users;
    for (const other of others) if ((rest = this.without(rest, other)).size === 0) break;
    return rest.size === 0;
  }

  private without(users: UserSet, other: UserSet): UserSet {
    const known = this.remainders.get(users)?.get(other);
    if (known) return known;
    const rest = users.filter((user) => !other.has(user));
    if (users.size < WORTH_REMEMBERING) return rest;
    if ((this.remembered += rest.size + 64) > MEMORY) {
      this.remainders.clear();
      this.remembered = 0;
    }
    this.remainders.set(users, (this.remainders.get(users) ?? new Map<UserSet, UserSet>()).set(other, rest));
    return rest;
  }
}

import type { Facts } from '../../domain/facts';
import type { Shift } from '../../projections/access-history/comparison';
import type { RecordShift } from '../../projections/access-history/difference';

const LEADERS = 10;
const MOST_PENDING = 20_000;

export interface UserTally {
  readonly user: string;
  readonly records: number;
}

export interface Summary {
  /** The pairs whose level rises, and those whose level falls. */
  readonly gains: number;
  readonly losses: number;
  /** The users and the records that are in any such pair. */
  readonly users: number;
  readonly records: number;
  /** The ten users who gain on the most records, and the ten who lose on the most. */
  readonly largestGains: readonly UserTally[];
  readonly largestLosses: readonly UserTally[];
}

/** Counts changes without listing them: records that share a shift are tallied together. */
export const summarise = (facts: Facts, shifts: Iterable<RecordShift>): Summary => {
  const [gained, lost] = [new Map<number, number>(), new Map<number, number>()];
  const pending = new Map<Shift, number>();
  const tally = (): void => {
    for (const [{ users, before, after }, times] of pending) {
      users.forEach((user, index) => {
        const side = (after[index] ?? 0) > (before[index] ?? 0) ? gained : lost;
        side.set(user, (side.get(user) ?? 0) + times);
      });
    }
    pending.clear();
  };
  let records = 0;
  for (const { shift } of shifts) {
    records++;
    if (pending.set(shift, (pending.get(shift) ?? 0) + 1).size > MOST_PENDING) tally();
  }
  tally();
  const total = (side: Map<number, number>): number => [...side.values()].reduce((sum, count) => sum + count, 0);
  const leaders = (side: Map<number, number>): UserTally[] =>
    [...side]
      .sort(([userA, a], [userB, b]) => b - a || userA - userB)
      .slice(0, LEADERS)
      .map(([user, count]) => ({ user: facts.users.idOf(user), records: count }));
  const users = new Set([...gained.keys(), ...lost.keys()]).size;
  return {
    gains: total(gained),
    losses: total(lost),
    users,
    records,
    largestGains: leaders(gained),
    largestLosses: leaders(lost),
  };
};

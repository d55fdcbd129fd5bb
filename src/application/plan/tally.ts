import type { Shift } from '../../projections/access-history/comparison';

const MOST_PENDING = 20_000;

/** For each user by number, the records on which they gain and lose. Records that share a shift are added together. */
export class Tally {
  private readonly gained: number[] = [];
  private readonly lost: number[] = [];
  private readonly pending = new Map<Shift, number>();

  add(shift: Shift): void {
    if (this.pending.set(shift, (this.pending.get(shift) ?? 0) + 1).size > MOST_PENDING) this.totals();
  }

  totals(): { gained: readonly number[]; lost: readonly number[] } {
    const { gained, lost } = this;
    for (const [{ users, before, after }, times] of this.pending) {
      for (let index = 0; index < users.length; index++) {
        const user = users[index] ?? 0;
        while (gained.length <= user) for (const side of [gained, lost]) side.push(0);
        const side = (after[index] ?? 0) > (before[index] ?? 0) ? gained : lost;
        side[user] = (side[user] ?? 0) + times;
      }
    }
    this.pending.clear();
    return { gained, lost };
  }
}

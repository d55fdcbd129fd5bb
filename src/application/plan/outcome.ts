import { levelOfRank } from '../../domain/level';
import { difference, type PairFilter, type RecordShift } from '../../projections/access-history/difference';
import { recordsIn } from '../../projections/access/listing';
import { type Both, spanOf } from '../../projections/group-membership/changes';
import type { View } from '../../projections/view';
import type { AccessChange } from '../queries/changes';
import { summarise, type Summary } from './summary';

/** The change of access between two views. Nothing is worked out until it is asked for. */
export class Outcome {
  private counted: Summary | undefined;

  /** @param position is that of the earlier view. */
  constructor(
    readonly position: number,
    readonly views: Both<View>,
    readonly filter: PairFilter,
  ) {}

  summary(): Summary {
    return (this.counted ??= summarise(this));
  }

  *changes(): Generator<AccessChange> {
    for (const { record: number, shift } of this.shifts()) {
      const record = this.recordId(number);
      for (const [index, user] of shift.users.entries()) {
        const [before, after] = [levelOfRank(shift.before[index] ?? 0), levelOfRank(shift.after[index] ?? 0)];
        yield { user: this.userId(user), record, before, after };
      }
    }
  }

  /** Users and records have the numbers that the `after` view gives them. */
  shifts(): Iterable<RecordShift> {
    return difference(this.views, this.filter);
  }

  /** The records in scope that exist after, and did not before. */
  newRecords(): number[] {
    const [{ org: before }, after] = this.views;
    const { records } = after.org.facts;
    const written = (): Set<number> => new Set(records.written(spanOf([before, after.org])));
    return [...recordsIn(after, this.filter, written)].filter(
      (record) => records.exists(record, after.org.at) && !records.exists(record, before.at),
    );
  }

  userId(user: number): string {
    return this.views[1].org.facts.users.idOf(user);
  }

  recordId(record: number): string {
    return this.views[1].org.facts.records.ids.get(record);
  }
}

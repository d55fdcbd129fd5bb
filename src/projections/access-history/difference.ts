import { type RecordFilter, recordsIn } from '../access/listing';
import type { Both } from '../group-membership/changes';
import type { View } from '../view';
import { Comparison, type Shift } from './comparison';
import { touchedRecords } from './touched';

export interface PairFilter extends RecordFilter {
  readonly user?: string | undefined;
}

export interface RecordShift {
  readonly record: number;
  readonly shift: Shift;
}

/** Every change of access between two moments, record by record. Audits, plans and feeds are all this. */
export function* difference(views: Both<View>, filter: PairFilter): Generator<RecordShift> {
  const [before, after] = views;
  const { user } = filter;
  const comparison = new Comparison(user === undefined ? undefined : after.org.facts.users.numberOf(user));
  for (const record of recordsIn(after, filter, () => touchedRecords(views, user))) {
    const shift = comparison.shift(before.grounds(record), after.grounds(record));
    if (shift.users.length > 0) yield { record, shift };
  }
}

/** All access at one moment, as the difference from nothing. */
export function* allAccess(view: View, filter: RecordFilter): Generator<RecordShift> {
  const comparison = new Comparison();
  for (const record of recordsIn(view, filter)) yield { record, shift: comparison.shift([], view.grounds(record)) };
}

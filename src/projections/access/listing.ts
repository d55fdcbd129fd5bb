import type { User } from '../../domain/model';
import type { View } from '../view';
import { Reach } from './reach';
import type { RecordSet } from './record-set';

/** Narrows a question to one record or one object. */
export interface RecordFilter {
  readonly record?: number | undefined;
  readonly object?: string | undefined;
  /** Skips the records with a lower number, which is how a page goes on from the last. */
  readonly first?: number | undefined;
}

/** Those of the candidates, or of all records, that pass a filter. They come in order of number. */
export function* recordsIn(view: View, filter: RecordFilter, candidates?: () => Iterable<number>): Generator<number> {
  const { record, object, first = 1 } = filter;
  const { records } = view.org.facts;
  const source = record === undefined ? (candidates?.() ?? records.all(view.org.at, object, first)) : [record];
  for (const each of source)
    if (each >= first && (object === undefined || records.objectOf(each) === object)) yield each;
}

/** The records on which a user can have access. */
export const reachOfUser = (view: View, user: User): RecordSet => {
  const reach = new Reach(view);
  reach.principals(view.structure.membership.principalsOf([user.id]));
  for (const object of view.structure.objects.openTo(user).keys()) reach.object(object);
  reach.sharingSetOf(user);
  return reach.found;
};

const MISSES_TO_START = 8;
const MISSES_FOR_A_HIT = 8;

/**
 * The records on which a user has at least some rank, with the rank.
 *
 * For a user who sees much, trying records in order is the quickest way, and gives the first page at once. When that
 * misses too often, the rest comes from the indexes.
 */
export function* accessOfUser(
  view: View,
  user: User,
  filter: RecordFilter,
  least: number,
): Generator<[number, number]> {
  if (!user.active) return;
  const number = view.org.facts.users.numberOf(user.id);
  let patience = MISSES_TO_START;
  let first: number | undefined;
  for (const record of recordsIn(view, filter)) {
    if (patience-- === 0) {
      first = record;
      break;
    }
    const rank = view.rank(number, record);
    if (rank < least) continue;
    patience += MISSES_FOR_A_HIT;
    yield [record, rank];
  }
  if (first === undefined) return;
  for (const record of recordsIn(view, { ...filter, first }, () => reachOfUser(view, user))) {
    const rank = view.rank(number, record);
    if (rank >= least) yield [record, rank];
  }
}

import { type Level, levelOfRank, RANK } from '../../domain/level';
import type { Org } from '../../domain/org';
import { Numbered } from '../storage/values';
import { Candidates } from './candidates';
import type { Check } from './check';
import { NO_RECORD } from './expand';
import type { RecordSet } from './record-set';
import type { Revision } from './revision';
import { SOURCES } from './rule';
import { accessOn, type Shift, Shifts } from './shifts';

// Lists of records, and of who can open them.

/** Narrows a question to some users, records or objects, by id. An empty list lets nothing through. */
export interface Filter {
  readonly users?: readonly string[] | undefined;
  readonly records?: readonly string[] | undefined;
  readonly objects?: readonly string[] | undefined;
  /** Skips the records that come before this place, which is how a page goes on from the last. See `placeOf`. */
  readonly first?: number | undefined;
}

export interface AccessRow {
  readonly user: string;
  readonly record: string;
  readonly level: Level;
}

/** The item of a list that has just one, for which there is often a quicker way. */
export const sole = <T>(list: readonly T[] | undefined): T | undefined => (list?.length === 1 ? list[0] : undefined);

/** Those of the candidates, or of all records, that pass a filter. They come in order of number. */
export function* recordsIn(
  { facts, at }: Revision,
  filter: Filter,
  candidates?: () => Iterable<number>,
): Generator<number> {
  const { objects, first = 1 } = filter;
  const { records } = facts;
  const given = filter.records?.map((id) => records.ids.find(id)).sort((a, b) => a - b);
  for (const each of given ?? candidates?.() ?? records.all(at, sole(objects), first))
    if (each >= first && (objects?.includes(records.objectOf(each)) ?? true)) yield each;
}

/** The records on which any of these users can be granted anything. */
export const candidatesFor = (revision: Revision, users: readonly string[], into?: RecordSet): RecordSet =>
  users.reduce((found, user) => found.user(user), new Candidates(SOURCES, revision, into)).records;

/** Gives the check to use for now. A list asks again for each record, as commits may come between two of its rows. */
type Checker = () => Check;

const MISSES_TO_START = 8;
const MISSES_FOR_A_HIT = 8;

/**
 * Steps through the records on which a user has at least some rank.
 *
 * For a user who sees much, trying records in order is the quickest way, and gives the first page at once. When that
 * misses too often, the rest comes from a search for candidates.
 */
class UserCursor {
  record = (this.filter.first ?? 1) - 1;
  rank = 0;
  private readonly number = this.revision.facts.users.numberOf(this.user);
  private missesLeft = !this.filter.records && (this.filter.objects?.length ?? 1) === 1 ? MISSES_TO_START : 0;
  /** By class. Most of what a manager sees, they see through its owner, and then one look serves the whole class. */
  private readonly givesAll = new Numbered<boolean>();
  private candidates: Iterator<number> | undefined;

  constructor(
    private readonly revision: Revision,
    private readonly checker: Checker,
    private readonly user: string,
    private readonly filter: Filter,
    private readonly least: number,
  ) {}

  /** Moves to the next such record, and says whether there was one. */
  advance(): boolean {
    const { revision, filter } = this;
    for (; this.missesLeft > 0; this.missesLeft--) {
      const record = revision.facts.records.next(this.record, revision.at, sole(filter.objects));
      if (!record) return false;
      if (!this.try(record)) continue;
      this.missesLeft += MISSES_FOR_A_HIT;
      return true;
    }
    const first = Math.max(this.record + 1, filter.first ?? 1);
    this.candidates ??= recordsIn(revision, { ...filter, first }, () => candidatesFor(revision, [this.user]));
    for (let next = this.candidates.next(); !next.done; next = this.candidates.next())
      if (this.try(next.value)) return true;
    return false;
  }

  private try(record: number): boolean {
    this.record = record;
    const { checker, givesAll, number } = this;
    const shareClass = this.revision.classOf(record);
    // After a record on which the user has All, the next is likely to be one too.
    const isLikely = shareClass !== 0 && this.rank === RANK.All;
    const all =
      givesAll.get(shareClass) ??
      (isLikely && givesAll.set(shareClass, checker().rankByClass(number, shareClass) === RANK.All));
    this.rank = all ? RANK.All : checker().rank(number, record);
    return this.rank >= this.least;
  }
}

/** Each record's levels, as the difference from nothing. */
function* levelsByRecord(revision: Revision, filter: Filter): Generator<readonly [number, Shift]> {
  const { users } = filter;
  const shifts = new Shifts(users?.map((id) => revision.facts.users.numberOf(id)));
  for (const record of recordsIn(revision, filter, users && (() => candidatesFor(revision, users))))
    yield [record, shifts.between(NO_RECORD, accessOn(revision, record))];
}

/** The pairs that have at least a rank, by record and then by user. */
export function* accessRows(revision: Revision, checker: Checker, filter: Filter, least: number): Generator<AccessRow> {
  const { users, records } = revision.facts;
  const user = sole(filter.users);
  if (user !== undefined) {
    const idOf = records.ids.scanner();
    for (const cursor = new UserCursor(revision, checker, user, filter, least); cursor.advance();)
      yield { user, record: idOf(cursor.record), level: levelOfRank(cursor.rank) };
    return;
  }
  for (const [number, shift] of levelsByRecord(revision, filter)) {
    const record = records.ids.get(number);
    for (const [index, rank] of shift.after.entries())
      if (rank >= least) yield { user: users.idOf(shift.users[index] ?? 0), record, level: levelOfRank(rank) };
  }
}

/** How many rows that would be, without making them. */
export const countAccessRows = (revision: Revision, checker: Checker, filter: Filter, least: number): number => {
  const user = sole(filter.users);
  let count = 0;
  if (user !== undefined)
    for (const cursor = new UserCursor(revision, checker, user, filter, least); cursor.advance();) count++;
  else
    for (const [, { after }] of levelsByRecord(revision, filter)) for (const rank of after) if (rank >= least) count++;
  return count;
};

/** The objects of the records that a filter lets through; undefined if that is any. */
export const objectsIn = (org: Org, { records, objects }: Filter): readonly string[] | undefined =>
  records?.flatMap((id) => org.objectOfId(id) ?? []).filter((object) => objects?.includes(object) ?? true) ?? objects;

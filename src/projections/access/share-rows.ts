import { RowCause } from '../../domain/causes';
import { type Level, levelOfRank } from '../../domain/level';
import { memo, weakMemo } from '../../domain/memo';
import { EXPLICIT_SHARES, rowSets } from '../explicit-shares/table';
import type { RowChange } from '../group-membership/changes';
import { IMPLICIT_SHARES } from '../implicit-shares/table';
import { type Both, mapBoth } from '../state/state';
import { distinct, type Grant, type GrantSet } from './grants';
import type { Revision } from './revision';
import { highest } from './source';
import type { ShareTableName } from './sql-tables';

// The share tables as Salesforce would store them: a row for each record and grantee.

export interface ShareRow {
  readonly record: string;
  readonly principal: string;
  readonly level: Level;
  readonly cause: RowCause;
  readonly source: string | null;
  readonly bosses: boolean;
}

const RULES = { explicit: EXPLICIT_SHARES, implicit: IMPLICIT_SHARES, both: highest(EXPLICIT_SHARES, IMPLICIT_SHARES) };

/** What makes two rows of a record the same row: all but the level. */
const rowKey = ({ principal, cause, source, bosses }: Grant): string =>
  JSON.stringify([principal, cause, source, bosses]);

/** A record's rows, from one table or both. */
export const rowsOf = (revision: Revision, record: number, table?: ShareTableName): Grant[] =>
  distinct(
    rowSets(revision, RULES[table ?? 'both'], record).flatMap(({ grants }) => grants),
    rowKey,
  );

export const shareRow = (record: string, { principal, rank, cause, source, bosses }: Grant): ShareRow => {
  if (principal === null || !RowCause.is(cause)) throw new TypeError(`A grant by ${cause} is no share row`);
  return { record, principal, level: levelOfRank(rank), cause, source, bosses };
};

/** The rows of a record that differ between two moments, those that went first. */
export const rowChanges = (revisions: Both<Revision>, record: number, table?: ShareTableName): RowChange<Grant>[] => {
  const [was, is] = mapBoth(revisions, (revision) => rowsOf(revision, record, table));
  if (was.length === 0) return is.map((row) => ({ before: null, after: row }));
  const left = new Map(was.map((row) => [rowKey(row), row]));
  const changed: RowChange<Grant>[] = [];
  for (const row of is) {
    const key = rowKey(row);
    const earlier = left.get(key) ?? null;
    left.delete(key);
    if (earlier?.rank !== row.rank) changed.push({ before: earlier, after: row });
  }
  return [...Array.from(left.values(), (row) => ({ before: row, after: null })), ...changed];
};

type KeyOf = (cause: string) => (source: string | null) => (bosses: boolean) => (principal: string | null) => number;

/**
 * Counts the rows that differ between two moments, without making a row. Each set of rows is numbered once, as a list of
 * keys and ranks, however many records and moments it serves; comparing a record is then arithmetic.
 */
export class RowCounter {
  /** A number for each `rowKey`, found by its parts, as making the text took a tenth of the time. */
  private readonly keyOf: KeyOf = memo(() => memo(() => memo(() => memo(() => this.newKey()))));
  private readonly numbered = weakMemo(({ grants }: GrantSet) =>
    grants.map(({ cause, source, bosses, principal, rank }) => this.keyOf(cause)(source)(bosses)(principal) * 4 + rank),
  );
  /** By key, for the record in hand: the row's rank before, and after. All zero between records. */
  private readonly ranks: Both<number[]> = [[], []];

  changed(revisions: Both<Revision>, records: Iterable<number>): number {
    const [before, after] = this.ranks;
    let count = 0;
    for (const record of records) {
      const keys: number[] = [];
      this.note(rowSets(revisions[0], RULES.both, record), before, keys);
      this.note(rowSets(revisions[1], RULES.both, record), after, keys);
      for (const key of keys) {
        if (before[key] !== after[key]) count++;
        before[key] = after[key] = 0;
      }
    }
    return count;
  }

  private note(sets: readonly GrantSet[], ranks: number[], keys: number[]): void {
    for (const set of sets) {
      for (const row of this.numbered(set)) {
        const key = row >> 2;
        keys.push(key);
        ranks[key] = Math.max(ranks[key] ?? 0, row & 3);
      }
    }
  }

  private newKey(): number {
    for (const ranks of this.ranks) ranks.push(0);
    return this.ranks[0].length - 1;
  }
}

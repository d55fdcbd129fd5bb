import { RowCause } from '../../domain/causes';
import { type Level, levelOfRank } from '../../domain/level';
import { EXPLICIT_SHARES, rowSets } from '../explicit-shares/table';
import type { RowChange } from '../group-membership/changes';
import { IMPLICIT_SHARES } from '../implicit-shares/table';
import { type Both, mapBoth } from '../state/state';
import { memo, weakMemo } from '../storage/cached';
import type { Grant, GrantSet } from './grants';
import { expandsAlike } from './expand';
import type { RecordSet } from './record-set';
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

/** The records whose rows can differ between two moments. */
export interface TouchedRows {
  readonly records: RecordSet;
  /** Those of them on which only the implicit rows can. */
  readonly onlyImplicit: RecordSet;
}

const RULES = { explicit: EXPLICIT_SHARES, implicit: IMPLICIT_SHARES, both: highest(EXPLICIT_SHARES, IMPLICIT_SHARES) };

/** Two rows of a record are the same row if they agree in all but the level. */
const isSameRow = (a: Grant, b: Grant): boolean =>
  a.principal === b.principal && a.cause === b.cause && a.source === b.source && a.bosses === b.bosses;

/** Up to so many rows, looking through them all is quicker than keeping an index. */
const FEW_ROWS = 16;

/** The rows in some sets. Of those that are the same row it keeps the highest, at the place of the first. */
class RowList {
  readonly rows: Grant[] = [];
  private places: Map<Grant['principal'], number[]> | undefined = undefined;

  constructor(sets: readonly GrantSet[]) {
    if (sets.reduce((sum, { grants }) => sum + grants.length, 0) > FEW_ROWS) this.places = new Map();
    for (const { grants } of sets) for (const row of grants) this.add(row);
  }

  /** -1 if it has no such row. */
  placeOf(row: Grant): number {
    const { rows, places } = this;
    if (!places) return rows.findIndex((other) => isSameRow(row, other));
    return places.get(row.principal)?.find((place) => isSameRow(row, rows[place] ?? row)) ?? -1;
  }

  private add(row: Grant): void {
    const { rows, places } = this;
    const place = this.placeOf(row);
    if (place < 0) {
      if (places && !places.get(row.principal)?.push(rows.length)) places.set(row.principal, [rows.length]);
      rows.push(row);
    } else if (row.rank > (rows[place]?.rank ?? 0)) rows[place] = row;
  }
}

const rowList = (revision: Revision, record: number, table?: ShareTableName): RowList =>
  new RowList(rowSets(revision, RULES[table ?? 'both'], record));

/** A record's rows, from one table or both. */
export const rowsOf = (revision: Revision, record: number, table?: ShareTableName): Grant[] =>
  rowList(revision, record, table).rows;

export const shareRow = (record: string, { principal, rank, cause, source, bosses }: Grant): ShareRow => {
  if (principal === null || !RowCause.is(cause)) throw new TypeError(`A grant by ${cause} is no share row`);
  return { record, principal, level: levelOfRank(rank), cause, source, bosses };
};

/** The rows of a record that differ between two moments, those that went first. */
export const rowChanges = (revisions: Both<Revision>, record: number, table?: ShareTableName): RowChange<Grant>[] => {
  const [was, is] = mapBoth(revisions, (revision) => rowList(revision, record, table));
  const changes: RowChange<Grant>[] = [];
  for (const before of was.rows) if (is.placeOf(before) < 0) changes.push({ before, after: null });
  for (const after of is.rows) {
    const place = was.placeOf(after);
    const before = place < 0 ? null : (was.rows[place] ?? null);
    if (before?.rank !== after.rank) changes.push({ before, after });
  }
  return changes;
};

type KeyOf = (cause: string) => (source: string | null) => (bosses: boolean) => (principal: string | null) => number;

/**
 * Counts the rows that differ between two moments, without making a row. Each set of rows is numbered once, as a list of
 * keys and ranks, however many records and moments it serves; comparing a record is then arithmetic.
 */
export class RowCounter {
  /** A number for each row, found by its parts, as making a text of them took a tenth of the time. */
  private readonly keyOf: KeyOf = memo(() => memo(() => memo(() => memo(() => this.newKey()))));
  private readonly numbered = weakMemo(({ grants }: GrantSet) =>
    grants.map(({ cause, source, bosses, principal, rank }) => this.keyOf(cause)(source)(bosses)(principal) * 4 + rank),
  );
  /** By key, for the record in hand: the row's rank before, and after. All zero between records. */
  private readonly ranks: Both<number[]> = [[], []];

  changed(revisions: Both<Revision>, { records, onlyImplicit }: TouchedRows): number {
    const [before, after] = this.ranks;
    let count = 0;
    for (const record of records) {
      const keys: number[] = [];
      // A transfer leaves the account's implicit rows as they were, and its children's explicit ones.
      for (const table of onlyImplicit.has(record) ? [RULES.implicit] : [RULES.explicit, RULES.implicit]) {
        if (expandsAlike(revisions, table, record)) continue;
        this.note(rowSets(revisions[0], table, record), before, keys);
        this.note(rowSets(revisions[1], table, record), after, keys);
      }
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

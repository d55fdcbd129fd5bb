import { ACCOUNT_CHILDREN, levelOfRank } from '../../domain/level';
import { isLockedOut } from '../../domain/model';
import type { Principal } from '../../domain/principal';
import { Change } from '../access/candidates';
import type { Grant } from '../access/grants';
import type { Revision } from '../access/revision';
import { ACCESS, SOURCES } from '../access/rule';
import { rowChanges } from '../access/share-rows';
import { recordAccessView } from '../access/sql';
import {
  MEMBERSHIP,
  SHARE_TABLES,
  type ShareTableName,
  type SqlRow,
  type SqlTable,
  type SupportingTable,
} from '../access/sql-tables';
import { affectedPrincipals, memberChanges } from '../group-membership/changes';
import { type Both, mapBoth } from '../state/state';
import { FIRST_TICK } from '../storage/moment';
import type { View } from '../view';
import { touchedRows } from './touched';

// How the tables that sync keeps differ between two views.

const SUPPORTING = SOURCES.flatMap(({ sql }) => sql.tables ?? []);

export const TABLES: readonly SqlTable[] = [MEMBERSHIP, ...Object.values(SHARE_TABLES), ...SUPPORTING];
export const RECORD_ACCESS = recordAccessView(ACCESS);

export const SIDES = ['removed', 'added'] as const;
export type Side = (typeof SIDES)[number];

/** Rows to remove and rows to add. A row that changes is one of each. */
export class Delta {
  readonly removed = new Map<SqlTable, SqlRow[]>();
  readonly added = new Map<SqlTable, SqlRow[]>();
  size = 0;

  note(side: Side, table: SqlTable, row: SqlRow): void {
    if (!this[side].get(table)?.push(row)) this[side].set(table, [row]);
    this.size++;
  }
}

/** The things whose rows are to be compared, each once. It is plain data, so that it can go to another thread. */
export interface TableScope {
  /** Their places, in ascending order. */
  readonly records: Int32Array;
  /** For each of them, 1 if only its implicit rows can differ. */
  readonly onlyImplicit: Uint8Array;
  readonly principals: readonly Principal[];
  readonly users: readonly string[];
  readonly objects: readonly string[];
}

/** A part of a scope. Its name says which things it can hold, and so means the same after a restart. */
export interface Chunk extends TableScope {
  readonly name: string;
}

const BUILT_IN = ['Account', ...ACCOUNT_CHILDREN];

/** Whether it is position 0, for which the tables are empty. */
const isInitial = ({ at }: Revision): boolean => at.tick === FIRST_TICK;

/** All whose rows can differ, found from what was written in between. */
export const scopeOf = (views: Both<View>): TableScope => {
  const revisions = mapBoth(views, ({ revision }) => revision);
  const change = new Change(SOURCES, revisions, () => false);
  const { facts, span, states } = change;
  const touched = (what: 'touchedUsers' | 'touchedObjects'): string[] =>
    SOURCES.flatMap(({ sql }) => sql[what]?.(change) ?? []);
  const rows = states[0].countRecords() === 0 ? undefined : touchedRows(revisions);
  const records = Int32Array.from(rows?.records ?? facts.records.all(states[1].at));
  return {
    records,
    onlyImplicit: new Uint8Array(records.length).map((_, index) =>
      rows?.onlyImplicit.has(records[index] ?? 0) ? 1 : 0,
    ),
    principals: [...affectedPrincipals(mapBoth(revisions, ({ structure }) => structure.membership))].sort(),
    users: [...new Set([...facts.users.written(span), ...touched('touchedUsers')])],
    // The built-in objects are there at position 0, but their rows are not.
    objects: [
      ...new Set([
        ...(isInitial(revisions[0]) ? BUILT_IN : []),
        ...facts.objects.written(span),
        ...touched('touchedObjects'),
      ]),
    ],
  };
};

const NO_SCOPE: TableScope = {
  records: new Int32Array(0),
  onlyImplicit: new Uint8Array(0),
  principals: [],
  users: [],
  objects: [],
};

/** Records go by ranges of their places, which the log fixes, and principals by their bucket. */
export const chunksOf = (
  scope: TableScope,
  recordsPerChunk: number,
  bucketOf: (principal: Principal) => string,
): Chunk[] => {
  const { records, onlyImplicit, principals, users, objects } = scope;
  const chunks: Chunk[] = [];
  const rangeAt = (index: number): number => Math.floor((records[index] ?? 0) / recordsPerChunk);
  for (let start = 0, end = 1; start < records.length; end++) {
    if (end < records.length && rangeAt(end) === rangeAt(start)) continue;
    const part = { records: records.slice(start, end), onlyImplicit: onlyImplicit.slice(start, end) };
    chunks.push({ ...NO_SCOPE, name: `records ${rangeAt(start)}`, ...part });
    start = end;
  }
  const buckets = new Map<string, Principal[]>();
  for (const principal of principals) {
    const name = `principals ${bucketOf(principal)}`;
    if (!buckets.get(name)?.push(principal)) buckets.set(name, [principal]);
  }
  for (const [name, bucket] of buckets) chunks.push({ ...NO_SCOPE, name, principals: bucket });
  return [...chunks, { ...NO_SCOPE, name: 'users and objects', users, objects }];
};

const byKey = (rows: readonly SqlRow[]): Map<string, SqlRow> => new Map(rows.map((row) => [JSON.stringify(row), row]));

const compareSupporting = (
  delta: Delta,
  revisions: Both<Revision>,
  rowsOf: (table: SupportingTable, revision: Revision) => SqlRow[] | undefined,
): void => {
  for (const table of SUPPORTING) {
    const [before = [], after = []] = mapBoth(revisions, (revision) => rowsOf(table, revision));
    if (before.length + after.length === 0) continue;
    const [was, is] = [byKey(before), byKey(after)];
    for (const [key, row] of was) if (!is.has(key)) delta.note('removed', table, row);
    for (const [key, row] of is) if (!was.has(key)) delta.note('added', table, row);
  }
};

const compareMembers = (delta: Delta, revisions: Both<Revision>, principal: Principal): void => {
  const { users } = revisions[1].facts;
  for (const { user, before, after } of memberChanges(
    mapBoth(revisions, ({ structure }) => structure.membership),
    principal,
  )) {
    if (before !== null) delta.note('removed', MEMBERSHIP, [principal, users.idOf(user), before]);
    if (after !== null) delta.note('added', MEMBERSHIP, [principal, users.idOf(user), after]);
  }
};

const compareShares = (delta: Delta, revisions: Both<Revision>, record: number, name: ShareTableName): void => {
  const changes = rowChanges(revisions, record, name);
  if (changes.length === 0) return;
  const { records } = revisions[1].facts;
  const [id, object] = [records.ids.get(record), records.objectOf(record)];
  const valuesOf = (row: Grant): SqlRow => [
    id,
    object,
    row.principal,
    levelOfRank(row.rank),
    row.cause,
    row.source,
    row.bosses,
  ];
  for (const { before, after } of changes) {
    if (before) delta.note('removed', SHARE_TABLES[name], valuesOf(before));
    if (after) delta.note('added', SHARE_TABLES[name], valuesOf(after));
  }
};

const compareRecord = (delta: Delta, revisions: Both<Revision>, record: number, onlyImplicit: boolean): void => {
  compareShares(delta, revisions, record, 'implicit');
  if (onlyImplicit) return;
  compareShares(delta, revisions, record, 'explicit');
  compareSupporting(delta, revisions, ({ ofRecord }, revision) => {
    const kind = ofRecord && revision.kindOf(record);
    return kind && ofRecord(revision, record, kind);
  });
};

/**
 * How the rows of a scope differ, in pieces of about `size` rows. Only the last piece has fewer, so a first piece that
 * does is the whole difference.
 */
export function* deltasOf(views: Both<View>, scope: TableScope, size: number): Generator<Delta> {
  const revisions = mapBoth(views, ({ revision }) => revision);
  let delta = new Delta();
  function* each<S>(subjects: Iterable<S>, visit: (subject: S) => void): Generator<Delta> {
    for (const subject of subjects) {
      visit(subject);
      if (delta.size < size) continue;
      yield delta;
      delta = new Delta();
    }
  }
  yield* each(scope.objects, (id) =>
    compareSupporting(delta, revisions, ({ ofObject }, revision) => {
      const object = revision.state.object(id);
      return object && !isInitial(revision) ? ofObject?.(revision, object) : undefined;
    }),
  );
  yield* each(scope.users, (id) =>
    compareSupporting(delta, revisions, ({ ofUser }, revision) => {
      const user = revision.state.user(id);
      return user && !isLockedOut(user) ? ofUser?.(revision, user) : undefined;
    }),
  );
  yield* each(scope.principals, (principal) => compareMembers(delta, revisions, principal));
  yield* each(scope.records.entries(), ([index, record]) =>
    compareRecord(delta, revisions, record, scope.onlyImplicit[index] === 1),
  );
  yield delta;
}

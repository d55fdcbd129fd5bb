import { CLEARED } from './columns';
import type { Wave } from './lanes';
import { type Cell, type LoaderRow, Unknown } from './loader-row';
import { packageOf } from './metadata';
import type { Task } from './task';

/** One job for the Bulk API or Data Loader, one deployment, or steps to take by hand. */
export interface LoaderFile {
  /** The files of a lane run in the order of their names. */
  readonly name: string;
  readonly wave: number;
  readonly lane: number;
  readonly object: string;
  readonly operation: LoaderRow['operation'];
  readonly columns: readonly string[];
  readonly rows: readonly Readonly<Record<string, Cell>>[];
  /** The columns with cells to fill in, and where their values are to be had. The column `X of` says whose Id `X` needs. */
  readonly needs?: readonly { readonly column: string; readonly from: string }[];
  /** For a deletion that lacks only its Ids, the SOQL that gives them. */
  readonly query?: string;
  /** The same changes as files to deploy, by their paths. */
  readonly metadata?: Readonly<Record<string, string>>;
  /** For new records or users, each row's id in the changes. */
  readonly creates?: readonly string[];
  readonly notes?: readonly string[];
}

/** So many conditions fit in the 100,000 characters of a query. */
const MOST_SOUGHT = 400;

const unknownsOf = ({ cells }: LoaderRow): Unknown[] => Object.values(cells).filter((cell) => cell instanceof Unknown);

/** Rows that can be loaded as they are never share a job with those that can't. */
const stateOf = (row: LoaderRow, unknowns = unknownsOf(row)): 'metadata' | 'whole' | 'sought' | 'incomplete' => {
  if (row.component) return 'metadata';
  if (unknowns.length === 0) return 'whole';
  return row.isSought === true && unknowns.length === 1 ? 'sought' : 'incomplete';
};

/** A job has one object and one operation. A row joins the last job of its kind, unless it depends on a later one. */
const jobsOf = (lane: readonly Task[]): LoaderRow[][] => {
  const jobs: LoaderRow[][] = [];
  const lastOfKind = new Map<string, number>();
  const [written, touched, claimed] = [new Map<string, number>(), new Map<string, number>(), new Map<string, number>()];
  for (const { footprint, rows } of lane) {
    let earliest = 0;
    for (const key of footprint.reads) earliest = Math.max(earliest, written.get(key) ?? 0);
    for (const key of footprint.writes) earliest = Math.max(earliest, touched.get(key) ?? 0);
    let latest = earliest;
    for (const row of rows) {
      const unknowns = unknownsOf(row);
      const state = stateOf(row, unknowns);
      const awaited = state === 'metadata' ? [] : unknowns.flatMap(({ made }) => made ?? []);
      const least = [...(row.follows ?? []), ...awaited].reduce(
        (most, key) => Math.max(most, (claimed.get(key) ?? -1) + 1),
        earliest,
      );
      const kind = `${row.operation} ${row.object} ${state}`;
      const known = lastOfKind.get(kind) ?? -1;
      const isFull = state === 'sought' && jobs[known]?.length === MOST_SOUGHT;
      const job = known >= least && !isFull ? known : jobs.push([]) - 1;
      lastOfKind.set(kind, job);
      jobs[job]?.push(row);
      for (const key of row.claims ?? []) claimed.set(key, Math.max(job, claimed.get(key) ?? 0));
      latest = Math.max(latest, job);
    }
    for (const key of footprint.reads) touched.set(key, Math.max(latest, touched.get(key) ?? 0));
    for (const key of footprint.writes) for (const jobOf of [written, touched]) jobOf.set(key, latest);
  }
  return jobs;
};

const tableOf = (job: readonly LoaderRow[]): Pick<LoaderFile, 'columns' | 'rows' | 'needs'> => {
  const needs = new Map<string, { column: string; from: string }>();
  const given = job.map(({ cells }) => {
    const row = new Map<string, Cell>();
    for (const [column, cell] of Object.entries(cells)) {
      if (cell instanceof Unknown) {
        needs.set(`${column} ${cell.from}`, { column, from: cell.from });
        row.set(column, '');
        if (cell.of) row.set(`${column} of`, cell.of);
      } else if (cell !== undefined) row.set(column, cell ?? CLEARED);
    }
    return row;
  });
  const columns = [...new Set(given.flatMap((cells) => [...cells.keys()]))];
  const rows = given.map((cells) => Object.fromEntries(columns.map((column) => [column, cells.get(column) ?? ''])));
  return { columns, rows, ...(needs.size > 0 && { needs: [...needs.values()] }) };
};

/** Its values are Ids and API names, which need no escaping. */
const queryOf = (object: string, rows: LoaderFile['rows']): string => {
  const conditions = rows.map((row) =>
    Object.entries(row)
      .flatMap(([column, cell]) => (cell === '' ? [] : `${column} = '${String(cell)}'`))
      .join(' AND '),
  );
  return `SELECT Id FROM ${object} WHERE (${conditions.join(')\n  OR (')})`;
};

/** Counted from 1, and padded so that names sort. */
const numbered = (index: number, among: readonly unknown[]): string =>
  String(index + 1).padStart(String(among.length).length, '0');

export function* loaderFiles(waves: readonly Wave[]): Generator<LoaderFile> {
  for (const [wave, lanes] of waves.entries()) {
    for (const [lane, tasks] of lanes.entries()) {
      const jobs = jobsOf(tasks);
      for (const [index, job] of jobs.entries()) {
        if (!job[0]) continue;
        const [{ object, operation }, state, table] = [job[0], stateOf(job[0]), tableOf(job)];
        const place = `wave-${numbered(wave, waves)}-lane-${numbered(lane, lanes)}-${numbered(index, jobs)}`;
        const creates = job.flatMap((row) => row.creates ?? []);
        const notes = [...new Set(job.flatMap(({ note }) => note ?? []))];
        yield {
          name: `${place}-${object.slice(0, 100)}-${operation}${table.needs ? '-incomplete' : ''}.csv`,
          ...{ wave: wave + 1, lane: lane + 1, object, operation, ...table },
          ...(state === 'sought' && { query: queryOf(object, table.rows) }),
          ...(state === 'metadata' && { metadata: packageOf(job.flatMap(({ component }) => component ?? [])) }),
          ...(creates.length > 0 && { creates }),
          ...(notes.length > 0 && { notes }),
        };
      }
    }
  }
}

import { escapeIdentifier, escapeLiteral } from 'pg';
import { StoreError } from '../../../application/errors';
import type { LineKind } from '../../../application/log/event-store';
import { FORMAT } from '../../../application/log/header';
import { noStore, notAStore, refuseNewer } from '../refusals';
import { firstStrayIn } from '../strays';
import type { PostgresServer, Session } from './server';

const DEFAULT_SCHEMA = 'sharelog';
const COLUMNS = { format: 'version', commits: 'position,hash,header', pages: 'position,kind,page,lines' };
const TABLES = Object.keys(COLUMNS);

// The header and the lines are text, since jsonb would not give back the bytes that were hashed.
const tablesIn = (schema: string): string => `
  CREATE TABLE ${schema}.format (version integer NOT NULL);
  CREATE TABLE ${schema}.commits (
    position bigint PRIMARY KEY,
    hash     text NOT NULL,
    header   text NOT NULL
  );
  CREATE TABLE ${schema}.pages (
    position bigint NOT NULL,
    kind     text NOT NULL CHECK (kind IN ('events', 'commands')),
    page     integer NOT NULL,
    lines    text NOT NULL,
    PRIMARY KEY (position, kind, page)
  );
  INSERT INTO ${schema}.format VALUES (${FORMAT});
`;

/** Whether the schema is yet to be made a store. Refuses one in which the tables' names mean something else. */
const isBlank = async (session: Session, schema: string, name: string): Promise<boolean> => {
  const tables = await session.query(
    `SELECT tablename, string_agg(attname, ',' ORDER BY attnum) AS columns
     FROM pg_tables JOIN pg_namespace n ON nspname = schemaname
       JOIN pg_class c ON relnamespace = n.oid AND relname = tablename
       LEFT JOIN pg_attribute ON attrelid = c.oid AND attnum > 0
     WHERE schemaname = $1 AND tablename = ANY ($2) GROUP BY tablename`,
    [schema, TABLES],
  );
  if (tables.length === 0) return true;
  const missing = TABLES.filter((table) => !tables.some(({ tablename }) => tablename === table));
  if (missing.length > 0) {
    const isOurs = tables.every(({ tablename, columns }) => Reflect.get(COLUMNS, String(tablename)) === columns);
    throw isOurs
      ? new StoreError('damaged', `${name} is damaged: it lacks the table ${missing.join(' and ')}`)
      : notAStore(name);
  }
  const [row] = await session.query(`SELECT * FROM ${escapeIdentifier(schema)}.format`);
  if (typeof row?.version !== 'number') throw notAStore(name);
  refuseNewer(name, row.version);
  return false;
};

/** Finds the log's schema, or makes it. Gives its name. */
export const openSchema = (server: PostgresServer, create: boolean): Promise<string> =>
  server.transaction(async (session) => {
    const { schema = DEFAULT_SCHEMA, url } = server;
    if (!(await isBlank(session, schema, url.name))) return schema;
    if (!create) throw noStore(url.name);

    // Of several nodes that start at once, one creates it.
    await session.query('SELECT pg_advisory_xact_lock(hashtext($1))', [`sharelog ${schema}`]);
    if (!(await isBlank(session, schema, url.name))) return schema;
    const [settings] = await session.query('SHOW server_encoding');
    const encoding = String(settings?.server_encoding);
    if (!['UTF8', 'SQL_ASCII'].includes(encoding))
      throw url.refusal(`the database's encoding is ${encoding}, which cannot hold every name; use UTF8`);
    // IF NOT EXISTS would need the right to create schemas, even of a user who was given this one.
    const existing = await session.query('SELECT FROM pg_namespace WHERE nspname = $1', [schema]);
    if (existing.length === 0) await session.query(`CREATE SCHEMA ${escapeIdentifier(schema)}`);
    await session.query(tablesIn(escapeIdentifier(schema)));
    return schema;
  });

export const COMMITS_PER_QUERY = 250;
export const PAGES_PER_QUERY = 16;

/** Lines of up to so many bytes come with their commit, so that a log of small commits takes few round trips. */
const SMALL = 16 * 1024;

export interface Statements extends Readonly<
  Record<'head' | 'hash' | 'commits' | 'pages' | 'firstStray' | 'lock', string>
> {
  prepare(idleMs: number): string;
  addCommits(rows: number): string;
  addPages(rows: number): string;
}

/** `($1, $2), ($3, $4)`. */
const placeholders = (rows: number, columns: number): string =>
  Array.from({ length: rows }, (_, row) => {
    return `(${Array.from({ length: columns }, (_, column) => `$${row * columns + column + 1}`).join(', ')})`;
  }).join(', ');

/** All that is asked of a log in a schema. It takes the rights SELECT and INSERT, and no others. */
export const statementsFor = (schema: string): Statements => {
  const commits = `${escapeIdentifier(schema)}.commits`;
  const pages = `${escapeIdentifier(schema)}.pages`;
  const linesIfSmall = (kind: LineKind): string => {
    const own = `FROM ${pages} p WHERE p.position = c.position AND kind = '${kind}'`;
    return `CASE WHEN (SELECT sum(octet_length(lines)) ${own}) <= ${SMALL}
            THEN (SELECT string_agg(lines, '' ORDER BY page) ${own}) END AS ${kind}`;
  };
  return {
    head: `SELECT position, hash FROM ${commits} ORDER BY position DESC LIMIT 1`,
    hash: `SELECT hash FROM ${commits} WHERE position = $1`,
    commits: `
      SELECT position, hash, header, ${linesIfSmall('events')}, ${linesIfSmall('commands')}
      FROM (SELECT * FROM ${commits} WHERE position > $1 ORDER BY position LIMIT ${COMMITS_PER_QUERY}) c
      ORDER BY position`,
    pages: `
      SELECT page, lines FROM ${pages} WHERE position = $1 AND kind = $2 AND page > $3::bigint
      ORDER BY page LIMIT ${PAGES_PER_QUERY}`,
    firstStray: firstStrayIn(commits, pages),
    // Writers queue here, in the order of asking. The primary key, and not this, keeps the log sound.
    lock: `SELECT pg_advisory_xact_lock(hashtext('sharelog writer'), hashtext(${escapeLiteral(schema)}))`,
    // An acknowledged commit is on disk, whatever the server's default. A writer that freezes is cut off, so that others
    // can go on. The notification goes out only if the transaction commits.
    prepare: (idleMs) => `
      SELECT set_config('synchronous_commit', replace(current_setting('synchronous_commit'), 'off', 'on'), true),
             set_config('idle_in_transaction_session_timeout', '${idleMs}', true),
             pg_notify(${escapeLiteral(schema)}, '')`,
    addCommits: (rows) =>
      `INSERT INTO ${commits} (position, hash, header) VALUES ${placeholders(rows, 3)} ON CONFLICT DO NOTHING`,
    addPages: (rows) => `INSERT INTO ${pages} (position, kind, page, lines) VALUES ${placeholders(rows, 4)}`,
  };
};

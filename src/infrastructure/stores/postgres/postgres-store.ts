import type * as TE from 'fp-ts/TaskEither';
import * as t from 'io-ts';
import { StoreError } from '../../../application/errors';
import { isNext } from '../../../application/log/appending';
import {
  type Chain,
  type EventStore,
  type Head,
  LINE_KINDS,
  type LineKind,
  type Pages,
  type StoredCommit,
  storeTask,
} from '../../../application/log/event-store';
import { NO_HASH } from '../../../application/log/header';
import { damaged } from '../../../application/log/reading';
import { inDoubt } from '../refusals';
import type { InTables } from '../strays';
import { every, persistently } from '../timeout';
import { Watch } from '../watch';
import { COMMITS_PER_QUERY, openSchema, PAGES_PER_QUERY, statementsFor } from './schema';
import { PostgresServer, type Session } from './server';

/** How many timeouts a writer may stand still in the middle of a commit. */
const FROZEN = 3;
const BATCH_BYTES = 256 * 1024;
const BATCH_ROWS = 2_000;

const SmallLines = t.union([t.string, t.null]);
const CommitRow = t.type({
  position: t.string,
  hash: t.string,
  header: t.string,
  events: SmallLines,
  commands: SmallLines,
});
const PageRow = t.type({ page: t.number, lines: t.string });

/** The rows of `pages` for some commits, in as few statements as keep each one small. */
async function* batchesOf(commits: Chain): AsyncGenerator<unknown[][]> {
  let [rows, bytes]: [unknown[][], number] = [[], 0];
  for (const commit of commits) {
    for (const kind of LINE_KINDS) {
      let page = 0;
      for await (const lines of commit[kind]) {
        rows.push([commit.position, kind, page++, lines]);
        if ((bytes += lines.length) < BATCH_BYTES && rows.length < BATCH_ROWS) continue;
        yield rows;
        [rows, bytes] = [[], 0];
      }
    }
  }
  if (rows.length > 0) yield rows;
}

/** A log in a schema of a PostgreSQL database. An append is one transaction, and its primary key decides a race. */
export class PostgresStore implements EventStore, InTables {
  readonly name = this.server.url.name;
  private readonly sql = statementsFor(this.schema);
  private readonly watch = new Watch((onHead, signal) => this.listen(onHead, signal));
  private readonly prepare = this.sql.prepare(Math.ceil(FROZEN * this.server.url.timeoutMs));
  /** Set while a transaction of `reserving` holds the writers' lock. */
  private isReserved = false;

  private constructor(
    private readonly server: PostgresServer,
    private readonly schema: string,
  ) {}

  static async open(location: string, create: boolean): Promise<PostgresStore> {
    const server = new PostgresServer(location, true);
    try {
      return new PostgresStore(server, await openSchema(server, create));
    } catch (error) {
      await server.close();
      throw error;
    }
  }

  head(): TE.TaskEither<StoreError, number> {
    return storeTask(async () => (await this.last(this.server)).position);
  }

  holds({ position, hash }: Head): TE.TaskEither<StoreError, boolean> {
    return storeTask(async () => (await this.server.query(this.sql.hash, [position]))[0]?.hash === hash);
  }

  async *read(after: number): AsyncGenerator<StoredCommit> {
    // No connection is held between batches, so a slow reader costs the server nothing.
    for (let last = after, more = true; more;) {
      const rows = await this.server.query(this.sql.commits, [last]);
      for (const row of rows) {
        if (!CommitRow.is(row)) throw damaged(last + 1, 'the commit is malformed');
        const position = (last = Number(row.position));
        const pages = (kind: LineKind): Pages => {
          const lines = row[kind];
          return lines === null ? { [Symbol.asyncIterator]: () => this.pages(position, kind) } : [Buffer.from(lines)];
        };
        yield { position, hash: row.hash, header: row.header, events: pages('events'), commands: pages('commands') };
      }
      more = rows.length === COMMITS_PER_QUERY;
    }
  }

  append(commit: StoredCommit): TE.TaskEither<StoreError, 'appended' | 'overtaken'> {
    return this.appendAll([commit]);
  }

  appendAll(commits: Chain): TE.TaskEither<StoreError, 'appended' | 'overtaken'> {
    const [first, last = first] = [commits[0], commits.at(-1)];
    return storeTask(async () => {
      // Once COMMIT has been sent, only the log can say what became of it, and appending again asks just that.
      let sent = false;
      const unsure = (error: unknown): boolean => sent && error instanceof StoreError && error.code === 'unavailable';
      const attempt = (): Promise<'appended' | 'overtaken'> =>
        this.server.transaction(async (session) => {
          if (await this.insert(session, commits)) {
            sent = true;
            return 'appended';
          }
          const [row] = await session.query(this.sql.hash, [last.position]);
          return row?.hash === last.hash ? 'appended' : 'overtaken';
        }, this.isReserved);
      return persistently(this.server.url.timeoutMs, attempt, unsure).catch((error: unknown) => {
        throw unsure(error) ? inDoubt(first.position, error, last.position) : error;
      });
    });
  }

  reserving(work: () => Promise<void>): TE.TaskEither<StoreError, void> {
    return storeTask(() =>
      this.server.transaction(async (session) => {
        await session.patiently((client) => client.query(`${this.prepare}; ${this.sql.lock}`));
        const done = new AbortController();
        // This shows the server that the writer is not frozen. Should it fail, the work goes on, as in any race.
        const alive = every(this.server.url.timeoutMs, () => session.query('SELECT 1'), done.signal).catch(
          () => undefined,
        );
        this.isReserved = true;
        try {
          await work();
        } finally {
          this.isReserved = false;
          done.abort();
          await alive;
        }
      }),
    );
  }

  waitForCommit(after: number, signal: AbortSignal): TE.TaskEither<StoreError, void> {
    return storeTask(() => this.watch.waitForCommit(after, signal));
  }

  async firstStray(): Promise<number | undefined> {
    const [row] = await this.server.query(this.sql.firstStray);
    return row?.position == null ? undefined : Number(row.position);
  }

  close(): TE.TaskEither<StoreError, void> {
    return storeTask(() => {
      this.watch.stop();
      return this.server.close();
    });
  }

  private async last(connection: Pick<Session, 'query'>): Promise<Head> {
    const [row] = await connection.query(this.sql.head);
    return row ? { position: Number(row.position), hash: String(row.hash) } : { position: 0, hash: NO_HASH };
  }

  private async *pages(position: number, kind: LineKind): AsyncGenerator<Buffer> {
    for (let last = Number.MIN_SAFE_INTEGER, more = true; more;) {
      const rows = await this.server.query(this.sql.pages, [position, kind, last]);
      for (const row of rows) {
        if (!PageRow.is(row)) throw damaged(position, `a page of its ${kind} is malformed`);
        last = row.page;
        yield Buffer.from(row.lines);
      }
      more = rows.length === PAGES_PER_QUERY;
    }
  }

  /** Returns whether the commits got their positions. */
  private async insert(session: Session, commits: Chain): Promise<boolean> {
    // This waits for any writer that is ahead, however large its commit.
    await session.patiently((client) =>
      client.query(this.isReserved ? this.prepare : `${this.prepare}; ${this.sql.lock}`),
    );
    if (!isNext(commits[0], await this.last(session))) return false;
    // An older sharelog takes no lock, so it is waited for here.
    const rows = commits.flatMap(({ position, hash, header }) => [position, hash, header]);
    const { rowCount } = await session.patiently((client) => client.query(this.sql.addCommits(commits.length), rows));
    if (rowCount !== commits.length) {
      await session.query('ROLLBACK; BEGIN');
      return false;
    }
    for await (const pages of batchesOf(commits)) await session.query(this.sql.addPages(pages.length), pages.flat());
    return true;
  }

  private listen(onHead: (position: number) => void, signal: AbortSignal): Promise<void> {
    // Anyone may notify any channel, so a notification is only a reason to look.
    return this.server.listen(this.schema, async () => onHead((await this.last(this.server)).position), signal);
  }
}

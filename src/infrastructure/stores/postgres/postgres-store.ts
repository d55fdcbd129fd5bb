import type * as TE from 'fp-ts/TaskEither';
import * as t from 'io-ts';
import { StoreError } from '../../../application/errors';
import { isNext } from '../../../application/log/appending';
import {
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
import { persistently } from '../timeout';
import { Watch } from '../watch';
import { COMMITS_PER_QUERY, openSchema, PAGES_PER_QUERY, statementsFor } from './schema';
import { PostgresServer, type Session } from './server';

/** How many timeouts a writer may stand still in the middle of a commit. */
const FROZEN = 3;

const SmallLines = t.union([t.string, t.null]);
const CommitRow = t.type({
  position: t.string,
  hash: t.string,
  header: t.string,
  events: SmallLines,
  commands: SmallLines,
});
const PageRow = t.type({ page: t.number, lines: t.string });

/** A log in a schema of a PostgreSQL database. A commit is one transaction, and its primary key decides a race. */
export class PostgresStore implements EventStore, InTables {
  readonly name = this.server.url.name;
  private readonly sql = statementsFor(this.schema);
  private readonly watch = new Watch((onHead, signal) => this.listen(onHead, signal));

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
    return storeTask(async () => {
      // Once COMMIT has been sent, only the log can say what became of it, and appending again asks just that.
      let sent = false;
      const unsure = (error: unknown): boolean => sent && error instanceof StoreError && error.code === 'unavailable';
      const attempt = (): Promise<'appended' | 'overtaken'> =>
        this.server.transaction(async (session) => {
          if (await this.insert(session, commit)) {
            sent = true;
            return 'appended';
          }
          const [row] = await session.query(this.sql.hash, [commit.position]);
          return row?.hash === commit.hash ? 'appended' : 'overtaken';
        });
      return persistently(this.server.url.timeoutMs, attempt, unsure).catch((error: unknown) => {
        throw unsure(error) ? inDoubt(commit.position, error) : error;
      });
    });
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

  /** Returns whether the commit got its position. */
  private async insert(session: Session, commit: StoredCommit): Promise<boolean> {
    const { position, hash, header } = commit;
    if (!isNext(commit, await this.last(session))) return false;
    await session.query(this.sql.prepare, [Math.ceil(FROZEN * this.server.url.timeoutMs)]);
    // This waits for any writer that is ahead with the same position, however large its commit.
    const { rowCount } = await session.patiently((client) =>
      client.query(this.sql.addCommit, [position, hash, header]),
    );
    if (rowCount === 0) return false;
    for (const kind of LINE_KINDS) {
      let page = 0;
      for await (const lines of commit[kind]) await session.query(this.sql.addPage, [position, kind, page++, lines]);
    }
    return true;
  }

  private listen(onHead: (position: number) => void, signal: AbortSignal): Promise<void> {
    // Anyone may notify any channel, so a notification is only a reason to look.
    return this.server.listen(this.schema, async () => onHead((await this.last(this.server)).position), signal);
  }
}

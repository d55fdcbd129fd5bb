import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type Database from 'better-sqlite3';
import * as E from 'fp-ts/Either';
import { pipe } from 'fp-ts/function';
import * as TE from 'fp-ts/TaskEither';
import * as t from 'io-ts';
import { orThrow, StoreError } from '../../../application/errors';
import { gathered, type GatheredCommit, isNext } from '../../../application/log/appending';
import {
  type Chain,
  type EventStore,
  type Head,
  LINE_KINDS,
  type LineKind,
  type StoredCommit,
  storeTask,
} from '../../../application/log/event-store';
import { NO_HASH } from '../../../application/log/header';
import { Notifier } from '../../../application/log/notifier';
import { Pace } from '../../../application/log/pace';
import { damaged } from '../../../application/log/reading';
import { firstStrayIn, type InTables } from '../strays';
import { beginWriting, commitLarge, openDatabase, type Opened, stampOf, storeError } from './database';

const COMMITS_PER_QUERY = 250;
const SMALL_COMMIT_BYTES = 8192;
const LARGE_COMMIT_BYTES = 8 * 1024 * 1024;
const POLL_MS = 50;

const CommitRow = t.type({ position: t.number, hash: t.string, header: t.string, small: t.unknown });
const PageRow = t.type({ page: t.number, lines: t.unknown });

type Statements = Record<'head' | 'hash' | 'commits' | 'nextPage' | 'addCommit' | 'addPage', Database.Statement>;

const statementsFor = (db: Database.Database): Statements => ({
  head: db.prepare('SELECT coalesce(max(position), 0) FROM commits').pluck(),
  hash: db.prepare('SELECT hash FROM commits WHERE position = ?').pluck(),
  // A small commit's events come with it, as queries of their own would cost more than folding them does.
  commits: db.prepare(`
      WITH events AS NOT MATERIALIZED (SELECT position, page, lines FROM pages WHERE kind = 'events')
      SELECT position, hash, header, (
        SELECT CAST(lines AS BLOB) FROM events
        WHERE position = commits.position AND page = 0 AND octet_length(lines) <= ${SMALL_COMMIT_BYTES}
          AND NOT EXISTS (SELECT 1 FROM events WHERE position = commits.position AND page <> 0)
      ) AS small
      FROM commits WHERE position > ? ORDER BY position LIMIT ?`),
  nextPage: db.prepare(
    'SELECT page, CAST(lines AS BLOB) AS lines FROM pages WHERE position = ? AND kind = ? AND page > ? ORDER BY page LIMIT 1',
  ),
  addCommit: db.prepare('INSERT INTO commits (position, hash, header) VALUES (?, ?, ?)'),
  addPage: db.prepare('INSERT INTO pages (position, kind, page, lines) VALUES (?, ?, ?, CAST(? AS TEXT))'),
});

/** Whoever has the connection's one transaction. */
interface Writer {
  readonly db: Database.Database;
  isReserving: boolean;
}

/** The embedded store: one file, which several processes on one machine can share. */
export class SqliteStore implements EventStore, InTables {
  private readonly notifier = new Notifier();
  private readonly path = resolve(this.name);
  private file = this.fileAtPath();
  private sql = statementsFor(this.opened.db);
  private writer: Writer | undefined;

  private constructor(
    readonly name: string,
    private opened: Opened,
  ) {}

  static open(path: string, create: boolean): TE.TaskEither<StoreError, SqliteStore> {
    return TE.fromIOEither(() =>
      E.tryCatch(
        () => new SqliteStore(path, openDatabase(path, create)),
        (error) => storeError(path, error),
      ),
    );
  }

  head(): TE.TaskEither<StoreError, number> {
    return this.task(() => Number(this.current().head.get()));
  }

  holds({ position, hash }: Head): TE.TaskEither<StoreError, boolean> {
    return this.task(() => {
      const sql = this.current();
      // The open file would go on as if nothing had happened, and the new one cannot be opened safely beside it.
      if (this.file !== undefined && this.file !== (this.fileAtPath() ?? this.file))
        throw new StoreError(
          'damaged',
          `${this.name} was replaced while this process had it open; restart the process`,
        );
      return sql.hash.get(position) === hash;
    });
  }

  // eslint-disable-next-line @typescript-eslint/require-await -- the port is asynchronous; SQLite is not
  async *read(after: number): AsyncGenerator<StoredCommit> {
    // No statement stays open between batches, so a slow reader holds no lock.
    for (let last = after, more = true; more;) {
      const rows = this.guard(() => this.current().commits.all(last, COMMITS_PER_QUERY));
      for (const row of rows) {
        if (!CommitRow.is(row)) throw damaged(last + 1, 'the commit is malformed');
        const { position, hash, header, small } = row;
        const events = Buffer.isBuffer(small) ? [small] : this.pages(position, 'events');
        last = position;
        yield { position, hash, header, events, commands: this.pages(position, 'commands') };
      }
      more = rows.length === COMMITS_PER_QUERY;
    }
  }

  append(commit: StoredCommit): TE.TaskEither<StoreError, 'appended' | 'overtaken'> {
    return this.appendAll([commit]);
  }

  appendAll([first, ...others]: Chain): TE.TaskEither<StoreError, 'appended' | 'overtaken'> {
    return pipe(
      // The pages come first, so that the lock is not held while their source takes its time.
      storeTask(async (): Promise<Chain<GatheredCommit>> => [
        await gathered(first),
        ...(await Promise.all(others.map(gathered))),
      ]),
      TE.flatMap((commits) => this.writing(({ db }) => this.insert(db, commits))),
      TE.tapIO(() => () => this.notifier.notify()),
    );
  }

  reserving(work: () => Promise<void>): TE.TaskEither<StoreError, void> {
    return this.writing((writer) => {
      writer.isReserving = true;
      return work();
    });
  }

  /** SQLite tells no process of another's writes, so this looks again and again. */
  waitForCommit(after: number, signal: AbortSignal): TE.TaskEither<StoreError, void> {
    return TE.tryCatch(
      () => this.notifier.until(() => Number(this.current().head.get()) > after, signal, POLL_MS),
      (error) => storeError(this.name, error),
    );
  }

  async firstStray(): Promise<number | undefined> {
    const position = await orThrow(
      this.task(() => this.opened.db.prepare(firstStrayIn('commits', 'pages')).pluck().get()),
    );
    return position === null ? undefined : Number(position);
  }

  close(): TE.TaskEither<StoreError, void> {
    return this.task(() => void this.opened.db.close());
  }

  /** Runs work in a transaction, which is rolled back unless the work commits it. It takes over one that is reserved. */
  private writing<A>(work: (writer: Writer) => Promise<A>): TE.TaskEither<StoreError, A> {
    return TE.tryCatch(
      async () => {
        while (this.writer?.isReserving === false) await sleep(1);
        const { db } = this.opened;
        const writer: Writer = (this.writer = { db, isReserving: false });
        try {
          if (!db.inTransaction) await beginWriting(db);
          return await work(writer);
        } finally {
          if (this.writer === writer) {
            this.writer = undefined;
            if (db.inTransaction) db.exec('ROLLBACK');
          }
        }
      },
      (error) => storeError(this.name, error),
    );
  }

  private async insert(db: Database.Database, commits: Chain<GatheredCommit>): Promise<'appended' | 'overtaken'> {
    const { sql } = this;
    const [first, last = first] = [commits[0], commits.at(-1)];
    const head = Number(sql.head.get());
    if (!isNext(first, { position: head, hash: head === 0 ? NO_HASH : String(sql.hash.get(head)) }))
      return sql.hash.get(last.position) === last.hash ? 'appended' : 'overtaken';
    const pace = new Pace();
    let bytes = 0;
    for (const commit of commits) {
      for (const kind of LINE_KINDS) {
        for (const [page, lines] of commit[kind].entries()) {
          sql.addPage.run(commit.position, kind, page, lines);
          bytes += lines.length;
          if (pace.isDue) await pace.rest();
        }
      }
    }
    // Readers share this connection, and find a commit by its row here. So these rows come last, with no pause.
    const commit = (): void => {
      for (const { position, hash, header } of commits) sql.addCommit.run(position, hash, header);
      db.exec('COMMIT');
    };
    if (bytes < LARGE_COMMIT_BYTES || db.memory || this.file !== this.fileAtPath()) commit();
    else await commitLarge(db, this.path, commit);
    return 'appended';
  }

  /** A copy is made anew once its original has changed. */
  private current(): Statements {
    const { db, copyOf } = this.opened;
    if (copyOf === undefined || copyOf === stampOf(this.path)) return this.sql;
    this.opened = openDatabase(this.path, false);
    [this.sql, this.file] = [statementsFor(this.opened.db), this.fileAtPath()];
    db.close();
    return this.sql;
  }

  private fileAtPath(): number | undefined {
    return statSync(this.path, { throwIfNoEntry: false })?.ino;
  }

  private pages(position: number, kind: LineKind): Iterable<Buffer> {
    const after = (page: number): unknown => this.guard(() => this.sql.nextPage.get(position, kind, page));
    return {
      *[Symbol.iterator]() {
        for (let row = after(-Infinity); PageRow.is(row) && Buffer.isBuffer(row.lines); row = after(row.page))
          yield row.lines;
      },
    };
  }

  private guard<A>(work: () => A): A {
    try {
      return work();
    } catch (error) {
      throw storeError(this.name, error);
    }
  }

  private task<A>(work: () => A): TE.TaskEither<StoreError, A> {
    return TE.fromIOEither(() => E.tryCatch(work, (error) => storeError(this.name, error)));
  }
}

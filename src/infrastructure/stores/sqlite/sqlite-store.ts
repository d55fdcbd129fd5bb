import type Database from 'better-sqlite3';
import * as E from 'fp-ts/Either';
import { pipe } from 'fp-ts/function';
import * as TE from 'fp-ts/TaskEither';
import * as t from 'io-ts';
import type { StoreError } from '../../../application/errors';
import { Bell } from '../../../application/log/bell';
import type { EventStore, Pages, StoredCommit } from '../../../application/log/event-store';
import { damaged } from '../../../application/log/reading';
import { openDatabase, storeError } from './database';

const COMMITS_PER_QUERY = 500;
const POLL_MS = 50;
const KINDS = ['events', 'commands'] as const;
type Kind = (typeof KINDS)[number];

const CommitRow = t.type({ position: t.number, hash: t.string, header: t.string });

const gather = async (pages: Pages): Promise<Buffer[]> => {
  const all: Buffer[] = [];
  for await (const page of pages) all.push(page);
  return all;
};

/** The embedded store: one file, which several processes on one machine can share. */
export class SqliteStore implements EventStore {
  private readonly bell = new Bell();
  private readonly sql = {
    head: this.db.prepare('SELECT coalesce(max(position), 0) FROM commits').pluck(),
    hash: this.db.prepare('SELECT hash FROM commits WHERE position = ?').pluck(),
    commits: this.db.prepare('SELECT position, hash, header FROM commits WHERE position > ? ORDER BY position LIMIT ?'),
    page: this.db.prepare('SELECT CAST(lines AS BLOB) FROM pages WHERE position = ? AND kind = ? AND page = ?').pluck(),
    addCommit: this.db.prepare('INSERT INTO commits (position, hash, header) VALUES (?, ?, ?)'),
    addPage: this.db.prepare('INSERT INTO pages (position, kind, page, lines) VALUES (?, ?, ?, CAST(? AS TEXT))'),
  };

  private readonly insert = this.db.transaction(
    ({ position, hash, header }: StoredCommit, pages: Record<Kind, Buffer[]>) => {
      if (this.sql.head.get() !== position - 1) return this.sql.hash.get(position) === hash ? 'appended' : 'overtaken';
      this.sql.addCommit.run(position, hash, header);
      for (const kind of KINDS) pages[kind].forEach((lines, page) => this.sql.addPage.run(position, kind, page, lines));
      return 'appended';
    },
  );

  private constructor(
    readonly name: string,
    private readonly db: Database.Database,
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
    return this.task(() => Number(this.sql.head.get()));
  }

  // eslint-disable-next-line @typescript-eslint/require-await -- the port is asynchronous; SQLite is not
  async *read(after: number): AsyncGenerator<StoredCommit> {
    // No statement stays open between batches, so a slow reader holds no lock.
    for (let last = after, more = true; more;) {
      const rows = this.guard(() => this.sql.commits.all(last, COMMITS_PER_QUERY));
      for (const row of rows) {
        if (!CommitRow.is(row)) throw damaged(last + 1, 'the commit is malformed');
        last = row.position;
        yield { ...row, events: this.pages(last, 'events'), commands: this.pages(last, 'commands') };
      }
      more = rows.length === COMMITS_PER_QUERY;
    }
  }

  append(commit: StoredCommit): TE.TaskEither<StoreError, 'appended' | 'overtaken'> {
    // A transaction cannot wait, so the pages come first.
    const pages = async (): Promise<Record<Kind, Buffer[]>> => ({
      events: await gather(commit.events),
      commands: await gather(commit.commands),
    });
    return pipe(
      TE.tryCatch(pages, (error) => storeError(this.name, error)),
      TE.flatMap((gathered) => this.task(() => this.insert.immediate(commit, gathered))),
      TE.tapIO(() => () => this.bell.ring()),
    );
  }

  /** SQLite tells no process of another's writes, so this looks again and again. */
  waitForCommit(after: number, signal: AbortSignal): TE.TaskEither<StoreError, void> {
    return TE.tryCatch(
      () => this.bell.until(() => Number(this.sql.head.get()) > after, signal, POLL_MS),
      (error) => storeError(this.name, error),
    );
  }

  close(): TE.TaskEither<StoreError, void> {
    return this.task(() => void this.db.close());
  }

  private pages(position: number, kind: Kind): Iterable<Buffer> {
    const fetch = (page: number): unknown => this.guard(() => this.sql.page.get(position, kind, page));
    return {
      *[Symbol.iterator]() {
        for (let page = 0, lines = fetch(0); Buffer.isBuffer(lines); lines = fetch(++page)) yield lines;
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

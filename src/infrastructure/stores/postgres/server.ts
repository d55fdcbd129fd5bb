import { DatabaseError, type PoolClient } from 'pg';
import { codeOf, messageOf, StoreError } from '../../../application/errors';
import { ServerUrl } from '../server-url';
import { every, within } from '../timeout';
import { Connections } from './connections';

const NO_SUCH_DATABASE = '3D000';
const READ_ONLY = '25006';
const NO_SUCH_TABLE_OR_COLUMN = ['42P01', '42703'];

export type Row = Readonly<Record<string, unknown>>;

/** One connection. Its failures are `StoreError`s. */
export interface Session {
  /** A statement that is answered within the timeout. */
  query(sql: string, values?: unknown[]): Promise<Row[]>;
  /** Work that takes as long as it takes, such as a COPY or a wait for a lock. It fails if the server stops answering. */
  patiently<A>(work: (client: PoolClient) => Promise<A>): Promise<A>;
}

const reasonOf = (error: unknown): string => {
  // Node.js tries each address of a host, and then gives all the failures under an empty message.
  const message = messageOf(error instanceof AggregateError ? error.errors[0] : error);
  if (codeOf(error) === READ_ONLY) return 'it takes no writes; if it is a standby, write to the primary';
  if (message.includes('client password must be'))
    return 'it asks for a password; give one in the URL or in PGPASSWORD';
  return message.includes('is not queryable') ? 'the connection was lost' : message;
};

/** The one way to reach PostgreSQL: nothing waits for ever, and no error holds the password. It connects on first use. */
export class PostgresServer {
  readonly url: ServerUrl;
  /** The URL's `schema`, if it names one. */
  readonly schema: string | undefined;
  private readonly connections: Connections;
  private closed: Promise<void> | undefined;

  /** @param shared says to use one pool with all others in this process whose URLs differ only in `schema`. */
  constructor(location: string, shared = false) {
    this.url = new ServerUrl(location);
    this.schema = this.url.take('schema');
    // PostgreSQL would cut a longer name short, and two logs could then meet in one schema.
    if (this.schema !== undefined && !/^[\w-]{1,63}$/.test(this.schema))
      throw this.url.refusal('schema must be 1 to 63 letters, digits, _ or -');
    this.connections = Connections.join(this.url, shared);
  }

  query(sql: string, values?: unknown[]): Promise<Row[]> {
    return this.session((session) => session.query(sql, values));
  }

  /** If the work fails, its connection is closed, which rolls back whatever it had begun. */
  async session<A>(work: (session: Session) => Promise<A>): Promise<A> {
    if (this.closed) throw this.url.unavailable(new Error('the store is closed'));
    const client = await this.guarded(() => this.connections.connect());
    try {
      const result = await work(this.sessionOn(client));
      client.release();
      return result;
    } catch (error) {
      client.release(true);
      throw error;
    }
  }

  /** @param isAwaited says that an open transaction waits for this one, which therefore must not queue behind others. */
  async transaction<A>(work: (session: Session) => Promise<A>, isAwaited = false): Promise<A> {
    const done = isAwaited ? undefined : await this.connections.roomForTransaction();
    return this.session(async (session) => {
      await session.query('BEGIN ISOLATION LEVEL READ COMMITTED');
      const result = await work(session);
      await session.query('COMMIT');
      return result;
    }).finally(done);
  }

  /** Looks at once, and then at each notification. It ends at the signal, and fails if the connection does. */
  listen(channel: string, look: () => Promise<void>, signal: AbortSignal): Promise<void> {
    return this.guarded(() => this.connections.listener.listen(channel, look, signal));
  }

  close(): Promise<void> {
    return (this.closed ??= this.connections.leave());
  }

  private sessionOn(client: PoolClient): Session {
    return {
      query: (sql, values) =>
        this.guarded(async () => (await within(this.url.timeoutMs, client.query<Row>(sql, values))).rows),
      patiently: (work) => this.guarded(() => this.whileAlive(work(client))),
    };
  }

  private async whileAlive<A>(work: Promise<A>): Promise<A> {
    const done = new AbortController();
    const heartbeat = every(this.url.timeoutMs, () => this.query('SELECT 1'), done.signal);
    return Promise.race([work, heartbeat.then(() => work)]).finally(() => done.abort());
  }

  private async guarded<A>(work: () => Promise<A>): Promise<A> {
    try {
      return await work();
    } catch (error) {
      if (error instanceof StoreError) throw error;
      if (error instanceof DatabaseError && error.code === NO_SUCH_DATABASE)
        throw new StoreError('missing', `${this.url.name}: ${error.message}; create the database first`);
      if (NO_SUCH_TABLE_OR_COLUMN.includes(codeOf(error)))
        throw new StoreError('damaged', `${this.url.name} is damaged: ${messageOf(error)}`);
      const silent = /connection timeout|timeout expired/.test(messageOf(error));
      throw this.url.unavailable(error, silent ? `no answer within ${this.url.timeoutMs / 1000} s` : reasonOf(error));
    }
  }
}

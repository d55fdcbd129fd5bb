import { existsSync } from 'node:fs';
import { Socket } from 'node:net';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { Pool, type PoolClient } from 'pg';
import { codeOf, messageOf } from '../../../application/errors';
import { sha256 } from '../../../application/log/header';
import type { ServerUrl } from '../server-url';
import { within } from '../timeout';
import { Listener } from './listener';

const MOST_CONNECTIONS = 12;
/** A transaction may wait long for a lock. The other connections are kept for the listener and for single statements. */
const MOST_TRANSACTIONS = 8;
const GOODBYE_MS = 500;
const ROOT_FILE = join(homedir(), '.postgresql', 'root.crt');
const NOT_AUTHORISED = '28000';

/** For each `sslmode`, those to give the driver in turn. `no-verify` is the driver's own. */
const SSL_MODES = new Map([
  ['allow', ['disable', 'require']],
  ['prefer', ['require', 'disable']],
  ...['disable', 'require', 'verify-ca', 'verify-full', 'no-verify'].map((mode): [string, string[]] => [mode, [mode]]),
]);

/** The ways to connect that psql would try. The driver alone takes `prefer` and `require` for `verify-full`. */
const connectionStrings = (url: ServerUrl): string[] => {
  const credentials = `${encodeURIComponent(url.user)}:${encodeURIComponent(url.password())}@`;
  const start = `postgres://${credentials === ':@' ? '' : credentials}${url.hosts}${url.path || '/'}?`;
  const [given, { PGSSLMODE, PGSSLROOTCERT, PGHOST }] = [url.parameters(), process.env];
  const sslmode = given.get('sslmode') ?? (given.has('ssl') ? undefined : PGSSLMODE);
  if (!sslmode) return [start + given.toString()];
  const isSocket = /^(\/|%2f)/i.test(given.get('host') ?? (url.hosts || (PGHOST ?? '')));
  const modes = SSL_MODES.get(sslmode);
  if (!modes) throw url.refusal(`sslmode must be one of ${[...SSL_MODES.keys()].join(', ')}`);
  const root = given.get('sslrootcert') ?? PGSSLROOTCERT ?? (existsSync(ROOT_FILE) ? ROOT_FILE : undefined);
  return (isSocket ? ['disable'] : modes).map((mode) => {
    const parameters = new URLSearchParams(given);
    parameters.delete('sslrootcert');
    // The system's authorities vouch for anyone's own name, so with them the name is always checked.
    const bySystem = root === 'system' || (!root && mode === 'verify-ca');
    if (root && !bySystem && mode !== 'disable') parameters.set('sslrootcert', root);
    parameters.set('sslmode', bySystem && mode !== 'disable' ? 'verify-full' : mode);
    parameters.set('uselibpqcompat', String(mode !== 'no-verify'));
    return start + parameters.toString();
  });
};

/** Whether the server might take a connection with the other choice of encryption. */
const isAboutEncryption = (error: unknown): boolean =>
  codeOf(error) === NOT_AUTHORISED || /SSL|certificate/.test(messageOf(error));

/** The open pools that logs share, by a hash of all that goes into a connection. */
const SHARED = new Map<string, Connections>();

/** A pool of connections to one database as one user. It connects on first use, and ends when its last user leaves. */
export class Connections {
  readonly listener = new Listener(() => this.connect(), this.timeoutMs);
  private users = 0;
  private transactions = 0;
  private readonly queue: (() => void)[] = [];
  private readonly sockets = new Set<Socket>();
  /** One for each way to connect, in the order to try them. */
  readonly #pools: Pool[];

  private constructor(
    ways: readonly string[],
    private readonly timeoutMs: number,
  ) {
    this.#pools = ways.map((connectionString) =>
      new Pool({
        connectionString,
        max: MOST_CONNECTIONS,
        fallback_application_name: 'sharelog',
        connectionTimeoutMillis: timeoutMs,
        keepAlive: true,
        keepAliveInitialDelayMillis: timeoutMs,
        allowExitOnIdle: true,
        stream: () => this.socket(),
      })
        // A broken connection fails its statement, or leaves the pool. Unheard, its event would also end the process.
        .on('error', () => undefined)
        .on('connect', (client) => client.on('error', () => undefined)),
    );
  }

  /** Each call needs one of `leave`. */
  static join(url: ServerUrl, shared: boolean): Connections {
    const ways = connectionStrings(url);
    // The driver fills in from the environment what a URL leaves out.
    const environment = Object.entries(process.env).filter(([name]) => name.startsWith('PG'));
    const key = sha256(JSON.stringify([ways, url.timeoutMs, environment]));
    const connections = (shared ? SHARED.get(key) : undefined) ?? new Connections(ways, url.timeoutMs);
    if (shared) SHARED.set(key, connections);
    connections.users++;
    return connections;
  }

  async leave(): Promise<void> {
    if (--this.users > 0) return;
    for (const [key, connections] of SHARED) if (connections === this) SHARED.delete(key);
    await within(GOODBYE_MS, Promise.all(this.#pools.map((pool) => pool.end()))).catch(() => undefined);
    for (const socket of this.sockets) socket.destroy();
  }

  async connect([pool, ...others] = this.#pools): Promise<PoolClient> {
    if (!pool) throw new TypeError('there is no way to connect');
    try {
      // A pool with a connection to spare has shown that its way works.
      return await (others.find(({ idleCount }) => idleCount > 0) ?? pool).connect();
    } catch (error) {
      if (others.length === 0 || !isAboutEncryption(error)) throw error;
      return this.connect(others);
    }
  }

  /** Resolves, in the order of asking, once there is room for another transaction. Call what it gives at its end. */
  async roomForTransaction(): Promise<() => void> {
    if (this.transactions++ >= MOST_TRANSACTIONS) await new Promise<void>((resume) => this.queue.push(resume));
    return () => {
      this.transactions--;
      this.queue.shift()?.();
    };
  }

  private socket(): Socket {
    const socket = new Socket().once('close', () => this.sockets.delete(socket));
    this.sockets.add(socket);
    return socket;
  }
}

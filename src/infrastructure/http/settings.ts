import { randomBytes } from 'node:crypto';
import { BlockList, isIP } from 'node:net';
import { decodeOrThrow } from '../../application/arguments';
import { QueryError } from '../../application/errors';
import { Staleness } from '../../application/log/following';
import { administrator, digestOf, type NamedToken, type Oidc, tokenFault } from './callers/credentials';
import { DEFAULT_LIMITS, type Limits } from './limits';

export const LOG_LEVELS = ['debug', 'info', 'warn', 'error', 'silent'] as const;
export const DEFAULT_PORT = 4780;

/** What injects the store's location, and the service's pino logger. All else is injected by its class. */
export const [STORE, LOGGER] = [Symbol('store'), Symbol('logger')];

export interface ServeOptions {
  /** Default: 127.0.0.1. Any address but loopback needs `tokens` or `oidc`. */
  readonly host?: string | undefined;
  /** Default: 4780. 0 picks a free one. */
  readonly port?: number | undefined;
  readonly tokens?: readonly NamedToken[] | undefined;
  readonly oidc?: Oidc | undefined;
  /** Where callers reach the service, if a proxy stands before it. It may have a path. */
  readonly publicUrl?: string | undefined;
  readonly limits?: { readonly [K in keyof Limits]?: number | undefined } | undefined;
  /** Answer 503 while this node may lack a commit that is older. Default: go on answering from what it has. */
  readonly maxStalenessSeconds?: number | undefined;
  /** Default: `info`. */
  readonly logLevel?: (typeof LOG_LEVELS)[number] | undefined;
  /** Takes the log, a line of JSON at a time. Default: standard error. */
  readonly logTo?: { write(line: string): unknown } | undefined;
}

export interface Service {
  readonly url: string;
  /** The administrator's token, if the service made one up because it was given no credential. */
  readonly token: string | undefined;
  /** Stops listening, ends the feeds, and lets the requests in progress finish. */
  close(): Promise<void>;
}

const LOOPBACK = new BlockList();
LOOPBACK.addSubnet('127.0.0.0', 8);
LOOPBACK.addAddress('::1', 'ipv6');

const isLoopback = (host: string): boolean =>
  host === 'localhost' || (isIP(host) > 0 && LOOPBACK.check(host, isIP(host) === 6 ? 'ipv6' : 'ipv4'));

const demand = (condition: boolean, message: string): void => {
  if (!condition) throw new QueryError('invalid', message);
};

const checkTokens = (tokens: readonly NamedToken[]): void => {
  const seen = new Map<string, string>();
  for (const entry of tokens) {
    const fault = tokenFault(entry);
    demand(fault === undefined, `the token of ${entry.name}: ${fault ?? ''}`);
    const digest = 'token' in entry ? digestOf(entry.token) : entry.sha256.toLowerCase();
    demand(!seen.has(digest), `${seen.get(digest) ?? ''} and ${entry.name} have the same token`);
    seen.set(digest, entry.name);
  }
};

const checkOidc = ({ jwks, issuer, audience }: Oidc): void => {
  demand(Boolean(jwks && issuer && audience), 'OIDC needs all three of a JWKS URL, an issuer and an audience');
  const { protocol = '', hostname = '' } = URL.canParse(jwks) ? new URL(jwks) : {};
  const isLocal = protocol === 'http:' && isLoopback(hostname.replace(/^\[|\]$/g, ''));
  demand(protocol === 'https:' || isLocal, 'the JWKS URL must be https, or http on loopback');
};

const pathOf = (publicUrl: string): string => {
  demand(
    /^https?:\/\/[^/]/.test(publicUrl) && URL.canParse(publicUrl),
    'the public URL must be a URL that starts with https://',
  );
  const { pathname, username, password } = new URL(publicUrl);
  const path = pathname.replace(/\/+$/, '');
  demand(
    !/[?#]/.test(publicUrl) && username + password === '' && !path.includes('//'),
    'the public URL may have a host, a port and a path, but no user, query, fragment or doubled slash',
  );
  return path;
};

const MOST: Limits = { bodyBytes: 2 ** 28, rate: 10 ** 9, workers: 64, workSeconds: 86_400 };

const limitsOf = (given: ServeOptions['limits']): Limits => {
  const one = (name: keyof Limits, what: string): number => {
    const value = given?.[name] ?? DEFAULT_LIMITS[name];
    demand(Number.isInteger(value) && value >= 1 && value <= MOST[name], `${what} must be from 1 to ${MOST[name]}`);
    return value;
  };
  return {
    bodyBytes: one('bodyBytes', 'the size of a body, in bytes,'),
    rate: one('rate', 'the rate limit'),
    workers: one('workers', 'the number of workers'),
    workSeconds: one('workSeconds', 'the time for long work'),
  };
};

/** Options, checked and with their defaults. Nothing has been opened yet when one is refused. */
export class Settings {
  readonly host = this.options.host ?? '127.0.0.1';
  readonly port = this.options.port ?? DEFAULT_PORT;
  readonly limits = limitsOf(this.options.limits);
  readonly publicUrl = this.options.publicUrl?.replace(/\/+$/, '');
  /** The public URL's path, or empty. */
  readonly prefix: string;
  /** The administrator's token, when no credential was given. */
  readonly madeUpToken: string | undefined;
  readonly tokens: readonly NamedToken[];

  constructor(readonly options: ServeOptions) {
    const { tokens = [], oidc, publicUrl } = options;
    demand(Number.isInteger(this.port) && this.port >= 0 && this.port <= 65_535, 'the port must be from 0 to 65535');
    this.prefix = publicUrl === undefined ? '' : pathOf(publicUrl);
    decodeOrThrow(Staleness, options.maxStalenessSeconds ?? Infinity, 'the bound on staleness');
    checkTokens(tokens);
    if (oidc) checkOidc(oidc);
    const hasCredentials = tokens.length > 0 || oidc !== undefined;
    demand(
      hasCredentials || isLoopback(this.host),
      `without a credential the service listens on loopback only; to listen on ${this.host}, set SHARELOG_TOKEN, named tokens or OIDC`,
    );
    this.madeUpToken = hasCredentials ? undefined : randomBytes(24).toString('base64url');
    this.tokens = this.madeUpToken === undefined ? tokens : [administrator(this.madeUpToken)];
  }

  /** What the caller puts before a route's path. */
  baseUrl({ protocol, host }: { readonly protocol: string; readonly host: string }): string {
    return this.publicUrl ?? `${protocol}://${host}`;
  }
}

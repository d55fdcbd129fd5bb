import { type Command, Option } from 'commander';
import { readJson } from '../../files/change-file';
import { diskFile, MEGABYTE, UnreadableFile } from '../../files/input-file';
import { administrator, isNamedToken, type NamedToken, tokenFault } from '../../http/callers/credentials';
import { DEFAULT_LIMITS } from '../../http/limits';
import { DEFAULT_PORT, LOG_LEVELS, type ServeOptions } from '../../http/settings';
import { choice, type StoreFlags, wholeNumber } from '../options';
import type { Io } from '../output/terminal';

export interface ServeFlags extends StoreFlags, Pick<ServeOptions, 'host' | 'port' | 'publicUrl' | 'logLevel'> {
  readonly tokens?: string;
  readonly oidcJwks?: string;
  readonly oidcIssuer?: string;
  readonly oidcAudience?: string;
  readonly maxBody?: number;
  readonly rateLimit?: number;
  readonly workers?: number;
  readonly workTimeout?: number;
}

const number = (flags: string, description: string, fallback: number): Option =>
  new Option(flags, `${description} (default: ${fallback})`).argParser(wholeNumber);

export const withAddressFlags = (command: Command): Command =>
  command
    .option('--host <host>', 'the address to listen on (default: 127.0.0.1)')
    .addOption(number('--port <port>', 'the port; 0 picks a free one', DEFAULT_PORT));

export const withServiceFlags = (command: Command): Command =>
  withAddressFlags(command)
    .option('--tokens <file>', 'a JSON list of {name, scopes, token or sha256}')
    .option('--oidc-jwks <url>', 'accept JWTs that are signed with these keys')
    .option('--oidc-issuer <issuer>', 'the iss that a JWT must have')
    .option('--oidc-audience <audience>', 'the aud that a JWT must have')
    .option('--public-url <url>', 'where callers reach the service, if through a proxy')
    .addOption(number('--max-body <MB>', 'the largest commit or change file', DEFAULT_LIMITS.bodyBytes / MEGABYTE))
    .addOption(number('--rate-limit <n>', 'requests a second from one caller', DEFAULT_LIMITS.rate))
    .addOption(number('--workers <n>', 'threads for lists, plans and advice', DEFAULT_LIMITS.workers))
    .addOption(number('--work-timeout <s>', 'seconds that such work may take', DEFAULT_LIMITS.workSeconds))
    .addOption(choice('--log-level <level>', 'what to log on standard error (default: info)', LOG_LEVELS));

const tokensIn = async (path: string): Promise<NamedToken[]> => {
  const entries = await readJson(await diskFile(path));
  if (!Array.isArray(entries) || entries.length === 0) throw new UnreadableFile(path, 'it must be a list of tokens');
  for (const [index, entry] of entries.entries()) {
    const fault = tokenFault(entry);
    if (fault !== undefined) throw new UnreadableFile(path, `entry ${index + 1}: ${fault}`);
  }
  return entries.filter(isNamedToken);
};

export const serveOptionsOf = async (flags: ServeFlags, { env, stderr }: Io): Promise<ServeOptions> => {
  const { host, port, publicUrl, logLevel, oidcJwks: jwks, oidcIssuer: issuer, oidcAudience: audience } = flags;
  // A secret that comes from a file often brings its line end along.
  const token = env.SHARELOG_TOKEN?.trim();
  const hasOidc = (jwks ?? issuer ?? audience) !== undefined;
  return {
    ...{ host, port, publicUrl, logLevel, logTo: stderr },
    tokens: [
      ...(token ? [administrator(token)] : []),
      ...(flags.tokens === undefined ? [] : await tokensIn(flags.tokens)),
    ],
    oidc: hasOidc ? { jwks: jwks ?? '', issuer: issuer ?? '', audience: audience ?? '' } : undefined,
    limits: {
      bodyBytes: flags.maxBody === undefined ? undefined : flags.maxBody * MEGABYTE,
      rate: flags.rateLimit,
      workers: flags.workers,
      workSeconds: flags.workTimeout,
    },
  };
};

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { type Command, Option } from 'commander';
import { commit } from '../../../application/commits/apply';
import { buildDemo, DEMO_CHANGE, DEMO_LIMIT } from '../../../application/generate/demo';
import { Engine } from '../../../application/log/engine';
import { MemoryStore } from '../../../application/log/memory-store';
import { check } from '../../../application/queries/check';
import { readJson } from '../../files/change-file';
import { diskFile, MEGABYTE, UnreadableFile } from '../../files/input-file';
import { administrator, isNamedToken, type NamedToken, tokenFault } from '../../http/callers/credentials';
import { DEFAULT_LIMITS } from '../../http/limits';
import { loadService } from '../../http/load-service';
import { DEFAULT_PORT, LOG_LEVELS, type ServeOptions, Settings } from '../../http/settings';
import { plain, shellWord } from '../../text';
import { choice, examples, type StoreFlags, storeOption, wholeNumber } from '../flags';
import { stopOnSignal } from '../output/interruption';
import type { Io } from '../output/terminal';
import type { Session, Subcommand } from '../session';
import { showAudit } from './history';
import { showPlan } from './plan';
import { showCheck } from './questions';

// The HTTP service, and the demo, which can be shown in it.

interface ServeFlags extends StoreFlags, Pick<ServeOptions, 'host' | 'port' | 'publicUrl' | 'logLevel'> {
  readonly tokens?: string;
  readonly oidcJwks?: string;
  readonly oidcIssuer?: string;
  readonly oidcAudience?: string;
  readonly maxBody?: number;
  readonly rateLimit?: number;
  readonly workers?: number;
  readonly workTimeout?: number;
  readonly maxStaleness?: number;
}

const number = (flags: string, description: string, fallback: number): Option =>
  new Option(flags, `${description} (default: ${fallback})`).argParser(wholeNumber);

const withAddressFlags = (command: Command): Command =>
  command
    .option('--host <host>', 'the address to listen on (default: 127.0.0.1)')
    .addOption(number('--port <port>', 'the port; 0 picks a free one', DEFAULT_PORT));

const withServiceFlags = (command: Command): Command =>
  withAddressFlags(command)
    .option('--tokens <file>', 'a JSON list of {name, scopes, token or sha256}')
    .option('--oidc-jwks <url>', 'accept JWTs that are signed with these keys')
    .option('--oidc-issuer <issuer>', 'the iss that a JWT must have')
    .option('--oidc-audience <audience>', 'the aud that a JWT must have')
    .option('--public-url <url>', 'where callers reach the service, if through a proxy')
    .addOption(number('--max-body <MB>', 'the largest commit or change file', DEFAULT_LIMITS.bodyBytes / MEGABYTE))
    .addOption(number('--rate-limit <n>', 'requests a second from one caller', DEFAULT_LIMITS.rate))
    .addOption(number('--workers <n>', 'threads for audits, plans and other long work', DEFAULT_LIMITS.workers))
    .addOption(number('--work-timeout <s>', 'seconds that such work may take', DEFAULT_LIMITS.workSeconds))
    .option('--max-staleness <s>', 'answer 503 while this node may lack an older commit (default: never)', wholeNumber)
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

const serveOptionsOf = async (flags: ServeFlags, { env, stderr }: Io): Promise<ServeOptions> => {
  const { host, port, publicUrl, logLevel, oidcJwks: jwks, oidcIssuer: issuer, oidcAudience: audience } = flags;
  // A secret that comes from a file often brings its line end along.
  const token = env.SHARELOG_TOKEN?.trim();
  const hasOidc = (jwks ?? issuer ?? audience) !== undefined;
  return {
    ...{ host, port, publicUrl, logLevel, logTo: stderr, maxStalenessSeconds: flags.maxStaleness },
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

const OPENERS: Readonly<Record<string, readonly [string, ...string[]]>> = {
  darwin: ['open'],
  win32: ['rundll32', 'url.dll,FileProtocolHandler'],
};

/** Opens a link for a person at a terminal. It has been printed too, so a failure needs no word. */
const showInBrowser = (link: string, { stdout, env }: Io): void => {
  if (!stdout.isTTY || env.CI || env.BROWSER === 'none') return;
  const desktop = (env.DISPLAY ?? env.WAYLAND_DISPLAY) ? 'xdg-open' : undefined;
  const [opener, ...flags] = env.BROWSER ? [env.BROWSER] : (OPENERS[process.platform] ?? [desktop]);
  if (opener === undefined) return;
  spawn(opener, [...flags, link], { stdio: 'ignore', detached: true })
    .on('error', () => undefined)
    .unref();
};

/** Serves until the process is told to stop. */
const serve = async (
  { terminal }: Session,
  engine: Engine,
  store: string,
  settings: Settings,
  { openBrowser = false } = {},
): Promise<void> => {
  const { startService } = loadService();
  const service = await startService(engine, store, settings);
  try {
    const stopped = once(stopOnSignal().signal, 'abort');
    const link = service.token === undefined ? service.url : `${service.url}/#token=${service.token}`;
    const state = engine.position === 0 ? 'which is empty' : `at position ${engine.position}`;
    await terminal.say(
      `Serving ${plain(engine.store.name)}, ${state}, on ${terminal.colors.cyan(link)}`,
      ...(service.token === undefined ? [] : ['The link holds an administrator’s token, made up for this run.']),
      ...(settings.publicUrl === undefined ? [] : [`Callers reach it at ${plain(settings.publicUrl)}`]),
    );
    if (openBrowser) showInBrowser(link, terminal.io);
    await stopped;
  } finally {
    await service.close();
  }
};

export const serveCommand: Subcommand = (command, session) =>
  withServiceFlags(command.addOption(storeOption()))
    .description('serve the HTTP API and the web console; SHARELOG_TOKEN sets the administrator’s token')
    .addHelpText('after', examples('serve', 'SHARELOG_TOKEN=… sharelog serve --host 0.0.0.0 --tokens tokens.json'))
    .action(async (flags: ServeFlags) => {
      const settings = new Settings(await serveOptionsOf(flags, session.terminal.io));
      await serve(session, await session.open(flags, { create: true }), session.locate(flags), settings);
    });

const tour = async (session: Session, engine: Engine, store: string): Promise<void> => {
  const { terminal } = session;
  const { bold, cyan } = terminal.colors;
  const format = 'table';
  const introduce = (question: string, command: string): Promise<void> =>
    terminal.say('', bold(`── ${question}`), cyan(plain(`$ ${command}${store}`)), '');

  await terminal.say(`A made-up company with ${engine.position} commits of history is in ${plain(engine.store.name)}.`);
  await introduce('Check: why can Marc open Acme?', 'sharelog check marc acme');
  await showCheck(terminal, session.answeredFrom(engine, {}), format, check(engine, 'marc', 'acme'));
  await introduce('Audit: who gained and lost Globex, when, and why?', 'sharelog audit --record globex');
  await showAudit(session, engine, { format, record: 'globex' });
  await introduce('Plan: what if Bob moved to the West?', `echo '${JSON.stringify(DEMO_CHANGE)}' | sharelog plan -`);
  await showPlan(terminal, engine, [{ name: 'the demo', read: () => [{ line: 1, value: DEMO_CHANGE }] }], { format });

  const copy = new Engine(new MemoryStore());
  await buildDemo(copy);
  await commit(copy, DEMO_LIMIT);
  await terminal.say(
    '',
    bold('── Limit: what if Frank were a contractor? This is tried on a copy; to make it so, run'),
    cyan(plain(`echo '${JSON.stringify(DEMO_LIMIT)}' | sharelog apply -${store}`)),
    cyan(plain(`sharelog check frank initech${store}`)),
    '',
  );
  await showCheck(terminal, session.answeredFrom(copy, {}), format, check(copy, 'frank', 'initech'));
};

export const demoCommand: Subcommand = (command, session) =>
  withAddressFlags(command.addOption(storeOption()))
    .description('build a small organisation with a history, and show a check, an audit, a plan and a limit')
    .option('--serve', 'show it in the web console instead')
    .addHelpText('after', examples('demo --store demo.db', 'demo --serve'))
    .action(async (flags: ServeFlags & { readonly serve?: boolean }) => {
      const settings = flags.serve ? new Settings(await serveOptionsOf(flags, session.terminal.io)) : undefined;
      const engine = await session.open(flags, { create: true });
      const { name } = engine.store;
      if (!(await buildDemo(engine)))
        session.terminal.fail(`${name} holds another organisation; give the demo its own, such as --store demo.db`, 1);
      else if (settings) await serve(session, engine, session.locate(flags), settings, { openBrowser: true });
      else await tour(session, engine, flags.store === undefined ? '' : ` --store ${shellWord(name)}`);
    });

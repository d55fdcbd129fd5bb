import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { Inject, Module, type OnApplicationShutdown, type Type } from '@nestjs/common';
import { APP_FILTER, NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import type { FastifyInstance } from 'fastify';
import { type Logger, pino, stdTimeFunctions } from 'pino';
import { codeOf, messageOf, QueryError } from '../../application/errors';
import { Engine } from '../../application/log/engine';
import { CallerController } from '../console/caller.controller';
import { DRAFT_ROUTES } from '../console/draft-routes';
import { PAGE_CONTROLLERS } from '../console/pages.controller';
import { CONSOLE_ROUTES } from '../console/routes';
import { ApiController } from './api/api.controller';
import { QUESTIONS } from './api/questions';
import { REHEARSALS } from './api/rehearsals';
import { REPORTS } from './api/reports';
import { AuthzenController, DISCOVERY } from './authzen/authzen.controller';
import { Authenticator } from './callers/authenticator';
import { FEED_CONTROLLERS, Feeds } from './feeds/feeds';
import { RECEIVE_MS, SHUTDOWN_MS } from './limits';
import { Metrics } from './operations/metrics';
import { OperationsController } from './operations/operations.controller';
import { Replica } from './replica';
import { Gate } from './routing/gate';
import { ProblemFilter, refuseUrl } from './routing/problem.filter';
import { serialise } from './routing/route';
import { LOGGER, type Service, Settings, STORE } from './settings';
import { controllerFor, Workers } from './work/workers';

const loggerFor = ({ options }: Settings): Logger =>
  pino(
    {
      level: options.logLevel ?? 'info',
      timestamp: stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
    },
    options.logTo ?? process.stderr,
  );

/** It is given the `Engine`, its `STORE` and the `Settings`. */
@Module({
  controllers: [
    ApiController,
    ...[...QUESTIONS, ...REPORTS, ...REHEARSALS, ...CONSOLE_ROUTES, ...DRAFT_ROUTES].map(controllerFor),
    ...FEED_CONTROLLERS,
    AuthzenController,
    OperationsController,
    CallerController,
    ...PAGE_CONTROLLERS,
  ],
  providers: [
    Authenticator,
    Gate,
    Workers,
    Feeds,
    Metrics,
    ProblemFilter,
    { provide: APP_FILTER, useExisting: ProblemFilter },
    { provide: LOGGER, useFactory: loggerFor, inject: [Settings] },
    {
      provide: Replica,
      useFactory: (engine: Engine, log: Logger, { options }: Settings) =>
        new Replica(engine, log, options.maxStalenessSeconds),
      inject: [Engine, LOGGER, Settings],
    },
  ],
})
class ServiceModule implements OnApplicationShutdown {
  @Inject(Replica) private readonly replica!: Replica;

  onApplicationShutdown(): Promise<void> {
    return this.replica.close();
  }
}

/**
 * A proxy may pass the public URL's path on or take it off, so a route answers with it and without. Discovery has that
 * path at its end instead, as AuthZEN asks.
 */
const withoutPrefix = (prefix: string) =>
  function (
    this: { hasRoute(route: { method: string; url: string }): boolean },
    { url = '/', method = 'GET' }: Pick<IncomingMessage, 'url' | 'method'>,
  ): string {
    const [path = ''] = url.split('?', 1);
    if (path === DISCOVERY + prefix) return DISCOVERY;
    if (!`${path}/`.startsWith(`${prefix}/`) || this.hasRoute({ method, url: path })) return url;
    return (path === prefix ? '/' : '') + url.slice(prefix.length);
  };

const SWEEP_MS = 25;

/** Gives a way to wait for the requests in progress, but not for connections that are only held open, and not for ever. */
const drainerOf = (server: Server): ((closing: Promise<void>) => Promise<void>) => {
  const sockets = new Set<Socket>();
  server.on('connection', (socket) => sockets.add(socket.once('close', () => sockets.delete(socket))));

  const closeIdle = (): void => {
    server.closeIdleConnections();
    // Browsers connect ahead of need, and Node.js counts a connection as idle only once it has carried a request.
    for (const socket of sockets) if (socket.bytesRead === 0) socket.destroy();
  };

  return async (closing) => {
    const sweep = setInterval(closeIdle, SWEEP_MS);
    const deadline = setTimeout(() => server.closeAllConnections(), SHUTDOWN_MS);
    await closing.finally(() => {
      clearInterval(sweep);
      clearTimeout(deadline);
    });
  };
};

const cannotListen = ({ host, port }: Settings, error: unknown): QueryError => {
  const isTaken = codeOf(error) === 'EADDRINUSE';
  const cause = isTaken ? 'the port is in use; give another, or 0 for a free one' : messageOf(error);
  return new QueryError('invalid', `cannot listen on ${host}:${port}: ${cause}`);
};

/** Serves an engine. `store` is where its log is, which the workers open for themselves. */
export const startService = async (
  engine: Engine,
  store: string,
  settings: Settings,
  controllers: readonly Type[] = [],
): Promise<Service & { readonly server: FastifyInstance }> => {
  const adapter = new FastifyAdapter({
    requestTimeout: RECEIVE_MS,
    return503OnClosing: false,
    frameworkErrors: (_error: unknown, _request: unknown, reply: { raw: ServerResponse }) => refuseUrl(reply.raw),
    rewriteUrl: settings.prefix === '' ? undefined : withoutPrefix(settings.prefix),
  });
  const providers = [
    { provide: Engine, useValue: engine },
    { provide: STORE, useValue: store },
    { provide: Settings, useValue: settings },
  ];
  const module = { module: ServiceModule, providers, controllers: [...controllers] };
  // eslint-disable-next-line @typescript-eslint/no-unsafe-class-instance-assignment -- Nest declares its options as a class
  const app = await NestFactory.create<NestFastifyApplication>(module, adapter, {
    logger: false,
    abortOnError: false,
    bodyParser: false,
  });

  // Nest adds the routes only at `init`, so the gate sees them all.
  const server = adapter.getInstance<FastifyInstance>();
  app.get(Metrics).observe(server);
  app.get(Gate).guard(server);
  server.setReplySerializer(serialise);
  // Each route reads its own body, and leaves a large one to a worker.
  server.removeAllContentTypeParsers();
  server.addContentTypeParser('*', { parseAs: 'buffer' }, (_, bytes, done) => done(null, bytes));

  const drain = drainerOf(server.server);
  await app.init();
  await app.get(Replica).follow();
  await app.listen(settings.port, settings.host).catch(async (error: unknown) => {
    await drain(app.close());
    throw cannotListen(settings, error);
  });
  const [url, log] = [await app.getUrl(), app.get<Logger>(LOGGER)];
  log.info({ url, store: engine.store.name, position: engine.position }, 'listening');
  let stopped: Promise<void> | undefined;
  const close = (): Promise<void> => (stopped ??= drain(app.close()).then(() => log.info('stopped')));
  return { url, token: settings.madeUpToken, close, server };
};

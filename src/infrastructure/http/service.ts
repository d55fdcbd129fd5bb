import type { Type } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import type { FastifyInstance } from 'fastify';
import { pino } from 'pino';
import type { Engine } from '../../application/engine';
import { Authenticator } from './callers/authenticator';
import { verifierFor } from './callers/oidc';
import { RECEIVE_MS } from './limits';
import { Replica } from './replica';
import { Gate } from './routing/gate';
import { serialise } from './routing/json';
import { ProblemFilter } from './routing/problem.filter';
import { ServiceModule } from './service.module';
import type { Settings } from './settings';
import { Workers } from './work/workers';

export interface Service {
  readonly url: string;
  /** The administrator's token, if the service made one up because it was given no credential. */
  readonly token: string | undefined;
  /** Stops listening, lets the requests in progress finish, and ends the feeds and the workers. */
  close(): Promise<void>;
}

/** Serves an engine. `store` is where its log is, which the workers open for themselves. */
export const startService = async (
  engine: Engine,
  store: string,
  settings: Settings,
  modules: readonly Type[] = [],
): Promise<Service & { readonly server: FastifyInstance }> => {
  const { limits, options } = settings;
  const log = pino({ level: options.logLevel ?? 'info' }, options.logTo ?? process.stderr);
  const replica = new Replica(engine, log);
  const workers = new Workers(store, engine, replica, limits);
  const authenticator = new Authenticator(settings.tokens, options.oidc && verifierFor(options.oidc, log));
  const gate = new Gate(authenticator, replica, limits);

  const adapter = new FastifyAdapter({ requestTimeout: RECEIVE_MS });
  const server = adapter.getInstance<FastifyInstance>();
  gate.guard(server);
  server.setReplySerializer(serialise);
  server.removeAllContentTypeParsers();
  server.addContentTypeParser('*', { parseAs: 'buffer' }, (_, bytes, done) => done(null, bytes));

  const module = ServiceModule.of([engine, replica, workers, gate, settings], modules);
  // eslint-disable-next-line @typescript-eslint/no-unsafe-class-instance-assignment -- Nest declares its options as a class
  const app = await NestFactory.create<NestFastifyApplication>(module, adapter, {
    logger: false,
    abortOnError: false,
    bodyParser: false,
  });
  app.useGlobalFilters(new ProblemFilter(log));
  await app.listen(settings.port, settings.host);
  replica.follow();
  const close = async (): Promise<void> => {
    await app.close();
    await Promise.all([workers.close(), replica.close()]);
  };
  return { url: await app.getUrl(), token: settings.madeUpToken, close, server };
};

import * as t from 'io-ts';
import { hasMethods, optionsOf, satisfying } from '../../application/arguments';
import { oneOf } from '../../domain/codecs/primitives';
import { shape } from '../../domain/codecs/shape';
import type { NamedToken } from '../http/callers/credentials';
import type { Limits } from '../http/limits';
import { loadService } from '../http/load-service';
import { type ServeOptions, type Service, Settings } from '../http/settings';
import { closeEngine, openEngine } from '../stores/open-engine';
import { textOf, valid } from './arguments';
import { OpenOptions } from './sharelog';

type Creating = Pick<OpenOptions, 'create'>;

/** The kinds of the options. `Settings` checks their values, and quotes no token. */
const Serving = optionsOf<ServeOptions & Creating>({
  create: OpenOptions.props.create,
  maxStalenessSeconds: t.number,
  host: t.string,
  port: t.number,
  tokens: satisfying<NamedToken[]>('a list of objects', t.array(t.UnknownRecord).is),
  oidc: shape({ jwks: t.string, issuer: t.string, audience: t.string }, {}),
  publicUrl: t.string,
  limits: optionsOf<Limits>({ bodyBytes: t.number, rate: t.number, workers: t.number, workSeconds: t.number }),
  logLevel: oneOf({ debug: null, info: null, warn: null, error: null, silent: null }),
  logTo: satisfying<{ write(): unknown }>('an object with write', (input) => hasMethods(input, 'write')),
});

/**
 * Starts the HTTP API and the console. It takes a store's location and not a `Sharelog`, because the threads that do
 * its long work open the store for themselves.
 */
export const serve = async (store: string, options: ServeOptions & Creating = {}): Promise<Service> => {
  const settings = new Settings(valid(Serving, options));
  const { startService } = loadService();
  const engine = await openEngine(textOf(store, 'the store'), options.create ?? false);
  const service = await startService(engine, store, settings).catch(async (error: unknown) => {
    await closeEngine(engine);
    throw error;
  });
  let closed: Promise<void> | undefined;
  const close = (): Promise<void> => (closed ??= service.close().finally(() => closeEngine(engine)));
  return { url: service.url, token: service.token, close };
};

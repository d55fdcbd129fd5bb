import { loadService } from '../http/load-service';
import { type ServeOptions, type Service, Settings } from '../http/settings';
import { closeEngine, openEngine } from '../stores/open-engine';
import type { OpenOptions } from './sharelog';

export type { ServeOptions, Service };

/**
 * Starts the HTTP API and the console. It takes a store's location and not a `Sharelog`, because the threads that do
 * its long work open the store for themselves.
 */
export const serve = async (store: string, options: ServeOptions & OpenOptions = {}): Promise<Service> => {
  const settings = new Settings(options);
  const { startService } = loadService();
  const engine = await openEngine(store, options.create ?? false);
  const service = await startService(engine, store, settings).catch(async (error: unknown) => {
    await closeEngine(engine);
    throw error;
  });
  let closed: Promise<void> | undefined;
  const close = (): Promise<void> => (closed ??= service.close().finally(() => closeEngine(engine)));
  return { url: service.url, token: service.token, close };
};

import { type CatchUp, Engine } from '../../application/engine';
import { orThrow } from '../../application/errors';
import { openStore } from './open-store';

/** Opens a store and folds its log. */
export const openEngine = async (location: string, create: boolean, catchUp: CatchUp = {}): Promise<Engine> => {
  const engine = new Engine(await orThrow(openStore(location, create)));
  try {
    await engine.catchUp(catchUp);
    return engine;
  } catch (error) {
    await engine.store.close()();
    throw error;
  }
};

/** Lets writes in progress finish, then closes the store. */
export const closeEngine = async (engine: Engine): Promise<void> => {
  await engine.idle();
  await orThrow(engine.store.close());
};

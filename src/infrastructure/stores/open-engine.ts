import { orThrow } from '../../application/errors';
import { type CatchUp, Engine } from '../../application/log/engine';
import { Snapshots } from '../../application/log/snapshots';
import { openStore } from './open-store';
import { snapshotFileOf } from './snapshots/snapshot-file';

/** Opens a store and folds its log, from its snapshot onwards. */
export const openEngine = async (location: string, create: boolean, catchUp: CatchUp = {}): Promise<Engine> => {
  const store = await orThrow(openStore(location, create));
  try {
    const cache = catchUp.until === undefined ? snapshotFileOf(store) : undefined;
    const engine = cache ? await Snapshots.engineOn(store, cache) : new Engine(store);
    await engine.catchUp({ ...catchUp, disposable: true });
    engine.mindSnapshot();
    return engine;
  } catch (error) {
    await store.close()();
    throw error;
  }
};

/** Lets writes in progress finish, then closes the store. */
export const closeEngine = async (engine: Engine): Promise<void> => {
  await engine.settle();
  await orThrow(engine.store.close());
};

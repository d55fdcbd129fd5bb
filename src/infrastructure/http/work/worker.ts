import type { Engine } from '../../../application/engine';
import { StoreError } from '../../../application/errors';
import { openEngine } from '../../stores/open-engine';
import { problemOf } from '../problem';
import { runDefined } from './job';
import type { Report, Task } from './messages';

let engine: Engine | undefined;

/** The entry of a worker thread. It opens the store for its first job, and catches up before each. */
export async function work({ store, position, hash, file, name, input }: Task): Promise<Report> {
  try {
    engine ??= await openEngine(store, false);
    await engine.catchUp();
    if (position > 0 && (engine.position < position || engine.kernel.timeline.entry(position)?.hash !== hash)) {
      throw new StoreError('damaged', `${engine.store.name} no longer holds the log that the service opened`);
    }
    return { json: JSON.stringify((await runDefined(file, name, engine, input)) ?? null), position: engine.position };
  } catch (error) {
    const problem = problemOf(error);
    if (problem) return problem.body;
    throw error;
  }
}

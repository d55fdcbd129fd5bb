import { constants, getPriority, setPriority } from 'node:os';
import { workerData } from 'piscina';
import { StoreError } from '../../../application/errors';
import type { Engine } from '../../../application/log/engine';
import { openEngine } from '../../stores/open-engine';
import { problemOf } from '../problem';
import { beginTask, type Report, runDefined, stopIfAbandoned, type Task } from './job';

// The entry of a worker thread. An error that is no refusal ends it, as its engine may be in any state.

const servesShortReads = workerData === 'short';
let engine: Engine | undefined;

/** A short read is as of the service's position, so it waits for no commit that the service has yet to fold. */
const catchUp = async (engine: Engine, { position, hash }: Task): Promise<void> => {
  const isThere = (): boolean =>
    !engine.isReloading &&
    engine.position >= position &&
    (position === 0 || engine.kernel.timeline.entry(position)?.hash === hash);
  if (servesShortReads && engine.position < position) await engine.catchUp({ until: position });
  if (!servesShortReads || !isThere()) await engine.catchUp();
  if (!isThere())
    throw new StoreError('damaged', `${engine.store.name} no longer holds the log that the service opened`);
};

/** Opens the store for the first job, and catches up before each. */
export default async function work(task: Task): Promise<Report> {
  beginTask(task);
  try {
    stopIfAbandoned();
    engine ??= await openEngine(task.store, false);
    await catchUp(engine, task);
    return { json: await runDefined(task.file, task.name, engine, task.input), position: engine.position };
  } catch (error) {
    const problem = problemOf(error);
    if (problem) return problem.body;
    // Piscina would keep the thread after a rejection; an uncaught error ends it, and fails the job.
    return new Promise(() =>
      setImmediate(() => {
        throw error;
      }),
    );
  }
}

export const wake = (): void => undefined;

// Where there are fewer cores than threads, checks and short reads come first. Only Linux keeps a priority for each thread.
if (process.platform === 'linux' && !servesShortReads)
  setPriority(Math.max(getPriority(), constants.priority.PRIORITY_BELOW_NORMAL));

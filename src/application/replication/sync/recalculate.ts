import { type Chunk, chunksOf, deltasOf, type Image, type Kernel, type TableScope } from '../../../projections';
import { orThrow } from '../../errors';
import type { Engine } from '../../log/engine';
import { sha256 } from '../../log/header';
import type { Recalculation, Target, Written } from './target';

export type Task =
  | { readonly recalculation: Recalculation; readonly stage: Chunk }
  | { readonly recalculation: Recalculation; readonly publish: readonly string[] };

/** The port to threads that `perform` tasks, each with the kernel and a connection of its own to the target. */
export interface Workers {
  readonly count: number;
  run(task: Task): Promise<Written | null>;
  close(): Promise<void>;
}

/** Starts at most so many workers. It has copied the image by the time it returns. */
export type StartWorkers = (image: Image, most: number) => Workers;

export interface SyncProgress {
  /** The position that is being recalculated. */
  readonly position: number;
  /** Chunks, those of an earlier run included. Once all are finished, the rows are indexed and shown. */
  readonly finished: number;
  readonly total: number;
}

interface Options {
  readonly signal?: AbortSignal | undefined;
  readonly onProgress?: ((progress: SyncProgress) => void) | undefined;
}

/** Few enough to be garbage while still young, which costs the collector nothing. */
const ROWS_AT_ONCE = 5_000;

const bucketOf = (principal: string): string => sha256(principal).charAt(0);

/** What a worker does. */
export const perform = async (kernel: Kernel, target: Target, task: Task): Promise<Written | null> => {
  const { recalculation } = task;
  if ('publish' in task) return orThrow(target.publish(recalculation, task.publish));
  const views = [kernel.view(recalculation.from.position), kernel.view(recalculation.to.position)] as const;
  await orThrow(target.stage(recalculation, task.stage.name, deltasOf(views, task.stage, ROWS_AT_ONCE)));
  return null;
};

/** Stages the chunks that are not finished yet, then publishes. Null if it was stopped or overtaken. */
export const recalculate = async (
  engine: Engine,
  startWorkers: StartWorkers,
  recalculation: Recalculation,
  scope: TableScope,
  finished: ReadonlySet<string>,
  { signal, onProgress }: Options,
): Promise<Written | null> => {
  const { kernel } = engine;
  const { to, recordsPerChunk } = recalculation;
  const chunks = chunksOf(scope, recordsPerChunk, bucketOf);
  const waiting = chunks.filter(({ name }) => !finished.has(name));
  let done = chunks.length - waiting.length;
  const report = (): void => onProgress?.({ position: to.position, finished: done, total: chunks.length });
  report();

  const workers = await engine.exclusively(() => Promise.resolve(startWorkers(kernel.image(), waiting.length || 1)));
  const failures: unknown[] = [];
  // A chunk that has begun is left to end, whatever happens, so that no thread is stopped inside the database's driver.
  const keepBusy = async (): Promise<void> => {
    for (let stage; failures.length === 0 && !signal?.aborted && (stage = waiting.shift());) {
      await workers.run({ recalculation, stage });
      done++;
      report();
    }
  };
  try {
    const lanes = Array.from({ length: workers.count }, keepBusy);
    await Promise.all(lanes.map((lane) => lane.catch((error: unknown) => failures.push(error))));
    if (failures.length > 0) throw failures[0];
    return signal?.aborted ? null : await workers.run({ recalculation, publish: chunks.map(({ name }) => name) });
  } finally {
    await workers.close();
  }
};

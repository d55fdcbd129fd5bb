import type * as E from 'fp-ts/Either';
import type { ScheduleRow } from '../../answers';
import type { CommitError } from '../../commits/commit';
import type { ChangeSource } from '../../commits/sources';
import { QueryError } from '../../errors';
import type { Engine } from '../../log/engine';
import type { ScheduleOptions } from '../../questions';
import { ENTRY, withSteps } from '../window/rewrites';
import type { Step } from '../window/steps';
import { Ids } from './ids';
import { inWaves, type Wave } from './lanes';
import { type LoaderFile, loaderFiles } from './loader-files';
import { loaderRows } from './loader-rows';
import { tasksOf } from './task';
import { type NotRestored, Undo } from './undo';

export const DEFAULT_LANES = 4;
const MOST_LANES = 1000;

/** Waves run one after another, the lanes of a wave side by side, and a lane in order. */
interface Waved {
  rows(): IterableIterator<ScheduleRow>;
  /** The same commands as jobs for Data Loader. */
  files(): IterableIterator<LoaderFile>;
}

/** A second load, which takes Salesforce back from the end of the first. */
export interface UndoLoad extends Waved {
  readonly notRestored: readonly NotRestored[];
}

export interface Load extends Waved {
  /** Only if it was asked for. */
  readonly undo?: UndoLoad;
}

export interface LoadOptions extends ScheduleOptions {
  /** Also work out the load that undoes this one. */
  readonly undo?: boolean | undefined;
}

function* rowsOf(waves: readonly Wave[], namesFiles: boolean): Generator<ScheduleRow> {
  for (const [wave, lanes] of waves.entries()) {
    for (const [lane, tasks] of lanes.entries()) {
      for (const {
        step: { file, sheet, line, command },
      } of tasks) {
        const place = { ...(namesFiles && file !== null && { file }), ...(sheet !== undefined && { sheet }), line };
        yield { wave: wave + 1, lane: lane + 1, ...place, command };
      }
    }
  }
}

/** Turns changes into a load that Salesforce can run on several threads without lock errors. Writes nothing. */
export const schedule = async (
  engine: Engine,
  sources: readonly ChangeSource[],
  options: LoadOptions = {},
): Promise<E.Either<CommitError, Load>> => {
  const { lanes = DEFAULT_LANES, locking } = options;
  if (!Number.isInteger(lanes) || lanes < 1 || lanes > MOST_LANES) {
    throw new QueryError('invalid', `lanes must be a whole number from 1 to ${MOST_LANES}`);
  }
  return withSteps(engine, sources, options, (kernel, steps) => {
    const namesFiles = steps.some(({ file }) => file !== steps[0]?.file);
    const ids = new Ids(kernel.latest);
    const loadOf = (steps: readonly Step[], undo?: Undo): Waved => {
      const tasks = tasksOf(kernel, steps, locking, (step, events) => {
        undo?.follow(step, events);
        return loaderRows(ids, step.command, events);
      });
      const waves = inWaves(tasks, lanes);
      return { rows: () => rowsOf(waves, namesFiles), files: () => loaderFiles(waves) };
    };
    if (options.undo !== true) return Promise.resolve(loadOf(steps));
    const undo = new Undo(kernel.latest, kernel.view(kernel.timeline.position).org);
    const load = loadOf(steps, undo);
    kernel.seal(ENTRY);
    const { steps: back, notRestored } = undo.steps(kernel);
    return Promise.resolve({ ...load, undo: { ...loadOf(back), notRestored } });
  });
};

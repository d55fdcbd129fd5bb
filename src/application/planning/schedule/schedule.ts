import type * as E from 'fp-ts/Either';
import type { ScheduleRow } from '../../answers';
import type { CommitError } from '../../commits/commit';
import type { ChangeSource } from '../../commits/sources';
import { QueryError } from '../../errors';
import type { Engine } from '../../log/engine';
import type { ScheduleOptions } from '../../questions';
import { withSteps } from '../window/rewrites';
import { inWaves, type Wave } from './lanes';
import { type LoaderFile, loaderFiles } from './loader-files';
import { tasksOf } from './task';

export const DEFAULT_LANES = 4;
const MOST_LANES = 1000;

/** Waves run one after another, the lanes of a wave side by side, and a lane in order. */
export interface Load {
  rows(): IterableIterator<ScheduleRow>;
  /** The same commands as jobs for Data Loader. */
  files(): IterableIterator<LoaderFile>;
}

function* rowsOf(waves: readonly Wave[], namesFiles: boolean): Generator<ScheduleRow> {
  for (const [wave, lanes] of waves.entries()) {
    for (const [lane, tasks] of lanes.entries()) {
      for (const { step: { file, sheet, line, command } } of tasks) {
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
  options: ScheduleOptions = {},
): Promise<E.Either<CommitError, Load>> => {
  const { lanes = DEFAULT_LANES, locking } = options;
  if (!Number.isInteger(lanes) || lanes < 1 || lanes > MOST_LANES) {
    throw new QueryError('invalid', `lanes must be a whole number from 1 to ${MOST_LANES}`);
  }
  return withSteps(engine, sources, options, (kernel, steps) => {
    const waves = inWaves(tasksOf(kernel, steps, locking), lanes);
    return Promise.resolve({ rows: () => rowsOf(waves, steps.some(({ file }) => file !== steps[0]?.file)), files: () => loaderFiles(waves) });
  });
};

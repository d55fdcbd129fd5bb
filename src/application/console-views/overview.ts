import type { Engine } from '../log/engine';
import { coverage } from '../queries/coverage';
import { viewAt } from '../queries/points';
import { status } from '../queries/status';
import type { AsOf } from '../questions';
import type { Overview } from './answers';

/** Where the console stands in the log, and what is there. */
export const overview = (engine: Engine, query: AsOf): Overview => {
  const current = status(engine, query);
  const { org } = viewAt(engine, current.position);
  return {
    ...current,
    latest: engine.position,
    reason: engine.kernel.timeline.entry(current.position)?.reason ?? null,
    first: coverage(engine).first,
    objects: org.all('object').map(({ id }) => id),
  };
};

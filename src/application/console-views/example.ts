import type { Engine } from '../log/engine';
import { describeRecord, namedUser } from '../queries/names';
import { viewAt } from '../queries/points';
import type { AsOf } from '../questions';
import type { Example } from './answers';

const TRIED = 20;

/** Of the first few pairs, the one with the most kinds of reason, as it makes the best picture. */
export const example = (engine: Engine, { at }: AsOf): Example => {
  const view = viewAt(engine, at);
  let best = { user: '', record: '', causes: 0 };
  const tried = new Map<string, number>();
  for (const { user, record } of view.access({})) {
    const users = tried.get(record) ?? 0;
    if (users === 0 && tried.size === TRIED) break;
    tried.set(record, users + 1);
    const causes = users < TRIED ? new Set(view.untoldReasons(user, record).map(({ cause }) => cause)).size : 0;
    if (causes > best.causes) best = { user, record, causes };
  }
  return best.causes === 0
    ? null
    : { user: namedUser(view.org, best.user), record: describeRecord(view.org, best.record) };
};

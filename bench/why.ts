import assert from 'node:assert/strict';
import { holdings } from '../dist/application/console-views/holdings';
import { why } from '../dist/application/console-views/why';
import { generatedId } from '../dist/application/generate/names';
import { engineOf } from '../dist/infrastructure/library/arguments';
import { both, duration, inTurns, report } from './measure';
import { generated, sized } from './organisations';

async function main() {
  const children = sized(10_000);
  const { log } = await generated({ records: 4 * children, skew: Math.round(1.02 * children) });
  const engine = engineOf(log);
  const { org } = engine.kernel.view(engine.position);
  const [user, [record]] = [org.usersIn(generatedId('role', 0))[0].id, org.parentsOfOver(children / 2)];
  const [checked, drawn] = [log.check(user, record), why(engine, { user, record })];
  const reasons = drawn.paths.reduce((sum, { alike }) => sum + 1 + alike.count, 0);
  assert.deepEqual([drawn.level, reasons], [checked.level, checked.reasons.length]);

  const [answering, checking, listing] = await inTurns(
    21,
    () => JSON.stringify(why(engine, { user, record })),
    () => JSON.stringify(log.check(user, record)),
    () => JSON.stringify(holdings(engine, { record })),
  );
  const work = `the console's Why? for the top user and an account with ${org.childrenOf(record).length} children ÷ check`;
  const found = `${reasons} reasons in ${drawn.paths.length} lanes`;
  const list = `the list of everyone with access, which the page asks for next, takes ${duration(listing)}`;
  report(work, `${both(answering, checking)}, for ${found}; ${list}`, answering / checking, { atMost: 2 });
}

void main();

import assert from 'node:assert/strict';
import { holdings } from '../dist/application/console-views/holdings';
import { why } from '../dist/application/console-views/why';
import { generatedId } from '../dist/application/generate/names';
import { engineOf } from '../dist/infrastructure/library/arguments';
import { both, inTurns, report } from './measure';
import { generated, sized } from './organisations';

async function main() {
  const children = sized(10_000);
  const { log } = await generated({ records: 4 * children, skew: 1.02 * children });
  const engine = engineOf(log);
  const { org } = engine.kernel.view(engine.position);
  const [user, [record]] = [org.usersIn(generatedId('role', 0))[0].id, org.parentsOfOver(children / 2)];
  const [checked, drawn] = [log.check(user, record), why(engine, { user, record })];
  const reasons = drawn.paths.reduce((sum, { alike }) => sum + 1 + alike.count, 0);
  assert.deepEqual([drawn.level, reasons], [checked.level, checked.reasons.length]);

  // A new role changes the structure, so no round is answered from the one before.
  let created = 0;
  const afresh = () => log.apply([{ type: 'CreateRole', id: `new${created++}` }]);
  const [, page, , checking] = await inTurns(
    7,
    afresh,
    () => JSON.stringify([why(engine, { user, record }), holdings(engine, { record })]),
    afresh,
    () => JSON.stringify(log.check(user, record)),
  );
  const detail = `${both(page, checking)}, for ${reasons} reasons in ${drawn.paths.length} lanes`;
  report(`the Why? page for the top user and an account with ${org.childrenOf(record).length} children ÷ check`, detail, page / checking, {
    atMost: 2,
  });
}

void main();

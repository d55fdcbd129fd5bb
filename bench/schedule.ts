import assert from 'node:assert/strict';
import { type Command, generate, schedule, Sharelog } from '../dist';
import { generatedId } from '../dist/application/generate/names';
import { sizesOf } from '../dist/application/generate/sizes';
import { duration, inTurns, report, TINY } from './measure';

const MANY = TINY ? 2_000 : 100_000;
const ORG = TINY ? { roles: 100, users: 400, records: 4_000 } : { roles: 2_000, users: 7_000, records: 200_000 };
const { accounts, internalRoles, internalUsers } = sizesOf(ORG);

/** Of 100 commands, one moves a role, four move users, and the rest are on accounts and their children. */
function* realignment(count: number): Generator<Command> {
  const among = (size: number, n: number) => (n * 7919) % size;
  for (let n = 0; n < count; n++) {
    const [account, user] = [generatedId('Account', among(accounts, n)), generatedId('user', among(internalUsers, n))];
    const role = 1 + among(internalRoles - 1, n);
    // A role's number is above its parent's, so these make no cycle.
    if (n % 100 === 0)
      yield { type: 'MoveRole', id: generatedId('role', role), parent: generatedId('role', role >> 2) };
    else if (n % 100 < 5) yield { type: 'ChangeUserRole', id: user, role: generatedId('role', role) };
    else if (n % 100 < 55) yield { type: 'TransferRecord', id: account, owner: `user:${user}` };
    else if (n % 100 < 70) yield { type: 'AssignAccount', account, territory: generatedId('territory', among(20, n)) };
    else if (n % 100 < 80)
      yield { type: 'ReparentRecord', id: generatedId('Contact', among(accounts >> 1, n)), parent: account };
    else yield { type: 'CreateRecord', id: `new-${n}`, object: 'Case', parent: account };
  }
}

void (async () => {
  const log = Sharelog.inMemory();
  await log.apply(generate(ORG));
  for (const locking of ['table', 'granular'] as const) {
    let shape = '';
    const scheduling = (commands: Command[]) => async () => {
      const result = await schedule(log, commands, { lanes: 8, locking });
      assert.equal(result.status, 'scheduled');
      const lengths: number[][] = [];
      for (const { wave, lane } of result.rows()) (lengths[wave] ??= [])[lane] = (lengths[wave][lane] ?? 0) + 1;
      assert.equal(
        lengths.flat().reduce((sum, length) => sum + length),
        commands.length,
      );
      const steps = lengths.reduce((sum, lanes) => sum + Math.max(...lanes.flat()), 0);
      shape = `waves: ${lengths.length - 1}; lanes kept busy: ${(commands.length / steps).toFixed(1)} of 8`;
    };
    const [few = NaN, many = NaN] = await inTurns(
      TINY ? 1 : 3,
      ...[MANY / 10, MANY].map((n) => scheduling([...realignment(n)])),
    );
    const detail = `${duration(many)} and ${duration(few)}; ${shape}`;
    report(`schedule ${MANY} commands ÷ ${MANY / 10}, ${locking} locking`, detail, many / few, { atMost: 12 });
  }
})();

import assert from 'node:assert/strict';
import { join } from 'node:path';
import { type Command, generate, Sharelog, sizeWindow } from '../dist';
import { generatedId } from '../dist/application/generate/names';
import { sizesOf } from '../dist/application/generate/sizes';
import { duration, inScratchFolder, report, timed, TINY } from './measure';

const SIZE = TINY ? { roles: 40, users: 140, records: 5_000 } : { roles: 2_000, users: 7_000, records: 1_000_000 };
const [MOVES, TRANSFERS] = TINY ? [10, 250] : [500, 50_000];

/** Strides by primes, which spreads the changes evenly over the organisation and repeats none. */
function realignment(log: Sharelog): Command[] {
  const { accounts, internalRoles, internalUsers } = sizesOf(SIZE);
  const { org } = log.engine.kernel.view(log.position);
  const user = (n: number) => generatedId('user', n % internalUsers);
  const owners = Array.from({ length: internalUsers }, (_, n) => user(n)).filter(
    (id) => org.user(id)?.active && org.user(id)?.role,
  );
  return [
    ...Array.from({ length: MOVES }, (_, n): Command => {
      return {
        type: 'ChangeUserRole',
        id: user(n * 7_919),
        role: generatedId('role', (n * 104_729 + 7) % internalRoles),
      };
    }),
    ...Array.from({ length: TRANSFERS }, (_, n): Command => {
      const id = generatedId('Account', (n * 15_485_863) % accounts);
      return { type: 'TransferRecord', id, owner: `user:${owners[(n * 7_907) % owners.length]}` };
    }),
  ];
}

void inScratchFolder(async (folder) => {
  process.env.SHARELOG_SNAPSHOTS = 'off';
  const path = join(folder, 'bench.db');
  const first = await Sharelog.open(path, { create: true });
  const loading = await timed(async () => assert.equal((await first.apply(generate(SIZE)))[0]?.error, null));
  await first.close();
  let log = first;
  const folding = await timed(async () => (log = await Sharelog.open(path)));

  const changes = realignment(log);
  let pairs = 0;
  const planning = await timed(async () => {
    const plan = await log.plan(changes, { limit: 0 });
    assert.equal(plan.error, null);
    pairs = plan.summary.gains + plan.summary.losses;
    assert.ok(plan.summary.records > TRANSFERS / 2);
  });
  report(
    `summary of ${MOVES} user moves and ${TRANSFERS} transfers ÷ loading ${SIZE.records} records`,
    `${duration(planning)} for ${pairs} pairs, and ${duration(loading)}; reading the log back takes ${duration(folding)}`,
    planning / loading,
    { atMost: 1 },
  );

  // The counted figures are those of the list, for a user whose list is short enough to make.
  const one = await log.plan(changes.slice(0, MOVES / 10), {
    user: generatedId('user', 7_919 % sizesOf(SIZE).internalUsers),
  });
  assert.equal(one.error, null);
  assert.equal(one.summary.gains + one.summary.losses, one.changes.length);

  let rows = '';
  const sizing = await timed(async () => {
    const size = await sizeWindow(log, changes);
    assert.equal(size.error, null);
    rows = `${size.atOnce.rows} rows at once, ${size.deferred.rows} deferred`;
  });
  report('sizing its window ÷ that summary', `${duration(sizing)} for ${rows}`, sizing / planning, { atMost: 2 });
  await log.close();
});

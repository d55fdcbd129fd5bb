import assert from 'node:assert/strict';
import type { Commit } from '../dist';
import { generatedId } from '../dist/application/generate/names';
import { both, inTurns, report } from './measure';
import { generated, randomBelow, sized } from './organisations';

const RELATED = 20;

/** A user and a record with a history of their own, spread through so many commits about everybody else. */
async function withHistory(unrelated: number) {
  const { log, users } = await generated({ records: sized(100_000), portals: 0 });
  const below = randomBelow();
  const commits: Commit[] = [
    {
      commands: [
        { type: 'CreateRole', id: 'Watched' },
        { type: 'CreateUser', id: 'watched', role: 'Watched' },
        { type: 'CreateUser', id: 'other', role: 'Watched' },
        { type: 'SaveObject', id: 'Deal' },
        ...Array.from(
          { length: 100 },
          (_, n) => ({ type: 'CreateRecord', id: `deal${n}`, object: 'Deal', owner: 'user:watched' }) as const,
        ),
      ],
    },
  ];
  for (let n = 0; n < unrelated; n++) {
    if (n % (unrelated / RELATED) === 0) {
      const owner = (n / (unrelated / RELATED)) % 2 ? 'user:watched' : 'user:other';
      commits.push({ commands: [{ type: 'TransferRecord', id: 'deal0', owner }] });
    }
    const user = users[below(users.length)];
    commits.push({
      commands: [
        n % 10 === 0
          ? { type: 'ChangeUserRole', id: user, role: generatedId('role', below(50)) }
          : { type: 'CreateRecord', id: `new${n}`, object: 'Deal', owner: `user:${user}` },
      ],
    });
  }
  const from = log.position + 2;
  assert.equal((await log.apply(commits)).filter(({ error }) => error).length, 0);
  return (scope: object) => () => [...log.audit({ ...scope, from })].filter(({ record }) => record === 'deal0').length;
}

/** A user who gains a hundred records in a commit that also loads so many for everybody else. */
async function withLoad(unrelated: number) {
  const { log, users } = await generated({ records: sized(10_000), portals: 0 });
  const deal = (n: number) =>
    ({
      type: 'CreateRecord',
      id: `deal${n}`,
      object: 'Deal',
      owner: `user:${n < 100 ? 'watched' : users[n % users.length]}`,
    }) as const;
  await log.apply([
    { type: 'CreateUser', id: 'watched' },
    { type: 'SaveObject', id: 'Deal' },
  ]);
  await log.apply(Array.from({ length: 100 + unrelated }, (_, n) => deal(n)));
  return () => assert.equal([...log.audit({ user: 'watched', from: log.position })].length, 100);
}

/** One record that is shared with so many users, in one commit or in one for each. */
async function withShares(count: number, together: boolean) {
  const { log, users } = await generated({ records: sized(10_000), portals: 0 });
  await log.apply([
    { type: 'SaveObject', id: 'Deal' },
    { type: 'CreateUser', id: 'owner' },
    { type: 'CreateRecord', id: 'deal', object: 'Deal', owner: 'user:owner' },
  ]);
  const below = randomBelow();
  const shares = Array.from(
    { length: count },
    (_, n) =>
      ({
        type: 'ShareRecord',
        record: 'deal',
        to: `user:${users.splice(below(users.length), 1)}`,
        level: n % 2 ? 'Edit' : 'Read',
      }) as const,
  );
  await log.apply(together ? [{ commands: shares }] : shares.map((share) => ({ commands: [share] })));
  const levels = new Map(Array.from(log.access({ record: 'deal' }), ({ user, level }) => [user, level]));
  return () => {
    const audited = new Map(Array.from(log.audit({ record: 'deal' }), ({ user, after }) => [user, after]));
    assert(audited.size === levels.size && [...audited].every(([user, level]) => levels.get(user) === level));
  };
}

void (async () => {
  const [long, short] = [await withHistory(sized(100_000)), await withHistory(sized(10_000))];
  for (const [what, scope, rows] of [
    ['record', { record: 'deal0' }, RELATED * 2],
    ['user', { user: 'watched' }, RELATED],
  ] as const) {
    assert.deepEqual([long(scope)(), short(scope)()], [rows, rows]);
    const [slow, quick] = await inTurns(51, long(scope), short(scope));
    report(`audit one ${what}, with ten times the unrelated history`, both(slow, quick), slow / quick, { atMost: 2 });
  }
  const [slow, quick] = await inTurns(101, await withLoad(sized(300_000)), await withLoad(sized(30_000)));
  report('audit one user, through a load with ten times the unrelated records', both(slow, quick), slow / quick, {
    atMost: 2,
  });
  const count = sized(5_000);
  for (const [how, together] of [
    ['in one commit', true],
    ['in a commit each', false],
  ] as const) {
    const [many, few] = await inTurns(7, await withShares(count, together), await withShares(count / 10, together));
    report(`audit a record with ${count} shares ÷ a tenth of them, ${how}`, both(many, few), many / few, {
      atMost: 12,
    });
  }
})();

import assert from 'node:assert/strict';
import { type Command, Sharelog } from '../dist';
import { both, duration, inTurns, report } from './measure';
import { generated, load, ONLY_ACCOUNTS, pairs, randomBelow, sized } from './organisations';

// What must not slow a check down: many rules, a long way back in history, many children.

const QUERIES = sized(20_000);
const ROUNDS = 31;

const checking = (log: Sharelog, queries: [string, string][], options?: { at: number }) => () => {
  let allowed = 0;
  for (const [user, record] of queries) if (log.level(user, record, options) !== 'None') allowed++;
  return allowed;
};

const each = (...times: number[]) => times.map((time) => duration(time / QUERIES)).join(' and ');

async function rulesAndHistory() {
  const accounts = { ...ONLY_ACCOUNTS, records: sized(100_000) };
  const plain = await generated({ ...accounts, ownerRules: 100, criteriaRules: 0 });
  const ruled = await generated({ ...accounts, ownerRules: 250, criteriaRules: 50 });
  const aged = await generated({ ...accounts, ownerRules: 100, criteriaRules: 0 });
  const mixed = await generated({ records: sized(100_000) });

  // Every account changes hands three times after the position that is asked about.
  const at = aged.log.position;
  const below = randomBelow();
  for (let round = 0; round < 3; round++) {
    const transfer = (id: string) => ({ type: 'TransferRecord', id, owner: `user:${aged.users[below(50)]}` }) as const;
    await aged.log.apply(aged.records.map((id) => ({ commands: [transfer(id)] })).slice(0, 1000));
    await aged.log.apply(aged.records.map(transfer));
  }

  const queries = pairs(plain, QUERIES);
  const [now, then] = [checking(plain.log, queries), checking(aged.log, queries, { at })];
  assert.equal(then(), now());
  const [base, withRules, old, realistic] = await inTurns(
    ROUNDS,
    now,
    checking(ruled.log, pairs(ruled, QUERIES)),
    then,
    checking(mixed.log, pairs(mixed, QUERIES)),
  );
  report('check with 300 rules, 50 of them criteria ÷ plain check', each(withRules, base), withRules / base, {
    atMost: 3,
  });
  report('check as of an old position ÷ plain check', each(old, base), old / base, { atMost: 3 });
  console.log(`check with children, territories, portals and shares: ${each(realistic)}`);
}

function* family(children: number, owners: number): Generator<Command> {
  for (const id of ['owner', 'last', 'stranger']) yield { type: 'CreateUser', id };
  for (let n = 0; n < owners; n++) yield { type: 'CreateUser', id: `agent${n}` };
  yield { type: 'CreateRecord', id: 'account', object: 'Account', owner: 'user:owner' };
  for (let n = 0; n < children; n++) {
    yield { type: 'CreateRecord', id: `case${n}`, object: 'Case', parent: 'account', owner: `user:agent${n % owners}` };
  }
}

async function manyChildren(owners: number) {
  const children = sized(300_000);
  const logs = [
    (await load(Sharelog.inMemory(), family(children, owners))).log,
    (await load(Sharelog.inMemory(), family(10, 10))).log,
  ];
  const queries = Array.from({ length: QUERIES }, (_, n): [string, string] => [
    n % 2 ? 'stranger' : `agent${n % 10}`,
    'account',
  ]);
  const [many, few] = await inTurns(ROUNDS, ...logs.map((log) => checking(log, queries)));
  const what = `an account with ${children} children of ${owners} owners ÷ with 10`;
  report(`check of ${what}`, each(many, few), many / few, { atMost: 2 });

  const giveAndTake = (log: Sharelog) => async () => {
    for (const [owner, level] of [
      ['last', 'Read'],
      ['agent0', 'None'],
    ]) {
      await log.commit({ commands: [{ type: 'TransferRecord', id: 'case0', owner: `user:${owner}` }] });
      assert.equal(log.level('last', 'account'), level);
    }
  };
  const [large, small] = await inTurns(501, ...logs.map(giveAndTake));
  report(`take away a user's last child, then check, of ${what}`, both(large / 2, small / 2), large / small, {
    atMost: 2,
  });
}

void (async () => {
  await rulesAndHistory();
  await manyChildren(10);
  await manyChildren(1000);
})();

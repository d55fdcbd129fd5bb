import assert from 'node:assert/strict';
import { type Command, generate, Sharelog } from '../dist';
import { both, duration, inTurns, median, report, timed, TINY } from './measure';
import { generated, LARGE, load, pairs, randomBelow, sized } from './organisations';

// Checks while the organisation changes: what a commit or a plan costs the checks that come after it.

const RECORDS = sized(process.argv.includes('--tenth') ? 20_000 : 200_000);
const QUERIES = sized(10_000);
const ROUNDS = TINY ? 5 : 101;
const CHECKS = 100;

const times = <T>(length: number, make: (index: number) => T) => Array.from({ length }, (_, index) => make(index));

async function commit(log: Sharelog, ...commands: Command[]) {
  assert.equal((await log.commit({ commands })).error, null);
}

/** Each sort of change, again and again, to things drawn at random. Only the checks after it are timed, and each round has others. */
async function afterChanges(title: string, options: Parameters<typeof generate>[0]) {
  const commands = [...generate({ ...LARGE, records: RECORDS, ...options })];
  const organisation = await load(Sharelog.inMemory(), commands);
  const { log } = organisation;
  const below = randomBelow(7);
  const any = <T>(list: T[]) => list[below(list.length)];
  const all = <T extends Command['type']>(type: T) =>
    commands.filter((command): command is Command & { type: T } => command.type === type);
  const roles = all('CreateRole').map(({ id }) => id);
  const parents = new Set(all('CreateRole').flatMap(({ parent }) => parent ?? []));
  const [managers, leaves] = [[...parents], roles.filter((id) => !parents.has(id))];
  const users = all('CreateUser').flatMap(({ id, kind = 'internal' }) => (kind === 'internal' ? id : []));
  const groups = all('SaveGroup').map(({ id }) => `group:${id}`);

  const made: Command[] = [];
  const committing = (make: (round: number) => Command) => (round: number) => {
    made.push(make(round));
    return commit(log, ...made.slice(-1));
  };
  const move = (): Command => ({ type: 'ChangeUserRole', id: any(users), role: any(roles) });
  const newRecord = committing(() => ({
    type: 'CreateRecord',
    id: `r${made.length}`,
    object: 'Account',
    owner: `user:${any(users)}`,
  }));
  const changes: [what: string, atMost: number, change: (round: number) => Promise<unknown>][] = [
    ['a sign-up', 3, committing((n) => ({ type: 'CreateUser', id: `u${n}`, role: any(leaves) }))],
    ["a user's rename", 3, committing((n) => ({ type: 'Rename', of: 'user', id: any(users), name: `User ${n}` }))],
    ["the top role's rename", 3, committing((n) => ({ type: 'Rename', of: 'role', id: roles[0], name: `Role ${n}` }))],
    ['a new member', 3, committing(() => ({ type: 'AddMember', group: any(groups), member: `user:${any(users)}` }))],
    [
      'a plan',
      3,
      async (n) =>
        assert.equal((await log.plan([{ type: 'CreateUser', id: `p${n}`, role: any(leaves) }])).status, 'planned'),
    ],
    ["a user's move", 10, committing(move)],
    ["a leaf role's move", 10, committing(() => ({ type: 'MoveRole', id: any(leaves), parent: any(managers) }))],
  ];

  const queries = pairs(organisation, QUERIES);
  const levels = (of: Sharelog, asked = queries) => asked.map(([user, record]) => of.level(user, record));
  const after = async (change: (round: number) => Promise<unknown>) => {
    const taken = [];
    // A plan takes far longer than a commit, so there is time for fewer.
    for (let round = 0, end = Date.now() + 5000; round < ROUNDS && (round < 5 || Date.now() < end); round++) {
      const asked = times(CHECKS, () => any(queries));
      await change(round);
      taken.push(await timed(() => levels(log, asked)));
    }
    return median(taken);
  };
  for (const [what, atMost, change] of changes) {
    // What one sort has dropped must not be paid for by the next, least of all by the new records.
    for (let round = 0; round < 3; round++) levels(log);
    const [base, time] = [await after(newRecord), await after(change)];
    report(`${CHECKS} checks after ${what} ÷ after a new record${title}`, both(time, base), time / base, { atMost });
  }
  assert.deepEqual(levels(log), levels((await load(Sharelog.inMemory(), [...commands, ...made])).log));
}

/** A change of the settings is one that nothing is carried across. */
async function fromNothing() {
  const organisation = await generated({ records: sized(10_000), profiles: 50, permissionSets: 300 });
  const { log } = organisation;
  const taken = [];
  for (const [index, [user, record]] of pairs(organisation, ROUNDS).entries()) {
    await commit(log, { type: 'Configure', locking: index % 2 ? 'table' : 'granular' });
    taken.push(await timed(() => log.level(user, record)));
  }
  console.log(`the first check with nothing carried, 50 profiles and 300 permission sets: ${duration(median(taken))}`);
}

function* sharedWithAll(users: number): Generator<Command> {
  const roles = LARGE.roles ?? 0;
  for (let n = 0; n < roles; n++)
    yield { type: 'CreateRole', id: `role${n}`, parent: n ? `role${(n - 1) >> 2}` : null };
  for (let n = 0; n < users; n++) yield { type: 'CreateUser', id: `user${n}`, role: `role${n % roles}` };
  yield { type: 'CreateRecord', id: 'account', object: 'Account', owner: `user:user${users - 1}` };
  yield { type: 'ShareRecord', record: 'account', to: 'allInternalUsers', level: 'Read' };
}

async function afterASignUp() {
  const sizes = [sized(100_000), sized(10_000)];
  const logs = await Promise.all(
    sizes.map(async (users) => (await load(Sharelog.inMemory(), sharedWithAll(users))).log),
  );
  const taken = logs.map((): number[] => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, log] of logs.entries()) {
      await commit(log, {
        type: 'CreateUser',
        id: `new${round}`,
        role: `role${(LARGE.roles ?? 0) - 1 - (round % 40)}`,
      });
      taken[index].push(await timed(() => assert.equal(log.level(`new${round}`, 'account'), 'Read')));
    }
  }
  const [many, few] = taken.map(median);
  const what = `a new user's first check, with ${sizes[0]} users and a share to all ÷ with ${sizes[1]}`;
  report(what, both(many, few), many / few, { atMost: 3 });
}

/** Each group has a user, a record that is shared with it, and the next group. The last user sees every record. */
function* nested(depth: number): Generator<Command> {
  yield { type: 'CreateUser', id: 'owner' };
  for (let n = 0; n < depth; n++) {
    yield { type: 'CreateUser', id: `user${n}` };
    yield { type: 'SaveGroup', id: `g${n}` };
    yield { type: 'AddMember', group: `group:g${n}`, member: `user:user${n}` };
    yield { type: 'CreateRecord', id: `account${n}`, object: 'Account', owner: 'user:owner' };
    yield { type: 'ShareRecord', record: `account${n}`, to: `group:g${n}`, level: 'Read' };
  }
  // In this order, no search for a circle has far to go.
  for (const odd of [1, 0])
    for (let n = 1; n < depth; n++)
      if (n % 2 === odd) yield { type: 'AddMember', group: `group:g${n - 1}`, member: `group:g${n}` };
}

async function nesting() {
  const depths = TINY ? [50, 5] : [2000, 200];
  const logs = await Promise.all(depths.map(async (depth) => (await load(Sharelog.inMemory(), nested(depth))).log));
  const listFromNothing = (log: Sharelog, index: number) => async (round: number) => {
    await commit(log, { type: 'Configure', locking: round % 2 ? 'table' : 'granular' });
    assert.equal([...log.access({ user: `user${depths[index] - 1}` })].length, depths[index]);
  };
  const [deep, shallow] = await inTurns(TINY ? 3 : 21, ...logs.map(listFromNothing));
  report(
    `a user's list through ${depths[0]} nested groups ÷ through ${depths[1]}`,
    both(deep, shallow),
    deep / shallow,
    {
      atMost: 12,
    },
  );
}

void (async () => {
  await afterChanges('', {});
  await afterChanges(', with 50 profiles and 300 permission sets', { profiles: 50, permissionSets: 300 });
  await fromNothing();
  await afterASignUp();
  await nesting();
})();

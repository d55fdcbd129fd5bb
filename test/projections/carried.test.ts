import fc from 'fast-check';
import { generate, Sharelog } from '../../src';
import { GrantSet } from '../../src/projections/access/grants';
import { UserSet } from '../../src/projections/group-membership/user-set';
import { Kernel } from '../../src/projections/kernel';
import * as c from '../domain/commands';
import { logWith } from '../domain/story';
import { runs } from '../support/fuzzing';

// What is carried across commits, at sizes that the random histories do not reach.

afterEach(() => jest.restoreAllMocks());

it('sets of users are revised and united like plain sets, across words', () => {
  const users = fc.array(fc.integer({ min: 1, max: 200 }), { maxLength: 40 });
  fc.assert(
    fc.property(fc.array(users, { maxLength: 4 }), users, users, (parts, asked, belonging) => {
      const union = UserSet.union(parts.map((part) => UserSet.of(part)));
      const revised = union.revised(new Set(asked), (user) => belonging.includes(user));
      const everyone = [...Array(260).keys()];
      const before = everyone.filter((user) => parts.flat().includes(user));
      const after = everyone.filter((user) => (asked.includes(user) ? belonging : before).includes(user));
      for (const [set, expected] of [[union, before] as const, [revised, after] as const]) {
        const found = [set.size, [...set.numbers], everyone.filter((user) => set.has(user))];
        expect(found).toEqual([expected.length, expected, expected]);
      }
    }),
    runs(300),
  );
});

describe('in a generated organisation', () => {
  const commands: Record<string, string>[] = [
    ...generate({ roles: 40, users: 120, territories: 12, records: 120, profiles: 3, permissionSets: 6 }),
  ] as never;
  const idsOf = (type) => commands.filter((it) => it.type === type && !it.account).map(({ id }) => id);
  const [roles, users, records] = ['CreateRole', 'CreateUser', 'CreateRecord'].map(idsOf);
  const lists = [
    ...idsOf('SaveGroup').map((id) => `group:${id}`),
    ...idsOf('CreateTerritory').map((id) => `territory:${id}`),
  ];
  const levels = (view) => records.map((record) => users.map((user) => view.level(user, record)[0]).join(''));
  const warm = async () => {
    const log = Sharelog.inMemory();
    await log.apply(commands as never);
    const head = () => log.engine.kernel.view(log.position);
    levels(head());
    return { log, head };
  };

  it('mended members are those that a new kernel computes', async () => {
    const { log, head } = await warm();
    const nth = (list, n) => list[(n * 7919) % list.length];
    const listed = commands.filter(({ type }) => type === 'AddMember');
    for (let n = 0; n < 30; n++) {
      const change = [
        { type: 'ChangeUserRole', id: nth(users, n), role: nth(roles, n + 1) },
        { type: 'MoveRole', id: nth(roles, n), parent: nth(roles, n * n) },
        { type: 'AddMember', group: nth(lists, n), member: `user:${nth(users, n)}` },
        { ...nth(listed, n), type: 'RemoveMember' },
        { type: 'CreateUser', id: `new${n}`, role: nth(roles, n) },
      ][n % 5];
      if ((await log.commit({ commands: [change] })).error) continue;
      if (change.type === 'CreateUser') users.push(change.id);
      const fresh = Kernel.restore(log.engine.kernel.image().map((section) => new Uint8Array(section)));
      expect({ change, levels: levels(head()) }).toEqual({ change, levels: levels(fresh.view(log.position)) });
    }
    expect(log.position).toBeGreaterThan(24);
  });

  it('a sign-up, a rename, a plan and a refusal leave every grant as it was computed', async () => {
    const { log, head } = await warm();
    const computing = jest.spyOn(GrantSet, 'of');
    const signUp = { type: 'CreateUser', id: 'newcomer', role: roles.at(-1) } as const;
    for (const change of [
      () => log.plan([signUp, { type: 'ChangeUserRole', id: users[0], role: roles[5] }]),
      () => log.plan([{ type: 'TransferRecord', id: records[0], owner: `user:${users[1]}` }]),
      () => log.commit({ commands: [signUp, signUp] }),
      () => log.commit({ commands: [signUp] }),
      () => log.commit({ commands: [{ type: 'Rename', of: 'role', id: roles[0], name: 'Chair' }] }),
    ]) {
      await change();
      computing.mockClear();
      levels(head());
      expect(computing).toHaveBeenCalledTimes(0);
    }
  });
});

it('a structure that has noted far more reads than its facts explain is replaced', async () => {
  const log = await logWith(c.salesOrg);
  const afterACommit = async (id) => {
    await log.commit({ commands: [c.record(id, 'Case', { owner: 'user:sue' })] as never });
    expect(log.level('sue', id)).toBe('All');
    return log.engine.kernel['carried'];
  };
  const first = await afterACommit('one');
  expect((await afterACommit('two')) === first).toBe(true);
  first['reads'].count += 2_000_000;
  expect((await afterACommit('three')) === first).toBe(false);
});

it('groups can nest deeper than the stack', async () => {
  const groups = Array.from({ length: 8000 }, (_, n) => `g${n}`);
  const links = groups.slice(1).map((id, n) => ({ type: 'AddMember', group: `group:g${n}`, member: `group:${id}` }));
  // In this order, every search for a circle is short.
  const lowestBit = (n) => (n + 1) & -(n + 1);
  const log = await logWith(
    c.salesOrg,
    groups.map((id) => ({ type: 'SaveGroup', id })),
    [...links.keys()].sort((a, b) => lowestBit(a) - lowestBit(b)).map((n) => links[n]),
    c.share('acme', 'group:g0'),
  );
  expect(log.level('sue', 'acme')).toBe('None');
  await log.commit({ commands: [{ type: 'AddMember', group: 'group:g7999', member: 'user:sue' }] });
  expect(log.level('sue', 'acme')).toBe('Read');
});

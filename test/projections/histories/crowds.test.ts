import { generate, Sharelog } from '../../../src';
import { RecordSet } from '../../../src/projections/access/record-set';
import * as c from '../../domain/commands';
import { logWith } from '../../domain/story';

// Large audiences and accounts with many children take paths of their own, which small histories never enter.

const range = (count, from = 0) => Array.from({ length: count }, (_, n) => from + n);
const USERS = range(100);
const people = [c.user('bob'), USERS.map((n) => c.user(`u${n}`)), c.record('acme', 'Account', { owner: 'user:bob' })];
const levelsOn = (log, record, when?) => USERS.map((n) => log.level(`u${n}`, record, when));
const readers = (numbers) => USERS.map((n) => (numbers.includes(n) ? 'Read' : 'None'));

describe('an account with children of many owners', () => {
  const child = (n) => c.record(`c${n}`, 'Case', { parent: 'acme', owner: `user:u${n}` });

  it('follows each child that goes or is shared, however often it was asked about before', async () => {
    const log = await logWith(people, range(12).map(child));
    expect(levelsOn(log, 'acme')).toEqual(readers(range(12)));
    await log.commit({ commands: [c.remove('Record', 'c0')] });
    expect(levelsOn(log, 'acme')).toEqual(readers(range(11, 1)));
    await log.commit({ commands: [c.share('c5', 'user:u99')] as never });
    expect(levelsOn(log, 'acme')).toEqual(readers([...range(11, 1), 99]));
    expect(levelsOn(log, 'acme', { at: 1 })).toEqual(readers(range(12)));
  });

  it('keeps a row for each cause, though a check needs only one', async () => {
    const log = await logWith(people, c.sharingSet('s'), { ...c.highVolume, sharingSet: 's' }, range(12).map(child), [
      c.record('hugos', 'Case', { parent: 'acme', owner: 'user:hugo' }),
      c.rule('r', 'shareGroup:s', { object: 'Case', ownedBy: 'user:u0' }),
    ]);
    levelsOn(log, 'acme');
    const causes = Array.from(log.shares({ record: 'acme', principal: 'shareGroup:s' }), ({ cause }) => cause);
    expect(causes.sort()).toEqual(['ImplicitParent', 'ShareGroupParent']);
  });
});

describe.each([
  ['a few small groups', 3, 4],
  ['many small groups', 20, 10],
  ['a few large groups', 3, 40],
  ['many large groups', 40, 20],
])('a record that rules share with %s', (_, count, size) => {
  const groups = range(count).map((n) => ({ id: `g${n}`, members: range(size, 2 * n), edits: n % 5 === 1 }));
  const levelOf = (user) => {
    const own = groups.filter(({ members }) => members.includes(user));
    return own.some(({ edits }) => edits) ? 'Edit' : own.length > 0 ? 'Read' : 'None';
  };

  it('gives each user the highest level of their groups, and lists them in order', async () => {
    const log = await logWith(
      people,
      groups.map(({ id, members, edits }) => [
        c.group(id),
        members.toReversed().map((n) => c.addMember(`group:${id}`, `user:u${n}`)),
        c.rule(id, `group:${id}`, { ownedBy: 'user:bob', level: edits ? 'Edit' : 'Read' }),
      ]),
    );
    expect(levelsOn(log, 'acme')).toEqual(USERS.map(levelOf));
    const members = Array.from(log.members({ principal: 'group:g1' }), ({ user }) => user);
    expect(members).toEqual(groups[1].members.map((n) => `u${n}`));
  });
});

it('an audit lists records in the order in which they first appeared', async () => {
  const log = await logWith(people, ...['a', 'b', 'c'].map((id) => c.record(id, 'Case', { owner: 'user:bob' })));
  await log.commit({ commands: ['c', 'a', 'b'].map((id) => c.share(id, 'user:u0')) as never });
  expect(Array.from(log.audit({ from: 2 }), ({ record }) => record)).toEqual(['a', 'b', 'c']);
});

it('a search that stops because it has most records has all of them, the last too', () => {
  const found = new RecordSet(6_000);
  for (const record of range(5_000, 2)) found.add(record);
  expect(found.stopOrFill()).toBe(true);
  expect([...found]).toEqual(range(6_000, 1));
});

it('a move among hundreds of users changes just the pairs in which the lists before and after differ', async () => {
  const commands = [...generate({ roles: 60, users: 600, records: 150, ownerRules: 30, shared: 0.3 })];
  const roles = commands.flatMap((command) => (command.type === 'CreateRole' ? command.id : []));
  const log = Sharelog.inMemory();
  await log.apply([{ commands }]);
  const levels = () => new Map(Array.from(log.access(), ({ user, record, level }) => [`${user} ${record}`, level]));
  for (const [id, parent] of [
    [2, 1],
    [2, 0],
    [1, 2],
  ]) {
    const before = levels();
    await log.commit({ commands: [{ type: 'MoveRole', id: roles[id], parent: roles[parent] }] });
    const after = levels();
    const expected = [...new Set([...before.keys(), ...after.keys()])].filter(
      (pair) => before.get(pair) !== after.get(pair),
    );
    const audited = Array.from(log.audit({ from: log.position }), ({ user, record }) => `${user} ${record}`);
    expect(expected.length).toBeGreaterThan(0);
    expect(audited.sort()).toEqual(expected.sort());
  }
});

import fc from 'fast-check';
import { generate, Sharelog } from '../../src';
import { reasonsChanged } from '../../src/application/audit/why';
import { Auditor, Comparison } from '../../src/projections';
import { histories, runs } from './histories/generator';

/** Holds an auditor, over every commit or only some, to comparisons that read all shares each time. */
const expectPlainAudit = ({ engine: { kernel, position } }: Sharelog, auditor: Auditor, filter = {}, step = 1) => {
  for (let at = 1; at <= position; at += step) {
    const views = kernel.around(at);
    const told = (change, each = views) => ({ at, ...change, ...reasonsChanged(each, change) });
    expect(Array.from(auditor.changes(views), ([change, each]) => told(change, each))).toEqual(
      Array.from(new Comparison(views, filter).changes(), (change) => told(change)),
    );
  }
};

it('following the shares of every record that has any changes no row of an audit', () =>
  fc.assert(
    fc.asyncProperty(histories(), fc.nat(2), fc.integer({ min: 1, max: 2 }), async (history, reads, step) => {
      const log = Sharelog.inMemory();
      for (const commit of history) await log.commit(commit as never);
      expectPlainAudit(log, new Auditor({}, { shares: 1, reads }), {}, step);
    }),
    runs(10),
  ));

it('follows many shares as they change, as their users move, and as the hierarchy is turned off', async () => {
  const commands = [...generate({ roles: 40, users: 300, records: 0, portals: 0, territories: 0 })];
  const ids = (type) => commands.flatMap((command) => (command.type === type ? command['id'] : []));
  const [users, roles] = [ids('CreateUser'), ids('CreateRole')];
  const share = (to, level) => ({ type: 'ShareRecord', record: 'deal', to, level });
  const unshare = (to) => ({ type: 'UnshareRecord', record: 'deal', to });
  const user = (n) => `user:${users[(n * 7) % users.length]}`;
  const each = (count, make) => Array.from({ length: count }, (_, n) => [make(n)]);
  const log = Sharelog.inMemory();
  for (const commit of [
    commands,
    [
      { type: 'SaveObject', id: 'Deal' },
      { type: 'CreateRecord', id: 'deal', object: 'Deal', owner: user(299) },
      ...each(50, (n) => share(user(n), 'Read')).flat(),
    ],
    ...each(20, (n) => share(user(n + 40), 'Edit')),
    ...each(10, (n) => ({ type: 'ChangeUserRole', id: users[(n * 7 + 315) % users.length], role: roles[39 - n] })),
    [share(`roleAndSubordinates:${roles[0]}`, 'Read')],
    [{ type: 'SaveObject', id: 'Deal', hierarchy: false }],
    [unshare(`roleAndSubordinates:${roles[0]}`)],
    ...each(20, (n) => unshare(user(n * 2))),
  ]) {
    expect((await log.commit({ commands: commit })).error).toBeNull();
  }
  const filter = { records: ['deal'] };
  expectPlainAudit(log, new Auditor(filter), filter);
  expect([...log.audit({ record: 'deal' })]).toEqual([...log.audit({ object: 'Deal' })]);
});

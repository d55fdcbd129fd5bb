import { Sharelog } from '../../../src';
import { stretches } from '../../../src/application/console-views/stretches';

it("pages through the report's rows, and counts the reasons that it leaves out", async () => {
  const log = Sharelog.inMemory();
  const users = Array.from({ length: 30 }, (_, index) => `u${index}`);
  await log.apply([
    { type: 'CreateRole', id: 'top' },
    { type: 'CreateRole', id: 'below', parent: 'top' },
    { type: 'CreateUser', id: 'boss', role: 'top' },
    { type: 'CreateRecord', id: 'acme', object: 'Account', owner: 'user:boss' },
    ...users.flatMap((id) => [
      { type: 'CreateUser' as const, id, role: 'below' },
      { type: 'ShareRecord' as const, record: 'acme', to: `user:${id}`, level: 'Read' as const },
    ]),
  ]);
  const pages = await Promise.all([1, 2].map((page) => stretches(log.engine, { record: 'acme', page })));
  expect(pages.map(({ more }) => more)).toEqual([true, false]);
  expect(pages.flatMap(({ rows }) => rows.map(({ user }) => user))).toEqual(['boss', ...users]);
  expect(pages[0].rows[0]).toMatchObject({ reasons: { length: 3 }, moreReasons: 28, grantedBy: 'Not recorded' });
});

import fc from 'fast-check';
import { Sharelog } from '../../src';
import { Engine } from '../../src/application/log/engine';
import { MemoryStore } from '../../src/application/log/memory-store';
import { committedIn, histories, runs } from './histories/generator';

const at = '2026-01-01T00:00:00.000Z';

const logOf = async (commits, log = Sharelog.inMemory()) => {
  for (const commit of commits) await log.commit({ at, ...commit });
  return log;
};

const branchOf = ({ engine: { store, kernel } }: Sharelog, position: number) =>
  new Sharelog(new Engine(new MemoryStore({ store, position }), kernel.branch(position)));

/** In order, as a plan's pages must not depend on how far the log has gone on. */
const answers = (log: Sharelog) => ({
  status: log.status(),
  members: [...log.members()],
  shares: [...log.shares()],
  audit: [...log.audit()],
  records: [...log.engine.kernel.latest.records()].map(({ id }) => [
    log.engine.kernel.view(log.position).placeOf(id),
    log.engine.kernel.latest.fieldsOf(id),
  ]),
  lists: log.engine.kernel.latest.all('object').map(({ id }) => [...log.access({ object: id })]),
});

it('a branch answers as a replay does, whatever comes next, and neither side sees the other write', () =>
  fc.assert(
    fc.asyncProperty(histories({ maxCommits: 15 }), fc.nat(), async (history, cut) => {
      const commits = committedIn(history).map((commit, index) => ({ ...commit, id: `commit ${index}` }));
      const position = cut % commits.length;
      const [past, future] = [commits.slice(0, position), commits.slice(position)];
      const log = await logOf(commits.slice(0, -1));
      // The same commands in another order, where they still make sense, give out other numbers.
      const reordered = future.flatMap(({ commands }) => commands).reverse();
      const others = [...[...reordered, ...reordered].map((command) => ({ commands: [command] })), ...future];

      const branch = branchOf(log, position);
      await logOf(commits.slice(-1), log);
      const bytes = log.engine.kernel.image().map((section) => Buffer.from(section));
      await logOf(others, branch);
      expect(answers(branch)).toEqual(answers(await logOf([...past, ...others])));
      expect(Buffer.concat(log.engine.kernel.image()).equals(Buffer.concat(bytes))).toBe(true);
    }),
    runs(10),
  ));

it('does not take a record of the branch for one that a field named later in the log', async () => {
  const create = (id, object, more = {}) => ({ type: 'CreateRecord', id, object, owner: 'user:ann', ...more });
  const task = (id) => ({ type: 'CreateRecord', id, object: 'Task', parent: 'project', fields: { Client: 'late' } });
  const secondParent = { object: 'Account', field: 'Client' };
  const log = await logOf([
    {
      commands: [
        { type: 'CreateUser', id: 'ann' },
        { type: 'SaveObject', id: 'Project' },
        { type: 'SaveObject', id: 'Task', parent: 'Project', default: 'ControlledByParent', secondParent },
        create('project', 'Project'),
        task('first'),
      ],
    },
    { commands: [create('late', 'Account'), task('second')] },
  ]);
  const branch = await logOf([{ commands: [create('other', 'Account')] }], branchOf(log, 1));
  expect([log, branch].map((each) => [each.position, each.level('ann', 'first')])).toEqual([
    [2, 'All'],
    [2, 'None'],
  ]);
});

it('reads back every version of a record that is updated a thousand times, and keeps little for each', async () => {
  const fields = Object.fromEntries(Array.from({ length: 40 }, (_, n) => [`field${n}`, 'x'.repeat(40)]));
  const log = await logOf([
    {
      commands: [
        { type: 'CreateUser', id: 'ann' },
        { type: 'CreateRecord', id: 'acme', object: 'Account', owner: 'user:ann', fields },
      ],
    },
  ]);
  const { kernel } = log.engine;
  const size = () => Buffer.concat(kernel.image()).length;
  const [before, versions] = [size(), [new Map(Object.entries<unknown>(fields))]];
  for (let n = 0; n < 1000; n++) {
    const next = new Map(versions.at(-1));
    const name = ['__proto__', '"},{é', `field${n % 40}`][n % 3];
    const value = n % 7 === 0 && next.has(name) ? null : n;
    if (value === null) next.delete(name);
    else next.set(name, value);
    versions.push(next);
    await log.commit({ commands: [{ type: 'UpdateRecord', id: 'acme', fields: Object.fromEntries([[name, value]]) }] });
  }
  const read = versions.map((_, index) => new Map(Object.entries(kernel.view(index + 1).org.fieldsOf('acme'))));
  expect(read.map((each) => [...each].sort())).toEqual(versions.map((each) => [...each].sort()));
  expect((size() - before) / 1000).toBeLessThan(200);
});

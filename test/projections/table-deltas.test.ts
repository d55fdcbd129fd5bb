import { generate, Sharelog } from '../../src';
import { generatedId } from '../../src/application/generate/names';
import { chunksOf, deltasOf, scopeOf } from '../../src/projections';

const MOVE = { type: 'MoveRole', id: generatedId('role', 2), parent: generatedId('role', 1) } as const;

const organisation = async () => {
  const log = Sharelog.inMemory();
  await log.apply(generate({ roles: 60, users: 200, records: 1500 }));
  return log;
};

const rowsIn = (views, scopes) =>
  scopes
    .flatMap((scope) => [...deltasOf(views, scope, Infinity)])
    .flatMap(({ added, removed }) =>
      Object.entries({ added, removed }).flatMap(([side, tables]) =>
        [...tables].flatMap(([{ name }, rows]) => rows.map((row) => [side, name, ...row].join(' '))),
      ),
    )
    .sort();

it("looks only at the implicit rows of accounts' children when their owners get another boss", async () => {
  const log = await organisation();
  await log.apply([MOVE]);
  const views = log.engine.kernel.around(log.position);
  const { records, onlyImplicit } = scopeOf(views);
  const { facts } = views[1].revision;
  const narrow = [...records].filter((_, index) => onlyImplicit[index]);
  expect(narrow.length).toBeGreaterThan(records.length / 2);
  expect(new Set(narrow.map((record) => facts.records.objectOf(record)))).toEqual(
    new Set(['Contact', 'Opportunity', 'Case']),
  );
});

it('finds the rows that comparing everything finds, when some of those children are written too', async () => {
  const log = await organisation();
  const from = log.position;
  await log.apply([MOVE]);
  const owner = `user:${generatedId('user', 0)}`;
  await log.apply(
    [0, 1, 2, 3, 4, 5, 6, 7].flatMap((number) =>
      ['Account', 'Opportunity'].map((object) => ({ type: 'TransferRecord', id: generatedId(object, number), owner })),
    ),
  );
  const views = [log.engine.kernel.view(from), log.engine.kernel.view(log.position)] as const;
  const scope = scopeOf(views);
  const { facts, at } = views[1].revision;
  const records = Int32Array.from(facts.records.all(at));
  const expected = rowsIn(views, [{ ...scope, records, onlyImplicit: new Uint8Array(records.length) }]);
  expect(expected.some((row) => row.startsWith('removed explicit_share'))).toBe(true);
  expect(
    rowsIn(
      views,
      chunksOf(scope, 100, () => ''),
    ),
  ).toEqual(expected);
});

import { diff } from '../../../dist';
import { accounts, plain, problem, served, startNode, TOKENS } from './served';

const node = served();

async function pages(path: string, between = async () => {}) {
  const all = [(await node.ask(path)).body];
  while (all.at(-1).next !== null) {
    await between();
    all.push((await node.ask(`${path.split('?')[0]}?cursor=${all.at(-1).next}`)).body);
  }
  return all;
}

async function gather(rows) {
  const all: unknown[] = [];
  for await (const row of rows) all.push(row);
  return plain(all);
}

const LISTS: [string, object, string?][] = [
  ['access', {}],
  ['access', { user: 'Marc', min: 'Edit' }],
  ['access', { record: 'globex', at: '2025-03-20' }],
  ['access', { object: 'Account' }],
  ['access', { record: ['globex', 'acme'], user: ['marc', 'bob'] }, 'record=globex&record=acme&user=marc&user=bob'],
  ['members', {}],
  ['members', { user: 'maria' }],
  ['members', { principal: 'roleAndSubordinates:SalesExec' }],
  ['shares', {}],
  ['shares', { table: 'explicit', object: 'Account' }],
  ['audit', {}],
  ['audit', { record: 'globex' }],
  ['audit', { user: 'wendy', from: '2025-01-13', to: '8' }],
  ['audit', { only: 'gained', from: '3' }, 'gained&from=3'],
  ['report', {}],
  ['report', { user: 'wendy', from: '2025-02-01', to: '2025-03-31' }],
  ['log', {}],
  ['log', { from: '2025-02-01', to: '6' }],
];

it.each(LISTS)('pages %s %j into the rows that the library gives', async (list, query, text = undefined) => {
  const expected = await gather(node.log[list](query));
  expect(expected.length).toBeGreaterThan(2);
  for (const limit of [2, 7, expected.length]) {
    const all = await pages(`/v1/${list}?${text ?? new URLSearchParams({ ...query })}&limit=${limit}`);
    expect(all.flatMap(({ rows }) => rows)).toEqual(expected);
    expect(all).toHaveLength(Math.ceil(expected.length / limit));
  }
});

it('answers check, status and a count as the library does', async () => {
  const { log, ask } = node;
  expect((await ask('/v1/check?user=Bob&record=Acme&at=3')).body).toEqual(plain(log.check('bob', 'acme', { at: 3 })));
  expect((await ask('/v1/status?at=2025-04-02')).body).toEqual(plain(log.status({ at: 7 })));
  expect((await ask('/v1/access?count&min=edit')).body).toEqual({
    count: log.countAccess({ min: 'Edit' }),
    position: 8,
    warnings: [],
    gaps: [],
  });
});

it.each(['access?', 'access?count&', 'members?', 'shares?'])('warns that /v1/%sat is outside the log', async (path) =>
  expect((await node.ask(`/v1/${path}at=2020-01-01`)).body.warnings).toEqual([
    expect.stringContaining('at 2020-01-01 is before the first commit'),
  ]),
);

it('explains, searches and tells what the log covers as the library does', async () => {
  const { log, ask } = node;
  const explanation = plain(log.explain('marc', 'acme', { at: 4 }));
  expect(explanation).toMatchObject({ level: 'All', position: 4, user: { id: 'marc' }, record: { name: 'Acme' } });
  expect(explanation.paths.map(({ story }) => story)).toEqual(
    log.check('marc', 'acme', { at: 4 }).reasons.map(({ story }) => story),
  );
  const matches = plain(log.search('user', { text: 'MAR' }));
  expect(matches.matches.map(({ id }) => id)).toEqual(['marc', 'maria']);
  for (const path of ['/v1/explain', '/console/api/why'])
    expect((await ask(`${path}?user=Marc&record=acme&at=4`)).body).toEqual(explanation);
  for (const path of ['/v1/search', '/console/api/search'])
    expect((await ask(`${path}?kind=user&text=MAR`)).body).toEqual(matches);
  expect((await ask('/v1/coverage?to=2001-01-01')).body).toEqual(plain(log.coverage({ to: '2001-01-01' })));
});

it.each(['audit', 'log', 'diff'])('warns that an empty %s is of a time before the log', async (list) => {
  expect((await node.ask(`/v1/${list}?to=2001-01-01`)).body).toMatchObject({
    rows: [],
    warnings: [expect.stringContaining('before the first commit')],
  });
  expect((await node.ask(`/v1/${list}?to=3`)).body.warnings).toEqual([]);
});

it.each([{}, { from: 3, to: 7 }, { from: 8, to: 3 }, { from: '2025-02-01', user: 'wendy' }])(
  'pages the diff %j into the changes that the library gives',
  async (query) => {
    const expected = diff(node.log, query);
    const all = await pages(`/v1/diff?${new URLSearchParams({ ...query, limit: 2 } as never)}`);
    expect(all[0].rows.length).toBeGreaterThan(0);
    expect(all.flatMap(({ rows }) => rows)).toEqual(await gather(expected.changes()));
    expect(all.at(-1).summary).toEqual(plain(expected.summary()));
  },
);

it.each([
  ['/v1/explain?user=mark&record=acme', 404, 'not-found', 'Did you mean "marc"'],
  ['/v1/search?kind=group', 400, 'invalid', 'user or record or role or territory'],
  ['/v1/search?kind=user&text=a&id=bob', 400, 'invalid', 'not both'],
  ['/v1/diff?to=3&at=4', 400, 'invalid', 'not both'],
  ['/v1/diff?before=3', 400, 'invalid', 'unknown parameter'],
  ['/v1/status?at=', 400, 'invalid', 'neither a position nor'],
  ['/v1/status?at=1&at=2', 400, 'invalid', 'given twice'],
  ['/v1/check?user=marc', 400, 'invalid', '"record" is missing'],
  ['/v1/check?user=mark&record=acme', 404, 'not-found', 'Did you mean "marc"'],
  ['/v1/check?user=marc&record=acme&at=99', 400, 'invalid', 'no position 99'],
  ['/v1/access?usr=marc', 400, 'invalid', 'unknown parameter "usr"'],
  ['/v1/access?__proto__=x', 400, 'invalid', 'unknown parameter'],
  ['/v1/access?user=', 400, 'invalid', 'user: must not be empty'],
  ['/v1/access?min=Read&min=All', 400, 'invalid', 'given twice'],
  ['/v1/access?min=Most', 400, 'invalid', 'None or Read or Edit or All'],
  ['/v1/access?object=Acount', 404, 'not-found', 'Did you mean "Account"'],
  ['/v1/access?limit=0', 400, 'invalid', 'from 1 to 10000'],
  ['/v1/access?limit=10001', 400, 'invalid', 'from 1 to 10000'],
  ['/v1/access?limit=1.5', 400, 'invalid', 'whole number'],
  ['/v1/access?cursor=nonsense', 400, 'invalid', 'cursor is malformed'],
  ['/v1/audit?gained&lost', 400, 'invalid', 'not both'],
  ['/v1/audit?from=yesterday', 400, 'invalid', 'neither a position nor'],
  ['/v1/status?minPosition=-1', 400, 'invalid', 'minPosition'],
])('refuses %s', async (path, status, code, detail) => {
  expect(await node.ask(path)).toMatchObject(problem(status, code, detail));
});

describe('a cursor', () => {
  const cursorOf = async (path: string) => (await node.ask(path)).body.next;

  it('may come with its own query and another limit, but with no other query or list', async () => {
    const cursor = await cursorOf('/v1/access?user=marc&limit=1');
    const ask = (path: string) => node.ask(`${path}&cursor=${cursor}`);
    expect((await ask('/v1/access?user=marc&limit=3&at=8')).body.rows).toHaveLength(3);
    expect(await ask('/v1/access?user=bob')).toMatchObject(problem(400, 'invalid', 'another user'));
    expect(await ask('/v1/access?min=All')).toMatchObject(problem(400, 'invalid', 'another min'));
    expect(await ask('/v1/access?at=3')).toMatchObject(problem(400, 'invalid', 'another at'));
    expect(await ask('/v1/audit?user=marc')).toMatchObject(problem(400, 'invalid', 'another list'));
  });

  it('is refused, or means the same, with any one character changed', async () => {
    const cursor = await cursorOf('/v1/audit?record=globex&limit=2');
    const { rows } = (await node.ask(`/v1/audit?cursor=${cursor}`)).body;
    for (let at = 0; at < cursor.length; at++) {
      const damaged = cursor.slice(0, at) + (cursor[at] === 'M' ? 'N' : 'M') + cursor.slice(at + 1);
      const { status, body } = await node.ask(`/v1/audit?cursor=${damaged}`);
      if (status !== 400) expect(body.rows).toEqual(rows);
    }
  });

  it('works on another node of the same log, and not on another log', async () => {
    const path = `/v1/access?cursor=${await cursorOf('/v1/access?limit=2')}`;
    const [same, other] = [await startNode(node.store), await startNode(`${node.store}.other`)];
    try {
      for (let n = 0; n < 8; n++) await other.commit({ type: 'CreateRole', id: `r${n}` });
      expect((await same.ask(path)).body).toEqual((await node.ask(path)).body);
      expect(await other.ask(path)).toMatchObject(problem(400, 'invalid', 'another log'));
    } finally {
      await Promise.all([same.close(), other.close()]);
    }
  });

  it.each(['access', 'shares', 'audit', 'members', 'log'])(
    'pins its position while %s is paged during writes',
    async (list) => {
      const { position } = node.log;
      const expected = await gather(node.log[list]({}));
      let n = 0;
      const all = await pages(`/v1/${list}?limit=${Math.ceil(expected.length / 4)}`, async () => {
        const id = `${list}-${n++}`;
        await node.commit(
          { type: 'CreateUser', id, role: 'CEO' },
          { type: 'TransferRecord', id: 'acme', owner: `user:${id}` },
        );
      });
      expect(node.log.position).toBeGreaterThan(position);
      expect(all.flatMap(({ rows }) => rows)).toEqual(expected);
      expect(new Set(all.map((page) => page.position))).toEqual(new Set([position]));
    },
  );
});

it.each([{ to: '2999-01-01' }, { from: '2999-01-01', to: '2' }])(
  'pins both ends of the diff %j during writes',
  async (query) => {
    const expected = await gather(diff(node.log, query).changes());
    const all = await pages(
      `/v1/diff?${new URLSearchParams(query)}&limit=${Math.ceil(expected.length / 3)}`,
      async () => {
        await node.commit({ type: 'CreateUser', id: `diff-${node.log.position}`, role: 'SalesExec' });
      },
    );
    expect(all).toHaveLength(3);
    expect(all.flatMap(({ rows }) => rows)).toEqual(expected);
  },
);

it('finds a name among more records than it searches on the spot', async () => {
  await node.commit(...accounts(10_001, 'user:bob'));
  expect((await node.ask('/v1/check?user=bob&record=Globex')).body.record).toBe('globex');
  expect(await node.ask('/v1/check?user=bob&record=globx')).toMatchObject(problem(404, 'not-found', '"globex"'));
});

it('filters records for a token that may only check', async () => {
  const filter = (query, body) => node.ask(`/v1/filter${query}`, { token: TOKENS.check, body });
  const position = 8;
  expect((await filter('?at=8', { user: 'bob', records: ['nothing', 'acme'] })).body).toEqual({
    records: ['acme'],
    position,
    gaps: [],
  });
  expect((await filter('?at=8&min=All', { user: 'bob', records: ['acme'] })).body).toEqual({
    records: [],
    position,
    gaps: [],
  });
  expect(await filter('', { records: ['acme'] })).toMatchObject(problem(400, 'invalid', 'user'));
});

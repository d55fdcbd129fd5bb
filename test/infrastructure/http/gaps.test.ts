import { ANY, CASES, clear, note } from '../../support/limited-org';
import { faults, problem, served, TOKENS } from './served';

const node = served();
let noted = 0;
beforeAll(async () => {
  await node.commit(
    { type: 'SaveObject', id: 'Loan' },
    { type: 'CreateRecord', id: 'loan', object: 'Loan', owner: 'user:bob' },
  );
  noted = await node.commit(note(ANY), note(CASES));
  await node.commit(clear(ANY));
});

const gapsOf = async (path, request?) => (await node.ask(path, request)).body.gaps;
const MOVE = { body: { type: 'ChangeUserRole', id: 'bob', role: 'WestRep' } };

it.each([
  ['check?user=bob&record=acme'],
  ['level?user=bob&record=acme'],
  ['explain?user=bob&record=acme'],
  ['access?user=bob'],
  ['access?count'],
  ['shares?record=acme'],
  ['diff?from=1'],
  ['status?'],
  ['advise?'],
  ['plan?', MOVE],
  ['window?', MOVE],
  ['schedule?', MOVE],
  ['test?', { body: { steps: [{ commands: [] }] } }],
])('/v1/%s carries the gaps, as of the position asked', async (path, request = {}) => {
  const at = (position) => gapsOf(`/v1/${path}&at=${position}`, request);
  expect([await at(noted - 1), await at(noted), await at(noted + 1)]).toEqual([[], [ANY, CASES], [CASES]]);
});

it('carries only those that bear on the question, on every page', async () => {
  expect(await gapsOf('/v1/access?object=Loan')).toEqual([]);
  expect(await gapsOf(`/v1/members?at=${noted}`)).toEqual([ANY]);
  expect(await gapsOf('/v1/audit?record=loan')).toEqual([ANY]);
  expect(await gapsOf(`/v1/log?to=${noted - 1}`)).toEqual([]);
  const { next } = (await node.ask(`/v1/access?limit=1&at=${noted}`)).body;
  expect(await gapsOf(`/v1/access?cursor=${next}`)).toEqual([ANY, CASES]);
});

it('gives a level the gaps of its record, and all of them if the record is unknown', async () => {
  expect(await gapsOf('/v1/level?user=bob&record=loan')).toEqual([]);
  expect(await gapsOf('/v1/level?user=bob&record=not-imported')).toEqual([CASES]);
});

it.each([
  ['user=bob&record=loan', 'All'],
  ['user=bob&record=loan&at=1', 'None'],
  ['user=Bob&record=loan', 'None'],
  ['user=bob&record=Acme', 'None'],
])('/v1/level?%s is %s, by ids alone', async (query, level) => {
  const position = query.includes('at=') ? 1 : noted + 1;
  expect((await node.ask(`/v1/level?${query}`, { token: TOKENS.check })).body).toMatchObject({ level, position });
});

const asking = (type, id) => ({
  subject: { type: 'user', id: 'bob' },
  action: { name: 'read' },
  resource: { type, id },
});

it.each(['evaluation', 'evaluations', 'search/subject', 'search/resource', 'search/action'])(
  "AuthZEN's %s has them in its context, if there are any",
  async (path) => {
    const context = async (body) => (await node.ask(`/access/v1/${path}`, { body })).body.context;
    expect(await context(asking('Account', 'acme'))).toEqual({ gaps: [CASES] });
    expect(await context(asking('Case', 'not-imported'))).toEqual({ gaps: [CASES] });
    expect(await context(asking('Loan', 'loan'))).toBeUndefined();
  },
);

it("keeps a gap's text from a token that may only check", async () => {
  const token = TOKENS.check;
  const gaps = [{ ...CASES, why: 'only a token with the scope read is told why' }];
  const body = asking('Account', 'acme');
  expect(await gapsOf('/v1/level?user=bob&record=acme', { token })).toEqual(gaps);
  expect(await gapsOf('/v1/check?user=bob&record=acme', { token })).toEqual(gaps);
  for (const path of ['evaluation', 'search/action'])
    expect((await node.ask(`/access/v1/${path}`, { token, body })).body.context).toEqual({ gaps });
  expect((await node.ask('/access/v1/evaluations', { token, body: { evaluations: [body] } })).body).toEqual({
    evaluations: [{ decision: true, context: { gaps } }],
  });
});

it('sends them in a feed when they change', async () => {
  let text = '';
  const response = await node.send(`/v1/feed/access?after=${noted}`);
  for await (const chunk of response.body!.pipeThrough(new TextDecoderStream()))
    if (/data: .*\n/.test((text += chunk))) break;
  const line = JSON.parse(/data: (.*)/.exec(text)![1]);
  expect(line).toMatchObject({ changes: [], gaps: [CASES] });
  const schema = [
    'paths',
    '/v1/feed/access',
    'get',
    'responses',
    '200',
    'content',
    'text/event-stream',
    'x-event-schema',
  ];
  expect(faults(schema, line)).toBe('');
});

it.each([['access'], ['audit'], ['diff'], ['plan', { body: { type: 'FreezeUser', id: 'bob' } }]])(
  '/v1/%s adds names, on later pages too',
  async (name, request = {}) => {
    const { rows, next } = (await node.ask(`/v1/${name}?user=bob&names&limit=1`, request)).body;
    const later = (await node.ask(`/v1/${name}?cursor=${next}`, request)).body.rows;
    const named = { userName: 'Bob', recordName: expect.stringMatching(/^[A-Z]/) };
    expect([...rows, ...later]).toMatchObject([named, named]);
  },
);

it('refuses names for a count', async () => {
  expect(await node.ask('/v1/access?count&names')).toMatchObject(problem(400, 'invalid', 'not both'));
});

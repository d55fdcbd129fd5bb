import { schedule, sizeWindow } from '../../../dist';
import { jsonl } from '../../support/cli';
import { workbookOf } from '../../support/workbooks';
import { faults, plain, problem, served, TOKENS } from './served';

const node = served();
const post = (body: unknown, more = {}) => node.ask('/v1/commits', { body, ...more });
const role = (id: string) => ({ type: 'CreateRole', id });
const MOVE = { type: 'ChangeUserRole', id: 'bob', role: 'WestRep' } as const;

describe('other rehearsals', () => {
  const CHANGES = [MOVE, { type: 'TransferRecord', id: 'acme', owner: 'user:sam' }] as const;
  const rehearse = (path: string, body: unknown = jsonl(...CHANGES)) => node.ask(path, { body, token: TOKENS.read });
  afterEach(() => expect(node.log.position).toBe(8));

  it('size a window as the library does, a page at a time', async () => {
    const { atOnce, deferred, commands } = plain(await sizeWindow(node.log, CHANGES, { at: 7, rowsPerSecond: 0.5 }));
    const first = (await rehearse('/v1/window?at=7&rowsPerSecond=0.5&limit=3')).body;
    const second = (await rehearse(`/v1/window?cursor=${first.next}`)).body;
    expect(atOnce.seconds).toBeGreaterThan(0);
    expect(second).toMatchObject({ atOnce, deferred, position: 7, next: null });
    expect([...first.rows, ...second.rows]).toMatchObject(commands.map(({ file, ...row }) => row));
    expect(await rehearse('/v1/window?rowsPerSecond=0')).toMatchObject(problem(400, 'invalid', 'above 0'));
  });

  it('schedule a load as the library does', async () => {
    const load = await schedule(node.log, CHANGES, { lanes: 2 });
    const { body } = await rehearse('/v1/schedule?lanes=2');
    expect(body.rows).toHaveLength(2);
    expect(body).toMatchObject({ rows: plain([...load['rows']()]), position: 8 });
  });

  it('take a workbook, and list what remains of it a page at a time', async () => {
    const book = await workbookOf({
      Users: 'User|New Role\nbob|Nordics',
      New: 'New Role|Parent\nNordics|CEO',
      Notes: 'Hi',
    });
    expect((await rehearse('/v1/schedule', book)).body.rows).toMatchObject([{ sheet: 'New' }, { sheet: 'Users' }]);
    const first = (await rehearse('/v1/remaining?limit=1&since=7', book)).body;
    expect(first).toMatchObject({
      changes: 2,
      rows: [{ sheet: 'New', line: 2 }],
      warnings: [expect.stringMatching('Notes')],
    });
    const second = (await rehearse(`/v1/remaining?cursor=${first.next}`, book)).body;
    expect(second).toMatchObject({ rows: [{ sheet: 'Users', wanted: 'role Nordics' }], next: null });
  });

  it.each(['window', 'schedule'])('name the line that is refused (%s)', async (name) => {
    const refused = await rehearse(`/v1/${name}`, jsonl(MOVE, role('CEO')));
    expect(refused).toMatchObject(problem(422, 'already-exists', 'line 2'));
  });

  it('run a scenario, and refuse a mistyped one', async () => {
    const scenario = { steps: [{ commands: [MOVE] }, { access: { acme: { sam: 'All' as const } } }] };
    const { body } = await rehearse('/v1/test', scenario);
    expect(body).toEqual({ passed: false, steps: plain(await node.log.test(scenario)), gaps: [] });
    expect(body.steps.map(({ passed }) => passed)).toEqual([true, false]);
    expect(await rehearse('/v1/test', { steps: [{ acess: {} }] })).toMatchObject(problem(400, 'invalid', '"acess"'));
  });
});

describe('a plan', () => {
  const plan = (body: unknown, query = '', type = 'application/json') =>
    node.ask(`/v1/plan?${query}`, { body, headers: { 'content-type': type }, token: TOKENS.read });

  it.each([
    ['a commit', { commands: [MOVE] }, 'application/json'],
    ['a list', [MOVE], 'application/json; charset=utf-8'],
    ['JSON Lines', jsonl(role('x'), { commands: [MOVE] }), 'application/jsonl'],
    ['UTF-16', Buffer.from(`\uFEFF${jsonl(MOVE)}`, 'utf16le'), 'application/octet-stream'],
    ["curl's default type", jsonl(MOVE), 'application/x-www-form-urlencoded'],
  ])('takes %s, and writes nothing', async (_, body, type) => {
    const { changes } = plain(await node.log.plan([MOVE]));
    expect((await plan(body, '', type)).body).toMatchObject({
      rows: changes,
      summary: { gains: 4 },
      next: null,
      position: 8,
    });
    expect((await node.ask('/v1/status')).body.position).toBe(8);
  });

  it('takes a spreadsheet, with names', async () => {
    const { changes } = plain(await node.log.plan([MOVE]));
    expect((await plan('User;Role\r\nBob;West Rep\r\n', '', 'text/csv')).body.rows).toEqual(changes);
    const { warnings } = (await plan('User,Role,Notes\nBob,West Rep,x', '', 'text/csv')).body;
    expect(warnings).toEqual(['the body: columns used: "User", "Role". Ignored: "Notes"']);
    expect(await plan('User,Role\nBub,West Rep\nBob,Nowhere', '', 'text/csv')).toMatchObject(
      problem(422, 'not-found', '"Nowhere" (line 3)'),
    );
    expect(await plan('Colour\nred\n', '', 'text/csv')).toMatchObject(problem(400, 'invalid', 'the body'));
  });

  it('is narrowed, and made on an earlier position', async () => {
    const { changes } = plain(await node.log.plan([MOVE], { at: 4, user: 'sam' }));
    expect(changes).toHaveLength(1);
    expect((await plan([MOVE], 'at=4&user=Sam')).body).toMatchObject({ rows: changes, position: 4 });
  });

  it('names the line that is refused or cannot be read', async () => {
    expect(await plan(jsonl(MOVE, role('CEO')))).toMatchObject(problem(422, 'already-exists', 'line 2'));
    expect(await plan(`${jsonl(MOVE)}{"type":`)).toMatchObject(problem(400, 'invalid', 'the body, line 2'));
  });

  it('is paged on its first position, with the same file only', async () => {
    const { changes } = plain(await node.log.plan([MOVE]));
    const first = (await plan([MOVE], 'limit=3')).body;
    await node.commit(MOVE);
    const second = (await plan([MOVE], `cursor=${first.next}`)).body;
    expect([[...first.rows, ...second.rows], second.position, second.next]).toEqual([changes, 8, null]);
    expect(await plan([role('x')], `cursor=${first.next}`)).toMatchObject(problem(400, 'invalid', 'another list'));
  });
});

describe('a commit', () => {
  const logged = async (position: number) => (await node.ask(`/v1/log?from=${position}&to=${position}`)).body.rows[0];

  it('has the caller as its actor, and the actor that the caller gave as onBehalfOf', async () => {
    const { body } = await post({ actor: 'maria', reason: 'why', commands: [role('a')] }, { token: TOKENS.write });
    expect(body).toEqual({ status: 'committed', position: node.log.position });
    expect(await logged(body.position)).toMatchObject({ actor: 'loader', onBehalfOf: 'maria', reason: 'why' });
    expect(await logged(await node.commit(role('b')))).toMatchObject({ actor: 'admin', onBehalfOf: null });
    expect(await post({ actor: 'a', onBehalfOf: 'b', commands: [] })).toMatchObject(
      problem(400, 'invalid', 'not both'),
    );
  });

  it('is safe to retry, and says when it changes nothing', async () => {
    const first = await post({ id: 'once', commands: [role('c')] });
    expect((await post({ id: 'once', commands: [role('c')] })).body).toEqual(first.body);
    expect((await post({ commands: [] })).body).toEqual({ status: 'unchanged', position: first.body.position });
  });

  it.each([
    [{ commands: [role('ok'), { type: 'CreateRol' }] }, 400, 'invalid', 'command 2'],
    [{ commands: [], colour: 1 }, 400, 'invalid', 'unknown field "colour"'],
    ['{"commands": [}', 400, 'invalid', 'not JSON'],
    ['', 400, 'invalid', 'not JSON'],
    [Buffer.from('{"reason":"\xe9"}', 'latin1'), 400, 'invalid', 'not UTF-8'],
    [{ id: 'once', commands: [role('other')] }, 409, 'conflict', '"once"'],
    [{ basedOn: 8, commands: [{ ...MOVE, role: 'EastRep' }] }, 409, 'conflict', 'position 9'],
    [{ commands: [{ type: 'MoveRole', id: 'CEO', parent: 'WestRep' }] }, 422, 'cycle', ''],
    [{ commands: [{ type: 'DeleteRole', id: 'nothing' }] }, 422, 'not-found', ''],
  ])('is refused whole (%#)', async (body, status, code, detail) => {
    const { position } = node.log;
    expect(await post(body)).toMatchObject(problem(status, code, detail));
    expect(node.log.position).toBe(position);
  });

  it('must say that it is JSON', async () => {
    const headers = { 'content-type': 'text/plain' };
    expect(await post({ commands: [] }, { headers })).toMatchObject(problem(400, 'invalid', 'Content-Type'));
  });

  it('may use __proto__ as an id and as a field', async () => {
    const record = '"id":"__proto__","object":"Account","owner":"user:bob","fields":{"__proto__":"x"}';
    expect((await post(`{"commands":[{"type":"CreateRecord",${record}}]}`)).status).toBe(200);
    expect((await node.ask('/v1/check?user=bob&record=__proto__')).body.level).toBe('All');
  });

  it('is described by a schema that takes and refuses what the codec does', () => {
    const schema = ['components', 'schemas', 'Commit'];
    expect(faults(schema, { at: null, commands: [MOVE, { ...role('x'), parent: null }] })).toBe('');
    for (const command of [{ type: 'CreateRole' }, { ...MOVE, extra: 1 }, { ...MOVE, id: 1 }, { type: 'Nothing' }]) {
      expect(faults(schema, { commands: [command] })).not.toBe('');
    }
  });
});

import { existsSync } from 'node:fs';
import { jsonl, scratch, sharelog } from '../../support/cli';
import { salesOrg } from '../../application/planning/sales-org';

const { path, file } = scratch();
const run = (args, stdin = '') => sharelog(args, { stdin, env: { SHARELOG_STORE: path('production.db') } });
const json = async (args, stdin?) => (await run([...args, '--format', 'json'], stdin)).json();
const MOVE = 'User,New Role\nWendy Wu,East\n';

beforeEach(async () => (await salesOrg(path('production.db'))).close());

describe('plan', () => {
  it('prints only the rows for programs, unless it is asked for the summary or the window', async () => {
    expect(await json(['plan', '-'], MOVE)).toEqual(
      ['acme', 'globex'].map((record) => ({ user: 'audrey', record, before: 'Read', after: 'None' })),
    );
    expect(await json(['plan', '-', '--summary'], MOVE)).toMatchObject({ gains: 0, losses: 2, users: 1, records: 2 });
    expect(await json(['plan', '-', '--rows-per-second', '4'], MOVE)).toMatchObject({
      atOnce: { members: 6, shares: 2, seconds: 2 },
      commands: [{ line: 2 }, { deferred: { members: 6 } }, { deferred: { shares: 2 } }],
    });
    expect((await run(['plan', '-', '--window', '--format', 'csv'], MOVE)).stdout).toMatch(
      /^standard input,2,.*,6,2,0,0$/m,
    );
    expect((await run(['plan', '-', '--window', '--summary', '--format', 'json'], MOVE)).status).toBe(2);
  });

  it.each([
    ['gain', 0],
    ['loss', 1],
    ['gain,loss', 1],
    ['neither', 2],
  ])('with --fail-on %s exits %d for a loss', async (direction, status) =>
    expect((await run(['plan', '-', '--fail-on', direction, '--format', 'csv'], MOVE)).status).toBe(status),
  );

  describe('inside a maintenance window', () => {
    beforeEach(() => run(['apply', '-'], '{"type":"DeferGroups"}'));

    it('shows both outcomes', async () => {
      expect((await run(['plan', '-'], MOVE)).stdout).toMatch(
        /window is open\nNobody's access changes yet.*Once it closes, in all\n0 gains and 2 losses.*Acme/s,
      );
      expect(await json(['plan', '-', '--summary'], MOVE)).toMatchObject({ losses: 0, afterResume: { losses: 2 } });
      expect((await run(['plan', '-', '--format', 'csv'], MOVE)).stderr).toMatch(/2 losses.*--after-resume/);
      expect(await json(['plan', '-', '--after-resume'], MOVE)).toHaveLength(2);
    });

    it('gates on both', async () => {
      expect(await run(['plan', '-', '--fail-on', 'loss'], MOVE)).toMatchObject({
        status: 1,
        stderr: expect.stringContaining('2 losses of access once the maintenance window closes'),
      });
      expect((await run(['plan', '-', '--fail-on', 'gain'], MOVE)).status).toBe(0);
    });
  });

  it('warns of a file with nothing in it', async () =>
    expect(await run(['plan', '-'], 'User,New Role\n')).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('no changes'),
    }));

  it('lets a sheet name what the file before it makes, and blames a refusal on its file', async () => {
    const roles = file('roles.jsonl', jsonl({ type: 'CreateRole', id: 'N', name: 'Northern Sales' }));
    const users = file('users.csv', 'User,New Role\nwendy,Northern Sales');
    expect((await run(['plan', roles, users])).status).toBe(0);
    expect(await run(['plan', users, roles])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('users.csv, line 2'),
    });
  });

  it('shows what an open window has pending, and check and access say that it is open', async () => {
    await run(['apply', file('open.jsonl', jsonl({ type: 'DeferGroups' })), file('move.csv', MOVE)]);
    for (const args of [['check', 'audrey', 'acme'], ['access']])
      expect((await run(args)).stderr).toMatch('window is open');
    expect(await json(['plan', '-'], jsonl({ type: 'ResumeGroups' }, { type: 'ResumeRules' }))).toHaveLength(2);
  });
});

describe('fork and replay', () => {
  it('create nothing from a store or a point that does not exist', async () => {
    expect((await run(['fork', path('new.db'), '--at', '9'])).status).toBe(2);
    expect((await run(['fork', path('new.db'), '--store', path('none.db')])).status).toBe(2);
    expect((await run(['replay', path('none.db'), '--store', path('new.db')])).status).toBe(2);
    expect([existsSync(path('new.db')), existsSync(path('none.db'))]).toEqual([false, false]);
  });

  it('say why a staged commit no longer fits, and that its window is left open', async () => {
    await run(['fork', path('staging.db')]);
    await run(['apply', '-', '--deferred', '--store', path('staging.db')], 'Account,Territory\nacme,North');
    await run(['apply', '-'], jsonl({ type: 'DeleteTerritory', id: 'north' }));
    const { status, stderr } = await run(['replay', path('staging.db')]);
    expect(stderr).toMatch(/position 3, command 1 \(AssignAccount\): there is no territory "north".*window is open/s);
    expect([status, (await run(['fork', path('staging.db')])).status]).toEqual([1, 1]);
  });
});

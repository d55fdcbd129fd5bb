import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { jsonl, scratch, sharelog } from '../../support/cli';
import { textsOf } from '../../support/workbook-texts';

const { path, file } = scratch();
const ask = (args: string[], stdin = '') => sharelog(args, { stdin, env: { SHARELOG_STORE: path('log.db') } });
const json = async (...args: string[]) => (await ask([...args, '--format', 'json'])).json();

describe('report, of two exports', () => {
  const EXPORT = join(__dirname, '../../../examples/export');
  const [FIRST, SECOND] = ['2025-03-03T06:00:00.000Z', '2025-03-10T06:00:00.000Z'];
  const ELI = ['report', '--user', 'Eli Novak', '--record', 'Acme Cycles', '--min', 'All'];
  beforeEach(async () => {
    for (const at of [FIRST, SECOND])
      await ask(['import', join(EXPORT, 'project'), join(EXPORT, at.slice(0, 10)), '--at-time', at, '--actor', 'job']);
  });

  it('dates a change by both, and lists it for a period in which it may have happened', async () => {
    const gained = [{ level: 'All', from: SECOND, fromEarliest: FIRST, to: null }];
    expect(await json(...ELI)).toMatchObject(gained);
    expect(await json(...ELI, '--to', '2025-03-05')).toMatchObject(gained);
    expect(await json(...ELI, '--to', FIRST)).toEqual([]);
    expect(await json('report', '--record', 'Bolt Bikes')).toContainEqual(
      expect.objectContaining({ from: FIRST, fromEarliest: null }),
    );
  });

  it('warns of a period whose last hours no export covers', async () => {
    expect((await ask([...ELI, '--to', '2025-03-10'])).stderr).toContain('no export covers the end of the period');
    expect((await ask([...ELI, '--to', SECOND])).stderr).toBe('');
  });

  it.each(['q.xlsx', 'q.HTML'])('writes %s, whose cover has the exports and a head that verifies', async (name) => {
    const saved = await json(...ELI, '--from', '2025-03-04', '--to', '2025-03-05', '--out', path(name));
    expect(saved).toMatchObject({ rows: 1, exports: [{ at: FIRST }, { at: SECOND, since: FIRST }] });
    expect((await ask(['verify', '--head', saved.head])).status).toBe(0);
    const text = name.endsWith('xlsx') ? (await textsOf(path(name))).join('\n') : readFileSync(path(name), 'utf8');
    for (const part of [saved.head, '2025-03-04 to 2025-03-05', '2025-03-10 06:00 UTC', 'Eli Novak owns Acme Cycles'])
      expect(text).toContain(part);
    // Whoever imports an export did not make its changes.
    expect(text).toContain('Not known');
    expect(text).not.toContain('job');
  });
});

it("counts on a report's cover the commits that Salesforce's history dated", async () => {
  const at = (...names: string[]) => names.map((name) => join(__dirname, '../../../examples/export', name));
  await ask(['import', ...at('project', '2025-03-03'), '--at-time', '2025-03-03']);
  await ask(['import', ...at('project', '2025-03-10', 'history'), '--at-time', '2025-03-10', '--history']);
  const { exports } = await json('report', '--out', path('q.html'));
  expect(exports).toMatchObject([{ dated: 0 }, { position: 9, dated: 7 }]);
  expect(readFileSync(path('q.html'), 'utf8')).toContain('history dated 7 commits');
});

describe('report', () => {
  beforeEach(() => ask(['demo']));
  const recordsOf = (rows) => [...new Set(rows.map(({ record }) => record))].sort();

  it.each([
    'acme\nGlobex\n',
    '\ufeff acme \r\n\r\n"Globex";\r\nacme',
    'Id\nacme\nglobex',
    'Accounts to audit\n\nName;Account ID\nAcme;acme\n"Globex; Inc";globex\n',
    'Id,AccountId,CaseId\nacme,initech,x\nglobex,initech,x\n',
    Buffer.from('\ufeffRecord\tNote\r\nAcme\t\r\nGlobex\tné\r\n', 'utf16le'),
  ])('reads the records of the file %j', async (content) => {
    expect(recordsOf(await json('report', '--records', file('list', content)))).toEqual(['acme', 'globex']);
  });

  it('adds the records of standard input to those of --record', async () => {
    const { json } = await ask(['report', '--record', 'acme', '--records', '-', '--format', 'json'], 'globex\n');
    expect(recordsOf(json())).toEqual(['acme', 'globex']);
  });

  it.each([
    ['acme\n\nnowhere\n', /list, line 3: .*"nowhere"/],
    ['Number,Subject\n1,a\n', /list, line 1: .*call the column Id/],
    ['Id,Note\nacme,a\n,b\n', /list, line 3: the row has no Id/],
    ['Account Id,Case Id\nacme,x\n', /Call the one to use Id/],
    ['Id\n', /names no record/],
    ['', /names no record/],
  ])('refuses the file %j', async (content, message) => {
    const { status, stdout, stderr } = await ask(['report', '--records', file('list', content)]);
    expect({ failed: status > 0, stdout, stderr }).toEqual({
      failed: true,
      stdout: '',
      stderr: expect.stringMatching(message),
    });
  });

  it.each([
    ['q.csv', 'must end in .xlsx or .html'],
    ['missing/q.html', 'there is no such folder'],
  ])('refuses to write %s, and leaves nothing', async (name, message) => {
    const { status, stderr } = await ask(['report', '--out', path(name)]);
    expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringContaining(message) });
    expect(readdirSync(path()).filter((each) => !each.startsWith('log.db'))).toEqual([]);
  });

  it("keeps users' text as text, in a workbook and in a page", async () => {
    const names = ['=1+1', '<script>alert(1)</script> & "$&"', '00001001', 'constructor', '__proto__', 'a_x0041_b'];
    const records = [...names, 'bell\u0007'].map((name, n) => ({
      id: `r${n}`,
      name,
      object: 'Account',
      owner: 'user:bob',
    }));
    await ask(['apply', '-'], jsonl(...records.map((record) => ({ type: 'CreateRecord', ...record }))));
    for (const name of ['q.xlsx', 'q.html']) await ask(['report', '--user', 'bob', '--out', path(name)]);
    expect(await textsOf(path('q.xlsx'))).toEqual(expect.arrayContaining([...names, 'bell\\u0007']));
    const page = readFileSync(path('q.html'), 'utf8');
    expect(page).toContain('&#60;script&#62;alert(1)');
    expect(page).not.toMatch(/<script|src=|href=|url\(/);
  });
});

describe('review', () => {
  beforeEach(async () => {
    await ask(['demo']);
    const changes = [
      { type: 'SetPermissions', id: 'bob', viewAll: ['Account'] },
      { type: 'Rename', of: 'user', id: 'bob', name: '<b>Bob</b>' },
      { type: 'NoteGap', id: 'apex', effect: 'wider', why: 'Apex shares were left out' },
    ];
    await ask(['apply', '-'], jsonl(...changes));
  });

  it('prints its remedies as a change file that plan takes, and warns of gaps', async () => {
    const { stdout, stderr } = await ask(['review', '--remedies']);
    expect(stderr).toContain('Apex shares were left out');
    expect((await ask(['review', '--fail-on', 'gap'])).status).toBe(1);
    expect((await ask(['report', '--fail-on', 'gap'])).status).toBe(1);
    const losses = (await ask(['plan', '-', '--user', 'bob', '--format', 'json'], stdout)).json();
    expect(losses).toContainEqual(expect.objectContaining({ user: 'bob', before: 'Read', after: 'None' }));
    expect((await ask(['review', '--remedies', '--out', path('q.html')])).status).toBe(2);
  });

  it('writes a workbook and a page, with the findings, their commands and the gaps', async () => {
    const findings = await json('review');
    for (const name of ['q.xlsx', 'q.html'])
      expect(await json('review', '--out', path(name))).toMatchObject({
        rows: findings.length,
        gaps: [{ id: 'apex' }],
      });
    const { message, commands } = findings.find(({ user, code }) => user === 'bob' && code === 'view-all');
    expect(await textsOf(path('q.xlsx'))).toEqual(
      expect.arrayContaining([message, JSON.stringify(commands[0]), expect.stringContaining('Apex shares')]),
    );
    expect(readFileSync(path('q.html'), 'utf8')).toContain('&#60;b&#62;Bob&#60;/b&#62; has View All on Account');
  });
});

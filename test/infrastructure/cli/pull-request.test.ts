import { cpSync, mkdirSync } from 'node:fs';
import { markdownText } from '../../../src/infrastructure/cli/output/markdown';
import { jsonl, scratch, sharelog } from '../../support/cli';
import { xml } from '../salesforce/files';
import { EXAMPLE } from '../salesforce/store';

const { path, file } = scratch();
const run = (...args: string[]) => sharelog([...args, '--store', path('org.db')]);
const apply = (...commands: object[]) => run('apply', file('setup.jsonl', jsonl(...commands)));
const markdown = async (...args: string[]) => (await run(...args, '--format', 'markdown')).stdout;

describe('a pull request', () => {
  const add = (folder: string, name: string, text: string) => {
    mkdirSync(path(`head/force-app/${folder}`), { recursive: true });
    file(`head/force-app/${folder}/${name}-meta.xml`, text);
  };
  const flags = () => ['--project', path('head'), '--base', EXAMPLE.project];
  const moveEast = () => add('roles', 'Sales_East.role', xml('Role', { parentRole: 'Support' }));
  beforeEach(async () => {
    await run('import', EXAMPLE.project, EXAMPLE.second, '--hierarchy-off', '');
    cpSync(EXAMPLE.project, path('head'), { recursive: true });
  });

  test('that adds Modify All Data fails the gate, and the comment says who gains by which thing', async () => {
    const objectPermissions = { object: 'Case', allowRead: true, allowEdit: true, allowDelete: true };
    const userPermissions = { name: 'ModifyAllData', enabled: true };
    add('permissionsets', 'Case_Manager.permissionset', xml('PermissionSet', { objectPermissions, userPermissions }));
    add('groups', 'New.group', xml('Group'));
    const { status, stdout } = await run('plan', ...flags(), '--format', 'markdown', '--fail-on', 'gain', '--window');
    expect(status).toBe(1);
    expect(stdout).toMatch(/^### Record access: 8 gains and 0 losses/);
    expect(stdout).toContain(
      '| permission set `Case_Manager` | adds all data: modifyAll | Sam Okafor (Support): 8 records |  |',
    );
    expect(stdout).toContain('| group New | new |');
    expect(stdout).toContain('Salesforce would rewrite');
  });

  test('whose effect is unknown says so in every format, and fails only the gate for that', async () => {
    add('delegateGroups', 'Help.delegateGroup', xml('DelegateGroup'));
    for (const format of ['table', 'markdown', 'json', 'jsonl', 'csv']) {
      for (const more of [[], ['--summary']]) {
        const { status, stdout } = await run('plan', ...flags(), '--format', format, ...more, '--fail-on', 'gain,loss');
        expect([status, /unknown/i.test(stdout), stdout.includes('Nobody')]).toEqual([0, true, false]);
        expect(stdout).toContain('Help.delegateGroup');
      }
    }
    expect(await run('plan', ...flags(), '--user', 'Sam Okafor', '--fail-on', 'unknown')).toMatchObject({ status: 1 });
  });

  test('is followed by change files, whose own unknowns are told without a row', async () => {
    moveEast();
    const criteria = [{ field: 'Rating', op: 'equals', value: 'Hot' }];
    const rule = file(
      'rule.jsonl',
      jsonl({ type: 'SaveRule', id: 'Hot', object: 'Account', to: 'role:CEO', level: 'Read', criteria }),
    );
    expect((await run('plan', ...flags(), rule, '--summary', '--format', 'json')).json()).toMatchObject({
      gains: 7,
      unknown: [{ subject: 'rule Hot', file: null }],
    });
    expect(await run('plan', rule, '--format', 'json', '--fail-on', 'unknown')).toMatchObject({
      status: 1,
      stdout: '[]\n',
      stderr: expect.stringContaining('unknown: rule Hot: "Rating" has no value'),
    });
  });

  test('inside a maintenance window shows both outcomes, and --at plans on the time before', async () => {
    moveEast();
    await apply({ type: 'DeferGroups' }, { type: 'DeferRules' });
    const { status, stdout } = await run('plan', ...flags(), '--format', 'markdown', '--fail-on', 'gain');
    expect(status).toBe(1);
    expect(stdout).toMatch(
      /^### Record access: 7 gains.*\n\nThat is once the maintenance window closes. While it is open:/,
    );
    expect(stdout).toMatch(/role `Sales_East`.*Sam Okafor \(Support\): 7 records/);
    expect(await markdown('plan', ...flags(), '--at', '1')).not.toContain('window');
  });

  test('can be scheduled', async () => {
    moveEast();
    const rows = (await run('schedule', ...flags(), '--format', 'json')).json();
    expect(rows.map(({ command }) => command.type)).toContain('MoveRole');
  });

  test.each([[[]], [['--base', 'x', 'y']], [['--project', '']], [['--project', 'nowhere']]])(
    '%j is no plan',
    async (args) => {
      expect(await run('plan', ...args)).toMatchObject({ status: 2, stdout: '' });
    },
  );
});

describe('a comment', () => {
  const people = (names: string[]) => [
    { type: 'CreateRole', id: 'Top' },
    ...names.map((name, at) => ({ type: 'CreateUser', id: `u${at}`, name, role: 'Top' })),
    { type: 'CreateUser', id: 'owner' },
    { type: 'CreateRecord', id: 'acme', object: 'Account', owner: 'user:owner' },
  ];
  const rule = (id: string) => ({
    type: 'SaveRule',
    id,
    object: 'Account',
    ownedBy: 'allInternalUsers',
    to: 'role:Top',
    level: 'Read',
  });

  test('on a diff traces the commits between its points, unless they are of different logs', async () => {
    await apply(...people(['Ann']));
    await apply(rule('Open'), { type: 'CreateUser', id: 'bo', name: 'Bo', role: 'Top' });
    const comment = await markdown('diff', '--from', '1');
    expect(comment).toContain('| rule Open | new, gives Read to `role:Top` | Ann (Top): 1 record |  |');
    expect(comment).toContain('| user Bo | new | Bo (Top): 1 record |  |');
    expect(await markdown('diff', '--from', '1', '--user', 'bo')).not.toContain('Ann');
    expect(await markdown('diff', '--from', '2', '--to', '1')).toMatch(/2 losses[^]*cannot be traced[^]*Ann/);
    expect(await markdown('diff', '--from', '2')).toMatch(/^### Record access: Nobody's access changes/);
  });

  test("fits GitHub's limit, and says what it leaves out", async () => {
    await apply(...people(Array.from({ length: 60 }, (_, at) => `${'|@é'.repeat(80)}${at}`)));
    const changes = Array.from({ length: 90 }, (_, at) => [rule(`${'`'.repeat(at)}a`), rule(`${'<'.repeat(at)}b`)]);
    const comment = await markdown('plan', file('rules.jsonl', jsonl(...changes.flat())));
    expect(Buffer.byteLength(comment)).toBeLessThan(65_536);
    expect(comment).toMatch(/^### Record access: 60 gains[^]*_Cut short: \d+ more rows are left out._/);
  });

  test.each([
    ["Renée O'Neil (Sales, West)", "Renée O'Neil (Sales, West)"],
    ['@team fixes #12 GH-3 :tada: www.example.com', '`@team` fixes `#12` `GH-3` `:tada:` `www.example.com`'],
    ['<img src=x> [a](b) **c** $d$ &amp;', '`<img` `src=x>` `[a](b)` `**c**` `$d$` `&amp;`'],
    ['a|b `c', '<code>a&#124;b</code> <code>&#96;c</code>'],
    ['a\n# b', '<code>a&#92;n&#35;</code> b'],
  ])('keeps %j as text', (text, expected) => expect(markdownText(text)).toBe(expected));
});

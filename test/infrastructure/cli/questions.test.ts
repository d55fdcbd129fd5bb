import { existsSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { jsonl, scratch, sharelog } from '../../support/cli';

const { path } = scratch();
const ask = (line: string, stdin = '') =>
  sharelog(line.split(' '), { stdin, env: { SHARELOG_STORE: path('demo.db') } });
const json = async (line: string) => (await ask(`${line} --format json`)).json();
let demo = '';
beforeEach(async () => void (demo = (await ask('demo')).stdout));

it('filters records, and says which do not exist', async () => {
  const { stdout, stderr } = await ask('filter marc nothing acme --format csv');
  expect([stdout, stderr]).toEqual([expect.stringMatching(/^record\s+acme\s+$/), expect.stringContaining('"nothing"')]);
  expect(await json('filter bob acme --min All')).toEqual([]);
});

describe('demo', () => {
  it('shows a check, an audit and a plan, each with the command that prints the same', async () => {
    const commands = [...demo.matchAll(/^\$ (?:echo '(.*)' \| )?sharelog (.*)$/gm)];
    expect(commands.map(([, , line]) => line.split(' ')[0])).toEqual(['check', 'audit', 'plan']);
    for (const [, stdin, line] of commands) expect(demo).toContain((await ask(line, stdin)).stdout);
  });

  it('shows a limit without writing it, and the commands that make it so', async () => {
    expect(demo).toContain("profile Contractor can't read Account");
    const [, stdin, apply, check] = /^echo '(.*)' \| sharelog (.*)\nsharelog (.*)$/m.exec(demo);
    expect((await json(check)).level).toBe('Read');
    await ask(apply, stdin);
    expect(demo).toContain((await ask(check)).stdout);
  });

  it('can be run again, and stays out of another organisation', async () => {
    expect((await ask('demo')).stdout).toBe(demo);
    await ask(`apply - --store ${path('own.db')}`, jsonl({ type: 'CreateUser', id: 'u' }));
    expect(await ask(`demo --store ${path('own.db')}`)).toMatchObject({ status: 1, stdout: '' });
    expect((await json(`status --store ${path('own.db')}`)).position).toBe(1);
  });
});

describe('explain', () => {
  it('draws each reason of a check from the user to the record', async () => {
    const { paths, level } = await json('explain Sam Initech');
    const checked = await json('check sam initech');
    expect([level, paths.map(({ story }) => story)]).toEqual([
      checked.level,
      checked.reasons.map(({ story }) => story),
    ]);
    expect((await ask('explain marc acme')).stdout).toContain(
      '  Marc\n  → is in CEO (Role)\n  → is above Sales Exec (Role)\n  → held by Maria (User)\n  → owns Acme\n',
    );
  });

  it('has no path where there is no access, and fails on an unknown user', async () => {
    expect(await json('explain sam acme')).toMatchObject({ level: 'None', paths: [] });
    expect(await ask('explain mark acme')).toMatchObject({ status: 1, stdout: '' });
  });
});

describe('search', () => {
  it('lists the matches, with what tells them apart', async () => {
    expect(await ask('search User MAR --format csv')).toMatchObject({
      stdout: 'id,name,detail\nmarc,Marc,CEO\nmaria,Maria,Sales Exec\n',
      stderr: '',
    });
    expect((await json('search role rep west')).map(({ id }) => id)).toEqual(['WestRep']);
  });

  it('says when there are more', async () => {
    await ask('apply -', jsonl(...Array.from({ length: 21 }, (_, n) => ({ type: 'CreateUser', id: `temp${n}` }))));
    const found = await ask('search user temp --format json');
    expect([found.json().length, found.stderr]).toEqual([20, expect.stringContaining('there are more')]);
  });

  it.each(['search group x', 'search user bob --id bob'])('refuses %s', async (line) => {
    expect(await ask(line)).toMatchObject({ status: 2, stdout: '' });
  });
});

describe('check', () => {
  it('tells the story', async () => {
    expect((await ask('check marc acme')).stdout).toContain('Marc is above Maria (Sales Exec), who owns Acme');
  });

  it('takes names, and answers with ids', async () => {
    expect(await json('check Sam Initech')).toMatchObject({
      user: 'sam',
      record: 'initech',
      level: 'Read',
      position: 8,
      reasons: [
        { cause: 'Rule', source: 'WestToServices', principal: 'roleAndSubordinates:ServicesExec' },
        { cause: 'ImplicitParent', source: null, principal: 'user:sam' },
      ],
    });
  });

  it('will not choose between two things of one name', async () => {
    await ask('apply -', jsonl({ type: 'CreateUser', id: 'sam2', name: 'Sam' }));
    expect(await ask('check Sam acme')).toMatchObject({ status: 1, stderr: expect.stringContaining('"sam", "sam2"') });
  });

  it.each([
    ['Edit', 0],
    ['all', 1],
  ])('with --require %s exits with %i', async (level, status) => {
    expect((await ask(`check bob acme --require ${level}`)).status).toBe(status);
  });

  it('suggests near matches', async () => {
    expect(await ask('check marc acmee')).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringContaining('Did you mean "acme"?'),
    });
  });

  it('says when a window is open', async () => {
    expect((await ask('check frank globex --at 7')).stderr).toContain('deferred since position 6');
    expect((await ask('check frank globex')).stderr).toBe('');
  });
});

describe('--at', () => {
  it.each([
    ['0', 0],
    ['3', 3],
    ['2025-01-05', 0],
    ['2025-02-03', 3],
    ['2025-02-03T08:59:59', 2],
    ['2025-02-03T09:00:00Z', 3],
    ['2025-02-03T09:30+01:00', 2],
    ['2999-01-01', 8],
  ])('%s is position %i', async (at, position) => {
    expect((await json(`status --at ${at}`)).position).toBe(position);
  });

  it.each(['9', '2025-02-30', 'yesterday', '1.5'])('%s is wrong usage', async (at) => {
    expect(await ask(`status --at ${at}`)).toMatchObject({ status: 2, stdout: '' });
  });
});

describe('audit', () => {
  const positions = async (flags) => [...new Set((await json(`audit ${flags}`)).map(({ position }) => position))];

  it('says when, by whom and through which rule', async () => {
    expect(await json('audit --user frank --record globex --lost')).toMatchObject([
      {
        position: 8,
        at: '2025-04-03T09:00:00.000Z',
        actor: 'admin',
        before: 'Read',
        after: 'None',
        gained: [],
        lost: [{ source: 'WestToServices' }],
      },
    ]);
  });

  it('includes both bounds, and a date alone is its whole day', async () => {
    expect(await positions('--from 3 --to 5')).toEqual([3, 4, 5]);
    expect(await positions('--from 2025-02-03 --to 2025-03-03')).toEqual([3, 4]);
    expect(await positions('--record globex --gained --at 5')).toEqual([2, 4, 5]);
  });

  it('finds a deleted record, by its name too', async () => {
    await ask('apply -', jsonl({ type: 'DeleteRecord', id: 'acme' }));
    expect(await positions('--record Acme')).toEqual([2, 3, 9]);
    expect((await ask('check marc acme')).stderr).toContain('was deleted');
  });
});

describe('formats', () => {
  it.each(['access', 'members', 'shares', 'audit', 'log'])('%s has the same rows in each', async (command) => {
    const rows = await json(command);
    const lines = (await ask(`${command} --format jsonl`)).stdout.trimEnd().split('\n');
    const cell = (value) => (value === null ? '' : typeof value === 'object' ? JSON.stringify(value) : String(value));
    const cells = rows.map((row) => Object.fromEntries(Object.entries(row).map(([key, value]) => [key, cell(value)])));
    expect(rows.length).toBeGreaterThan(5);
    expect(lines.map((line) => JSON.parse(line))).toEqual(rows);
    expect(parse((await ask(`${command} --format csv`)).stdout, { columns: true })).toEqual(cells);
  });

  it('an empty list is still a list', async () => {
    expect(await json('access --at 0')).toEqual([]);
    expect((await ask('access --at 0 --format csv')).stdout).toBe('user,record,level\n');
    expect(await json('access --record acme --min All --count')).toEqual({ count: 2 });
  });

  it.each(['=1+1', '+x', '-x', '@x', '\tx', '\rx'])('the id %j stays text in a spreadsheet', async (id) => {
    await ask('apply -', jsonl({ type: 'CreateUser', id, role: 'CEO' }));
    expect(parse((await ask('access --record acme --format csv')).stdout).at(-1)).toEqual([`'${id}`, 'acme', 'All']);
  });

  it('names stay text on a terminal', async () => {
    const name = 'x\u001b[2J\n\u009b\u202e';
    const renames = [
      ['user', 'maria'],
      ['record', 'acme'],
      ['role', 'SalesExec'],
    ].map(([of, id]) => ({ type: 'Rename', of, id, name }));
    const transfer = { type: 'TransferRecord', id: 'acme', owner: 'user:sam' };
    await ask(
      'apply -',
      jsonl({ actor: name, reason: name, commands: [...renames, { type: 'DeactivateUser', id: 'bob' }] }),
    );
    for (const line of [
      'check marc acme',
      'access',
      'members',
      'shares',
      'audit',
      'log',
      'plan -',
      `check ${name}y acme`,
    ]) {
      const { stdout, stderr } = await ask(line, jsonl(transfer));
      expect(stdout + stderr).toContain('x\\u001b[2J\\n');
      for (const char of '\u001b\u009b\u202e') expect(stdout + stderr).not.toContain(char);
    }
  });
});

describe('errors', () => {
  it('reading a store that does not exist creates nothing', async () => {
    expect(await ask(`status --store ${path('none.db')}`)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('no store'),
    });
    expect(existsSync(path('none.db'))).toBe(false);
  });

  it.each(['nonsense', 'check marc', 'access --min Most', 'status --format xml', 'members banana'])(
    '%s is wrong usage',
    async (line) => {
      expect(await ask(line)).toMatchObject({ status: 2, stdout: '' });
    },
  );

  it('there is a stack trace only with --debug', async () => {
    expect((await ask('check nobody acme')).stderr).not.toMatch(/^\s+at /m);
    expect((await ask('check nobody acme --debug')).stderr).toMatch(/^\s+at /m);
  });

  it('every command has help with examples', async () => {
    const commands = [...(await ask('--help')).stdout.matchAll(/^ {2}(\w+) \[options\]/gm)].map(([, name]) => name);
    expect(commands).toEqual(expect.arrayContaining(['check', 'import', 'plan']));
    for (const name of commands)
      expect((await ask(`${name} --help`)).stdout).toMatch(new RegExp(`Examples:[^]*sharelog ${name}`));
  });
});

describe('a repeated flag', () => {
  it('means any of them, if it is a filter', async () => {
    const rows = await json('access --record acme --record initech --user marc --user sam');
    expect(new Set(rows.map(({ record }) => record))).toEqual(new Set(['acme', 'initech']));
    expect(new Set(rows.map(({ user }) => user))).toEqual(new Set(['marc', 'sam']));
  });

  it.each(['access --at 1 --at 2', 'audit --lost --lost', 'status --format csv --format json'])(
    'is otherwise an error: %s',
    async (line) =>
      expect(await ask(line)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining('given twice') }),
  );
});

describe('outside the time that the log covers', () => {
  it.each([
    'audit --to 2020-01-01 --format csv',
    'log --from 2020-01-01',
    'diff --from 2020-01-01 --to 2020-02-01',
    'access --at 2020-01-01 --format json',
    'status --at 2020-01-01',
    'audit --from 2026-06-01',
    'check marc acme --at 2026-06-01',
  ])('%s warns', async (line) =>
    expect(await ask(line)).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/^warning: .* is (before the first|after the last) commit.*positions 1 to 8/),
    }),
  );

  it('an empty audit says what is covered', async () =>
    expect((await ask('audit --from 2026-06-01')).stdout).toMatch(
      /^No access changed. The log covers 2025-.* to 2025-/,
    ));

  it('check says that a user did not exist yet', async () =>
    expect(await ask('check marc acme --at 2020-01-01')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('the user "marc" did not exist yet at position 0'),
    }));
});

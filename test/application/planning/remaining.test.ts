import fc from 'fast-check';
import { remaining, Sharelog } from '../../../src';
import * as remainder from '../../../src/application/planning/remaining/remaining';
import { histories } from '../../projections/histories/generator';
import { jsonl, scratch, sharelog } from '../../support/cli';
import { runs } from '../../support/fuzzing';
import { workbookOf } from '../../support/workbooks';
import { salesOrg } from './sales-org';

const { file, path } = scratch();

const transfer = (id, owner, flags = {}) => ({ type: 'TransferRecord', id, owner: `user:${owner}`, ...flags });
const child = (id, object, more = {}) => ({ type: 'CreateRecord', id, object, parent: 'acme', ...more });
const FAMILY = [
  child('jo', 'Contact'),
  child('open', 'Opportunity'),
  child('won', 'Opportunity', { fields: { IsClosed: true } }),
  child('hers', 'Contact', { owner: 'user:vera' }),
];

/** What remains of some files, which were planned at position 2, after what really happened. */
const left = async (files, happened = [], options = {}, before = []) => {
  const log = await salesOrg();
  for (const commands of [[...FAMILY, ...before], happened]) expect((await log.commit({ commands })).error).toBeNull();
  const paths = files.map((content, at) => file(`${at}`, Array.isArray(content) ? jsonl(...content) : content));
  const result = await remaining(log, paths, options);
  if (result.status === 'refused') throw new Error(result.error.message);
  return { ...result, told: result.rows.map(({ subject, wanted, now }) => `${subject} | ${wanted} | ${now}`) };
};
const told = async (files, happened?, options?, before?) => (await left(files, happened, options, before)).told;

describe('what remains of a realignment', () => {
  it('is its failed rows, and not ordinary business', async () => {
    const log = await salesOrg(path('org.db'));
    const book = await workbookOf({
      Owners: 'Account|New Owner\nacme|eric\nGlobex|eric',
      New: 'New Role|Parent\nNordics|VP',
    });
    const args = ['plan', file('b.xlsx', book), '--remaining', '--store', path('org.db')];
    await log.apply([
      transfer('acme', 'eric'),
      transfer('ticket', 'vera'),
      { type: 'CreateRole', id: 'Nordics1', name: 'Nordics', parent: 'VP' },
    ] as never);
    const first = await sharelog([...args, '--format', 'json']);
    expect(first).toMatchObject({ status: 1, stderr: 'error: 1 of 3 changes has not taken effect\n' });
    expect(first.json()).toEqual([
      {
        ...{ file: path('b.xlsx'), sheet: 'Owners', line: 3, subject: 'Globex' },
        ...{ wanted: 'owner Éric Noël', now: 'owner Wendy Wu', command: transfer('globex', 'eric') },
      },
    ]);
    await log.apply([transfer('globex', 'eric')] as never);
    await log.close();
    expect(await sharelog(args)).toMatchObject({ status: 0, stdout: 'Nothing remains of 3 changes.\n' });
    expect((await sharelog([...args, '--at', '1'])).stdout).toMatch('sheet "New", row 2: Nordics\n  wanted  exists');
    expect(await sharelog([...args, '--summary'])).toMatchObject({ status: 2 });
  });

  it('counts as done what would now be refused, unless it was done otherwise', async () => {
    const changes = [
      { type: 'CreateRole', id: 'N', parent: 'VP' },
      { type: 'DeleteRule', id: 'west-audit' },
      { type: 'DeleteRecord', id: 'globex' },
    ];
    expect(await told([changes], changes)).toEqual([]);
    expect(await told([changes], [{ type: 'CreateRole', id: 'N' }])).toEqual([
      'N | parent VP Sales | parent (none)',
      'west-audit | deleted | exists',
      'Globex | deleted | exists',
    ]);
    expect(await told(['Rule,Delete\nwest-audit,yes'], changes)).toEqual([]);
  });

  it('is judged by the last row about each thing', async () => {
    const files = ['User,New Role\nwendy,East\neric,West', 'User,New Role\nwendy,Audit'];
    const { rows } = await left(files, [{ type: 'ChangeUserRole', id: 'wendy', role: 'Audit' }]);
    expect(rows).toMatchObject([{ file: path('0'), line: 3, wanted: 'role Western Sales', now: 'role Eastern Sales' }]);
    const share = { type: 'ShareRecord', record: 'globex', to: 'user:audrey', level: 'Read' };
    expect(await told([[share, transfer('globex', 'eric')]], [transfer('globex', 'eric')])).toEqual([]);
    expect(await told([[share, transfer('globex', 'wendy')]])).toEqual([
      'Globex | Read share for Audrey Ames | no share for Audrey Ames',
    ]);
  });

  it('keeps an edit of a rule that a later file does not speak of', async () => {
    const rule = {
      type: 'SaveRule',
      id: 'west-audit',
      object: 'Account',
      ownedBy: 'role:West',
      to: 'role:East',
      level: 'Read',
    };
    const { rows } = await left(['Rule,New Level\nwest-audit,Edit', 'Rule,New Shared With\nwest-audit,East'], [rule]);
    expect(rows).toMatchObject([{ file: path('0'), wanted: 'level Edit', now: 'level Read' }]);
  });

  it('has the children that a transfer left behind, and no others', async () => {
    const sheet = (children) => `Record,New Owner,With Children\nacme,eric,${children}`;
    const happened = [transfer('acme', 'eric'), transfer('jo', 'eric')];
    expect(await told([sheet('open')], happened)).toEqual([
      'Acme, Inc. | children with owner Éric Noël | 1 child left behind: open (owner Wendy Wu)',
    ]);
    expect(await told([sheet('yes')], happened)).toEqual([expect.stringContaining('2 children left behind')]);
    expect(await told([`${sheet('open')}\nopen,wendy,`], happened)).toEqual([]);
    const business = [transfer('open', 'audrey'), child('later', 'Contact', { owner: 'user:wendy' })];
    expect(await told([sheet('open')], [...happened, ...business])).toEqual([]);
    expect(await told([sheet('open')], happened, { since: 3 })).toEqual([]);
  });

  it('has the team that a transfer was to keep or to drop', async () => {
    const seat = { type: 'SetTeamMember', record: 'acme', user: 'audrey', level: 'Read' };
    const [keep, drop] = [transfer('acme', 'eric', { keepTeam: true }), transfer('acme', 'eric')];
    const after = (changes, happened) => told([changes], happened, {}, [seat]);
    const [on, off] = ['on', 'off'].map((it) => `Audrey Ames ${it} the team of Acme, Inc.`);
    expect(await after([keep], [drop])).toEqual([`Acme, Inc. | ${on} | ${off}`]);
    expect(await after([drop], [keep])).toEqual([`Acme, Inc. | ${off} | ${on}`]);
    expect(await after([drop], [])).toEqual(['Acme, Inc. | owner Éric Noël | owner Wendy Wu']);
    const leave = { type: 'RemoveTeamMember', record: 'acme', user: 'audrey' };
    for (const changes of [[keep], [drop], [leave, keep], [keep, leave], [drop, seat]])
      expect(await after(changes, changes)).toEqual([]);
  });

  it('knows a new rule by the API name that its label became', async () => {
    const sheet = 'Rule,Object,Level,Shared With,Owned By\nEast to Audit,Account,Read,role:Audit,role:East';
    const rule = {
      id: 'Account.East_to_Audit',
      object: 'Account',
      level: 'Read',
      to: 'role:Audit',
      ownedBy: 'role:East',
    };
    expect(await told([sheet], [{ type: 'SaveRule', ...rule }])).toEqual([]);
  });

  it('warns where the log does not show whose children were to move', async () => {
    expect(await left([[transfer('acme', 'wendy', { withChildren: true })]])).toMatchObject({
      rows: [],
      warnings: [expect.stringContaining('does not show who owned "Acme, Inc." before')],
    });
  });

  it('lists a name that no longer resolves, or looks it up as it was', async () => {
    const files = [
      'Account,New Owner\nGlobex,Audrey Ames\nacme,Vera Müller',
      'User,Old Territory,New Territory\neric,North,(none)',
    ];
    const happened = [
      ...[transfer('globex', 'audrey'), transfer('acme', 'vera')],
      { type: 'Rename', of: 'record', id: 'globex', name: 'Globex AG' },
      { type: 'Rename', of: 'territory', id: 'north', name: 'Up' },
      { type: 'CreateUser', id: 'v2', name: 'Vera Müller' },
    ];
    const gone = [
      { type: 'DeleteRecord', id: 'globex' },
      { type: 'DeleteTerritory', id: 'north' },
    ];
    expect(await told(files, [...happened, ...gone])).toEqual([
      'Globex | owner Audrey Ames | no record is called "Globex"',
      expect.stringMatching(/Account acme; New Owner Vera Müller \| cannot tell: "Vera Müller" is the name of 2/),
      'Éric Noël | not in territory:North | no territory is called "North"',
    ]);
    expect(await told(files, happened, { since: 2 })).toEqual([]);
  });

  it.each(['ControlledByParent', 'Read'])('wants no external default %s of what follows its parent', async (level) => {
    const contact = { type: 'SaveObject', id: 'Contact' };
    const changes = [
      { ...contact, default: 'ControlledByParent' },
      { ...contact, externalDefault: level },
    ];
    expect(await told([changes], changes)).toEqual([]);
  });

  it('compares fields as an export has them', async () => {
    const update = (fields) => ({ type: 'UpdateRecord', id: 'acme', fields });
    expect(await told([[update({ Size: 7, Note: '', Tier: 'A' })]], [update({ Size: '7', Tier: 'B' })])).toEqual([
      'Acme, Inc. | Tier A | Tier B',
    ]);
  });

  it('refuses a command that is malformed', () =>
    expect(left([[{ type: 'MoveRole', id: 'VP' }]])).rejects.toThrow(/0, line 1: .*parent/));

  it('is nothing after any history, and something before its last change', () =>
    fc.assert(
      fc.asyncProperty(histories({ maxCommits: 25 }), fc.nat(), async (history, cut) => {
        const log = Sharelog.inMemory();
        const done = [];
        for (const command of history.flatMap(({ commands }) => commands)) {
          // What running the territory rules leaves depends on every account, whatever the later rows are about.
          if (/^(RunTerritoryRules|Note|Clear|Defer|Resume)/.test(command.type)) continue;
          if ((await log.commit({ commands: [command as never] })).status === 'committed') done.push(command);
        }
        const rowsOf = async (from, to, query) => {
          const source = { read: () => done.slice(from, to).map((value, line) => ({ line, value })) };
          return (await remainder.remaining(log.engine, [source], query))['right'].rows;
        };
        const since = cut % (done.length + 1);
        expect(await rowsOf(0, undefined, {})).toEqual([]);
        expect(await rowsOf(since, undefined, { since })).toEqual([]);
        for (const [at, command] of done.entries()) {
          // Access to children that their default gives anyway is no difference, and nor is a field's type.
          const { org } = log.engine.kernel.view(at);
          const isOpen = ['Contact', 'Opportunity', 'Case'].some((id) => org.object(id).default !== 'Private');
          if (command.type.startsWith('Update')) continue;
          if (isOpen && /Access$|^(SaveRule|ShareRecord|SetTeamMember)/.test(command.type)) continue;
          expect([command, await rowsOf(at, at + 1, { at })]).toEqual([command, [expect.anything()]]);
        }
      }),
      runs(20),
    ));
});

import fc from 'fast-check';
import iconv from 'iconv-lite';
import { readChanges } from '../../../src';
import { scratch } from '../../support/cli';
import { runs } from '../../support/fuzzing';
import { workbookOf } from '../../support/workbooks';
import { salesOrg } from './sales-org';

const { file } = scratch();

const read = async (content, { name = 'sheet.csv', more = [] } = {}) => {
  const log = await salesOrg();
  await log.apply(more);
  const [commands, warnings] = [[], []];
  for await (const command of readChanges(log, file(name, content), { warn: (it) => warnings.push(it) }))
    commands.push(command);
  return { log, commands, warnings };
};
const commandsOf = async (content, options?) => (await read(content, options)).commands;
const transfer = (id, owner, flags = {}) => ({ type: 'TransferRecord', id, owner, ...flags });

describe('a spreadsheet of changes', () => {
  it.each([
    ['Big Retail (Köln)', 'Account.Big_Retail_Koln'],
    ['Account.2026 plan', 'Account.X2026_plan'],
    ['Old rule', 'Account.Old_Rule'],
    ['west-audit', 'west-audit'],
    ['東京 A', 'Account.東京 A'],
  ])('takes the rule %s for %s', async (name, id) => {
    const old = { id: 'Account.Old_Rule', object: 'Account', ownedBy: 'role:East', to: 'role:West', level: 'Read' };
    const sheet = `Rule,Object,Level,Shared With,Owned By\n${name},Account,Edit,role:Audit,role:East`;
    expect(await commandsOf(sheet, { more: [{ type: 'SaveRule', ...old }] })).toMatchObject([{ id }]);
  });

  it.each(['User,Current Role,New Role\nwendy,(none),West', 'Role,Current Parent,New Parent\nAudit,VP,(none)'])(
    'does not call a row outdated that is done already: %j',
    async (sheet) => expect((await read(sheet)).warnings).toEqual([]),
  );

  it.each([
    ['Account,New Owner\nGlobex,Éric Noël', [transfer('globex', 'user:eric')]],
    ['Id,OwnerId\n001Hs0000001kQz,wendy', [transfer('001Hs0000001kQzIAI', 'user:wendy')]],
    ['account_name,owner,new_owner\n"ACME,  inc.",wendy,user:Eric', [transfer('acme', 'user:eric')]],
    ['Account Name,Account ID,New Owner\nstale name,acme,eric', [transfer('acme', 'user:eric')]],
    ['Record,Account,New Owner\nticket,acme,Support Desk', [transfer('ticket', 'queue:support')]],
    ['Case,New Owner\nGlobex,vera', [transfer('ticket', 'user:vera')]],
    [
      'Account,New Owner,Keep Team,With Children\nacme,eric,yes,FALSE',
      [transfer('acme', 'user:eric', { keepTeam: true })],
    ],
    ['Account,New Owner,With Children\nacme,eric, Open ', [transfer('acme', 'user:eric', { withChildren: 'open' })]],
    ['User,Role,New Role\nWendy Wu,West,Eastern Sales', [{ type: 'ChangeUserRole', id: 'wendy', role: 'East' }]],
    ['Id,UserRoleId\nwendy,(none)', [{ type: 'ChangeUserRole', id: 'wendy', role: null }]],
    ['Role,New Parent\nWestern Sales,East', [{ type: 'MoveRole', id: 'West', parent: 'East' }]],
    ['Role,Parent\nVP,', [{ type: 'MoveRole', id: 'VP', parent: null }]],
    ['Territory,New Parent\nNorth,South', [{ type: 'MoveTerritory', id: 'north', parent: 'south' }]],
    ['ObjectId,Territory2Id\nacme,north', [{ type: 'AssignAccount', account: 'acme', territory: 'north' }]],
    ['User,Territory\nwendy,North', [{ type: 'AddMember', group: 'territory:north', member: 'user:wendy' }]],
    [
      'Account,Old Territory,New Territory,New Owner\nacme,North,South,eric',
      [
        transfer('acme', 'user:eric'),
        { type: 'UnassignAccount', account: 'acme', territory: 'north' },
        { type: 'AssignAccount', account: 'acme', territory: 'south' },
      ],
    ],
    ['Account,New Owner\nacme,eric\nacme,Éric Noël', [transfer('acme', 'user:eric')]],
    ['Account,New Owner\n', []],
    [
      'Account,New Owner,Open Opportunities Only\nacme,eric,yes',
      [transfer('acme', 'user:eric', { withChildren: 'open' })],
    ],
    ['User,Current Role,New Role\nwendy,West,', []],
    [
      'Id,IsActive\nwendy,false\neric,true',
      [
        { type: 'ActivateUser', id: 'eric' },
        { type: 'DeactivateUser', id: 'wendy' },
      ],
    ],
    ['User,Role,Active\nwendy,East,false', [{ type: 'ChangeUserRole', id: 'wendy', role: 'East' }]],
    ['New Role,Parent\n1. Köln & Bonn,(none)', [{ type: 'CreateRole', id: 'X1_Koln_Bonn', name: '1. Köln & Bonn' }]],
    [
      'New Territory,Developer Name,Parent\nNorth,n2,South',
      [{ type: 'CreateTerritory', id: 'n2', name: 'North', parent: 'south' }],
    ],
    ['Rule,Delete\nWEST-AUDIT,yes', [{ type: 'DeleteRule', id: 'west-audit' }]],
    [
      'Rule,Object,Shared With,Level,Criteria,Logic\nBig,Case,All Internal Users,Read Only,"Zip equals 01234, 7; Name contains 12",1 OR 2',
      [
        {
          ...{
            type: 'SaveRule',
            id: 'Case.Big',
            object: 'Case',
            to: 'allInternalUsers',
            level: 'Read',
            childAccess: {},
            logic: '1 OR 2',
          },
          criteria: [
            { field: 'Zip', op: 'equals', value: ['01234', 7] },
            { field: 'Name', op: 'contains', value: '12' },
          ],
        },
      ],
    ],
  ])('reads %j', async (content, commands) => expect(await commandsOf(content)).toEqual(commands));

  it.each([
    ['windows-1252', iconv.encode('Account;New Owner\r\nSociété Générale;Vera Müller\r\n', 'windows-1252')],
    ['UTF-16 with tabs', iconv.encode('Account\tNew Owner\r\nSociété Générale\tVera Müller\r\n', 'utf-16')],
    ['a title and blank rows', 'Realignment, 2026\n\nACCOUNT,NEW OWNER\n,\n Société Générale , Vera Müller\n'],
    ['decomposed accents', 'Account,New Owner\nSociété Générale,Vera Müller'.normalize('NFD')],
  ])('reads %s, whatever the file is called', async (_, content) =>
    expect(await commandsOf(content, { name: 'sheet.txt' })).toEqual([transfer('001Hs0000001kQzIAI', 'user:vera')]),
  );

  it('turns a hierarchy upside down, whatever the order of its rows', async () => {
    const { log, commands } = await read('Role,New Parent\nVP,West\nWest,(none)');
    expect(await log.apply(commands)).toMatchObject([{ status: 'committed' }]);
    expect(log.level('wendy', 'ticket')).toBe('All');
  });

  it('comes to the same with others in a workbook, whatever the order of tabs and rows', async () => {
    const sheets = [
      ['New Role,Parent', 'Reps,Nordics', 'Nordics,West'],
      ['Role,New Parent', 'VP,Reps', 'West,(none)'],
      ['User,New Role,Deactivate', 'wendy,(none),yes', 'audrey,Reps,'],
      ['Record,New Owner,With Children', 'acme,audrey,yes', 'jo,wendy,', 'deal,vera,'],
      ['User,Active', 'vera,yes'],
    ];
    const more = [
      { type: 'CreateRecord', id: 'jo', object: 'Contact', parent: 'acme' },
      { type: 'CreateRecord', id: 'deal', object: 'Opportunity', parent: 'acme' },
      { type: 'CreateUser', id: 'pat', kind: 'partner', account: 'acme' },
      { type: 'DeactivateUser', id: 'vera' },
    ];
    const shuffled = <T>(all: T[]) => fc.shuffledSubarray(all, { minLength: all.length });
    const texts = fc.tuple(
      ...sheets.map(([header, ...rows]) => shuffled(rows).map((it) => [header, ...it].join('\n'))),
    );
    await fc.assert(
      fc.asyncProperty(texts.chain(shuffled), async (contents) => {
        const book = await workbookOf(Object.fromEntries(contents.map((it, at) => [at, it.replaceAll(',', '|')])));
        const { log, commands, warnings } = await read(book, { more, name: 'book.xlsx' });
        expect(await log.apply(commands)).toMatchObject([{ status: 'committed' }]);
        const org = log.engine.kernel.latest;
        expect(['acme', 'jo', 'deal'].map((id) => org.record(id).owner)).toEqual([
          'user:audrey',
          'user:wendy',
          'user:vera',
        ]);
        expect([org.roleAndAbove('VP'), warnings]).toEqual([['VP', 'Reps', 'Nordics', 'West'], []]);
      }),
      runs(10),
    );
  });

  it('leaves a cycle and unknown names to be refused, and warns of all that it passes over', async () => {
    const cycle = await read('Role,New Parent\nEast,West\nWest,East');
    expect(await cycle.log.apply(cycle.commands)).toMatchObject([{ error: { code: 'cycle' } }]);
    const { log, commands, warnings } = await read('Account,New Owner\nGlobx,eric\nacme,\nglobex,Erik');
    expect((await log.apply(commands))[0].error.message).toMatch('no record "Globx". Did you mean "globex"');
    expect(warnings).toEqual([
      expect.stringContaining('2 names match nothing: "Globx" (line 2), "Erik" (line 4)'),
      expect.stringContaining('in 1 of the rows (line 3)'),
    ]);
  });

  it.each([
    ['Account,Owner,New Owner,Notes\nacme,wendy,eric,x', '"Account", "New Owner". Ignored: "Owner", "Notes"'],
    ['Account,Contract,New Owner,,\nacme,7,eric,x,', '"Account", "New Owner". Ignored: "Contract", column 4'],
    ['User,New Role,Keep Team\nwendy,East,maybe', '"User", "New Role". Ignored: "Keep Team"'],
  ])('says which columns of %j it used and ignored', async (content, told) =>
    expect((await read(content)).warnings).toEqual([expect.stringContaining(`sheet.csv: columns used: ${told}`)]),
  );

  it("takes none of a report's usual columns for a slip", async () => {
    const usual =
      'Account No,Account Type,Account Site,Account Number,Close Date,Owner Role,Owner Email,Rate,Type,News';
    expect(await commandsOf(`Account,Owner,${usual}\nacme,eric,,,,,,,,,,`)).toEqual([transfer('acme', 'user:eric')]);
  });

  it('reports all its bad rows together', async () => {
    const more = [{ type: 'DeactivateUser', id: 'vera' }];
    const rows = 'Account,New Owner\nglobex,vera\nGlobx,eric\n';
    await expect(read(`${rows},eric\nacme,(none)`, { more })).rejects.toThrow(
      /line 4: the row does not say.*Also line 2: user:vera \(Vera Müller\).*; line 3: "Globx" matches nothing; line 5: a record/,
    );
    expect((await read(rows, { more })).warnings).toEqual([
      expect.stringContaining('1 name matches nothing: "Globx" (line 3)'),
      expect.stringMatching(/1 of the rows would be refused: line 2: .*Vera Müller/),
    ]);
  });

  it('prefers an id to a name, and never picks among things of one name', async () => {
    const more = [
      { type: 'CreateUser', id: 'w2', name: 'Wendy Wu' },
      { type: 'CreateUser', id: 'e2', name: 'eric' },
    ];
    expect(await commandsOf('Account,New Owner\nacme,eric', { more })).toEqual([transfer('acme', 'user:eric')]);
    await expect(read('Account,New Owner\nacme,Wendy Wu', { more })).rejects.toThrow(
      'line 2: "Wendy Wu" is the name of 2; give an id: "user:wendy", "user:w2"',
    );
    await expect(read('Record,New Owner\nGlobex,eric')).rejects.toThrow('"globex", "ticket"');
  });

  it('does not take a short Id in other letter case for the same', async () => {
    const more = [{ type: 'CreateRecord', id: '001Hs0000002kQz', object: 'Account', owner: 'user:wendy' }];
    expect(await commandsOf('Account,New Owner\n001Hs0000002kqz,eric', { more })).toEqual([
      transfer('001Hs0000002kqz', 'user:eric'),
    ]);
  });

  it.each([
    ['Account,Owner,New Account Ownr\nacme,wendy,eric', 'the heading "New Account Ownr" is nearly "New Account Owner"'],
    ['Account,Owner,New Onwer\nacme,wendy,eric', '"New Onwer" is nearly "New Owner"'],
    ['Acount,New Owner,With Childern\nacme,eric,yes', '"Account", and the heading "With Childern" is nearly'],
    ['Account,Old Teritory,New Territory\nacme,north,south', 'nearly "Old Territory"'],
    [
      'Account,Owner,Owner (new)\nacme,wendy,eric',
      '"Owner (new)" is not a known heading, so the rows would go to "Owner"',
    ],
    ['Account,Owner,Nwe Ownr\nacme,wendy,eric', '"Nwe Ownr" is not a known heading'],
    ['Account,Owner,Proposed Owner\nacme,wendy,eric', '"Proposed Owner" is not a known heading'],
    ['User,Role,FutureRoleId\nwendy,West,East', '"FutureRoleId" is not a known heading'],
    ['Foo,Bar\n1,2', 'needs the columns Account and New Owner'],
    ['Id,New Territory,New Role\nacme,north,East', 'unclear what the rows move'],
    ['Account,New Territory,New Role\nacme,north,East', '"New Role" does not go with "Account"'],
    ['Account,Contact,New Owner\nacme,Jo,eric', 'going by "Account", "Contact"'],
    ['Account,New Owner\nticket,vera', '"ticket" is a record of Case, not of Account'],
    ['Id,AccountId,OwnerId\nticket,acme,eric', 'going by "AccountId", "Id"'],
    ['User,Role,Parent\nwendy,East,VP', 'unclear what the rows move'],
    ['Id,Parent\nWest,East', 'unclear what the rows move'],
    ['User,New Role\nwendy,', 'line 2: the row does not say where "wendy" goes. Write (none)'],
    ['Account,New Owner\n,eric', 'line 2: the row does not say what goes to "eric"'],
    ['Account,New Owner\nacme,eric\nacme,vera', 'line 3: "acme" is also on line 2'],
    ['Account,New Owner\nacme,(none)', 'without an owner'],
    ['Account,New Owner\n1.23E+14,eric', 'turned into a number'],
    ['Account,New Owner,Keep Team\nacme,eric,maybe', 'line 2: keepTeam is "maybe"'],
    ['Account,New Owner,With Children,Open Opportunities Only\nacme,eric,no,yes', 'With Children says not to'],
    ['New Role,Parent\nNordics,', 'line 2: the row gives "Nordics" no parent'],
    ['New Role,Parent\n営業,VP', 'Give one in a column Developer Name'],
    ['New Role,Parent,Case Acess\nNordics,VP,Edit', 'nearly "Case Access"'],
    ['Rule,New Level\nwest-audt,Edit', 'there is no rule "west-audt"'],
    ['Rule,New Level,New Target\nwest-audit,Edit,East', '"New Target" is not a column of rule edits'],
    ['Rule,New Criteria\nwest-audit,"Amount greaterThan 1,000"', 'may be one number or several'],
    ['Rule,New Criteria\nwest-audit,Amount > 5', 'is not a field, an operator and a value'],
    ['PK\x03\x04', "can't be read as a zip"],
  ])('says what is wrong with %j', (content, why) => expect(read(content)).rejects.toThrow(why));

  it.each([
    ['carriage returns alone', (a, b) => `${a}\r${b}\r`],
    ['an array', (a, b) => `[\r\n${a},\r\n${b}\r\n]`],
  ])('is no more particular than JSON Lines, which may have %s', async (_, joined) => {
    const commands = ['A', 'B'].map((id) => ({ type: 'CreateRole', id }));
    const content = joined(...commands.map((it) => JSON.stringify(it)));
    expect(await commandsOf(content, { name: 'changes.jsonl' })).toEqual(commands);
  });

  it('is told from JSON by its first character', async () => {
    const command = { type: 'CreateRole', id: 'North' };
    const content = iconv.encode(`\n ${JSON.stringify(command)}\n`, 'utf-16');
    expect(await commandsOf(content, { name: 'changes' })).toEqual([command]);
  });
});

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { saveLoaderFiles, schedule, Sharelog } from '../../../../src';
import * as c from '../../../domain/commands';
import { csv, folderOf, sfId } from '../../../infrastructure/salesforce/files';
import { EXAMPLE, TestStore } from '../../../infrastructure/salesforce/store';
import { committedIn, histories, runs } from '../../../projections/histories/generator';
import { MockOrg } from './mock-org';

const [BOLT, FJORD, ACME] = [1, 2, 3].map((n) => `001Hs000000${n}kQzIAI`);
const [ELI, SAM, RENEE] = [4, 5, 6].map((n) => `005Hs000000${n}kQzIAI`);
const [CASE, DEAL, LEE, WARRANTY] = [
  '500Hs0000002kQzIAI',
  '006Hs0000001kQzIAI',
  '003Hs0000002kQzIAI',
  'a01Hs0000001kQzIAI',
];

const storeOf = async (...sources) => {
  const store = new TestStore();
  await store.import(sources, { at: '2025-03-03', hierarchyOff: [] });
  return store;
};
let example;
beforeAll(async () => (example = await storeOf(EXAMPLE.project, EXAMPLE.first)));

/** The folder of a load, and the text of its jobs by object and operation. */
async function loadOf(commands, { store = example, ...options } = {}) {
  const load = await schedule(store.sharelog, commands, { lanes: 1, undo: true });
  expect(load.error).toBeNull();
  const folder = folderOf({});
  await saveLoaderFiles(folder, load.files(), { ...options, undo: load.undo });
  const read = (...path) => readFileSync(join(folder, ...path), 'utf8');
  const jobsIn = (sub) =>
    readdirSync(join(folder, sub))
      .filter((name) => /^wave.*\.(csv|soql)$/.test(name))
      .map((name) => [name.replace(/^wave-\d+-lane-\d+-\d+-|\.csv$/g, ''), ...read(sub, name).trimEnd().split('\n')]);
  return { load, folder, read, jobs: jobsIn(''), undo: jobsIn('undo'), sheet: read('run-sheet.md') };
}
const whys = ({ load }) => [...load.files()].flatMap(({ rows }) => rows.flatMap(({ Why }) => Why ?? []));

describe('Ids', () => {
  it('stand for roles, queues, record types and the rows to delete', async () => {
    const { jobs, sheet } = await loadOf([
      c.changeRole(ELI, 'Support'),
      c.transfer('500Hs0000001kQzIAI', 'queue:Triage'),
      c.update(CASE, { RecordTypeId: 'Product Recall', Subject: null }),
      { type: 'RemoveMember', group: 'queue:Triage', member: 'role:Support' },
    ]);
    expect(jobs.sort()).toEqual([
      [
        'Case-update',
        'Id,OwnerId,RecordTypeId,Subject',
        '500Hs0000001kQzIAI,00GHs0000002kQzMAI,,',
        `${CASE},,012Hs0000001kQzIAI,#N/A`,
      ],
      ['GroupMember-delete', 'Id', '011Hs0000002kQzIAI'],
      ['User-update', 'Id,UserRoleId', `${ELI},00EHs0000005kQzMAI`],
    ]);
    expect(sheet).toContain(
      'sf data update bulk --sobject User --file wave-1-lane-1-1-User-update.csv --line-ending LF --column-delimiter COMMA --wait 60 --target-org "$ORG"',
    );
  });

  it('that the log lacks are blank, in a file apart, with what would supply them', async () => {
    const { jobs, sheet } = await loadOf([
      ...[c.role('New'), c.changeRole(ELI, 'New'), c.changeRole(SAM, 'CEO')],
      { type: 'AddMember', group: 'group:Deal_Desk', member: 'role:CEO' },
    ]);
    expect(jobs.slice(1)).toEqual([
      ['User-update', 'Id,UserRoleId', `${SAM},00EHs0000001kQzMAI`],
      ['GroupMember-insert-incomplete', 'GroupId,UserOrGroupId,UserOrGroupId of', '00GHs0000001kQzMAI,,role:CEO'],
      ['User-update-incomplete', 'Id,UserRoleId,UserRoleId of', `${ELI},,New`],
    ]);
    expect(sheet).toMatch(/import Group.csv with its column Id.*SELECT Id, DeveloperName FROM UserRole/s);
  });

  it('of a row that the load makes again are sought, and not reused', async () => {
    const member = { group: 'group:Deal_Desk', member: `user:${RENEE}` };
    const { jobs } = await loadOf(['RemoveMember', 'AddMember', 'RemoveMember'].map((type) => ({ type, ...member })));
    expect(jobs.slice(2)).toEqual([
      ['GroupMember-delete-incomplete', 'Id,GroupId,UserOrGroupId', `,00GHs0000001kQzMAI,${RENEE}`],
      [
        'GroupMember-delete.soql',
        `SELECT Id FROM GroupMember WHERE (GroupId = '00GHs0000001kQzMAI' AND UserOrGroupId = '${RENEE}')`,
      ],
    ]);
  });

  it('of a record type are by its object, and go with its label', async () => {
    const store = await storeOf(EXAMPLE.project, EXAMPLE.first);
    const types = [
      ['012Hs0000001kQzIAI', 'Renamed', 'Case'],
      [sfId('012', 1), 'Renamed', 'Account'],
    ];
    await store.import({ 'RecordType.csv': csv('Id Name SobjectType', ...types) });
    const commands = [c.update(ACME, { RecordTypeId: 'Renamed' }), c.update(CASE, { RecordTypeId: 'Product Recall' })];
    expect((await loadOf(commands, { store })).jobs.map((job) => job[2])).toEqual([
      `${ACME},${sfId('012', 1)}`,
      `${CASE},,Product Recall`,
    ]);
  });
});

describe('columns', () => {
  it('leave out what Salesforce refuses, and list it', async () => {
    const result = await loadOf([
      c.share(FJORD, `user:${SAM}`, 'Read', { childAccess: { Contact: 'Edit' } }),
      c.record('w', 'Warranty__c', { parent: ACME, name: 'W' }),
      c.transfer(WARRANTY, `user:${SAM}`),
      c.update(DEAL, { IsClosed: true, Discount__c: 1, NextStep: '#N/A' }),
      ...[
        ['user', ELI],
        ['record', LEE],
      ].map(([of, id]) => ({ type: 'Rename', of, id, name: 'Mary Ann Lee' })),
    ]);
    expect(Object.fromEntries(result.jobs.map(([job, heading]) => [job, heading]))).toEqual({
      'AccountShare-insert':
        'AccountId,UserOrGroupId,RowCause,AccountAccessLevel,OpportunityAccessLevel,CaseAccessLevel',
      'Warranty__c-insert': 'Name,Customer__c',
      'Opportunity-update': 'Id,Discount__c',
      'User-update': 'Id,FirstName,LastName',
      'Contact-update': 'Id,FirstName,LastName',
      'Setup-manual': 'Step,Command,Why',
    });
    expect(result.jobs.flat()).toContain(`${ELI},Mary Ann,Lee`);
    expect(result.jobs.flat().join('\n')).toMatch(/IsClosed.*NextStep/);
    expect(whys(result).sort()).toEqual([expect.stringMatching(/no owner/), expect.stringMatching(/these fields/)]);
  });

  it('have no level below the default, and say when that gives portal users more', async () => {
    const store = await storeOf(EXAMPLE.project, EXAMPLE.first);
    await store.sharelog.commit({
      commands: [c.object('Case', { default: 'Read' }), c.object('Opportunity', { default: 'ReadWrite' })],
    });
    const toUser = await loadOf([c.share(FJORD, `user:${SAM}`), c.share(CASE, `user:${SAM}`)], { store });
    expect(toUser.jobs[0][2]).toBe(`${FJORD},${SAM},Manual,Read,Edit,Read`);
    expect(whys(toUser)).toEqual([expect.stringMatching(/no more than the default/)]);
    expect(toUser.sheet).not.toContain('portal users');
    const rule = { type: 'SaveRule', id: 'R', object: 'Opportunity', ownedBy: 'role:CEO', to: 'group:Deal_Desk' };
    const [{ metadata }] = (await loadOf([{ ...rule, level: 'Read' }], { store })).load.files();
    expect(metadata['sharingRules/Opportunity.sharingRules']).toContain('<accessLevel>Read<');
    expect((await loadOf([c.share(FJORD, 'group:Deal_Desk')], { store })).sheet).toContain('portal users');
  });

  it('ask for what Salesforce requires of a new user', async () => {
    const { jobs, sheet } = await loadOf([
      { type: 'CreateUser', id: 'jo', name: 'Jo Ray', fields: { Email: 'jo@example.com' } },
    ]);
    expect(jobs[0].slice(0, 2)).toEqual([
      'User-insert-incomplete',
      expect.stringMatching(/^FirstName,LastName,Email,Username,/),
    ]);
    expect(sheet).toContain('`Username`: Salesforce requires it');
  });

  it('hold numbers and phone numbers exactly, and guard other text unless told not to', async () => {
    const exact = ['+47 22 00 00 00', '-5.5', '+1 (415) 555-0100 x12', '-1.2E+7'];
    const risky = ['=1+1', '@home', '-2+3', '+cmd|x', '- item 1'];
    const commands = [c.update(ACME, Object.fromEntries([...exact, ...risky].map((it, at) => [`F${at}__c`, it])))];
    const guarded = await loadOf(commands);
    expect(guarded.jobs[0][2]).toBe([ACME, ...exact, ...risky.map((it) => `'${it}`)].join());
    expect(guarded.read('guarded.csv').match(/F\d__c/g)).toEqual([4, 5, 6, 7, 8].map((at) => `F${at}__c`));
    const plain = await loadOf(commands, { exact: true });
    expect(plain.jobs[0][2]).toBe([ACME, ...exact, ...risky].join());
    expect([guarded.sheet.includes('Guarded'), plain.sheet.includes('Guarded')]).toEqual([true, false]);
  });
});

describe('metadata', () => {
  it('is read back by an import as the same roles and rules', async () => {
    const criteria = [
      { field: 'Name', op: 'equals', value: ['A, "B" & <C>', 'D'] },
      { field: 'AnnualRevenue', op: 'greaterThan', value: -1500.5 },
    ];
    const commands = [
      c.role('Nord', 'CEO', { name: 'Nord & <Sør>', childAccess: { Case: 'Read' } }),
      { type: 'MoveRole', id: 'Support', parent: 'VP_Sales' },
      {
        type: 'SaveRule',
        id: 'Account.Big',
        object: 'Account',
        to: 'allInternalUsers',
        level: 'Edit',
        criteria,
        logic: '1 OR 2',
      },
      {
        type: 'SaveRule',
        id: 'Account.Near',
        object: 'Account',
        to: 'role:Nord',
        level: 'Read',
        assignedTo: 'territory:Europe',
      },
      { type: 'DeleteRule', id: 'Account.West_to_Support' },
    ];
    const { folder, load } = await loadOf(commands);
    const [planned, read] = [
      await storeOf(EXAMPLE.project, EXAMPLE.first),
      await storeOf(EXAMPLE.project, EXAMPLE.first),
    ];
    await planned.sharelog.commit({ commands });
    const deployments = [...load.files()].map(({ name }) => join(folder, name.replace(/(-incomplete)?\.csv$/, '')));
    await read.import([EXAMPLE.project, ...deployments], { partial: true });
    const facts = ({ org }) => [org.all('role'), org.rule('Account.Big'), org.rule('Account.Near')];
    expect(facts(read)).toEqual(facts(planned));
    expect([...load.files()].at(-1).metadata['destructiveChanges.xml']).toMatch(
      /Account.West_to_Support<.*SharingOwnerRule/s,
    );
  });

  it('never overwrites a role or rule whose name differs only in letter case', async () => {
    const rule = { type: 'SaveRule', id: 'Account.west_to_support', object: 'Account', level: 'Edit' };
    const result = await loadOf([c.role('sales_west', 'CEO'), { ...rule, ownedBy: 'role:CEO', to: 'role:Support' }]);
    expect(result.sheet + result.read('undo', 'run-sheet.md')).not.toContain('deploy');
    expect(result.jobs.find(([name]) => name === 'UserRole-insert')[1]).not.toContain('DeveloperName');
    expect(whys(result)).toEqual(['another rule has its name in Salesforce']);
  });

  it.each(['Tromso North', 'NORDICS'])('asks for the API name of a territory %s', async (id) =>
    expect((await loadOf([c.territory(id)])).sheet).toContain('`DeveloperName`: choose one'),
  );

  it('is not written under a name that an import made up, or for whom it cannot name', async () => {
    const store = await storeOf({ 'UserRole.csv': csv('Id Name', [sfId('00E', 1), 'Head Office']) });
    const rule = {
      type: 'SaveRule',
      id: 'R',
      object: 'Case',
      level: 'Read',
      ownedBy: 'allInternalUsers',
      to: 'role:Head_Office',
    };
    const result = await loadOf([{ type: 'Rename', of: 'role', id: 'Head_Office', name: 'HQ' }, rule], { store });
    expect(result.jobs[0]).toEqual(['UserRole-update', 'Id,Name', `${sfId('00E', 1)},HQ`]);
    expect(result.sheet).not.toContain('deploy');
    expect(whys(result)).toEqual([expect.stringContaining('DeveloperName')]);
  });
});

describe('the undo', () => {
  it('gives back the owners, and the shares and teams that a transfer dropped', async () => {
    const org = new MockOrg();
    const store = await storeOf(org.export());
    const { folder, load } = await loadOf(
      [BOLT, ACME].map((id) => c.transfer(id, 'user:005Hs0000002kQzIAI', { withChildren: true })),
      { store },
    );
    org.run(folder);
    expect(org.tables.AccountTeamMember).toEqual([]);
    org.run(join(folder, 'undo'));
    expect([(await storeOf(org.export())).access(), load.undo.notRestored]).toEqual([store.access(), []]);
  });

  it('finds the links to a new territory or group by a query, with nothing to fill in', async () => {
    const org = new MockOrg();
    const store = await storeOf(org.export());
    const joins = (group) => ({ type: 'AddMember', group, member: `user:${SAM}` });
    const assign = { type: 'AssignAccount', account: ACME, territory: 'Oslo' };
    const made = [c.territory('Oslo'), c.group('Crew'), joins('territory:Oslo'), joins('group:Crew'), assign];
    const { folder, read } = await loadOf(made, { store });
    expect(read('undo', 'run-sheet.md')).not.toContain('Incomplete');
    org.run(folder);
    org.run(join(folder, 'undo'));
    expect(org.export()).toEqual(new MockOrg().export());
  });

  it('says how to find a row that no query of its own can, and to keep only its Id', async () => {
    const { read } = await loadOf([
      c.group('Crew'),
      { type: 'ShareRecord', record: ACME, to: 'group:Crew', level: 'Read' },
    ]);
    expect(read('undo', 'run-sheet.md')).toMatch(
      /every column but `Id`.*SELECT Id, AccountId, UserOrGroupId, RowCause FROM AccountShare/s,
    );
  });

  it.each([
    ['a share', ELI, c.transfer(ACME, `user:${RENEE}`)],
    ['a team seat', SAM, c.transfer(BOLT, 'user:005Hs0000002kQzIAI')],
    ['a team that was kept', SAM, c.transfer(BOLT, 'user:005Hs0000002kQzIAI', { keepTeam: true })],
    ['a membership', RENEE, { type: 'RemoveMember', group: 'group:Deal_Desk', member: `user:${RENEE}` }],
  ])('gives back %s only once its user is active again', async (_, id, change) => {
    const load = await schedule(example.sharelog, [change, { type: 'DeactivateUser', id }], { lanes: 4, undo: true });
    const files = [...load['undo'].files()];
    const [user, link] = [files.find((it) => it.object === 'User'), files.find((it) => it.operation === 'insert')];
    expect(user.wave < link.wave || (user.lane === link.lane && user.name < link.name)).toBe(true);
  });

  it('names what it cannot restore, and clears no field that may only not have been exported', async () => {
    const store = await storeOf(EXAMPLE.project, EXAMPLE.first);
    await store.sharelog.commit({ commands: [{ type: 'DeactivateUser', id: ELI }] });
    const { undo, read } = await loadOf(
      [
        c.remove('Record', WARRANTY),
        c.transfer(FJORD, `user:${SAM}`),
        c.update(ACME, { Phone: '1', Industry: 'Toys' }),
      ],
      { store },
    );
    expect(undo).toEqual([['Account-update', 'Id,Industry', `${ACME},Manufacturing`]]);
    expect(read('undo/not-restored.csv')).toMatch(
      /,1,DeleteRecord.*Recycle Bin.*,2,Transfer.*inactive.*,3,Update.*Phone, so/s,
    );
  });
});

it('whatever changes anything, in any history, has a row, and no Id column holds a name', () =>
  fc.assert(
    fc.asyncProperty(histories(), async (history) => {
      const log = Sharelog.inMemory();
      for (const command of committedIn(history).flatMap(({ commands }) => commands)) {
        const load = await schedule(log, [command], { undo: true });
        const rows = [...load.files(), ...load.undo.files()].flatMap((file) => file.rows.flatMap(Object.entries));
        expect(rows.filter(([column, cell]) => /Id$/.test(column) && cell !== '' && cell !== '#N/A')).toEqual([]);
        const { status } = await log.commit({ commands: [command] });
        if (status === 'committed') expect([command, [...load.files()].length > 0]).toEqual([command, true]);
      }
    }),
    runs(10),
  ));

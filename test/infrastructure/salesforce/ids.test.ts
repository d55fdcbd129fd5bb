import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fork, replay, Sharelog, verify } from '../../../src';
import { collect } from '../../../src/application/log/reading';
import { importSalesforce } from '../../../src/infrastructure/salesforce';
import { scratch } from '../../support/cli';

const EXAMPLE = join(__dirname, '../../../examples/export');
const [ACME, ELI, RENEE] = ['001Hs0000003kQzIAI', '005Hs0000004kQzIAI', '005Hs0000006kQzIAI'];
const MEMBER = { table: 'GroupMember', of: 'group:Deal_Desk', to: `user:${RENEE}` };
const SHARE = { table: 'Share', of: ACME, to: `user:${ELI}` };

const { path } = scratch();
let log;
const idsOf = (key, it = log, at = it.position) => it.engine.kernel.view(at).org.idsOf(key);
const edit = (table, change) => writeFileSync(path(`week/${table}.csv`), change(read(table)));
const read = (table) => readFileSync(path(`week/${table}.csv`), 'utf8');
const withoutIds = (text) => text.replace(/^\w+,/gm, '');
const load = (...tables) =>
  importSalesforce(
    log,
    tables.length > 0 ? tables.map((it) => path(`week/${it}.csv`)) : [join(EXAMPLE, 'project'), path('week')],
    { hierarchyOff: [] },
  );

beforeEach(async () => {
  cpSync(join(EXAMPLE, '2025-03-03'), path('week'), { recursive: true });
  log = await Sharelog.open(path('log.db'), { create: true });
});
afterEach(() => log.close());

it('keeps the Id of each thing and link, and notes nothing the second time', async () => {
  await load();
  const prefixOf = (table, of, to) => idsOf({ table, of, to }).map((id) => id.slice(0, 3));
  expect([
    ...[prefixOf('UserRole', 'Support'), prefixOf('Group', 'queue:Triage'), prefixOf('Group', 'role:Support')],
    ...[prefixOf('Territory2', 'Nordics'), prefixOf('Territory2Type', 'Nordics'), prefixOf('Territory2Model', '')],
    ...[prefixOf('RecordType', 'Product Recall', 'case'), prefixOf('UserLogin', ELI), prefixOf('CaseTeamRole', 'Read')],
    prefixOf('Profile', log.engine.kernel.latest.user(ELI).profile),
    prefixOf('AccountContactRelation', '003Hs0000001kQzIAI', '001Hs0000002kQzIAI'),
    prefixOf('ObjectTerritory2Association', '001Hs0000002kQzIAI', 'Nordics'),
    prefixOf('TeamMember', '001Hs0000001kQzIAI', 'user:005Hs0000005kQzIAI'),
  ]).toEqual('00E 00G 00G 0MI 0M5 0MA 012 0Yw 0B7 00e 07k 0MH 01M'.split(' ').map((it) => [it]));
  expect(idsOf(MEMBER)).toEqual(['011Hs0000001kQzIAI']);
  expect(idsOf({ table: 'ParentField', of: 'Warranty__c' })).toEqual(['Customer__c']);
  expect((await load()).status).toBe('unchanged');
});

it('learns Ids that come later, and keeps the structure that access is computed from', async () => {
  const original = read('GroupMember');
  edit('GroupMember', withoutIds);
  await load();
  expect(idsOf(MEMBER)).toEqual([]);
  edit('GroupMember', () => original);
  expect((await load()).events).toEqual({ IdsNoted: 1 });
  expect([idsOf(MEMBER, log, 1), idsOf(MEMBER)]).toEqual([[], ['011Hs0000001kQzIAI']]);
  const [before, after] = log.engine.kernel.around(2);
  expect(after.revision.structure).toBe(before.revision.structure);
});

it('forgets the Id of a row that is deleted, even if its like is made again', async () => {
  await load();
  const member = { group: MEMBER.of, member: MEMBER.to };
  const commands = [
    ...['RemoveMember', 'AddMember'].map((type) => ({ type, ...member })),
    { type: 'TransferRecord', id: ACME, owner: `user:${RENEE}` },
    { type: 'ShareRecord', record: ACME, to: SHARE.to, level: 'Edit' },
  ];
  expect([idsOf(MEMBER).length, idsOf(SHARE).length]).toEqual([1, 1]);
  await log.commit({ commands });
  expect([idsOf(MEMBER), idsOf(SHARE)]).toEqual([[], []]);
});

it.each([
  ['a new Id', (text) => text.replace('011Hs0000001kQzIAI', '011Hs0000009kQz'), ['011Hs0000009kQzIAI']],
  ['no Id', withoutIds, []],
  ['a damaged Id', (text) => text.replace('011Hs0000001kQzIAI', '1.1E+16'), []],
  ['a duplicate', (text) => `${text}011Hs0000009kQzIAI,00GHs0000001kQzMAI,${RENEE}\n`, [/1kQz/, /9kQz/]],
])('follows a later export with %s', async (_, change, ids) => {
  await load();
  edit('GroupMember', change);
  await load();
  expect(idsOf(MEMBER)).toEqual(ids.map((id) => expect.stringMatching(id)));
});

it.each([
  ['GroupMember', '011Hs0000001kQzIAI', 2],
  ['AccountShare', '00rHs0000012kQzIAI', 13],
  ['AccountTeamMember', '01MHs0000001kQzMAI', 2],
  ['UserTerritory2Association', '0R0Hs0000001kQzKAI', 2],
  ['Territory2', '0M5Hs0000001kQzKAI', 2],
])('warns of a damaged Id in %s.csv, but not of a blank one, and notes no gap', async (table, id, line) => {
  edit(table, (text) => text.replace(id, '1.1E+16'));
  const why = expect.stringMatching(/Id "1.1E\+16" is an Id that a spreadsheet turned into a number.*load files/);
  expect((await load()).warnings).toEqual([{ file: expect.stringContaining(table), item: `line ${line}`, why }]);
  expect(log.engine.kernel.latest.all('gap')).toEqual([]);
  edit(table, (text) => text.replace('1.1E+16', ''));
  expect(await load()).toMatchObject({ status: 'unchanged', warnings: [] });
});

it('forgets the Ids of what hung on a group or role that Salesforce made anew', async () => {
  await load();
  edit('Group', (text) => text.replace('00GHs0000001', '00GHs0000009').replace(/.*,Role,00EHs0000005.*\n/, ''));
  edit('UserRole', (text) => text.replace('00EHs0000005', '00EHs0000009'));
  await load('Group', 'UserRole');
  expect(idsOf({ table: 'UserRole', of: 'Support' })).toEqual(['00EHs0000009kQzMAI']);
  expect([idsOf(MEMBER), idsOf({ table: 'Group', of: 'role:Support' })]).toEqual([[], []]);
  expect((await load('Group', 'UserRole')).status).toBe('unchanged');
});

it('notes nothing of a row that the organisation lacks', async () => {
  const note = { type: 'NoteIds', table: 'UserRole', rows: [{ of: 'Later', ids: ['00EHs0000009kQzMAI'] }] };
  expect((await log.commit({ commands: [note] })).status).toBe('unchanged');
});

it('the Ids go with a replay, and with a fork that erases', async () => {
  await load();
  const share = { record: 'a01Hs0000001kQzIAI', to: `user:${RENEE}`, reason: 'For_Eli_Novak__c' };
  const row = { of: share.record, to: share.to, reason: share.reason, ids: ['02cHs0000001kQzIAI'] };
  await log.commit({
    commands: [
      { type: 'ShareRecord', ...share, level: 'Read' },
      { type: 'NoteIds', table: 'Share', rows: [row] },
    ],
  });
  const copy = Sharelog.inMemory();
  await replay(copy, log);
  expect(idsOf({ table: 'Share', ...row }, copy)).toEqual(row.ids);

  await fork(log, path('erased.db'), { erase: [`user:${ELI}`] });
  const erased = await Sharelog.open(path('erased.db'));
  const [{ reason }] = erased.engine.kernel.latest.sharesOf(row.of);
  expect(reason).toBe('erased-1');
  expect([idsOf({ table: 'Share', ...row, reason }, erased), idsOf(SHARE, erased)]).toEqual([row.ids, idsOf(SHARE)]);
  expect(JSON.stringify(await collect(erased.log()))).not.toContain('Novak');
  await erased.close();
  expect(await verify(path('erased.db'))).toMatchObject({ ok: true });
});

import * as TE from 'fp-ts/TaskEither';
import { join } from 'node:path';
import { StoreError } from '../../../../src';
import { earliestTime } from '../../../../src/application/import/exports';
import { importSalesforce } from '../../../../src/infrastructure/salesforce';
import { csv, Files, folderOf, sfId } from '../files';
import { EXAMPLE, TestStore } from '../store';
import { account, END, group, kase, SalesforceOrg, stamp, START, stateOf, user } from './org';

const day = (number: number, time = '09:00:00') => `2025-03-0${number}T${time}.000Z`;
const without = (files: Files, ...names: string[]) =>
  Object.fromEntries(Object.entries(files).filter(([name]) => !names.includes(name)));

let org: SalesforceOrg;
let store: TestStore;
let first: Files;
beforeEach(async () => {
  [org, store] = [new SalesforceOrg(), new TestStore()];
  await store.import((first = org.export()), { at: START });
});

async function commits(of = store) {
  const rows = [];
  for await (const { at, actor, events } of of.sharelog.log({ from: 2 }))
    rows.push([at, actor, ...events.map(({ type }) => type)]);
  return rows;
}

/** Also holds each import to the state that it would reach without history. */
async function dated(history: Files = org.history(), files = org.export(), options = {}) {
  const plain = new TestStore();
  await plain.import(first, { at: START });
  await plain.import(files, { at: END });
  const report = await store.import([files, history], { at: END, history: true, ...options });
  expect(stateOf(store)).toEqual(stateOf(plain));
  return report;
}
const listed = ({ warnings }) => warnings.map(({ item, why }) => `${item}: ${why}`);
const transfer = (id, to, at, by = 'ann') => {
  org.track(kase(id), 'Owner', org.cases[id].owner, user(to), at, by);
  org.cases[id].owner = user(to);
};

it("dates the example's week, with two days of View All that neither export shows", async () => {
  const example = new TestStore();
  const { sharelog } = example;
  await example.import([EXAMPLE.project, EXAMPLE.first], { at: START });
  const sources = [EXAMPLE.project, EXAMPLE.second, join(EXAMPLE.first, '../history')];
  const report = await example.import(sources, { at: END, history: true, strict: true });
  expect(report).toMatchObject({ position: 9, history: { since: START, commits: 7, undated: 1 } });

  const eli = (at) => sharelog.check('005Hs0000004kQzIAI', '500Hs0000002kQzIAI', { at }).level;
  expect([day(4, '09:12:43'), day(4, '09:12:44'), day(6, '09:40:03')].map(eli)).toEqual(['None', 'Read', 'None']);
  expect((await sharelog.log({ from: 3 }).next()).value).toMatchObject({
    actor: '005Hs0000007kQzIAI',
    reason: 'SetupAuditTrail.csv, line 2',
  });
  expect((await example.events()).find(({ type }) => type === 'ExportRead')).toMatchObject({ since: START });
  expect([8, 9].map((position) => earliestTime(sharelog.engine, position))).toEqual([null, START]);
});

it('says so when files of history are not used', async () => {
  const { skipped } = await store.import([org.export(), org.history()], { at: END });
  expect(skipped.map(({ why }) => why)).toEqual(Array(3).fill('a file of history is read only with --history'));
  expect(store.gaps()).toEqual([]);
  const fresh = await new TestStore().import([org.export(), org.history()], { at: END, history: true });
  expect(fresh).toMatchObject({ position: 1, history: { since: null, commits: 0 } });
  expect(fresh.skipped[0].why).toMatch(/first import/);
});

describe('what is listed, and never guessed at', () => {
  it('is a name that two users have, unless the row has the Id', async () => {
    org.users.cat.name = 'bob Lee';
    org.users.bob.role = 'Desk';
    org.audit('changedroleforuser', 'Changed role for user bob Lee from Sales from West to Desk', day(4));
    org.users.cat.active = false;
    org.audit('deactivateduser', `Deactivated user bob Lee (UserID: [${user('cat')}])`, day(5));
    expect(listed(await dated())).toEqual(['line 2: it is ambiguous: more than one user is called "bob Lee"']);
    expect(await commits()).toEqual([
      [day(5), user('ann'), 'UserDeactivated'],
      [END, null, 'UserRoleChanged', 'Renamed', 'ExportRead'],
    ]);
  });

  it('is a row whose old value was not the value, or that names what did not exist yet', async () => {
    org.cases.c1.owner = user('dan');
    transfer('c1', 'eve', day(4));
    org.users.zoe = { ...org.users.eve, name: 'Zoe', created: '' };
    transfer('c2', 'zoe', day(5));
    expect(listed(await dated())).toEqual([
      expect.stringMatching(/^line 3: it does not fit at its time: the owner of "record:500.*" was "user:005.*cat/),
      expect.stringMatching(/^line 5: it does not fit at its time: .*zoe/),
    ]);
    expect(await commits()).toHaveLength(1);
  });

  it('is two rows of one second that go different ways', async () => {
    org.track(kase('c1'), 'Owner', user('cat'), user('dan'), day(4), 'ann');
    transfer('c1', 'eve', day(4));
    expect(listed(await dated())).toEqual(Array(2).fill(expect.stringContaining('do not follow on')));
  });

  it('is a row of names without its row of Ids', async () => {
    transfer('c1', 'eve', day(4));
    org.caseHistory.pop();
    expect(listed(await dated())).toEqual([expect.stringMatching(/^line 2: it has names/)]);
  });

  it('is each of several rows that say only that a thing changed', async () => {
    org.members.shift();
    for (const at of [day(4), day(5)]) org.audit('groupMembership', 'Changed membership of Group Crew people', at);
    org.auditorsSee = 'Account';
    const sentence =
      'Changed permission set Case Auditor: Account object permissions were changed from No Access to Read';
    org.audit('PermSetEntityPermChanged', sentence, day(6), 'bob');
    expect(listed(await dated())).toEqual(Array(2).fill(expect.stringContaining('several rows say that "group:Crew"')));
    expect(await commits()).toEqual([
      [day(6), user('bob'), 'PermissionSetSaved'],
      [END, null, 'MemberRemoved', 'ExportRead'],
    ]);
  });

  it('is the count of unknown sentences, and of rows after the export', async () => {
    org.audit('changedpassword', 'For user bob Lee, the password was changed', '2025-02-01');
    org.audit('deactivateduser', 'Benutzer bob Lee deaktiviert', day(4));
    org.audit('PermSetLicenseAssign', 'Permission set license CRM: assigned to user bob Lee', day(4));
    org.audit('frozeuser', 'Froze user account for bob Lee', '2025-03-11');
    const report = await dated();
    expect(report.warnings.map(({ item }) => item)).toEqual([
      '1 row by CreatedDate',
      '2 unknown sentences, the first on line 3',
    ]);
    expect(report.status).toBe('unchanged');
  });
});

it.each([
  ['Case Auditor', []],
  ['Since deleted', [expect.stringMatching(/2025-03-10 .* could not use, so access .* may be missing/)]],
])('warns on a cover only if a row could not be used: %s', async (label, warnings) => {
  org.audit('PermSetAssign', `Permission set ${label}: assigned to user eve Lee`, day(4));
  org.audit('PermSetUnassign', `Permission set ${label}: unassigned from user eve Lee`, day(6));
  await dated(org.history(), org.export(), { attest: true });
  expect((await store.sharelog.cover({ from: day(5), to: day(5) })).warnings).toEqual(warnings);
  await store.import(org.export(), { at: '2025-03-17', attest: true });
  expect((await store.sharelog.cover({ from: '2025-03-11', to: '2025-03-12' })).warnings).toEqual([]);
});

it('undoes, and says so, what no file of the export confirms', async () => {
  org.audit('frozeuser', 'Froze user account for bob Lee', day(4));
  transfer('c0', 'cat', day(5));
  transfer('c0', 'bob', day(6));
  const report = await dated(org.history(), without(org.export(), 'UserLogin.csv', 'CaseShare.csv'));
  expect(listed(report)).toEqual([expect.stringMatching(/confirms the frozen of .* the last commit undoes it/)]);
  expect((await commits()).at(-1)).toEqual([END, null, 'UserUnfrozen', 'RecordShared', 'ExportRead']);
});

it('reads a field in any letter case, and a sentence with any kind of space', async () => {
  transfer('c1', 'eve', day(4));
  org.caseHistory[0][1] = 'OWNER';
  org.users.bob.frozen = true;
  org.audit('frozeuser', 'Froze\u00a0user account for bob\u00a0Lee', day(5));
  expect(await dated()).toMatchObject({ warnings: [], history: { commits: 2, undated: 0 } });
});

it('dates an assignment by its stamp and its expiry, and takes the actor from the trail', async () => {
  org.assignments.push({ user: 'eve', set: 'Temp', at: stamp(day(4)), until: stamp(day(6)) });
  org.assignments.push({ user: 'dan', set: 'Temp', at: stamp(day(5)), until: stamp('2025-06-01') });
  org.assignments.push({ user: 'cat', set: 'Temp', at: stamp(day(8)), until: stamp(day(7)) });
  const sentence = `Permission set Temp with expiration: assigned to user dan Lee (UserID: [${user('dan')}]), expiring on Sun Jun 01 00:00:00 GMT 2025`;
  org.audit('PermSetAssign_HasExpiration', sentence, day(5, '09:00:01'));
  expect(listed(await dated())).toEqual([]);
  expect(await commits()).toEqual([
    [day(4), null, 'PermissionSetAssigned'],
    [day(5, '09:00:01'), user('ann'), 'PermissionSetAssigned'],
    [day(6), null, 'PermissionSetUnassigned'],
    [END, null, 'ExportRead'],
  ]);
});

it('makes a new queue when its first member or record comes', async () => {
  Object.assign(org.groups, { Night: 'Queue' });
  org.members.push({ group: 'Night', user: 'eve', at: stamp(day(5)) });
  org.track(kase('c1'), 'ownerEscalated', user('cat'), (org.cases.c1.owner = group('Night')), day(4), 'cat');
  await dated();
  expect(await commits()).toEqual([
    [day(4), user('cat'), 'QueueSaved', 'RecordOwnerChanged'],
    [day(5), null, 'MemberAdded'],
    [END, null, 'IdsNoted', 'ExportRead'],
  ]);
});

it("dates a territory's users, and a seat in a team", async () => {
  const north = sfId('0MI', 'north');
  const territories = (...users) => ({
    'Territory2.csv': csv('Id DeveloperName Name', [north, 'North', 'North']),
    'UserTerritory2Association.csv': csv('UserId Territory2Id', ...users.map((id) => [user(id), north])),
  });
  store = new TestStore();
  await store.import((first = { ...org.export(), ...territories('bob') }), { at: START });
  const log = csv(
    'UserId Territory2Id StartDate EndDate',
    [user('bob'), north, stamp('2024-01-01'), stamp(day(4))],
    [user('cat'), north, stamp(day(5)), ''],
  );
  const team = csv('AccountId UserId AccountAccessLevel LastModifiedDate LastModifiedById', [
    ...[account('a1'), user('eve'), 'Edit', stamp(day(6)), user('bob')],
  ]);
  await dated(
    { 'UserTerritory2AssocLog.csv': log },
    { ...org.export(), ...territories('cat'), 'AccountTeamMember.csv': team },
  );
  expect((await commits()).slice(0, 3)).toEqual([
    [day(4), null, 'MemberRemoved'],
    [day(5), null, 'MemberAdded'],
    [day(6), user('bob'), 'TeamMemberSet'],
  ]);
});

describe('the trail as Setup downloads it', () => {
  const download = (...rows) => ({
    'SetupAuditTrail1741600000.csv': csv('Date User Action Section', ...rows.map((row) => [...row, 'Manage Users'])),
  });
  beforeEach(() => void (org.users.bob.frozen = true));

  it.each([
    ['3/4/2025, 1:00:00 AM PST', {}],
    ['3/4/2025, 2:30:00\u202fPM GMT+05:30', {}],
    ['04.03.2025, 10:00:00 MEZ', {}],
    ['04/03/2025, 09:00:00 GMT', { dateOrder: 'dmy' }],
  ])('reads %s, and the same row from the API only once', async (time, options) => {
    org.audit('frozeuser', 'Froze user account for bob Lee', day(4));
    const files = { ...download([time, 'ANN@example.com', 'Froze user account for bob Lee']), ...org.history() };
    expect(listed(await dated(files, org.export(), options))).toEqual([]);
    expect((await commits())[0]).toEqual([day(4), user('ann'), 'UserFrozen']);
  });

  it('has no actor for an unknown username, and lists a zone that is ambiguous', async () => {
    const report = await dated(
      download(
        ['3/4/2025, 1:00:00 AM PST', 'gone@example.com', 'Froze user account for bob Lee'],
        ['3/5/2025, 1:00:00 AM IST', 'ann@example.com', 'Froze user account for cat Lee'],
      ),
    );
    expect(listed(report)).toEqual([expect.stringMatching(/^line 3: the time zone "IST"/)]);
    expect((await commits())[0]).toEqual([day(4), null, 'UserFrozen']);
  });

  it.each([
    ['04/03/2025, 09:00:00 GMT', /line 2: Date .* is ambiguous.*--date-order/],
    ['yesterday', /line 2: Date "yesterday" is not a time/],
  ])('refuses %s, and writes nothing', async (time, message) => {
    await expect(dated(download([time, 'ann@example.com', 'Froze user account for bob Lee']))).rejects.toThrow(message);
    expect(store.sharelog.position).toBe(1);
  });
});

describe('all or nothing', () => {
  beforeEach(() => {
    transfer('c1', 'dan', day(4), 'ann');
    transfer('c1', 'eve', day(4), 'bob');
    transfer('c0', 'cat', day(5));
    org.shares = [];
    org.accounts.a1.owner = user('eve');
  });
  const attempt = (options) =>
    importSalesforce(store.sharelog, [folderOf({ ...org.export(), ...org.history() })], { history: true, ...options });

  it('writes nothing in a dry run, or when it is refused', async () => {
    expect(await attempt({ at: END, dryRun: true })).toMatchObject({
      status: 'rehearsed',
      history: { commits: 3, undated: 1 },
    });
    expect((await attempt({ at: '2999-01-01' })).error.message).toMatch(/in the future/);
    org.audit('other', 'Something else', day(4));
    expect(await attempt({ at: END, strict: true })).toMatchObject({ status: 'refused', history: { commits: 0 } });
    expect(store.sharelog.position).toBe(1);
  });

  const crashAt = async (position: number) => {
    const { store: log } = store.sharelog.engine;
    const append = log.append.bind(log);
    const spy = jest
      .spyOn(log, 'append')
      .mockImplementation((it) =>
        it.position === position ? TE.left(new StoreError('unavailable', 'gone')) : append(it),
      );
    await expect(attempt({ at: END })).rejects.toThrow('gone');
    spy.mockRestore();
  };

  it.each([2, 3, 4, 5])('finishes an import that stopped before position %i', async (position) => {
    const whole = new TestStore();
    await whole.import(first, { at: START });
    await whole.import([org.export(), org.history()], { at: END, history: true });
    await crashAt(position);
    expect(listed(await dated())).toEqual([]);
    expect(await commits()).toEqual(await commits(whole));
    expect(earliestTime(store.sharelog.engine, 5)).toBe(START);
  });

  it('goes on from where it stopped if the files are no longer the same', async () => {
    await crashAt(4);
    org.caseHistory.splice(0, 4);
    await dated();
    expect((await commits()).map(([at]) => at)).toEqual([day(4), day(4), day(5), END]);
    expect(earliestTime(store.sharelog.engine, 5)).toBe(START);
  });
});

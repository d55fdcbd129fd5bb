import fc from 'fast-check';
import { Sharelog, whyNot } from '../../../src';
import { histories, runs } from '../../projections/histories/generator';
import { play } from '../../projections/histories/play';
import { Reference } from '../../reference';
import { scratch, sharelog } from '../../support/cli';
import { salesOrg } from './sales-org';

const LEVELS = ['None', 'Read', 'Edit', 'All'];
const rank = (level) => LEVELS.indexOf(level);
const stories = (list) => list.map(({ story }) => story);

const orgWith = async (...commands) => {
  const log = await salesOrg();
  expect(await log.commit({ commands })).toMatchObject({ error: null });
  return log;
};

const HIGH = [
  { type: 'UpdateRecord', id: 'ticket', fields: { Priority: 'Low', Origin: 'Web' } },
  { type: 'Rename', of: 'record', id: 'ticket', name: 'Ticket' },
  {
    ...{ type: 'SaveRule', id: 'High', object: 'Case', to: 'role:Audit', level: 'Edit' },
    criteria: [{ field: 'Priority', op: 'equals', value: 'High' }],
  },
];

it('on random histories, every option reaches the level, and counts as the reference model does', async () => {
  const seen = { options: 0, causes: new Set(), limits: new Set() };
  const property = fc.asyncProperty(histories(), fc.nat(), async (history, salt) => {
    const { log, model } = await play(history);
    const at = salt % 3 === 0 ? Math.ceil(model.position / 2) : model.position;
    const state = model.states[at];
    const denials = [...state.org.records.keys()].flatMap((record) =>
      [...state.org.users.keys()].flatMap((user) =>
        (['Read', 'Edit', 'All'] as const)
          .filter((want) => rank(log.level(user, record, { at })) < rank(want))
          .map((want) => ({ user, record, want })),
      ),
    );
    for (let turn = 0; turn < Math.min(10, denials.length); turn++) {
      const { user, record, want } = denials[(salt + turn * 37) % denials.length];
      const answer = await whyNot(log, user, record, want, { at });
      expect(answer).toMatchObject(log.check(user, record, { at }));
      if (state.org.users.get(user).kind === 'internal') expect(answer.options).not.toEqual([]);
      const breadths = answer.options.map(({ users, records }) => users * records);
      expect(breadths).toEqual(breadths.toSorted((a, b) => a - b));
      const mending = answer.nearMisses.flatMap(({ option }) => option ?? []);
      for (const { story, commands, users, records } of new Set([...answer.options, ...mending])) {
        const future = new Reference();
        future.states.push(state);
        expect(future.commit(commands).status).toBe('committed');
        const reached = future.latest.access.find((row) => row.user === user && row.record === record);
        expect(rank(reached?.level)).toBeGreaterThanOrEqual(rank(want));
        const changes = future.changes(1, 2);
        const gains = changes.filter(({ before, after }) => rank(after) > rank(before));
        const count = (field) => new Set(gains.map((row) => row[field])).size;
        expect({ users, records }).toEqual({ users: count('user'), records: count('record') });
        expect(story.includes('would lose')).toBe(gains.length < changes.length);
        seen.options++;
      }
      for (const { cause } of answer.nearMisses) seen.causes.add(cause);
      for (const { cause } of answer.blockedBy) seen.limits.add(cause);
    }
    expect(log.position).toBe(model.position);
  });
  await fc.assert(property, runs(40));
  expect(seen.options).toBeGreaterThan(100);
  expect([...seen.causes]).toEqual(expect.arrayContaining(['Owner', 'Rule', 'Parent']));
  expect([...seen.limits]).toContain('Profile');
});

it('says which criterion a rule misses by, and offers the narrowest change first', async () => {
  const { nearMisses, options } = await whyNot(await orgWith(...HIGH), 'audrey', 'ticket', 'Edit');
  expect(stories(nearMisses)).toEqual([
    "Éric Noël owns Ticket, but Audrey Ames isn't above them in the role hierarchy",
    'the rule High would share Ticket with Audrey Ames, but Priority is Low (it shares where Priority is High)',
  ]);
  expect(nearMisses.map(({ option }) => option)).toEqual([options[2], options[1]]);
  expect(options.map(({ users, records, story }) => `${users} ${records} ${story}`)).toEqual([
    '1 1 give Audrey Ames Edit on Ticket with a manual share',
    '1 1 set Priority to High on Ticket',
    '1 1 make Audrey Ames the owner of Ticket (2 users would lose some access)',
    '1 1 give Audrey Ames Modify All on Case',
    '2 1 set the organisation-wide default of Case to Public Read/Write',
  ]);
});

it('blames only the criteria that stand in the way of the logic', async () => {
  const criteria = ['Priority High', 'Origin Web', 'Type Bug'].map((it) => {
    const [field, value] = it.split(' ');
    return { field, op: 'equals', value };
  });
  const log = await orgWith(...HIGH, { ...HIGH[2], criteria, logic: '(1 AND 3) OR NOT 2' });
  expect(stories((await whyNot(log, 'audrey', 'ticket', 'Read')).nearMisses)[1]).toMatch(
    'but Origin is Web (it shares',
  );
});

it('names every limit in the way though nothing is granted, and lifts them all in one option', async () => {
  const log = await orgWith(
    ...HIGH,
    { type: 'SavePermissionSet', id: 'Basic', objects: { Case: ['read'] } },
    { type: 'SetProfile', id: 'audrey', profile: 'Basic' },
    { type: 'SaveRestriction', id: 'own', object: 'Case', keep: { record: 'OwnerId', user: 'id' } },
    { type: 'DeactivateUser', id: 'audrey' },
  );
  const { blockedBy, options } = await whyNot(log, 'audrey', 'ticket', 'Edit');
  expect(stories(blockedBy)).toEqual([
    'Audrey Ames is inactive',
    "Audrey Ames's profile Basic can't edit Case",
    "the restriction rule own hides Ticket from Audrey Ames, as the record's owner is not Audrey Ames",
  ]);
  const types = options.map(({ commands }) => commands.map(({ type }) => type).join(' '));
  expect(types).toContain('ActivateUser SavePermissionSet AssignPermissionSet TransferRecord');
  expect(types).toContain('ActivateUser SavePermissionSet AssignPermissionSet DeleteRestriction ShareRecord');
  expect(types).not.toContain('ActivateUser SavePermissionSet AssignPermissionSet DeleteRestriction TransferRecord');
});

const GROUP = { type: 'SaveGroup', id: 'G', name: 'Legal' };
const SHARE = { type: 'ShareRecord', record: 'acme', to: 'group:G', level: 'Edit' };
const CHILD = (object, more = {}) => ({ type: 'CreateRecord', id: 'child', object, parent: 'acme', ...more });
const PORTAL = (kind, more = {}) => [
  { type: 'CreateRecord', id: 'con', object: 'Contact', parent: 'globex' },
  { type: 'CreateUser', id: 'pat', kind, account: 'globex', contact: 'con', ...more },
];
const SET = {
  type: 'SaveSharingSet',
  id: 'S',
  mappings: [{ object: 'Case', user: 'account', record: 'parent', level: 'Edit' }],
};

// prettier-ignore
it.each([
  ['audrey acme', [GROUP, SHARE],
    "Acme, Inc. is shared manually with the group Legal, but Audrey Ames isn't in it", 'add Audrey Ames to the group Legal'],
  ['audrey acme', [GROUP, SHARE, { type: 'DeferGroups' }, { type: 'AddMember', group: 'group:G', member: 'user:audrey' }],
    "but that won't count for Audrey Ames until group maintenance is resumed", 'resume maintenance'],
  ['audrey ticket', [...HIGH, { type: 'DeferRules' }, { type: 'UpdateRecord', id: 'ticket', fields: { Priority: 'High' } }],
    'but sharing rules are deferred', 'resume maintenance'],
  ['audrey acme', [{ type: 'SetTeamMember', record: 'acme', user: 'audrey', level: 'Read' }],
    'Audrey Ames is on the team of Acme, Inc., but that gives only Read', 'give Audrey Ames Edit on the team of Acme, Inc.'],
  ['audrey acme', [GROUP],
    'the rule west-audit shares Acme, Inc. with the role Audit, but that gives only Read', 'raise the rule west-audit to Edit'],
  ['eric acme', [{ type: 'SetTerritoryAccess', id: 'north', level: 'Edit' }, { type: 'AddMember', group: 'territory:north', member: 'user:eric' }],
    "Éric Noël is in the territory North, but Acme, Inc. isn't assigned to it", 'assign Acme, Inc. to the territory North'],
  ['wendy child', [CHILD('Case', { owner: 'user:eric' })],
    "but the role Western Sales gives nothing on an account's Case records", "give the role Western Sales Edit on its accounts' Case records"],
  ['audrey child', [{ type: 'SaveObject', id: 'Note', parent: 'Account', default: 'ControlledByParent' }, CHILD('Note')],
    'child is controlled by Acme, Inc., but Audrey Ames is granted only Read there', 'give Audrey Ames Edit on Acme, Inc. with a manual share'],
  ['vera memo', [{ type: 'SaveObject', id: 'Memo', hierarchy: false }, { type: 'CreateRecord', id: 'memo', object: 'Memo', owner: 'user:eric' }],
    "Memo doesn't grant access using hierarchies", 'turn on Grant Access Using Hierarchies for Memo'],
  ['audrey child', [{ type: 'Configure', privateOpportunities: true }, { type: 'SaveObject', id: 'Opportunity', default: 'ReadWrite' }, CHILD('Opportunity', { fields: { IsPrivate: true } })],
    'child is private', 'untick Private on child'],
  ['pat ticket', [...PORTAL('customer'), { type: 'SaveObject', id: 'Case', default: 'ReadWrite' }],
    'pat is external, and the external default gives None', 'set the external default of Case to Public Read/Write'],
  ['pat child', [...PORTAL('customer'), CHILD('Case', { fields: { ContactId: 'con' } })],
    "pat is the contact of child, but portal users' access to their own cases is turned off", 'let portal users edit the cases of which they are the contact'],
  ['pat child', [SET, ...PORTAL('highVolume', { sharingSet: 'S' }), CHILD('Case')],
    "but child's parent is Acme, Inc. and pat's account is Globex", 'make pat the owner of child'],
  ['pat child', [SET, ...PORTAL('highVolume'), CHILD('Case', { parent: 'globex' })],
    "but pat doesn't have that set", 'give pat the sharing set S'],
  ['eric acme', [{ type: 'SavePermissionSet', id: 'Admin', objects: { Account: ['modifyAll'] } },
    { type: 'SavePermissionSet', id: 'Ops', includes: ['Admin'], mutes: { Account: ['modifyAll'] } }, { type: 'AssignPermissionSet', user: 'eric', set: 'Ops' }],
    'the permission set group Ops would give Éric Noël Modify All on Account, but mutes it', 'assign Éric Noël the permission set Admin, which has Modify All on Account'],
])('%s, %#: tells the near miss and its remedy', async (pair, commands, miss, option) => {
  const [user, record] = pair.split(' ');
  const { nearMisses, options } = await whyNot(await orgWith(...commands), user, record, 'Edit');
  expect(stories(nearMisses)).toContainEqual(expect.stringContaining(miss));
  expect(stories(options)).toContainEqual(expect.stringContaining(option));
});

it('refuses a level that cannot be wanted, and leaves check as it was', async () => {
  const log = Sharelog.inMemory();
  await expect(whyNot(log, 'a', 'b', 'None' as never)).rejects.toThrow('the level');
  expect(() => log.check('a', 'b', { want: 'Edit' } as never)).toThrow('unknown option "want"');
});

describe('check --want', () => {
  const { path } = scratch();
  const run = (...args) => sharelog(['check', ...args, '--store', path('org.db')]);
  beforeEach(async () => (await salesOrg(path('org.db'))).close());

  it('prints for people and for programs, and fails only with --require', async () => {
    const { status, stdout } = await run('audrey', 'acme', '--want', 'edit');
    expect(status).toBe(0);
    expect(stdout).toMatch(/Near misses.*gives only Read.*narrowest first.*1 +1 +give Audrey Ames Edit/s);
    const json = await run('audrey', 'acme', '--want', 'Edit', '--require', 'Edit', '--format', 'json');
    expect([json.status, json.json().options[0].commands]).toEqual([
      1,
      [{ type: 'ShareRecord', record: 'acme', to: 'user:audrey', level: 'Edit' }],
    ]);
    expect((await run('audrey', 'acme', '--want', 'Read')).stdout).toMatch('That is enough for Read.');
    expect((await run('audrey', 'acme', '--want', 'None')).status).toBe(2);
  });
});

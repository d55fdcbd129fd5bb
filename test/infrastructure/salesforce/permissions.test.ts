import { csv, sfId, xml } from './files';
import { items, TestStore } from './store';

const [ann, bob] = ['ann', 'bob'].map((name) => sfId('005', name));
const [acme, problem, profile, team] = [sfId('001', 1), sfId('500', 1), sfId('00e', 1), sfId('0PG', 1)];
const [own, audit, sum, muting] = [...[1, 2, 3].map((n) => sfId('0PS', n)), sfId('0QM', 1)];
const model = (sharingModel: string, fields?) =>
  xml('CustomObject', { sharingModel, externalSharingModel: 'Private', fields });

/** Ann owns everything. */
const base = {
  'Account.object': model('Private'),
  'Case.object': model('Private'),
  'User.csv': csv(
    'Id IsActive UserType UserRoleId ProfileId',
    ...[ann, bob].map((id) => [id, 1, 'Standard', '', profile]),
  ),
  'Profile.csv': csv('Id Name', [profile, 'Staff']),
  'Account.csv': csv('Id OwnerId', [acme, ann]),
  'Case.csv': csv('Id OwnerId AccountId', [problem, ann, '']),
};
const sets = (...more) => ({
  'PermissionSet.csv': csv(
    'Id Name ProfileId PermissionSetGroupId HasActivationRequired',
    [own, 'X00e', profile, '', false],
    ...(more.length > 0 ? more : [[audit, 'Audit', '', '', false]]),
  ),
});
/** Each row's permissions are letters of `redvm`. */
const rows = (...given: string[][]) => ({
  'ObjectPermissions.csv': csv(
    'ParentId SobjectType PermissionsRead PermissionsEdit PermissionsDelete PermissionsViewAllRecords PermissionsModifyAllRecords',
    ...given.map(([set, object, has]) => [set, object, ...[...'redvm'].map((letter) => has.includes(letter))]),
  ),
});
const assigned = (...given) => ({
  'PermissionSetAssignment.csv': csv(
    'AssigneeId PermissionSetId IsRevoked',
    ...given.map(([user, set, revoked = false]) => [user, set, revoked]),
  ),
});
const STAFF = [
  [own, 'Account', 'red'],
  [own, 'Case', 'r'],
];
const whole = { ...base, ...sets(), ...rows(...STAFF, [audit, 'Case', 'rv']), ...assigned([bob, audit], [ann, own]) };
const viewAllOnly = {
  'ObjectPermissions.csv': csv(
    'ParentId SobjectType PermissionsViewAllRecords',
    [own, 'Account', true],
    [audit, 'Case', true],
  ),
};

async function imported(...exports) {
  const store = new TestStore();
  for (const files of exports) {
    await store.import(files);
    expect(await store.import(files)).toMatchObject({ status: 'unchanged' });
  }
  return store;
}

describe('a profile', () => {
  it('limits its users, and their sets add to it', async () => {
    const store = await imported(whole);
    expect(store.org.user(bob)).toMatchObject({ profile: 'Staff', sets: ['Audit'], viewAll: [] });
    expect([store.level(ann, acme), store.level(ann, problem), store.level(bob, problem)]).toEqual([
      'All',
      'Read',
      'Read',
    ]);
    expect(store.gaps()).toEqual([]);
  });

  it('limits nobody without PermissionsRead, which is a gap, but its View All counts', async () => {
    const store = await imported({ ...whole, ...viewAllOnly });
    expect([store.level(ann, problem), store.level(bob, acme), store.gaps()]).toEqual(['All', 'Read', ['profiles']]);
    await store.import(whole);
    expect([store.org.user(bob).sets, store.level(bob, acme), store.gaps()]).toEqual([['Audit'], 'None', []]);
  });

  it.each([
    ['rows without PermissionsRead', { ...whole, ...viewAllOnly }],
    [
      'a retrieved file',
      { ...base, 'Staff.profile': xml('Profile', { objectPermissions: { object: 'Case', allowRead: true } }) },
    ],
    ['an export without Profile.csv', { ...sets(), ...rows(...STAFF), ...assigned([ann, own]) }],
  ])('keeps what %s cannot show', async (_, later) => {
    const store = await imported(whole, later);
    expect([store.org.user(ann).profile, store.level(ann, acme), store.level(ann, problem)]).toEqual([
      'Staff',
      'All',
      'Read',
    ]);
  });

  it('never merges with a set of its name', async () => {
    const namesake = {
      'Staff.permissionset': xml('PermissionSet', { objectPermissions: { object: 'Case', modifyAllRecords: true } }),
    };
    for (const store of [
      await imported(whole, namesake),
      await imported(namesake, whole),
      await imported({ ...whole, ...namesake }),
    ])
      expect([store.level(ann, acme), store.level(bob, problem)]).toEqual(['All', 'Read']);
  });
});

describe('an object for which no set has a row', () => {
  const [loan, deal, line] = [sfId('a01', 1), sfId('006', 1), sfId('00k', 1)];

  it('is open to every profile, as a gap, until it has one', async () => {
    const loans = { 'Loan__c.object': model('ReadWrite'), 'Loan__c.csv': csv('Id OwnerId', [loan, ann]) };
    const store = await imported(whole, loans, whole);
    expect([store.level(bob, loan), store.gaps()]).toEqual(['Edit', ['abilities:Loan__c']]);
    await store.import({ ...whole, ...rows(...STAFF, [own, 'Loan__c', 'r']) });
    expect([store.level(bob, loan), store.gaps()]).toEqual(['Read', []]);
  });

  it("takes its parent's permissions, which for a standard child is no gap", async () => {
    const store = await imported({
      ...whole,
      ...rows(...STAFF, [own, 'Opportunity', 're'], [audit, 'Opportunity', 'rv']),
      'Opportunity.object': model('Private'),
      'OpportunityLineItem.object': model('ControlledByParent'),
      'Opportunity.csv': csv('Id OwnerId AccountId', [deal, ann, '']),
      'OpportunityLineItem.csv': csv('Id OpportunityId', [line, deal]),
    });
    expect([store.level(ann, line), store.level(bob, line), store.gaps()]).toEqual(['Edit', 'Read', []]);
  });
});

describe('a group', () => {
  const held = {
    ...base,
    ...sets([audit, 'Audit', '', '', false], [sum, 'Team', '', team, false]),
    ...assigned([bob, sum]),
  };
  const member = [...STAFF, [audit, 'Case', 'redvm']];
  const components = (...ids) => ({
    'PermissionSetGroupComponent.csv': csv('PermissionSetGroupId PermissionSetId', ...ids.map((id) => [team, id])),
  });
  const file = {
    'Team.permissionsetgroup': xml('PermissionSetGroup', {
      label: 'The team',
      permissionSets: 'Audit',
      mutingPermissionSets: 'Less',
    }),
  };
  const less = {
    'Less.mutingpermissionset': xml('MutingPermissionSet', {
      objectPermissions: { object: 'Case', allowDelete: true },
    }),
  };
  const structure = { objects: {}, includes: ['Audit'], mutes: { Case: ['delete'] } };
  const summed = { objects: { Case: ['read', 'edit', 'viewAll'] }, includes: [] };
  const withSum = rows(...member, [sum, 'Case', 'rev'], [muting, 'Case', 'd']);

  it.each([
    ['its components', { ...withSum, ...components(audit, muting) }, structure],
    ['its metadata', { ...rows(...member), ...file, ...less }, { ...structure, name: 'The team' }],
    ['its sum alone', withSum, summed],
    ['its sum, if no member is listed', { ...withSum, ...components() }, summed],
    ['its sum, if a member is missing', { ...withSum, ...components(sfId('0PS', 9)) }, summed],
  ])('is read from %s', async (_, files, expected) => {
    const store = await imported({ ...held, ...files });
    expect(store.set('Team')).toMatchObject(expected);
    expect([store.level(bob, problem), store.gaps()]).toEqual(['Read', []]);
  });

  describe('and newer metadata', () => {
    const MODIFY_ALL = { userPermissions: { name: 'ModifyAllData', enabled: true } };
    const raised = { 'Audit.permissionset': xml('PermissionSet', MODIFY_ALL) };
    const tables = { ...held, ...withSum, ...components(audit, muting) };

    it('follows a member that gains Modify All Data, though it is muted', async () => {
      const store = new TestStore();
      await store.import([tables, raised]);
      expect([store.level(bob, acme), store.level(bob, problem), store.gaps()]).toEqual(['All', 'Read', []]);
    });

    it('loses its last member', async () => {
      const store = new TestStore();
      await store.import([tables, { 'Team.permissionsetgroup': xml('PermissionSetGroup', { label: 'Team' }) }]);
      expect(store.level(bob, problem)).toBe('None');
    });

    it('is a gap where only its sum is known, in one import or two, until the tables come again', async () => {
      const [together, apart] = [new TestStore(), await imported({ ...held, ...withSum }, raised)];
      await together.import([{ ...held, ...withSum }, raised]);
      expect([together.gaps(), apart.gaps()]).toEqual([['sum:Team'], ['sum:Team']]);
      await apart.import({ ...held, ...withSum });
      expect(apart.gaps()).toEqual([]);
    });

    it('is a gap where it mutes Modify All Data', async () => {
      const store = new TestStore();
      await store.import([tables, { ...file, 'Less.mutingpermissionset': xml('MutingPermissionSet', MODIFY_ALL) }]);
      expect(store.gaps()).toEqual(['sum:Team']);
    });
  });

  it('without its muting set is a gap', async () => {
    const store = await imported({ ...held, ...rows(...member), ...file });
    expect(store.gaps()).toEqual(['Team.permissionsetgroup:Less in Team']);
    await store.import({ ...file, ...less });
    expect([store.level(bob, problem), store.gaps()]).toEqual(['Read', []]);
  });
});

it('leaves out a revoked assignment, and as a gap a set that needs activation', async () => {
  expect((await imported({ ...whole, ...assigned([bob, audit, true]) })).level(bob, problem)).toBe('None');
  const store = await imported(whole, { ...whole, ...sets([audit, 'Audit', '', '', true]) });
  expect([store.level(bob, problem), store.set('Audit'), store.gaps()]).toEqual([
    'None',
    undefined,
    ['activation:Audit'],
  ]);
  await store.import(whole);
  expect([store.level(bob, problem), store.gaps()]).toEqual(['Read', []]);
});

it('takes no set from a user with an assignment that it cannot identify', async () => {
  const store = await imported(whole);
  expect(items((await store.import(assigned([bob, audit]))).skipped)).toEqual([audit]);
  expect([store.level(bob, problem), store.gaps()]).toEqual(['Read', ['PermissionSetAssignment.csv']]);
});

it('leaves sets as they are, as a gap, when their rows come without PermissionSet.csv', async () => {
  const store = await imported(whole, { ...base, ...rows(...STAFF), ...assigned([bob, audit]) });
  expect(store.org.user(bob)).toMatchObject({ profile: 'Staff', sets: ['Audit'] });
  expect(store.gaps()).toEqual(['PermissionSet.csv', 'PermissionSetAssignment.csv']);
  await store.import(whole);
  expect(store.gaps()).toEqual([]);
});

describe('a store in which users have View All in their own right', () => {
  async function released() {
    const store = await imported(base);
    await store.sharelog.apply([{ type: 'SetPermissions', id: bob, viewAll: ['Account', 'Case'] }]);
    return store;
  }

  it('moves over with no change of access, and later loses what the sets lose', async () => {
    const store = await released();
    const before = store.access();
    await store.import({ ...whole, ...viewAllOnly });
    expect([store.org.privilegedUsers(), store.access().filter(({ user }) => user === bob)]).toEqual([
      [],
      before.filter(({ user }) => user === bob),
    ]);
    await store.import({ ...whole, ...assigned() });
    expect(store.level(bob, problem)).toBe('None');
  });

  it('keeps, as a gap, what a partial export cannot settle', async () => {
    const store = await released();
    await store.import({ ...base, ...sets(), ...viewAllOnly });
    expect([store.org.user(bob).viewAll, store.gaps()]).toEqual([
      ['Case'],
      ['assignments', 'own-permissions', 'profiles'],
    ]);
    await store.import({ ...whole, ...assigned() });
    expect([store.org.privilegedUsers(), store.gaps()]).toEqual([[], []]);
  });
});

it('freezes and unfreezes users only by UserLogin, and knows system users', async () => {
  const logins = (frozen) => ({ 'UserLogin.csv': csv('UserId IsFrozen', [ann, frozen]) });
  const store = await imported(whole, logins(true), whole);
  expect(store.level(ann, acme)).toBe('None');
  const report = await store.import({
    ...logins(false),
    'User.csv': csv('Id UserType', [ann, 'Standard'], [bob, 'AutomatedProcess']),
  });
  expect([store.level(ann, acme), store.org.user(bob).system, report.warnings]).toEqual(['All', true, []]);
});

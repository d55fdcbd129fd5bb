import { readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { planProject, UnreadableFile } from '../../../src/infrastructure/salesforce';
import { csv, Files, folderOf, saved, xml, zipOf } from './files';
import { EXAMPLE, TestStore } from './store';

const filesIn = (folder: string): Record<string, string> =>
  Object.fromEntries(
    readdirSync(folder, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => join(entry.parentPath, entry.name))
      .map((path) => [relative(folder, path), readFileSync(path, 'utf8')]),
  );
const [PROJECT, DATA] = [filesIn(EXAMPLE.project), filesIn(EXAMPLE.second)];
const [MARIA, WENDY, SAM, RENEE, PAT] = [2, 3, 5, 6, 8].map((number) => `005Hs000000${number}kQzIAI`);

/** Null takes a file away. */
type Edits = Record<string, string | null>;
const edited = (files: Files, edits: Edits): Files =>
  Object.fromEntries(
    Object.entries({ ...files, ...edits }).flatMap(([name, text]) => (text === null ? [] : [[name, text]])),
  );

const file = (folder: string, name: string, root: string, content: object) => ({
  [`force-app/${folder}/${name}-meta.xml`]: xml(root, content),
});
const role = (name: string, content: object) => file('roles', `${name}.role`, 'Role', content);
const set = (name: string, content: object) =>
  file('permissionsets', `${name}.permissionset`, 'PermissionSet', content);
const profile = (name: string, content: object) => file('profiles', `${name}.profile`, 'Profile', content);
const rules = (object: string, content: object) =>
  file('sharingRules', `${object}.sharingRules`, 'SharingRules', content);
const queue = (queueMembers: object) => file('queues', 'Triage.queue', 'Queue', { name: 'Triage', queueMembers });
const desk = (...permissionSets: string[]) =>
  file('permissionsetgroups', 'Support_Desk.permissionsetgroup', 'PermissionSetGroup', { permissionSets });
const replacing = (name: string, from: string | RegExp, to: string) => ({
  [`force-app/${name}`]: PROJECT[`force-app/${name}`].replace(from, to),
});
const destroying = (name: string, members: string) => ({
  'manifest/destructiveChangesPost.xml': xml('Package', { types: { members, name } }),
});
const power = (name: string, enabled = true) => ({ userPermissions: { name, enabled } });
const where = (field: string, value: string, sharedTo: object = { group: 'Deal_Desk' }) => ({
  sharingCriteriaRules: {
    fullName: 'New',
    accessLevel: 'Read',
    sharedTo,
    criteriaItems: { field, operation: 'equals', value },
  },
});

const CASES = { objectPermissions: { object: 'Case', allowRead: true, allowEdit: true, allowDelete: true } };
const EAST = { name: 'Sales East', parentRole: 'VP_Sales', caseAccessLevel: 'Read', opportunityAccessLevel: 'Edit' };
const DISCOUNTS = 'sharingRules/Opportunity.sharingRules-meta.xml';
const WARRANTIES = 'restrictionRules/Own_Warranties.rule-meta.xml';
const MASTER = 'objects/Warranty__c/fields/Customer__c.field-meta.xml';
const WARRANTY = 'objects/Warranty__c/Warranty__c.object-meta.xml';
const LEADS = { objectPermissions: { object: 'Lead', viewAllRecords: true } };
const MODIFY_ALL = set('Case_Manager', { ...CASES, ...power('ModifyAllData') });

async function storeOf(data?: Edits) {
  const store = new TestStore();
  await store.import([EXAMPLE.project, data ? edited(DATA, data) : EXAMPLE.second], { hierarchyOff: [] });
  return store;
}
let example: TestStore;
beforeAll(async () => void (example = await storeOf()));

/** With no `base`, it is a deployment. A pull request starts from the base's files. Only those that matter are written. */
async function planned(edits: Edits, base?: Edits, store = example) {
  const matters = (name: string) => name in edits || /sfdx-project|Discount__c/.test(name);
  const start = edited(Object.fromEntries(Object.entries(PROJECT).filter(([name]) => matters(name))), base ?? {});
  const plan = await planProject(store.sharelog, folderOf(edited(start, edits)), { base: base && folderOf(start) });
  if (plan.error) throw new Error(plan.error.message);
  const { largestGains, largestLosses } = plan.summary;
  return {
    ...plan,
    gainers: largestGains.map(({ user }) => user).sort(),
    losers: largestLosses.map(({ user }) => user).sort(),
    whys: plan.unknown.map(({ subject, why }) => `${subject}: ${why}`),
  };
}

describe.each([
  ['a deployment', undefined],
  ['a pull request', {}],
])('%s', (_, base) => {
  test('of the project that was imported changes nothing, and nothing is written', async () => {
    expect(await planned(PROJECT, base)).toMatchObject({ commands: [], unknown: [], warnings: [] });
    await planned(MODIFY_ALL, base);
    expect(example.sharelog.position).toBe(1);
  });

  test('that adds Modify All Data to a set shows the gain of whoever has it through a group', async () => {
    expect(await planned(MODIFY_ALL, base)).toMatchObject({ gainers: [SAM], losers: [], unknown: [] });
  });

  test('reads the name of a permission in any letter case', async () => {
    expect((await planned(set('Case_Manager', { ...CASES, ...power('viewalldata') }), base)).gainers).toEqual([SAM]);
    expect((await planned(profile('Standard', power('viewalldata')), base)).gainers).toContain(RENEE);
  });

  test('lays a profile over the one of the org, under its standard file name', async () => {
    const plan = await planned(profile('Standard', power('ViewAllData')), base);
    expect(plan).toMatchObject({ losers: [], unknown: [] });
    expect(plan.gainers).toContain(RENEE);
    expect((await planned(profile('Admin', power('ApiEnabled')), base)).commands).toEqual([]);
  });

  test('deletes what destructiveChanges names', async () => {
    const edits = { ...rules('Opportunity', {}), ...destroying('SharingCriteriaRule', 'opportunity.deep_discounts') };
    expect(await planned(edits, base)).toMatchObject({ losers: [RENEE], unknown: [] });
    expect(await planned(destroying('ApexClass', 'Old'), base)).toMatchObject({ commands: [], unknown: [] });
  });

  test("gives a sharing set to its profiles' users", async () => {
    const accessMappings = {
      object: 'Opportunity',
      objectField: 'AccountId',
      userField: 'Contact.RelatedAccount',
      accessLevel: 'Read',
    };
    const edits = file('sharingSets', 'Partners.sharingSet', 'SharingSet', {
      accessMappings,
      profiles: 'partner community user',
    });
    const { commands, unknown } = await planned(edits, base);
    expect(commands).toContainEqual({ type: 'UpdateUser', id: PAT, sharingSet: 'Partners' });
    expect(unknown).toEqual([]);
  });

  test('reads the Ids in a restriction by those that the store has', async () => {
    const edits = replacing(WARRANTIES, "$User.UserType = 'PowerPartner'", "$User.ProfileId = '00eHs0000001kQz'");
    const plan = await planned(edits, base);
    expect([plan.unknown, plan.losers.includes(MARIA)]).toEqual([[], true]);
  });

  test.each<[string, Edits, RegExp]>([
    ['a field that was never exported', rules('Account', where('Rating', 'Hot')), /Account.New: "Rating" has no value/],
    [
      'a rule that is skipped',
      rules('Account', where('Industry', 'Retail', { managers: 'x' })),
      /no principal of the kind/,
    ],
    [
      'a group that the store lacks',
      rules('Account', where('Industry', 'Retail', { group: 'All' })),
      /group All: the change names it/,
    ],
    ['an object that the store lacks', rules('Lead', where('Status', 'Open')), /object Lead/],
    [
      'its default',
      file('objects/Lead', 'Lead.object', 'CustomObject', { sharingModel: 'Private' }),
      /no records of Lead/,
    ],
    [
      'a permission on it',
      set('Case_Manager', { objectPermissions: { object: 'Lead', viewAllRecords: true } }),
      /no records of Lead/,
    ],
    [
      'a permission that is not modelled',
      set('Case_Manager', { ...CASES, ...power('QueryAllFiles') }),
      /not model QueryAllFiles/,
    ],
    ['a set that needs a session', set('Case_Manager', { hasActivationRequired: true }), /needs activation/],
    ['a profile that the store lacks', profile('StandardAul', power('ModifyAllData')), /no profile of that name/],
    [
      'a setting',
      file('settings', 'Sharing.settings', 'SharingSettings', { enableManagerGroups: true }),
      /enableManagerGroups/,
    ],
    [
      'a kind that is not read',
      file('delegateGroups', 'Help.delegateGroup', 'DelegateGroup', {}),
      /Help.delegateGroup/,
    ],
    ['a file outside the packages', { 'extra/roles/Boss.role-meta.xml': xml('Role') }, /no package directory/],
    ['an empty file', { [`force-app/${DISCOUNTS}`]: '' }, /the file is empty/],
    [
      'a setting of another file',
      file('settings', 'Communities.settings', 'CommunitiesSettings', { enablePartnerSuperUserAccess: true }),
      /SuperUser/,
    ],
    [
      'a muting set without its group',
      file('mutingpermissionsets', 'Less.mutingpermissionset', 'MutingPermissionSet', {}),
      /what uses it/,
    ],
    [
      'values of another type',
      rules('Case', where('Subject', '2025-01-31')),
      /compared as a date, but the store has "Brake/,
    ],
    ['the deletion of what the store lacks', destroying('RestrictionRule', 'Old'), /restriction Old: it is deleted/],
    [
      'the deletion of what may be a master-detail field',
      destroying('CustomField', 'Warranty__c.Customer__c'),
      /Customer__c/,
    ],
    [
      'a detail that gets a default of its own',
      replacing(WARRANTY, /ControlledByParent/g, 'Private'),
      /no longer a detail/,
    ],
    [
      "a group's new member that opens an object without records",
      { ...desk('Case_Manager', 'New'), ...set('New', LEADS) },
      /Support_Desk: the store has no records of Lead/,
    ],
    ["a group's new member that has no file", desk('Case_Manager', 'Case_Auditor'), /"Case_Auditor" has no file/],
    [
      'the members of a queue for an object without records',
      file('queues', 'Triage.queue', 'Queue', {
        queueMembers: { roles: { role: 'CEO' } },
        queueSobject: { sobjectType: 'Lead' },
      }),
      /queue Triage: the store has no records of Lead/,
    ],
    [
      'an assignment rule that would match in other letters',
      {
        ...file('territory2Models/FY25/territories', 'Nordics.territory2', 'Territory2', {
          ruleAssociations: { ruleName: 'Trade' },
        }),
        ...file('territory2Models/FY25/rules', 'Trade.territory2Rule', 'Territory2Rule', {
          ruleItems: { field: 'Account.Industry', operation: 'equals', value: 'retail' },
        }),
      },
      /"Retail" matches .* letter case/,
    ],
    ['a cycle', role('CEO', { parentRole: 'Support' }), /role CEO/],
    ['a name in other letters', role('sales_east', { parentRole: 'Support' }), /may be the store's role "Sales_East"/],
    ['the deletion of a role in use', destroying('Role', 'Support'), /role Support: it can't be deleted/],
    ['the deletion of a field in use', destroying('CustomField', 'Opportunity.Discount__c'), /Discount__c/],
    [
      'what is deployed and deleted',
      { ...MODIFY_ALL, ...destroying('PermissionSet', 'Case_Manager') },
      /both deployed and deleted/,
    ],
  ])('lists as unknown %s', async (_, edits, why) => {
    expect((await planned(edits, base)).whys).toContainEqual(expect.stringMatching(why));
  });
});

test.each<[string, Edits]>([
  ['a role', role('Sales_East', { ...EAST, parentRole: 'Support' })],
  ['a rule', replacing(DISCOUNTS, '>15<', '>10<')],
  ['a default', replacing('objects/Account/Account.object-meta.xml', '<sharingModel>Private', '<sharingModel>Read')],
  ['a group', file('groups', 'Deal_Desk.group', 'Group', { name: 'Desk', doesIncludeBosses: true })],
  ['a queue', queue({ users: { user: 'wendy@example.com' } })],
  ['a permission set', set('Case_Manager', { objectPermissions: { object: 'Opportunity', viewAllRecords: true } })],
  ['a restriction', replacing(WARRANTIES, 'PowerPartner', 'Standard')],
  ['a restriction that is turned off', replacing(WARRANTIES, '<active>true', '<active>false')],
  [
    'a territory',
    file('territory2Models/FY25/territories', 'Nordics.territory2', 'Territory2', { accountAccessLevel: 'Read' }),
  ],
])('a pull request that changes %s leaves the access that importing it would', async (_, edits) => {
  const { commands, unknown } = await planned(edits, {});
  const [deployed, imported] = [await storeOf(), new TestStore()];
  await deployed.sharelog.apply(commands);
  await imported.import([EXAMPLE.project, EXAMPLE.second, edits as Files]);
  expect([unknown, commands.length > 0]).toEqual([[], true]);
  expect(deployed.access()).toEqual(imported.access());
});

test.each<[string, Edits, RegExp]>([
  ['PermissionSetAssignment.csv', MODIFY_ALL, /who holds it/],
  ['PermissionSetGroupComponent.csv', MODIFY_ALL, /the group "Support_Desk", of which the store has only the sum/],
  ['GroupMember.csv', replacing(DISCOUNTS, '>15<', '>10<'), /GroupMember/],
  ['Opportunity.csv', replacing(DISCOUNTS, '>15<', '>10<'), /no records of Opportunity/],
  ['RecordType.csv', rules('Case', where('RecordTypeId', 'Question')), /export RecordType/],
])('what needs %s is unknown if that never came', async (table, edits, why) => {
  const { whys } = await planned(edits, {}, await storeOf({ [table]: null }));
  expect(whys).toContainEqual(expect.stringMatching(why));
});

test.each<[string, Edits, Edits, RegExp]>([
  [
    "a profile, if users' profiles never came",
    { 'User.csv': DATA['User.csv'].replace('ProfileId', 'Other') },
    profile('Standard', power('ModifyAllData')),
    /export User with ProfileId/,
  ],
  [
    'a set that no longer needs a session',
    {
      'PermissionSet.csv': DATA['PermissionSet.csv'].replace('Case Auditor,,,,false', 'Case Auditor,,,,true'),
      'PermissionSetAssignment.csv': DATA['PermissionSetAssignment.csv'].replace(/2025.*/, ',true'),
    },
    set('Case_Auditor', power('ViewAllData')),
    /needs activation/,
  ],
])('a deployment of %s is unknown', async (_, data, edits, why) => {
  expect((await planned(edits, undefined, await storeOf(data))).whys).toContainEqual(expect.stringMatching(why));
});

describe('with a base', () => {
  test('what is absent is deleted, as it is not without one', async () => {
    const edits = { [`force-app/${WARRANTIES}`]: null, ...rules('Opportunity', {}) };
    expect((await planned(edits)).commands).toEqual([]);
    expect((await planned(edits, {})).commands.map(({ type }) => type)).toEqual(['DeleteRule', 'DeleteRestriction']);
  });

  test('drift is told, and not counted, even in a thing that changes', async () => {
    const drifted = { ...EAST, parentRole: 'CEO' };
    const base = { ...role('Sales_East', drifted), ...MODIFY_ALL, ...replacing(DISCOUNTS, '>15<', '>1<') };
    const plan = await planned(
      {
        ...role('Sales_East', { ...drifted, caseAccessLevel: 'Edit' }),
        ...set('Case_Manager', power('ModifyAllData')),
        [`force-app/${DISCOUNTS}`]: base[`force-app/${DISCOUNTS}`].replace('>Edit<', '>Read<'),
      },
      base,
    );
    expect(plan.commands).toMatchObject([
      { type: 'SetRoleChildAccess', childAccess: { Case: 'Edit', Opportunity: 'Edit' } },
      { type: 'SaveRule', level: 'Read', criteria: [{ value: 15 }] },
      { type: 'SavePermissionSet', id: 'Case_Manager' },
    ]);
    expect(plan.gainers).toEqual([]);
    expect(plan.warnings).toEqual([
      expect.stringMatching(/role Sales_East, rule Opportunity.Deep_Discounts, permission set/),
    ]);
  });

  test('what cannot be read counts only if it changes, and a label or a layout is no change', async () => {
    const skipped = where('Industry', 'Retail', { managers: 'x' });
    const known = {
      sharingOwnerRules: { fullName: 'A', accessLevel: 'Read', sharedTo: { role: 'CEO' }, sharedFrom: { role: 'CEO' } },
    };
    const base = {
      ...rules('Account', skipped),
      ...file('delegateGroups', 'Help.delegateGroup', 'DelegateGroup', {}),
      ...destroying('Role', 'Support'),
    };
    const labelled = { sharingCriteriaRules: { label: 'Other', ...skipped.sharingCriteriaRules } };
    expect((await planned(rules('Account', { ...known, ...labelled }), base)).unknown).toEqual([]);
    const raised = { sharingCriteriaRules: { ...skipped.sharingCriteriaRules, accessLevel: 'Edit' } };
    for (const edits of [rules('Account', raised), rules('Account', {})])
      expect((await planned(edits, base)).unknown).toMatchObject([{ subject: 'rule Account.New' }]);
  });

  test("a profile's line that goes is taken away, and a queue keeps the members that no file named", async () => {
    expect((await planned(profile('Admin', {}), profile('Admin', power('ModifyAllData')))).commands).toMatchObject([
      { id: 'System Administrator', objects: { '*': ['viewAll'] } },
    ]);
    const { commands } = await planned(queue({ users: { user: 'wendy@example.com' } }), queue({}));
    expect(commands).toEqual([{ type: 'AddMember', group: 'queue:Triage', member: `user:${WENDY}` }]);
  });

  test('accounts follow only the assignment rules that change', async () => {
    const territory = (value: string) => ({
      ...file('territory2Models/FY25/territories', 'Nordics.territory2', 'Territory2', {
        ...{ parentTerritory: 'Europe', accountAccessLevel: 'Edit', opportunityAccessLevel: 'Read' },
        ruleAssociations: { ruleName: 'Trade' },
      }),
      ...file('territory2Models/FY25/rules', 'Trade.territory2Rule', 'Territory2Rule', {
        ruleItems: { field: 'Account.Industry', operation: 'equals', value },
      }),
    });
    const store = await storeOf();
    await store.sharelog.apply((await planned(territory('Retail'))).commands);
    const plan = await planned(territory('Manufacturing'), territory('Retail'), store);
    expect(plan.commands.map(({ type }) => type)).toEqual([
      'SetTerritoryRules',
      'UnassignAccount',
      'UnassignAccount',
      'AssignAccount',
    ]);
    expect((await planned(territory('Manufacturing'), territory('Retail'))).whys).toEqual([
      expect.stringMatching(/which accounts leave/),
    ]);
  });

  test.each<[string, Edits, Edits, RegExp]>([
    ['a set that only the base has', set('Later', power('ModifyAllData')), set('Later', {}), /the store lacks it/],
    [
      'the type of a field in use',
      replacing('objects/Opportunity/fields/Discount__c.field-meta.xml', /<type>\w+/, '<type>Text'),
      {},
      /field Opportunity.Discount__c/,
    ],
    [
      'the label of a record type',
      file('objects/Case/recordTypes', 'Recall.recordType', 'RecordType', { label: 'B' }),
      file('objects/Case/recordTypes', 'Recall.recordType', 'RecordType', { label: 'A' }),
      /record type Case.Recall/,
    ],
    [
      'a master-detail field that becomes a lookup',
      replacing(MASTER, 'MasterDetail', 'Lookup'),
      replacing(WARRANTY, '', ''),
      /no longer a master-detail/,
    ],
    [
      "a group's members, by a set that is as it was",
      desk('Case_Auditor'),
      { ...desk(), ...set('Case_Auditor', power('QueryAllFiles')) },
      /Support_Desk: sharelog does not model QueryAllFiles/,
    ],
    [
      'the objects without records that a deleted group opened',
      { [Object.keys(desk())[0]]: null },
      { ...desk('Case_Manager'), ...set('Case_Manager', LEADS) },
      /no records of Lead/,
    ],
    ['a file that was ignored', { '.forceignore': '' }, { '.forceignore': 'profiles' }, /forceignore/],
  ])('a change to %s is unknown', async (_, edits, base, why) => {
    expect((await planned(edits, base)).whys).toContainEqual(expect.stringMatching(why));
  });

  test('a change to a file that a later one overrides is unknown', async () => {
    const base = { ...role('Sales_East', EAST), 'force-app/z/roles/Sales_East.role-meta.xml': xml('Role', EAST) };
    const { whys } = await planned(role('Sales_East', { ...EAST, parentRole: 'Support' }), base);
    expect(whys).toEqual([expect.stringMatching(/^role Sales_East: .*overrides it/)]);
  });

  test('a new object, and a new set that nobody holds, are known to change nothing', async () => {
    const edits = {
      ...file('objects/Loan__c', 'Loan__c.object', 'CustomObject', { sharingModel: 'Private' }),
      ...set('Case_Manager', { objectPermissions: [CASES.objectPermissions, { object: 'Loan__c', allowRead: true }] }),
      ...set('Lender', power('ViewAllData')),
    };
    expect(await planned(edits, {})).toMatchObject({ changes: [], unknown: [] });
    const changes = [{ type: 'AssignPermissionSet', user: RENEE, set: 'Lender' }] as const;
    const plan = await planProject(example.sharelog, folderOf(edited(PROJECT, edits)), { changes, limit: 1 });
    expect(plan).toMatchObject({ changes: [{ user: RENEE, after: 'Read' }] });
  });
});

test('an import lists the CSVs in a project, unless another path gives them, and a plan does not mind them', async () => {
  const data = { 'data/Account.csv': DATA['Account.csv'] };
  const [project, store] = [folderOf({ ...PROJECT, ...data }), await storeOf()];
  expect((await store.import([project])).skipped).toMatchObject([
    { item: 'Account.csv', why: expect.stringMatching(/PATH of its own/) },
  ]);
  expect(store.gaps()).toEqual([]);
  expect((await store.import([project, join(project, 'data')])).skipped).toEqual([]);
  expect((await planned(data, {})).unknown).toEqual([]);
});

test.each(['', '\n', '<?xml version="1.0"?>'])('a destructiveChanges file of %j is refused', async (text) => {
  await expect(planned({ 'destructiveChanges.xml': text })).rejects.toThrow(UnreadableFile);
});

test('a zip in Metadata API format is read like the source, and its CSVs are not', async () => {
  const zip = await zipOf({
    'permissionsets/Case_Manager.permissionset': Object.values(MODIFY_ALL)[0],
    'User.csv': csv('Id', [SAM]),
  });
  const plan = await planProject(example.sharelog, saved(zip));
  expect(plan.commands).toEqual((await planned(MODIFY_ALL)).commands);
  expect(plan.warnings).toEqual([expect.stringMatching(/CSV files are not read/)]);
});

test('a folder that is no project, or is its own base, is refused', async () => {
  const { sharelog } = example;
  await expect(planProject(sharelog, EXAMPLE.second)).rejects.toThrow(UnreadableFile);
  await expect(planProject(sharelog, EXAMPLE.project, { base: folderOf({}) })).rejects.toThrow(/no sfdx-project.json/);
  await expect(planProject(sharelog, EXAMPLE.project, { base: `${EXAMPLE.project}/.` })).rejects.toThrow(/itself/);
});

describe('an import warns where a CSV and the metadata disagree', () => {
  const warningsOf = async (edits: Edits, isMetadataLater = false) => {
    const paths = [edited(PROJECT, edits), EXAMPLE.second];
    const { warnings } = await new TestStore().import(isMetadataLater ? paths.reverse() : paths);
    return warnings.map(({ why }) => why.replace(/"[^"]*\//g, '"'));
  };

  test.each<[string, Edits, RegExp]>([
    [
      'UserRole',
      role('Sales_East', { ...EAST, parentRole: 'Support' }),
      /parent is taken as "VP_Sales", not "Support"/,
    ],
    ['UserRole', role('Sales_North', {}), /it has no row/],
    ['Group', file('groups', 'Deal_Desk.group', 'Group', { doesIncludeBosses: true }), /DoesIncludeBosses/],
    ['GroupMember', queue({ roles: { role: ['Support', 'CEO'] } }), /member "role:CEO" is taken as "absent"/],
    [
      'Territory2',
      file('territory2Models/FY25/territories', 'Europe.territory2', 'Territory2', { accountAccessLevel: 'All' }),
      /level is taken as "Read"/,
    ],
    [
      'PermissionSet',
      set('Case_Auditor', { hasActivationRequired: true, objectPermissions: { object: 'Case', viewAllRecords: true } }),
      /HasActivationRequired/,
    ],
    ['PermissionSet', profile('Standard', power('ViewAllData')), /permission on "\*"/],
    ['ObjectPermissions', set('Case_Manager', {}), /permission on "Case" is taken as "read edit delete", not none/],
    [
      'PermissionSetGroupComponent',
      file('permissionsetgroups', 'Support_Desk.permissionsetgroup', 'PermissionSetGroup', {}),
      /member "Case_Manager"/,
    ],
  ])('in %s, naming both files', async (table, edits, why) => {
    const [warning, ...others] = await warningsOf(edits);
    expect(others).toEqual([]);
    for (const part of [why, `"${table}.csv"`, Object.keys(edits)[0].replace(/.*\//, '')])
      expect(warning).toMatch(part);
  });

  test('whichever wins, and never where they agree', async () => {
    const moved = role('Sales_East', { ...EAST, parentRole: 'Support' });
    expect(await warningsOf(moved, true)).toEqual([expect.stringMatching(/^"Sales_East.role.*taken as "Support"/)]);
    const admin = profile('Admin', {
      userPermissions: ['ViewAllData', 'ModifyAllData'].map((name) => ({ name, enabled: true })),
    });
    const agreeing = {
      ...role('Sales_East', EAST),
      ...role('CEO', {}),
      ...set('Case_Manager', CASES),
      ...admin,
      ...queue({ roles: { role: 'Support' } }),
    };
    expect(await warningsOf(agreeing)).toEqual([]);
  });
});

import { join } from 'node:path';
import fc from 'fast-check';
import { saveLoaderFiles, schedule } from '../../../../src';
import { folderOf } from '../../../infrastructure/salesforce/files';
import { TestStore } from '../../../infrastructure/salesforce/store';
import { runs } from '../../../projections/histories/generator';
import { Dices } from '../../../projections/histories/generator/dice';
import { MockOrg } from './mock-org';

const imported = async (org: MockOrg) => {
  const store = new TestStore();
  const { skipped } = await store.import(org.export(), { at: '2025-03-03', hierarchyOff: [] });
  expect(skipped).toEqual([]);
  return store;
};

/** A command of any kind that a load can hold. Many are refused, or change nothing. */
function commandIn(org, dice, fresh) {
  const ids = (kind) => org.all(kind).flatMap(({ id, portal }) => (portal ? [] : id));
  const any = (kind) => dice.pick(ids(kind));
  const record = (...objects) =>
    dice.pick(objects.flatMap((object) => Array.from(org.records(object), ({ id }) => id)));
  const [user, shared, account] = [any('user'), record('Account', 'Opportunity', 'Case'), record('Account')];
  const group = () =>
    dice.pick([
      ...['role', 'roleAndSubordinates', 'roleAndSubordinatesInternal'].map((kind) => `${kind}:${any('role')}`),
      ...['territory', 'territoryAndSubordinates'].map((kind) => `${kind}:${any('territory')}`),
      ...[`group:${any('group')}`, `group:${any('group')}`, 'allInternalUsers'],
    ]);
  const anyone = dice.chance(50) ? `user:${user}` : group();
  const list = dice.pick(['group', 'queue', 'territory'].map((kind) => `${kind}:${any(kind)}`));
  const level = dice.pick(['Read', 'Edit']);
  const childAccess = Object.fromEntries(
    ['Contact', 'Opportunity', 'Case'].map((it) => [it, dice.pick(['None', 'Read', 'Edit'])]),
  );
  const levels = (id) => ({ level, ...(org.objectOfId(id) === 'Account' && { childAccess }) });
  const seat = dice.pick(org.sharesOf(shared));
  const rule = org.rule(any('rule') ?? '');
  const set = dice.pick(['Case_Auditor', 'Case_Manager', 'Support_Desk']);
  const criteria = dice.pick([
    ['Account', { field: 'Name', op: 'equals', value: ['Fjord Sykkel, Tromsø', 'A & "B"'] }],
    ['Opportunity', { field: 'Discount__c', op: 'greaterThan', value: 11 }],
    ['Case', { field: 'IsEscalated', op: 'equals', value: dice.chance(50) }],
    ['Case', { field: 'RecordTypeId', op: 'notEqual', value: 'Question' }],
  ]);
  const newRule = { type: 'SaveRule', id: `${criteria[0]}.${fresh}`, object: criteria[0], to: group(), level };
  const RecordTypeId = dice.pick(['Question', 'Product Recall', null]);
  const transfer = {
    type: 'TransferRecord',
    id: shared,
    keepTeam: dice.chance(50),
    withChildren: dice.pick([true, false, 'open']),
  };
  return dice.pick([
    { type: 'CreateRole', id: fresh, parent: any('role'), childAccess },
    { type: 'MoveRole', id: any('role'), parent: dice.chance(85) ? any('role') : null },
    { type: 'SetRoleChildAccess', id: any('role'), childAccess },
    { type: 'DeleteRole', id: any('role') },
    ...[any('role'), any('role'), null].map((role) => ({ type: 'ChangeUserRole', id: user, role })),
    { type: dice.pick(['DeactivateUser', 'ActivateUser', 'FreezeUser', 'UnfreezeUser']), id: user },
    { type: 'SetProfile', id: user, profile: dice.pick(['Standard User', 'System Administrator']) },
    ...['Assign', 'Unassign'].map((verb) => ({ type: `${verb}PermissionSet`, user, set })),
    {
      type: 'Rename',
      ...dice.pick(['user', 'role', 'territory'].map((of) => ({ of, id: any(of) }))),
      name: `Van ${fresh}`,
    },
    { type: dice.pick(['SaveGroup', 'SaveQueue']), id: fresh, includeBosses: dice.chance(50) },
    { type: 'SaveGroup', id: any('group'), includeBosses: dice.chance(50) },
    dice.pick([
      { type: 'DeleteGroup', id: any('group') },
      { type: 'DeleteQueue', id: any('queue') },
    ]),
    ...[anyone, `user:${user}`].map((member) => ({ type: 'AddMember', group: list, member })),
    { type: 'RemoveMember', group: list, member: dice.pick(org.membersOf(list)) },
    { type: 'CreateTerritory', id: fresh, parent: any('territory'), level, childAccess },
    { type: 'MoveTerritory', id: any('territory'), parent: dice.chance(60) ? any('territory') : null },
    { type: 'SetTerritoryAccess', id: any('territory'), level, childAccess },
    { type: 'DeleteTerritory', id: any('territory') },
    ...['Assign', 'Unassign'].map((verb) => ({ type: `${verb}Account`, account, territory: any('territory') })),
    {
      type: 'CreateRecord',
      id: fresh,
      object: dice.pick(['Contact', 'Warranty__c']),
      parent: account,
      name: `Jo ${fresh}`,
    },
    { type: 'UpdateRecord', id: record('Case'), fields: { RecordTypeId, IsEscalated: dice.chance(50) } },
    { type: 'UpdateRecord', id: record('Opportunity'), fields: { Discount__c: dice.pick([-5, 20, null]) } },
    ...[`user:${user}`, `user:${user}`, `queue:${any('queue')}`].map((owner) => ({ ...transfer, owner })),
    { type: 'ReparentRecord', id: record('Opportunity', 'Case', 'Warranty__c'), parent: account },
    { type: 'DeleteRecord', id: record('Account', 'Opportunity', 'Case', 'Warranty__c'), cascade: true },
    ...[anyone, seat?.to].map((to) => ({ type: 'ShareRecord', record: shared, to, ...levels(shared) })),
    { type: 'UnshareRecord', record: shared, to: seat?.to },
    ...[user, seat?.to.slice(5)].map((user) => ({ type: 'SetTeamMember', record: shared, user, ...levels(shared) })),
    { type: 'RemoveTeamMember', record: shared, user: seat?.to.slice(5) },
    { type: dice.pick(['RelateContact', 'UnrelateContact']), contact: record('Contact'), account },
    { ...newRule, criteria: [criteria[1]] },
    { ...newRule, ownedBy: group(), ...(newRule.object === 'Account' && { childAccess }) },
    {
      type: 'SaveRule',
      ...rule,
      ...rule?.condition,
      condition: undefined,
      level,
      ...(dice.chance(50) && { to: group() }),
    },
    { type: 'DeleteRule', id: rule?.id },
  ]);
}

/** Only these few reasons may leave one of those commands to a person. */
function byHand(load) {
  const files = [...load.files()];
  for (const { Why } of files.flatMap(({ operation, rows }) => (operation === 'manual' ? rows : [])))
    expect(Why).toMatch(/no more than the default|its own account|would overwrite/);
  return files.some(({ name, needs }) => /manual/.test(name) || needs?.some(({ column }) => column === 'TeamRoleId'));
}

/** Changes that need no step by hand, with the store as they leave it. */
async function changesTo(org, dice) {
  const [store, commands] = [await imported(org), []];
  for (let tries = dice.between(5, 40); tries > 0; tries--) {
    const command = JSON.parse(JSON.stringify(commandIn(store.org, dice, `New_${tries}`)));
    const load = await schedule(store.sharelog, [command], { undo: true });
    if (load.error || byHand(load) || byHand(load.undo)) continue;
    await store.sharelog.commit({ commands: [command] });
    commands.push(command);
  }
  return { commands, planned: store };
}

const accessIn = (store, renamed = new Map(), without = new Set()) =>
  store
    .access()
    .flatMap(({ user, record, level }) =>
      without.has(record) ? [] : `${user} ${renamed.get(record) ?? record} ${level}`,
    )
    .sort();

/** The accounts that some records are or were under, with all their children. */
function familiesOf(records, ...stores) {
  const accounts = stores.flatMap(({ org }) => records.flatMap((id) => org.record(id)?.parent ?? id));
  return new Set([
    ...records,
    ...accounts,
    ...stores.flatMap(({ org }) => accounts.flatMap((id) => org.childrenOf(id).map((it) => it.id))),
  ]);
}

it("a load gives Salesforce the plan's access, and its undo the start's, but for what it names", async () => {
  const seen = new Set<string>();
  const property = fc.asyncProperty(new Dices(), async (dice) => {
    const model = () => dice.pick(['Private', 'Private', 'Read', 'ReadWrite']);
    const Contact = dice.pick(['ControlledByParent', 'Private']);
    const org = new MockOrg({
      Account: dice.pick(['Private', 'Private', 'Read']),
      Contact,
      Opportunity: model(),
      Case: model(),
    });
    const [start, { commands, planned }] = [await imported(org), await changesTo(org, dice)];
    const load = await schedule(start.sharelog, commands, { undo: true, lanes: dice.between(1, 4) });
    const folder = folderOf({});
    await saveLoaderFiles(folder, load.files(), { undo: load.undo });
    for (const { object, operation } of load.files()) seen.add(`${object} ${operation}`);

    org.run(folder);
    expect(accessIn(await imported(org))).toEqual(accessIn(planned, org.inserted));

    org.run(join(folder, 'undo'));
    const named = load.undo.notRestored.map(({ command }) => command.id ?? command.record ?? command.account);
    const left = familiesOf(named, start, planned);
    const undone = await imported(org);
    // Whatever stays with a partner's account, or in a queue, can matter on any record.
    if (named.every((id) => planned.org.objectOfId(id) && planned.org.usersBy('account', id).length === 0))
      expect(accessIn(undone, undefined, left)).toEqual(accessIn(start, undefined, left));
    await planned.sharelog.commit({ commands: Array.from(load.undo.rows(), ({ command }) => command) });
    expect(accessIn(undone)).toEqual(accessIn(planned, org.inserted));
    seen.add(named.length > 0 ? 'something named' : 'nothing named');
  });
  await fc.assert(property, runs(25));
  expect(seen.size).toBeGreaterThan(15);
}, 600_000);

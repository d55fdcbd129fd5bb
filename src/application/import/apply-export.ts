import type { Event } from '../../domain/events';
import type { Org } from '../../domain/org';
import type { Changes } from './changes';
import type { ExportedOrg } from './exported-org';
import { saveGaps } from './gaps';
import { removeGroups, saveGroups, saveMembers } from './groups';
import { removeRoles, removeTerritories, saveRoles, saveTerritories } from './hierarchies';
import { Census } from './known';
import { saveAssignments, saveRelations, saveShares } from './links';
import { noteOmissions } from './omissions';
import { savePermissions } from './permissions';
import { Placeholders } from './placeholders';
import { RecordImport, removeRecords } from './records';
import { checkRestrictions, saveRestrictions } from './restrictions';
import { saveIds } from './row-ids';
import { removeSharingSets, saveHierarchy, saveObjects, saveRules, saveSettings, saveSharingSets } from './setup';
import { createUsers, giveRoles, saveFreezes, settleActivity, updateUsers } from './users';

/** What can change which territories match an account. Rules are inherited, so the shape of the tree counts. */
const ACCOUNT_EVENTS: readonly Event['type'][] = ['RecordCreated', 'RecordUpdated', 'RecordOwnerChanged'];
const TERRITORY_RULE_EVENTS: readonly Event['type'][] = [
  'TerritoryRulesSet',
  'TerritoryCreated',
  'TerritoryMoved',
  'TerritoryDeleted',
];

/**
 * Runs the commands that take the store to the exported organisation, and only those. Things are saved before whatever
 * refers to them, and removed after.
 */
export async function applyExport(
  before: Org,
  changes: Changes,
  exported: ExportedOrg,
  onProgress: (done: number, total: number) => void,
): Promise<void> {
  const [placeholders, census] = [new Placeholders(changes, exported), new Census(before, changes)];
  const context = { before, changes, exported, placeholders, census };
  const records = new RecordImport(context, onProgress);

  saveObjects(context);
  saveSettings(context);
  saveRoles(context);
  saveGroups(context);
  saveSharingSets(context);
  createUsers(context, 'internal', 'guest');
  giveRoles(context);

  saveTerritories(context);
  await records.saveAccounts();
  createUsers(context, 'partner', 'customer');
  records.saveWaitingAccounts();
  const accountsChanged = ACCOUNT_EVENTS.some((type) => changes.events.has(type));
  createUsers(context, 'highVolume');
  await records.saveOthers();
  updateUsers(context);
  removeRecords(context);

  saveMembers(context);
  saveShares(context);
  saveRules(context);
  if (exported.assignments !== undefined) saveAssignments(context, exported.assignments);
  if (exported.relations !== undefined) saveRelations(context, exported.relations);
  saveRestrictions(context);
  saveHierarchy(context);
  settleActivity(context, records.woken);
  saveFreezes(context);
  savePermissions(context);

  removeSharingSets(context);
  removeGroups(context);
  removeTerritories(context);
  removeRoles(context);

  const hasTerritories = changes.org.all('territory').length > 0;
  const rulesChanged = TERRITORY_RULE_EVENTS.some((type) => changes.events.has(type));
  if (exported.assignments === undefined && hasTerritories && (accountsChanged || rulesChanged)) {
    changes.attempt({ type: 'RunTerritoryRules' });
  }

  placeholders.noteGaps(before, census);
  checkRestrictions(context);
  noteOmissions(context);
  saveGaps(context);
  saveIds(changes, exported.ids);
}

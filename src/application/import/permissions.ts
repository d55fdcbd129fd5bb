import type { PermissionSet } from '../../domain/model';
import type { Org } from '../../domain/org';
import { type Abilities, type Ability, effective, listedFor } from '../../domain/permissions/abilities';
import { type ImportContext, removeMissing, topDown } from './context';
import { GAP_PREFIX, isCustom } from './known';
import { same } from './three-way';

const OPEN: readonly Ability[] = ['read', 'edit', 'delete'];

/** Salesforce keeps no permissions for these, so for them nothing is assumed. */
export const isStandardChild = (org: Org, id: string): boolean =>
  !isCustom(id) && org.object(id)?.default === 'ControlledByParent' && org.object(id)?.parent !== 'Account';

export const OUTDATED_SUM =
  'only the sum of its members is known, and newer metadata may have changed that: export the permissions again';

/** A group that is stored as its sum does not follow its members, nor say which they are. */
function checkSums({ exported, before, changes: { org, findings } }: ImportContext): void {
  const { things, file } = exported.permissions.sets;
  findings.settle('sum', (id) => things.has(id) || file !== undefined);
  const isA = (table: 'Profile' | 'PermissionSetGroup', of: string): boolean => before.idsOf({ table, of }).length > 0;
  const stored = before.all('permission set').filter(({ id }) => !isA('Profile', id));
  const isChanged = ({ id, objects }: PermissionSet): boolean =>
    things.has(id) && !isA('PermissionSetGroup', id) && !same(objects, org.find('permission set', id)?.objects);
  const changed = things.get(stored.find(isChanged)?.id ?? '');
  if (file !== undefined || changed === undefined) return;
  for (const { id, includes } of stored)
    if (includes.length === 0 && isA('PermissionSetGroup', id) && !things.has(id))
      findings.warn(changed.file, id, OUTDATED_SUM, { key: `sum:${id}`, effect: 'unknown' });
}

export function savePermissions(context: ImportContext): void {
  saveSets(context);
  checkSums(context);
  saveHoldings(context);
  dropOwnPermissions(context);
  removeSets(context);
}

export function removeSets(context: ImportContext): void {
  const { sets } = context.exported.permissions;
  const stored = context.before.all('permission set');
  removeMissing(context, 'permission sets', sets, stored, (id) => ({ type: 'DeletePermissionSet', id }));
}

export function saveSets(context: ImportContext): void {
  const { exported, before, changes } = context;
  const { sets, profiles } = exported.permissions;
  const wanted = new Map<string, PermissionSet>(before.all('permission set').map((set) => [set.id, set]));
  for (const { file, ...set } of sets.things.values()) wanted.set(set.id, set);
  const unlisted = unlistedObjects(context, [...wanted.values()]);

  const complete = (given: Abilities, isProfile: boolean): Abilities => {
    const abilities = new Map(Object.entries(given).filter(([id]) => id === '*' || changes.org.object(id)));
    for (const { id, parent } of unlisted) {
      const assumed = parent === null ? (isProfile ? OPEN : []) : (abilities.get(parent) ?? []);
      if (!abilities.has(id)) abilities.set(id, assumed);
    }
    return Object.fromEntries(abilities);
  };
  // A set before the groups that include it.
  for (const set of [...wanted.values()].sort((a, b) => a.includes.length - b.includes.length)) {
    const { id } = set;
    if (!sets.things.has(id) && sets.file !== undefined && !sets.skipped?.has(id)) continue;
    const isProfile = profiles.has(id) || before.usersBy('profile', id).length > 0;
    const [objects, mutes] = [complete(set.objects, isProfile), complete(set.mutes, false)];
    changes.run({ id, file: sets.things.get(id)?.file ?? '' }, { type: 'SavePermissionSet', ...set, objects, mutes });
  }
}

/**
 * The objects for which no set has a row, parents first. A profile would shut everyone out of them, so each takes its
 * parent's abilities, or else is open. Only the whole of ObjectPermissions can show that an object has a row after all.
 */
function unlistedObjects(
  { exported, before, changes, census }: ImportContext,
  sets: readonly PermissionSet[],
): { id: string; parent: string | null }[] {
  const { org, findings } = changes;
  const { listed, profiles } = exported.permissions;
  const hasProfiles = profiles.size > 0 || before.all('user').some(({ profile }) => profile !== null);
  const stored = before.all('permission set');
  const on = ({ objects }: PermissionSet, id: string): string => listedFor(objects, id).join();
  const isUnlisted = (id: string, parent: string | null): boolean => {
    if (listed !== undefined) return !listed.has(id);
    if (before.find('gap', `${GAP_PREFIX}abilities:${id}`) !== undefined) return true;
    const isUnnamed = sets.every(({ objects }) => !Object.hasOwn(objects, id));
    if (!isStandardChild(org, id)) return hasProfiles && isUnnamed && !census.had(id);
    return isUnnamed || (stored.length > 0 && stored.every((set) => on(set, id) === on(set, parent ?? '')));
  };
  const unlisted = org.all('object').filter(({ id, parent }) => census.has(id) && isUnlisted(id, parent));
  if (listed !== undefined) findings.settle('abilities');
  for (const { id, parent } of unlisted.filter((object) => !isStandardChild(org, object.id))) {
    const outcome = parent === null ? 'it is taken as open to every profile' : `it takes the permissions of ${parent}`;
    const why = `no profile or permission set has a row for ${id} in ObjectPermissions: ${outcome}`;
    findings.gap(`abilities:${id}`, 'unknown', why, id);
  }
  return topDown(unlisted, (id) => org.object(id)?.parent ?? null);
}

function saveHoldings({ exported, before, changes }: ImportContext): void {
  const { permissions, users } = exported;
  const { org, findings } = changes;
  const file = permissions.assignmentsFile ?? users.file ?? '';
  const lost = { file, kind: 'assignments of permission sets', lost: 0, of: 0 };
  const held = ({ profile, sets }: { profile: string | null; sets: readonly string[] }): number =>
    new Set([profile ?? [], sets].flat()).size;
  for (const user of org.all('user')) {
    const { id } = user;
    const [{ profile, sets }, thing] = [permissions.of(user), { id, file }];
    if (profile !== user.profile) changes.run(thing, { type: 'SetProfile', id, profile });
    for (const set of user.sets)
      if (!sets.includes(set)) changes.run(thing, { type: 'UnassignPermissionSet', user: id, set });
    for (const set of sets)
      if (!user.sets.includes(set)) changes.run(thing, { type: 'AssignPermissionSet', user: id, set });
    lost.of += held(user);
    lost.lost += held(user) - held({ profile, sets });
  }
  changes.losses.push(lost);

  const active = org.all('user').filter((user) => user.active && !user.system);
  if (active.some(({ profile }) => profile === null)) {
    const why =
      'some users have no profile, so no object permission limits them. Profiles need User.ProfileId, Profile, ' +
      'PermissionSet, and ObjectPermissions with PermissionsRead';
    if (users.file !== undefined) findings.gap('profiles', 'narrower', why);
  } else findings.settle('profiles');

  const hasNews =
    active.some(({ id }) => before.user(id) === undefined) ||
    [...permissions.sets.things.keys()].some((id) => before.find('permission set', id) === undefined);
  const isAssignable = ({ id }: PermissionSet): boolean =>
    !permissions.profiles.has(id) && org.usersBy('profile', id).length === 0;
  if (permissions.assignmentsFile !== undefined) findings.settle('assignments');
  else if (hasNews && users.file !== undefined && org.all('permission set').some(isAssignable)) {
    findings.gap('assignments', 'wider', 'there are permission sets, but no PermissionSetAssignment says who has them');
  }
}

/**
 * Earlier releases gave each user View All and Modify All in their own right. Those go once a set gives the same, and
 * all go once the files say in full who has what.
 */
function dropOwnPermissions({ exported: { permissions }, changes }: ImportContext): void {
  const { org, findings } = changes;
  if (permissions.sets.things.size === 0 && !permissions.isWhole) return;
  const file = permissions.assignmentsFile ?? '';
  const holders = org.privilegedUsers();
  let lost = 0;
  for (const user of holders) {
    const { id } = user;
    const held = [user.profile ?? [], user.sets].flat().flatMap((set) => org.find('permission set', set) ?? []);
    const lacks = (ability: Ability) => (object: string) =>
      !held.some(({ objects, includes, mutes }) => {
        const all = [objects, ...includes.map((set) => org.find('permission set', set)?.objects ?? {})];
        const listed = all.flatMap((abilities) => listedFor(abilities, object));
        return effective(listed, listedFor(mutes, object)).includes(ability);
      });
    const left = {
      viewAll: user.viewAll.filter(lacks('viewAll')),
      modifyAll: user.modifyAll.filter(lacks('modifyAll')),
    };
    const isSure = permissions.isWhole && !permissions.unsure.has(id);
    if (isSure && left.viewAll.length + left.modifyAll.length > 0) lost++;
    changes.attempt({ type: 'SetPermissions', id, ...(isSure ? {} : left) });
  }
  changes.losses.push({ file, kind: "users' View All and Modify All permissions", lost, of: holders.length });
  findings.settle('own-permissions');
  if (org.privilegedUsers().length === 0) return;
  const why =
    'some users keep View All or Modify All from before, which no imported set gives them. Import PermissionSet, ' +
    'ObjectPermissions and PermissionSetAssignment together';
  findings.gap('own-permissions', 'narrower', why);
}

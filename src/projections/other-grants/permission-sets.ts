import type { PermissionSet, User } from '../../domain/model';
import { labelOf } from '../../domain/names';
import type { Org } from '../../domain/org';
import { type Ability, effective, listedFor } from '../../domain/permissions/abilities';
import type { Change } from '../access/candidates';
import { type Denial, type Lead, remedy } from '../access/denial';
import type { Structure } from '../access/revision';
import { lazy, memo, weakMemo } from '../storage/cached';

// What profiles and permission sets let their holders do. Permissions, the profile's limit and restrictions all read it.

/** A user's profile and assigned sets. */
export const setsOf = ({ profile, sets }: User): readonly string[] => (profile === null ? sets : [profile, ...sets]);

export class PermissionSets {
  static readonly of = weakMemo(({ state }: Structure) => new PermissionSets(state));

  /** For an object, each set's abilities on it. Only the held set's own mutes count. */
  readonly abilitiesOn = memo((object: string) =>
    memo((id: string): Ability[] => {
      const sets = this.withIncluded(id);
      return effective(
        sets.flatMap(({ objects }) => listedFor(objects, object)),
        listedFor(sets[0]?.mutes ?? {}, object),
      );
    }),
  );

  private readonly byHolder = lazy(() => {
    const holders = new Map<string, User[]>();
    for (const user of this.org.all('user'))
      for (const set of setsOf(user)) if (!holders.get(set)?.push(user)) holders.set(set, [user]);
    return holders;
  });

  private constructor(private readonly org: Org) {}

  holdersOf(id: string): readonly User[] {
    return this.byHolder().get(id) ?? [];
  }

  /** Whether a set would have an ability on an object, were it not for its own mutes. */
  mutes(id: string, object: string, ability: Ability): boolean {
    const listed = this.withIncluded(id).flatMap(({ objects }) => listedFor(objects, object));
    return effective(listed).includes(ability) && !this.abilitiesOn(object)(id).includes(ability);
  }

  hasCustom(user: User, name: string): boolean {
    return setsOf(user).some((id) => this.withIncluded(id).some(({ custom }) => custom.includes(name)));
  }

  private withIncluded(id: string): PermissionSet[] {
    const ids = [id, ...(this.org.find('permission set', id)?.includes ?? [])];
    return ids.flatMap((each) => this.org.find('permission set', each) ?? []);
  }
}

/** The users who were written, and those who hold a set that was, or a group that includes one. */
export const usersWithOtherSets = ({ facts, span, states, structures }: Change): string[] => {
  const written = facts.permissionSets.written(span);
  const groups = (written.length > 0 ? states[1].all('permission set') : []).filter(({ includes }) =>
    includes.some((id) => written.includes(id)),
  );
  const holders = [...written, ...groups.map(({ id }) => id)].flatMap((set) =>
    PermissionSets.of(structures[1]).holdersOf(set),
  );
  return [...new Set([...facts.users.written(span), ...holders.map(({ id }) => id)])];
};

/** "the permission set group Privacy Office", as one user holds it. */
export const setInWords = (org: Org, user: User | undefined, id: string): string => {
  const kind =
    user?.profile === id
      ? 'profile'
      : org.find('permission set', id)?.includes.length
        ? 'permission set group'
        : 'permission set';
  return `the ${kind} ${labelOf(org, 'permission set', id)}`;
};

/** How many of the sets that have an ability are suggested. */
const SETS_SUGGESTED = 2;

/** Ways to give the user an ability on the object: the sets that list least besides it, and a new one that has it alone. */
export const givingAbility = (
  it: Denial,
  ability: Ability,
  label: string,
  opens: Parameters<typeof remedy>[0],
): Lead[] => {
  const { org, object, name, user } = it;
  const sets = PermissionSets.of(it.kind.structure);
  const objects = org.all('object');
  const assign = (set: string) => ({ type: 'AssignPermissionSet', user: user.id, set }) as const;
  const existing = org
    .all('permission set')
    .filter(({ id }) => sets.abilitiesOn(object)(id).includes(ability) && org.usersBy('profile', id).length === 0)
    .map(({ id }) => ({ id, size: objects.flatMap((each) => sets.abilitiesOn(each.id)(id)).length }))
    .sort((a, b) => a.size - b.size)
    .slice(0, SETS_SUGGESTED);
  let id = `${object}_${ability}`;
  for (let copy = 2; org.find('permission set', id); copy++) id = `${object}_${ability}_${copy}`;
  const create = { type: 'SavePermissionSet', id, objects: { [object]: [ability] } } as const;
  const what = `${label} on ${object}`;
  return [
    ...existing.map((set) =>
      remedy(opens, `assign ${name} ${setInWords(org, user, set.id)}, which has ${what}`, assign(set.id)),
    ),
    remedy(opens, `assign ${name} a new permission set with ${what}`, create, assign(id)),
  ].map((remedies) => ({ remedies }));
};

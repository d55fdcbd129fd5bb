import type { Org } from '../../domain/org';
import {
  EVERYONE,
  partsOf,
  type Principal,
  principalsOfThings,
  rolePrincipals,
  territoryPrincipals,
} from '../../domain/principal';
import { type Both, differ, mapBoth, spanOf, type State } from '../state/state';
import type { Membership } from './membership';
import { directMembers, directPrincipals } from './principal-kinds';

// How the membership table differs between two moments.

/** Where the graph of principals differs. */
export interface HierarchyChanges {
  /** The roles and territories that have other ancestors than they had. */
  readonly roles: readonly string[];
  readonly territories: readonly string[];
  /** The users who may have other bosses, or be direct members of other principals. */
  readonly users: readonly string[];
}

export const movedTerritories = (states: Both<State>): string[] => {
  const written = states[1].facts.territories.written(spanOf(states));
  const moved = written.filter((id) => differ(states, (org) => org.territory(id)?.parent));
  return [...new Set(states.flatMap((org) => [...org.territoriesAndBelow(moved)]))];
};

export const hierarchyChanges = (states: Both<State>): HierarchyChanges => {
  const [before, after] = states;
  const { facts } = after;
  const span = spanOf(states);
  const inBoth = (find: (org: Org) => Iterable<string>): string[] => [
    ...new Set(states.flatMap((org) => [...find(org)])),
  ];

  const movedUsers = facts.users.written(span).filter((id) => before.user(id)?.role !== after.user(id)?.role);
  const chains = inBoth((org) => movedUsers.flatMap((id) => org.rolesBy('anchor', id).map((role) => role.id)));
  const movedRoles = facts.roles.written(span).filter((id) => before.parentOfRole(id) !== after.parentOfRole(id));
  const roles = inBoth((org) => org.rolesAndBelow([...movedRoles, ...chains]));
  const territories = movedTerritories(states);
  const carried = [
    ...roles.map((id) => `role:${id}`),
    ...territories.map((id) => `territory:${id}`),
    ...facts.members.written(span).map(({ member }) => member),
  ];
  const users = inBoth((org) => [...movedUsers, ...directMembers(org, carried).map(({ id }) => id)]);
  return { roles, territories, users };
};

/** The principals whose thing was created, edited or deleted. */
export const writtenPrincipals = (states: Both<State>): Principal[] =>
  principalsOfThings((thing) => states[1].facts.tables[thing].edited(spanOf(states)));

/** The users who moved, and the principals that moved or were written themselves. */
export interface Movements {
  readonly users: readonly string[];
  readonly principals: readonly Principal[];
}

export const movements = (memberships: Both<Membership>): Movements => {
  const sources = mapBoth(memberships, ({ source }) => source.state);
  const { roles, territories, users } = hierarchyChanges(sources);
  const nows = mapBoth(memberships, ({ source }) => source.now);
  const isDeferred = memberships.some(({ source }) => source.frozenAt !== null);
  const written = (isDeferred ? [sources, nows] : [nows]).flatMap(writtenPrincipals);
  return {
    users,
    principals: [...roles.flatMap(rolePrincipals), ...territories.flatMap(territoryPrincipals), ...written],
  };
};

/**
 * Every principal whose rows can differ, and a few more. A row changes only if its user moved, or the member through
 * whom that user is a boss did, or the role or territory itself did, or the principal was saved, created or deleted.
 */
export const affectedPrincipals = (memberships: Both<Membership>): Set<Principal> => {
  if (memberships[0] === memberships[1]) return new Set();
  const { users, principals } = movements(memberships);
  return new Set([...memberships.flatMap((membership) => [...membership.principalsOf(users)]), ...principals]);
};

/** A row that came, went or changed: how it was and how it is, null where it is absent. */
export interface RowChange<R> {
  readonly before: R | null;
  readonly after: R | null;
}

/** The users whose row for a principal differs. A row is told by its `direct`. */
export function* memberChanges(
  memberships: Both<Membership>,
  principal: Principal,
): Generator<RowChange<boolean> & { readonly user: number }> {
  const [was, is] = mapBoth(memberships, (membership) => membership.of(principal));
  for (const user of was.all.numbers) if (!is.all.has(user)) yield { user, before: was.direct.has(user), after: null };
  for (const user of is.all.numbers) {
    const [earlier, direct] = [was.all.has(user) ? was.direct.has(user) : null, is.direct.has(user)];
    if (earlier !== direct) yield { user, before: earlier, after: direct };
  }
}

/** A user's rows: whether they are direct, for each principal. */
const rowsOfUser = (membership: Membership, id: string): Map<Principal, boolean> => {
  const { state } = membership.source;
  const direct = directPrincipals(state, [state.user(id) ?? []].flat());
  return new Map([...membership.principalsOf([id])].map((principal) => [principal, direct.has(principal)]));
};

/** Whether a member's coming or going can bring or take the rows of others: the member's bosses. */
export const bringsBosses = (principal: Principal, direct: boolean): boolean => {
  const { thing } = partsOf(principal);
  // Those above a role are its members even when it is empty, and an internal user's bosses are internal themselves.
  return thing === 'territory' || (direct && thing !== 'role' && principal !== EVERYONE.internal);
};

/**
 * How many rows differ. Moving one user changes a row of each of the largest principals, so those are compared from the
 * user's side, and only the principals in which other users' rows can change are listed whole.
 */
export const countMemberChanges = (memberships: Both<Membership>): number => {
  if (memberships[0] === memberships[1]) return 0;
  const { users, principals } = movements(memberships);
  const whole = new Set(principals);
  const changed = new Map<Principal, number>();
  for (const user of users) {
    const [had, has] = mapBoth(memberships, (membership) => rowsOfUser(membership, user));
    for (const principal of new Set([...had.keys(), ...has.keys()])) {
      const [earlier, later] = [had.get(principal), has.get(principal)];
      if (bringsBosses(principal, earlier === true || later === true)) whole.add(principal);
      else if (earlier !== later) changed.set(principal, (changed.get(principal) ?? 0) + 1);
    }
  }
  for (const principal of whole) changed.set(principal, [...memberChanges(memberships, principal)].length);
  return [...changed.values()].reduce((sum, rows) => sum + rows, 0);
};

import { reachable } from '../../domain/graph';
import type { User } from '../../domain/model';
import type { Org } from '../../domain/org';
import { partsOf, type Principal, rolePrincipals, territoryPrincipals, userPrincipal } from '../../domain/principal';
import { directMembers, directPrincipals } from './containment';

// Indirect membership, asked from both ends. Either answer may also hold those that are direct.

const rolesOf = (users: readonly User[]): Set<string> => new Set(users.flatMap(({ role }) => role ?? []));

const usersAbove = (org: Org, roles: Iterable<string>): User[] => {
  const parent = (role: string): string[] => [org.parentOfRole(role) ?? []].flat();
  return [...reachable([...roles].flatMap(parent), parent)].flatMap((role) => org.usersIn(role));
};

const admitsBosses = (org: Org, principal: Principal): boolean => {
  const { kind, id } = partsOf(principal);
  return (kind !== 'group' && kind !== 'queue') || org.group(kind, id)?.includeBosses === true;
};

export const indirectMembers = (org: Org, principal: Principal, direct: readonly User[]): User[] => {
  const { kind, id } = partsOf(principal);
  if (kind.startsWith('role')) return usersAbove(org, [id]);
  if (!kind.startsWith('territory')) return admitsBosses(org, principal) ? usersAbove(org, rolesOf(direct)) : [];
  const above = org.territoryAndAbove(id).slice(1);
  const overseers = directMembers(
    org,
    above.map((territory) => `territory:${territory}`),
  );
  return [...overseers, ...usersAbove(org, rolesOf([...direct, ...overseers]))];
};

/** The territories that a user was added to. */
const territoriesOf = (org: Org, { id }: User): string[] =>
  org
    .listsHolding(userPrincipal(id))
    .map(partsOf)
    .flatMap((list) => (list.kind === 'territory' ? [list.id] : []));

export const indirectPrincipals = (org: Org, users: readonly User[]): Principal[] => {
  const roles = [...org.rolesAndBelow([...rolesOf(users)].flatMap((role) => org.rolesUnder(role)))];
  const subordinates = roles.flatMap((role) => org.usersIn(role));
  const overseen = [...new Set([...users, ...subordinates].flatMap((user) => territoriesOf(org, user)))];
  const territories = org.territoriesAndBelow(overseen.flatMap((territory) => org.territoriesUnder(territory)));
  return [
    ...roles.flatMap(rolePrincipals),
    ...[...territories].flatMap(territoryPrincipals),
    ...[...directPrincipals(org, subordinates)].filter((principal) => admitsBosses(org, principal)),
  ];
};

import { Org } from './facts';
import { rolesAbove, territoriesAbove } from './hierarchies';
import { allPrincipals, idOf, KIND_OF_EVERYONE_IN, kindOf } from './principals';

const usersWhere = (org: Org, test) => [...org.users].filter(([, user]) => test(user)).map(([id]) => id);

const usersAboveRole = (org: Org, role) => {
  const roles = rolesAbove(org, role);
  return usersWhere(org, (user) => roles.includes(user.role));
};

const bossesOf = (org: Org, users) => users.flatMap((id) => usersAboveRole(org, org.users.get(id).role));

/** Who is in a principal by the current facts, whatever is deferred. */
export const directMembers = (org: Org, principal) => {
  const id = idOf(principal);
  const inOrBelow = (user) => user.role === id || rolesAbove(org, user.role).includes(id);
  switch (kindOf(principal)) {
    case 'user':
      return [id];
    case 'role':
      return usersWhere(org, (user) => user.role === id);
    case 'roleAndSubordinates':
      return usersWhere(org, inOrBelow);
    case 'roleAndSubordinatesInternal':
      return usersWhere(org, (user) => user.kind === 'internal' && inOrBelow(user));
    case 'territoryAndSubordinates':
      return [...org.territories.keys()]
        .filter((it) => it === id || territoriesAbove(org, it).includes(id))
        .flatMap((it) => directMembers(org, `territory:${it}`));
    case 'territory':
    case 'group':
    case 'queue':
    case 'shareGroup':
      return [...org.lists.get(principal).members].flatMap((member) => directMembers(org, member));
    default:
      return usersWhere(org, (user) => user.kind === KIND_OF_EVERYONE_IN[principal]);
  }
};

const indirectMembers = (org: Org, principal, direct) => {
  switch (kindOf(principal)) {
    case 'role':
    case 'roleAndSubordinates':
    case 'roleAndSubordinatesInternal':
      return usersAboveRole(org, idOf(principal));
    case 'territory':
    case 'territoryAndSubordinates': {
      const above = territoriesAbove(org, idOf(principal)).flatMap((it) => directMembers(org, `territory:${it}`));
      return [...above, ...bossesOf(org, [...above, ...direct])];
    }
    case 'group':
    case 'queue':
      return org.lists.get(principal).includeBosses ? bossesOf(org, direct) : [];
    default:
      return bossesOf(org, direct);
  }
};

const currentRows = (org: Org) =>
  allPrincipals(org).flatMap((principal) => {
    const direct = directMembers(org, principal);
    const everyone = new Set([...direct, ...indirectMembers(org, principal, direct)]);
    return [...everyone].map((user) => ({ principal, user, direct: direct.includes(user) }));
  });

export const membershipTable = (org: Org) => {
  if (org.frozenMembers === null) return currentRows(org);
  const newcomers = [...org.users.keys()].filter((id) => !org.frozenMembers.some((row) => row.user === id));
  return [...org.frozenMembers, ...newcomers.map((user) => ({ principal: `user:${user}`, user, direct: true }))];
};

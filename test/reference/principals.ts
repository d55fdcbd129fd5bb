import { Org } from './facts';

export const kindOf = (principal) => principal.split(':')[0];
export const idOf = (principal) => principal.slice(principal.indexOf(':') + 1);

export const principalsOfRole = (id) =>
  ['role', 'roleAndSubordinates', 'roleAndSubordinatesInternal'].map((kind) => `${kind}:${id}`);
export const principalsOfTerritory = (id) => [`territory:${id}`, `territoryAndSubordinates:${id}`];

export const KIND_OF_EVERYONE_IN = {
  allInternalUsers: 'internal',
  allPartnerUsers: 'partner',
  allCustomerPortalUsers: 'customer',
};

export const allPrincipals = (org: Org) => [
  ...[...org.users.keys()].map((id) => `user:${id}`),
  ...[...org.roles.keys()].flatMap(principalsOfRole),
  ...[...org.territories.keys()].map((id) => `territoryAndSubordinates:${id}`),
  ...org.lists.keys(),
  ...Object.keys(KIND_OF_EVERYONE_IN),
];

/** The user that a principal names, if it names one. */
export const userIn = (org: Org, principal) =>
  kindOf(principal) === 'user' ? org.users.get(idOf(principal)) : undefined;

export const isHighVolumeOrGuest = (org: Org, principal) =>
  ['highVolume', 'guest'].includes(userIn(org, principal)?.kind);

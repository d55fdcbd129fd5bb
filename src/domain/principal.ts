import * as t from 'io-ts';
import { idFault, keysOf } from './codecs/primitives';
import { checked, type CheckedType, quote } from './codecs/shape';
import { roleIdFault } from './roles/portal-roles';

/** Who a share goes to: `kind:id`, such as `user:maria`, or one of the three `all…` groups. */
export type Principal = string;

/** Each kind of principal that has an id, and the kind of thing whose id that is. */
const THING_BEHIND = {
  user: 'user',
  role: 'role',
  roleAndSubordinates: 'role',
  roleAndSubordinatesInternal: 'role',
  territory: 'territory',
  territoryAndSubordinates: 'territory',
  group: 'group',
  queue: 'queue',
  shareGroup: 'sharing set',
} as const;

type Thing = (typeof THING_BEHIND)[keyof typeof THING_BEHIND];

export const NAMED_KINDS = keysOf(THING_BEHIND);
const ROLE_KINDS = NAMED_KINDS.filter((kind) => THING_BEHIND[kind] === 'role');
const TERRITORY_KINDS = NAMED_KINDS.filter((kind) => THING_BEHIND[kind] === 'territory');

/** The principals that hold every user of a kind. */
export const EVERYONE = {
  internal: 'allInternalUsers',
  partner: 'allPartnerUsers',
  customer: 'allCustomerPortalUsers',
} as const;
const EVERYONE_KINDS = Object.values(EVERYONE);

export type PrincipalKind = (typeof NAMED_KINDS)[number] | (typeof EVERYONE_KINDS)[number];

export interface ParsedPrincipal {
  readonly kind: PrincipalKind;
  /** Null for the `all…` groups, whose id is empty. */
  readonly thing: Thing | null;
  readonly id: string;
}

export const parsePrincipal = (text: string): ParsedPrincipal | undefined => {
  const colon = text.indexOf(':');
  if (colon < 0) {
    const kind = EVERYONE_KINDS.find((known) => known === text);
    return kind && { kind, thing: null, id: '' };
  }
  const prefix = text.slice(0, colon);
  const kind = NAMED_KINDS.find((known) => known === prefix);
  return kind && { kind, thing: THING_BEHIND[kind], id: text.slice(colon + 1) };
};

/** Takes apart a principal that a codec has accepted. */
export const partsOf = (principal: Principal): ParsedPrincipal => {
  const parsed = parsePrincipal(principal);
  if (!parsed) throw new TypeError(`${quote(principal)} is not a principal`);
  return parsed;
};

export const userPrincipal = (id: string): Principal => `user:${id}`;
export const rolePrincipals = (id: string): Principal[] => ROLE_KINDS.map((kind) => `${kind}:${id}`);
export const territoryPrincipals = (id: string): Principal[] => TERRITORY_KINDS.map((kind) => `${kind}:${id}`);

/** The principals of some things of each kind, in a fixed order. */
export const principalsOfThings = (idsOf: (thing: Thing) => readonly string[]): Principal[] =>
  [...new Set(Object.values(THING_BEHIND))].flatMap((thing) => {
    const kinds = NAMED_KINDS.filter((kind) => THING_BEHIND[kind] === thing);
    return idsOf(thing).flatMap((id) => kinds.map((kind) => `${kind}:${id}`));
  });

/** The ids in those of the principals that are of one kind. */
export const idsOfKind = (kind: PrincipalKind, principals: readonly Principal[]): string[] => {
  const prefix = `${kind}:`;
  return principals.filter((principal) => principal.startsWith(prefix)).map((it) => it.slice(prefix.length));
};

/** The id in `user:…`, or null for any other principal. */
export const userIn = (principal: Principal): string | null =>
  principal.startsWith('user:') ? principal.slice('user:'.length) : null;

const principalOf = (kinds: readonly PrincipalKind[]): CheckedType<Principal> => {
  const forms = kinds.map((kind) => (parsePrincipal(kind) ? kind : `${kind}:…`)).join(', ');
  return checked('a principal', t.string, (text) => {
    const parsed = parsePrincipal(text);
    if (!parsed || !kinds.includes(parsed.kind)) return `${quote(text)} is none of ${forms}`;
    if (parsed.thing === null) return null;
    return parsed.thing === 'role' ? roleIdFault(parsed.id) : idFault(parsed.id);
  });
};

export const Principal = principalOf([...NAMED_KINDS, ...EVERYONE_KINDS]);
export const Owner = principalOf(['user', 'queue']);
export const MemberList = principalOf(['group', 'queue', 'shareGroup', 'territory']);
export const TerritoryPrincipal = principalOf(TERRITORY_KINDS);

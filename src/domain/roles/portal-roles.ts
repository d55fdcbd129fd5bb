import * as t from 'io-ts';
import { idFault, oneOf } from '../codecs/primitives';
import { checked, quote } from '../codecs/shape';

export const PORTAL_KINDS = ['partner', 'customer'] as const;
export const PortalKind = oneOf({ partner: null, customer: null });
export type PortalKind = t.TypeOf<typeof PortalKind>;

/** A chain of portal roles, from the top. */
export const PORTAL_LEVELS = ['Executive', 'Manager', 'User'] as const;
export const PortalLevel = oneOf({ Executive: null, Manager: null, User: null });
export type PortalLevel = t.TypeOf<typeof PortalLevel>;

export const portalRoleId = (account: string, kind: PortalKind, level: PortalLevel): string =>
  `${account}/${kind}/${level}`;

const PORTAL_SUFFIX = /(?<=.)\/(partner|customer)\/(Executive|Manager|User)$/s;

/** The length limit is on the account's part of a portal role's id, or the longest accounts' roles could not be named. */
export const roleIdFault = (id: string): string | null => idFault(id.replace(PORTAL_SUFFIX, ''));

export const RoleId = checked('an id', t.string, roleIdFault);
export const NewRoleId = checked('an id', t.string, (id) =>
  id.includes('/') ? `${quote(id)} has a "/", which only portal roles may` : idFault(id),
);

import type { Org } from '../../domain/org';
import { idsOfKind, type Principal } from '../../domain/principal';
import { portalRoleId } from '../../domain/roles/portal-roles';
import { chainsOf } from '../../domain/users/portal-accounts';
import { grants, type Keys, NOTHING, through, toParent } from '../access/expression';
import type { Structure } from '../access/revision';
import type { Source } from '../access/source';
import { rowsIn } from '../access/sql-tables';
import { box } from '../access/wording';
import { weakMemo } from '../storage/cached';

const BY_PORTAL_ACCOUNT: Keys = ({ indexes }, account, _, visitor, cache) => {
  if (indexes.lookups.hasUsers(account)) visitor.take(cache, account);
};

const portalRows = weakMemo((structure: Structure) =>
  grants('Read', BY_PORTAL_ACCOUNT, (number) => {
    const account = structure.state.facts.records.ids.get(number);
    return chainsOf(structure.state, account).map((kind) =>
      structure.row('PortalImplicit', `role:${portalRoleId(account, kind, 'User')}`, 'Read', { bosses: true }),
    );
  }),
);

/** The accounts whose lowest portal role is among these principals. */
const accountsOf = (org: Org, principals: readonly Principal[]): string[] =>
  idsOfKind('role', principals).flatMap((id) => {
    const portal = org.role(id)?.portal;
    return portal?.level === 'User' ? [portal.account] : [];
  });

/** Partner and customer users may read their account and its contacts, by a row for the lowest role of their chain. */
export const portals: Source = {
  grants: ({ structure, object, hasRows }) => {
    const onAccount = portalRows(structure);
    if (object.id === 'Account') return onAccount;
    return object.id === 'Contact' && hasRows ? through('Read', toParent, () => onAccount) : NOTHING;
  },

  naming: (found, principals) => {
    const { state } = found;
    for (const account of accountsOf(state, principals).map((id) => state.numberOf(id))) {
      for (const record of [account, ...state.childrenAmong(account, ['Contact'])]) found.record(record);
    }
  },
  mayName: ({ state }, principal) => accountsOf(state, [principal]).length > 0,

  // A row comes and goes with its role, and the records that name a new principal are always looked at.
  touched: () => undefined,

  wording: {
    PortalImplicit: {
      story: (it) => it.about(`sees ${it.record} through its portal account`),
      draw: () => box('has', 'Implicit share', 'Portal account'),
    },
  },

  sql: rowsIn('implicit'),
};

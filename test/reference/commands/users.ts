import { change, childAccessOf, PORTAL_LEVELS } from '../facts';
import { isPortalAccount } from '../hierarchies';
import { userIn } from '../principals';
import { isGiven, missing, missingRecord, taken } from './references';
import { ordinaryRole } from './roles';

const FIELDS_OF_KIND = {
  internal: ['role'],
  partner: ['account', 'contact', 'sharingSet', 'portalLevel'],
  customer: ['account', 'contact', 'sharingSet', 'portalLevel'],
  highVolume: ['account', 'contact', 'sharingSet'],
  guest: [],
};

const hasPortalRole = (kind) => kind === 'partner' || kind === 'customer';

export const mayOwnPortalAccount = (org, owner) => {
  const user = userIn(org, owner);
  return user?.kind === 'internal' && user.role !== null;
};

const fieldRefusals = (org, kind, account, command) => [
  ['role', 'account', 'contact', 'sharingSet', 'portalLevel'].some(
    (field) => isGiven(command[field]) && !FIELDS_OF_KIND[kind].includes(field),
  ) && 'not-allowed',
  missingRecord(org, command.contact, 'Contact'),
  org.records.get(command.contact)?.object === 'Contact' &&
    org.records.get(command.contact).parent !== account &&
    'not-allowed',
  missing(org.sharingSets, command.sharingSet),
];

/** Makes the account's chain of portal roles for that kind, if it has none yet, and names the one at a level. */
const portalRole = (org, account, kind, level) => {
  const chain = PORTAL_LEVELS.map((it) => `${account}/${kind}/${it}`);
  chain.forEach((id, depth) => {
    if (org.roles.has(id)) return;
    org.roles.set(id, { parent: chain[depth - 1] ?? null, name: null, childAccess: childAccessOf({}), account });
  });
  return `${account}/${kind}/${level}`;
};

const activation = (active) => ({
  refusals: (org, { id }) => [missing(org.users, id)],
  apply: (org, { id }) => change(org.users, id, { active }),
});

export const users = {
  CreateUser: {
    refusals: (org, command) => {
      const kind = command.kind ?? 'internal';
      const account = org.records.get(command.account);
      return [
        taken(org.users, command.id),
        ordinaryRole(org, command.role),
        missingRecord(org, command.account, 'Account'),
        FIELDS_OF_KIND[kind].includes('account') && !isGiven(command.account) && 'not-allowed',
        hasPortalRole(kind) &&
          account?.object === 'Account' &&
          !mayOwnPortalAccount(org, account.owner) &&
          'not-allowed',
        ...fieldRefusals(org, kind, command.account, command),
      ];
    },
    apply: (
      org,
      { id, kind, name = null, role = null, account = null, contact = null, sharingSet = null, portalLevel },
    ) =>
      org.users.set(id, {
        kind: kind ?? 'internal',
        name,
        role: hasPortalRole(kind) ? portalRole(org, account, kind, portalLevel ?? 'User') : role,
        account,
        contact,
        sharingSet,
        active: true,
        viewAll: new Set(),
        modifyAll: new Set(),
      }),
  },

  UpdateUser: {
    refusals: (org, command) => {
      const user = org.users.get(command.id);
      return user ? fieldRefusals(org, user.kind, user.account, command) : ['not-found'];
    },
    apply: (org, { id, portalLevel, contact, sharingSet }) => {
      const { account, kind } = org.users.get(id);
      if (isGiven(portalLevel)) change(org.users, id, { role: portalRole(org, account, kind, portalLevel) });
      if (contact !== undefined) change(org.users, id, { contact });
      if (sharingSet !== undefined) change(org.users, id, { sharingSet });
    },
  },

  ChangeUserRole: {
    refusals: (org, { id, role }) => [
      missing(org.users, id) || (org.users.get(id).kind !== 'internal' && 'not-allowed'),
      ordinaryRole(org, role),
      role === null &&
        [...org.records].some(([record, { owner }]) => owner === `user:${id}` && isPortalAccount(org, record)) &&
        'not-allowed',
    ],
    apply: (org, { id, role }) => change(org.users, id, { role }),
  },

  DeactivateUser: activation(false),
  ActivateUser: activation(true),

  SetPermissions: {
    refusals: (org, { id, viewAll, modifyAll }) => [
      missing(org.users, id) || (org.users.get(id).kind === 'guest' && 'not-allowed'),
      ...[...(viewAll ?? []), ...(modifyAll ?? [])].map((object) => object !== '*' && missing(org.objects, object)),
    ],
    apply: (org, { id, viewAll, modifyAll }) =>
      change(org.users, id, { viewAll: new Set(viewAll), modifyAll: new Set(modifyAll) }),
  },
};

import { change, childAccessOf } from '../facts';
import { isHighVolumeOrGuest } from '../principals';
import { childAccessOffAccount, missing, missingPrincipal } from './references';

const references = (org, record, principal) => [missing(org.records, record), missingPrincipal(org, principal)];

const grantRefusals = (org, record, principal, childAccess) => [
  ...references(org, record, principal),
  childAccessOffAccount(org.records.get(record)?.object, childAccess),
  isHighVolumeOrGuest(org, principal) && 'not-allowed',
];

const edit = (org, record, list, how) => {
  const entries = new Map(org.records.get(record)[list]);
  how(entries);
  change(org.records, record, { [list]: entries });
};

export const shares = {
  ShareRecord: {
    refusals: (org, { record, to, childAccess }) => grantRefusals(org, record, to, childAccess),
    apply: (org, { record, to, level, childAccess, reason = null }) =>
      edit(org, record, 'shares', (it) =>
        it.set(JSON.stringify([to, reason]), { to, reason, level, childAccess: childAccessOf(childAccess) }),
      ),
  },

  UnshareRecord: {
    refusals: (org, { record, to }) => references(org, record, to),
    apply: (org, { record, to, reason = null }) =>
      edit(org, record, 'shares', (it) => it.delete(JSON.stringify([to, reason]))),
  },

  SetTeamMember: {
    refusals: (org, { record, user, childAccess }) => grantRefusals(org, record, `user:${user}`, childAccess),
    apply: (org, { record, user, level, childAccess }) =>
      edit(org, record, 'team', (it) => it.set(user, { level, childAccess: childAccessOf(childAccess) })),
  },

  RemoveTeamMember: {
    refusals: (org, { record, user }) => references(org, record, `user:${user}`),
    apply: (org, { record, user }) => edit(org, record, 'team', (it) => it.delete(user)),
  },
};

import { change, childAccessOf } from '../facts';
import { isPortalRole, parentOfRole, rolesAbove } from '../hierarchies';
import { principalsOfRole } from '../principals';
import { forget, missing, named, taken } from './references';

export const ordinaryRole = (org, id) => missing(org.roles, id) || (isPortalRole(org, id) && 'not-allowed');

export const roles = {
  CreateRole: {
    refusals: (org, { id, parent }) => [taken(org.roles, id), ordinaryRole(org, parent), parent === id && 'cycle'],
    apply: (org, { id, parent = null, name = null, childAccess }) =>
      org.roles.set(id, { parent, name, childAccess: childAccessOf(childAccess), account: null }),
  },

  MoveRole: {
    refusals: (org, { id, parent }) => [
      ordinaryRole(org, id),
      ordinaryRole(org, parent),
      (parent === id || rolesAbove(org, parent).includes(id)) && 'cycle',
    ],
    apply: (org, { id, parent }) => change(org.roles, id, { parent }),
  },

  SetRoleChildAccess: {
    refusals: (org, { id }) => [missing(org.roles, id)],
    apply: (org, { id, childAccess }) => change(org.roles, id, { childAccess: childAccessOf(childAccess) }),
  },

  DeleteRole: {
    refusals: (org, { id }) => [
      ordinaryRole(org, id),
      [...org.users.values()].some((user) => user.role === id) && 'in-use',
      [...org.roles.keys()].some((role) => parentOfRole(org, role) === id) && 'in-use',
      named(org, principalsOfRole(id)),
    ],
    apply: (org, { id }) => {
      org.roles.delete(id);
      forget(org, principalsOfRole(id));
    },
  },
};

import { explicitGrants, recordsWithRows } from './explicit-shares';
import { ACCOUNT_CHILDREN, merged, Org } from './facts';
import { rolesAbove } from './hierarchies';
import { userIn } from './principals';

export const implicitShares = (org: Org) => {
  const rows = [];
  const add = (record, principal, level, cause, source = null, bosses = undefined) => {
    bosses ??= org.objects.get(org.records.get(record).object).hierarchy;
    rows.push({ record, principal, level, cause, source, bosses });
  };
  const grants = explicitGrants(org);
  const grantsOn = (record) => grants.filter((grant) => grant.record === record);
  const children = recordsWithRows(org).filter(([, it]) => ACCOUNT_CHILDREN.includes(it.object) && it.parent !== null);

  for (const [child, { object, parent: account }] of children) {
    for (const { principal } of grantsOn(child)) add(account, principal, 'Read', 'ImplicitParent');

    for (const { principal, cause, childAccess } of grantsOn(account)) {
      if (cause === 'Owner' && org.settings.bossChildAccess === 'ownRole') {
        add(child, principal, childAccess[object], 'ImplicitChild', cause, false);
        for (const role of rolesAbove(org, userIn(org, principal).role)) {
          add(child, `role:${role}`, org.roles.get(role).childAccess[object], 'ImplicitChild', cause, false);
        }
      } else {
        add(child, principal, childAccess[object], 'ImplicitChild', cause);
      }
    }
  }

  for (const [role, { account }] of org.roles) {
    if (account === null || !role.endsWith('/User')) continue;
    add(account, `role:${role}`, 'Read', 'PortalImplicit');
    for (const [child, { object, parent }] of children) {
      if (object === 'Contact' && parent === account) add(child, `role:${role}`, 'Read', 'PortalImplicit');
    }
  }

  for (const [id, record] of recordsWithRows(org)) {
    const owner = userIn(org, record.owner);
    if (owner?.kind !== 'highVolume' || owner.sharingSet === null) continue;
    add(id, `shareGroup:${owner.sharingSet}`, 'All', 'ShareGroup');
    if (children.some(([child]) => child === id)) {
      add(record.parent, `shareGroup:${owner.sharingSet}`, 'Read', 'ShareGroupParent');
    }
  }

  return merged(rows);
};

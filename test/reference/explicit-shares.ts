import { meetsCriteria } from './criteria';
import { childAccessOf, merged, Org } from './facts';
import { territoriesAbove } from './hierarchies';
import { directMembers } from './membership';
import { idOf, isHighVolumeOrGuest, kindOf, userIn } from './principals';

export const hasRows = (org: Org, id) => {
  const { object, parent } = org.records.get(id);
  return org.objects.get(object).default !== 'ControlledByParent' && !(object === 'Contact' && parent === null);
};

export const recordsWithRows = (org: Org) => [...org.records].filter(([id]) => hasRows(org, id));

const territoriesOf = (record) => [...new Set([...record.assignedByHand, ...record.assignedByRule])];

const matches = (org: Org, rule, record) => {
  if (rule.object !== record.object) return false;
  if (rule.ownedBy) {
    if (kindOf(rule.ownedBy) === 'queue') return record.owner === rule.ownedBy;
    return directMembers(org, rule.ownedBy).some((user) => record.owner === `user:${user}`);
  }
  if (rule.assignedTo) {
    const alsoBelow = kindOf(rule.assignedTo) === 'territoryAndSubordinates';
    const reached = territoriesOf(record).flatMap((it) => [it, ...(alsoBelow ? territoriesAbove(org, it) : [])]);
    return reached.includes(idOf(rule.assignedTo));
  }
  return (rule.includeRecordsOwnedByAll || !isHighVolumeOrGuest(org, record.owner)) && meetsCriteria(record, rule);
};

/** A grant is an explicit row with the `childAccess` of whatever is behind it. */
const grant = (record, principal, { level, childAccess }, cause, source = null) => ({
  record,
  principal,
  level,
  cause,
  source,
  childAccess: childAccessOf(childAccess),
});

export const currentRuleGrants = (org: Org) =>
  recordsWithRows(org).flatMap(([id, record]) =>
    [...org.rules]
      .filter(([, rule]) => matches(org, rule, record))
      .map(([ruleId, rule]) => grant(id, rule.to, rule, 'Rule', ruleId)),
  );

export const explicitGrants = (org: Org) => [
  ...recordsWithRows(org).flatMap(([id, record]) => {
    const ownersRole = org.roles.get(userIn(org, record.owner)?.role);
    return [
      grant(id, record.owner, { level: 'All', childAccess: ownersRole?.childAccess }, 'Owner'),
      ...[...record.shares.values()].map((share) => grant(id, share.to, share, 'Manual', share.reason)),
      ...[...record.team].map(([user, member]) => grant(id, `user:${user}`, member, 'Team')),
      ...territoriesOf(record).map((it) => grant(id, `territory:${it}`, org.territories.get(it), 'Territory')),
    ];
  }),
  ...(org.frozenRuleRows ?? currentRuleGrants(org)).filter((row) => hasRows(org, row.record)),
];

export const explicitShares = (org: Org) =>
  merged(
    explicitGrants(org).map(({ childAccess, ...row }) => ({
      ...row,
      bosses: org.objects.get(org.records.get(row.record).object).hierarchy,
    })),
  );

import { recordLabel, roleLabel } from '../../domain/names';
import type { Org } from '../../domain/org';
import { type Principal, userPrincipal } from '../../domain/principal';
import { userBehind } from '../../domain/references';
import { ownerRules, principalLabel } from '../../projections';
import type { Finding } from '../answers';
import { counted } from '../figures';
import { TAKES_AWAY } from './finding';

export const countBy = <T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, number> => {
  const counts = new Map<K, number>();
  for (const item of items) {
    const key = keyOf(item);
    counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  return counts;
};

const largestFirst = (findings: Finding[]): Finding[] =>
  findings.sort((a, b) => (b.figures.records ?? 0) - (a.figures.records ?? 0));

const skewedOwner = (org: Org, owner: Principal, object: string, records: number, most: number): Finding => {
  const user = userBehind(org, owner);
  const [role, ...above] = org.roleAndAbove(user?.role ?? null);
  const rules = ownerRules(org)(owner).flatMap((rule) => (rule.object === object ? [rule.id] : []));
  const isLow = role !== undefined && above.length > 0;
  const risks = [
    ...(isLow ? [`Their role, ${roleLabel(org, role)}, is ${counted(above.length, 'level')} below the top.`] : []),
    ...(rules.length > 0 ? [`They are in the source of ${counted(rules.length, 'rule')}: ${rules.join(', ')}.`] : []),
  ];
  const cost =
    risks.length > 0 ? 'A change to that recalculates every one of the records.' : 'Nothing multiplies that today.';
  const spread = `Spread the records over ${counted(Math.ceil(records / Math.max(1, most)), 'owner')} or more.`;
  const isolate =
    user?.kind === 'internal'
      ? 'give this owner no role, or a top role of their own, and keep them'
      : 'keep this owner';
  const losers = [
    'the owner of a record that moves',
    ...(isLow ? ['those above their role'] : []),
    ...(rules.length > 0 ? ['those whom the rules share with'] : []),
  ];
  return {
    code: 'ownership-skew',
    subject: owner,
    severity: risks.length > 0 ? 'high' : 'low',
    message: [`${counted(records, `${object} record`)} belong to ${principalLabel(org, owner)}.`, ...risks, cost].join(
      ' ',
    ),
    fix: `${spread} Failing that, ${isolate} out of every group that is a rule's source. ${TAKES_AWAY} from ${losers.join(', and from ')}, unless they have it another way.`,
    figures: { records, rolesAbove: above.length, rules: rules.length },
    commands: [],
  };
};

export const ownershipSkew = (org: Org, most: number): Finding[] => {
  const owners = [
    ...org.all('user').map(({ id }) => userPrincipal(id)),
    ...org.all('queue').map(({ id }) => `queue:${id}`),
  ];
  const large = owners.filter((owner) => org.countRecords(owner) > most);
  const objectsOf = new Map(large.map((owner): [Principal, string[]] => [owner, []]));
  if (large.length > 0) {
    for (const { owner, object } of org.records()) objectsOf.get(owner)?.push(object);
  }
  return largestFirst(
    [...objectsOf].flatMap(([owner, objects]) =>
      [...countBy(objects, (object) => object)]
        .filter(([, count]) => count > most)
        .map(([object, count]) => skewedOwner(org, owner, object, count, most)),
    ),
  );
};

export const portalSkew = (org: Org, most: number): Finding[] => {
  const accounts = new Set(org.all('role').flatMap(({ portal }) => portal?.account ?? []));
  return largestFirst(
    [...accounts].flatMap((account): Finding[] => {
      const users = org.usersBy('account', account);
      const records = users.reduce((sum, { id }) => sum + org.countRecords(userPrincipal(id)), 0);
      if (records <= most) return [];
      const owner = principalLabel(org, org.record(account)?.owner ?? '');
      const message =
        `${counted(records, 'record')} belong to the ${counted(users.length, 'user')} of the portal account ` +
        `${recordLabel(org, account)}. Its roles hang under the role of its owner, ${owner}, so a transfer of the ` +
        'account or a new role for the owner recalculates them all.';
      const fix =
        `Move ${counted(records - most, 'record')} or more to other owners, or split the account. Failing that, give ` +
        `the account to a user in a top role of their own, who never changes role. ${TAKES_AWAY} from the former owners and those above them, unless they have it another way.`;
      const figures = { records, users: users.length };
      return [{ code: 'portal-skew', subject: account, severity: 'high', message, fix, figures, commands: [] }];
    }),
  );
};

export const parentChildSkew = (org: Org, most: number): Finding[] =>
  largestFirst(
    org.parentsOfOver(most).map((id): Finding => {
      const [object, children] = [org.objectOfId(id) ?? '', org.childrenOf(id)];
      const kinds = [...countBy(children, (child) => child.object)];
      const parents = Math.ceil(children.length / Math.max(1, most));
      return {
        code: 'parent-child-skew',
        subject: id,
        severity: 'high',
        message:
          `The ${object} ${recordLabel(org, id)} has ${counted(children.length, 'child', 'children')} ` +
          `(${kinds.map(([kind, count]) => counted(count, kind, kind)).join(', ')}). ` +
          'A change to any of them locks it, so they cannot be loaded in parallel.',
        fix: `Spread the children over ${counted(parents, `${object} record`)} or more, with ReparentRecord. ${TAKES_AWAY} from those who have a child only through this parent, or this parent only through a child.`,
        figures: { records: children.length },
        commands: [],
      };
    }),
  );

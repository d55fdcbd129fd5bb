import type { Rule, Share } from '../../domain/model';
import { recordLabel } from '../../domain/names';
import { principalLabel, type View } from '../../projections';
import type { Finding } from '../answers';
import { counted } from '../figures';
import { TAKES_AWAY } from './finding';
import { countBy } from './skew';

const ONE_AT_A_TIME = 'Two grants can cover each other, so plan before deleting several.';

const BLOCKED =
  'and changes nothing today only because a profile, a restriction rule or a freeze blocks the users who would need it';
const OR_UNBLOCK = 'If they should have the access, lift that limit; a check names it.';
const ONCE_UNBLOCKED = ` ${TAKES_AWAY} from those users, should the limit ever be lifted.`;

const usersIn = (view: View, principal: string, object: string): number =>
  view.holders({ principal, bosses: view.org.object(object)?.hierarchy === true }).length;

function* ruleRows(view: View, rules: readonly Rule[]): Generator<string | null> {
  const filter = { objects: rules.map(({ object }) => object), principals: rules.map(({ to }) => to) };
  for (const { cause, source } of view.shares({ ...filter, table: 'explicit' })) if (cause === 'Rule') yield source;
}

const redundantRule = (view: View, { id, object, to, level }: Rule, records: number, isBlocked: boolean): Finding => {
  const users = usersIn(view, to, object);
  const grant = `${level} on ${counted(records, `${object} record`)} to ${principalLabel(view.org, to)}`;
  const covered =
    records > 0 && users > 0 ? 'all of whom are granted that much without it' : 'so it changes nothing today';
  const why = isBlocked ? BLOCKED : covered;
  return {
    code: 'redundant-rule',
    subject: id,
    severity: records > 0 ? 'medium' : 'low',
    message: `The rule ${id} gives ${grant}. That reaches ${counted(users, 'user')}, ${why}.`,
    fix: `${isBlocked ? `${OR_UNBLOCK} If not, delete` : 'Delete'} the rule, unless it is there for records or users to come. ${ONE_AT_A_TIME}${isBlocked ? ONCE_UNBLOCKED : ''}`,
    figures: { records, users },
    commands: [{ type: 'DeleteRule', id }],
  };
};

const redundantShare = (view: View, record: string, { to, level, reason }: Share, isBlocked: boolean): Finding => {
  const { org } = view;
  const users = usersIn(view, to, org.objectOfId(record) ?? '');
  const effect = view.shares({ records: [record], table: 'explicit' }).next().done
    ? 'counts for nothing, as the record has no share rows'
    : `reaches ${counted(users, 'user')}, ${isBlocked ? BLOCKED : 'none of whom needs it'}`;
  const share = `${level} share of ${recordLabel(org, record)} with ${principalLabel(org, to)}`;
  return {
    code: 'redundant-share',
    subject: record,
    severity: 'low',
    message: `The ${share}${reason === null ? '' : ` (${reason})`} ${effect}.`,
    fix: `${isBlocked ? `${OR_UNBLOCK} If not, remove` : 'Remove'} the share to ${principalLabel(org, to)}. ${ONE_AT_A_TIME}${isBlocked ? ONCE_UNBLOCKED : ''}`,
    figures: { users },
    commands: [{ type: 'UnshareRecord', record, to, ...(reason !== null && { reason }) }],
  };
};

export const redundantGrants = (view: View): Finding[] => {
  const { rules, shares } = view.redundancy();
  const matched = countBy(
    ruleRows(
      view,
      rules.map(({ rule }) => rule),
    ),
    (rule) => rule,
  );
  return [
    ...rules.map(({ rule, isBlocked }) => redundantRule(view, rule, matched.get(rule.id) ?? 0, isBlocked)),
    ...shares.map(({ record, share, isBlocked }) => redundantShare(view, record, share, isBlocked)),
  ];
};

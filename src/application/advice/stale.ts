import type { Rule } from '../../domain/model';
import { recordLabel } from '../../domain/names';
import type { Org } from '../../domain/org';
import { partsOf } from '../../domain/principal';
import { directMembers, principalLabel, type View } from '../../projections';
import type { Finding, StaleRule } from '../answers';
import { counted } from '../figures';
import { staleRules } from '../planning/stale-rules';
import { TAKES_AWAY } from './finding';

const staleRule = (org: Org, { id, to, ownedBy, assignedTo }: Rule, why: StaleRule['why']): Finding => {
  const source = ownedBy ?? assignedTo;
  const [from, target] = [source === null ? '' : principalLabel(org, source), principalLabel(org, to)];
  const users = directMembers(org, [to]).length;
  const finding = { code: 'stale-rule', subject: id, figures: { targetMembers: users }, commands: [] } as const;
  if (why === 'empty-target') {
    return {
      ...finding,
      severity: 'medium',
      message: `The rule ${id} shares with ${target}, which has 0 members of its own.`,
      fix: `Point the rule at where those users are now, add members to ${target}, or delete the rule.`,
    };
  }
  if (why === 'empty-source') {
    const what = ownedBy === null ? 'accounts' : 'members';
    return {
      ...finding,
      severity: 'medium',
      message: `The source of the rule ${id}, ${from}, has 0 ${what}, so it gives nothing to ${target} (${counted(users, 'member')}).`,
      fix: `Point the rule at where those ${what} are now, or delete it.`,
    };
  }
  const account = org.role(partsOf(source ?? '').id)?.portal?.account ?? '';
  return {
    ...finding,
    severity: 'high',
    message:
      `The source of the rule ${id}, ${from}, has moved with the owner of ${recordLabel(org, account)} since the ` +
      `rule was saved. Its records still go to ${target} (${counted(users, 'member')}).`,
    fix: `Save the rule with a target that suits the account's place today, or delete it. ${TAKES_AWAY} from ${target}, unless they have it another way.`,
  };
};

export const staleRuleFindings = (view: View): Finding[] =>
  staleRules(view.org).flatMap(({ rule: id, why }) => {
    const rule = view.org.rule(id);
    return rule ? [staleRule(view.org, rule, why)] : [];
  });

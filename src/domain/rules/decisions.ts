import * as E from 'fp-ts/Either';
import { pipe } from 'fp-ts/function';
import { quote } from '../codecs/shape';
import type { CommandOf } from '../commands';
import { tidyCriteria } from '../criteria/criterion';
import { type Check, type Decision, found, ifChanged, ifGiven, refuseIf } from '../decision';
import { tidyChildAccess } from '../level';
import type { Rule } from '../model';
import { isBuiltIn } from '../objects/defaults';
import type { Org } from '../org';
import { checkChildAccess } from '../records/sharing';
import { anObject, aPrincipal, userBehind } from '../references';

export const ruleOf = (command: CommandOf<'SaveRule'>): Rule => {
  const { id, object, to, level, ownedBy = null, assignedTo = null, criteria, logic = null } = command;
  const includeRecordsOwnedByAll = command.includeRecordsOwnedByAll ?? true;
  const condition = criteria ? { criteria: tidyCriteria(criteria), logic, includeRecordsOwnedByAll } : null;
  return { id, object, to, level, childAccess: tidyChildAccess(command.childAccess), ownedBy, assignedTo, condition };
};

const checkTarget = (org: Org, { to, level, condition }: Rule): Check => {
  const kind = userBehind(org, to)?.kind;
  const suitsGuests = level === 'Read' && condition !== null;
  return pipe(
    aPrincipal(org, to),
    E.tap(() => refuseIf(kind === 'highVolume', 'not-allowed', () => `a rule cannot share with the high-volume ${to}`)),
    E.tap(() =>
      refuseIf(
        kind === 'guest' && !suitsGuests,
        'not-allowed',
        () => `the guest ${to} takes only Read rules with criteria`,
      ),
    ),
  );
};

export const saveRule = (org: Org, command: CommandOf<'SaveRule'>): Decision => {
  const rule = ruleOf(command);
  const current = org.rule(rule.id);
  const object = current?.object ?? rule.object;
  return pipe(
    anObject(org, rule.object),
    E.tap(() =>
      refuseIf(
        object !== rule.object,
        'not-allowed',
        () => `the rule ${quote(rule.id)} is on ${object}, and cannot move`,
      ),
    ),
    E.tap(() =>
      refuseIf(
        rule.level === 'All' && isBuiltIn(object),
        'invalid',
        () => `only a rule on a custom object can give All, and ${object} is built in`,
      ),
    ),
    E.tap(() => checkChildAccess(object, rule.childAccess)),
    E.tap(() =>
      refuseIf(
        rule.assignedTo !== null && object !== 'Account',
        'not-allowed',
        () => 'assignedTo applies only to Account',
      ),
    ),
    E.tap(() => ifGiven(rule.ownedBy ?? rule.assignedTo, (source) => aPrincipal(org, source))),
    E.tap(() => checkTarget(org, rule)),
    E.map(() => ifChanged(current, rule, { type: 'RuleSaved', ...rule })),
  );
};

export const deleteRule = (org: Org, { id }: CommandOf<'DeleteRule'>): Decision =>
  pipe(
    found('rule', id, org.rule(id)),
    E.map(() => [{ type: 'RuleDeleted', id }]),
  );

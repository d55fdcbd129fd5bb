import * as E from 'fp-ts/Either';
import { pipe } from 'fp-ts/function';
import { type Decision, refuseIf } from '../decision';
import type { Org } from '../org';

export const deferRules = ({ globals }: Org): Decision =>
  E.right(globals.rulesFrozenAt === null ? [{ type: 'RuleMaintenanceDeferred' }] : []);

/** Rules are worked out from groups, so they cannot be kept up to date without them. */
export const deferGroups = (org: Org): Decision =>
  pipe(
    deferRules(org),
    E.map((rules) => (org.globals.groupsFrozenAt === null ? [...rules, { type: 'GroupMaintenanceDeferred' }] : [])),
  );

export const resumeGroups = ({ globals }: Org): Decision =>
  E.right(globals.groupsFrozenAt === null ? [] : [{ type: 'GroupMaintenanceResumed' }]);

export const resumeRules = ({ globals }: Org): Decision =>
  pipe(
    refuseIf(globals.groupsFrozenAt !== null, 'not-allowed', () => 'groups are deferred; ResumeGroups must come first'),
    E.map(() => (globals.rulesFrozenAt === null ? [] : [{ type: 'RuleMaintenanceResumed' }])),
  );

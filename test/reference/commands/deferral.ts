import { currentRuleGrants } from '../explicit-shares';
import { membershipTable } from '../membership';

export const deferral = {
  DeferRules: {
    apply: (org) => (org.frozenRuleRows ??= currentRuleGrants(org)),
  },

  DeferGroups: {
    apply: (org) => {
      org.frozenRuleRows ??= currentRuleGrants(org);
      org.frozenMembers ??= membershipTable(org);
    },
  },

  ResumeGroups: {
    apply: (org) => (org.frozenMembers = null),
  },

  ResumeRules: {
    refusals: (org) => [org.frozenMembers !== null && 'not-allowed'],
    apply: (org) => (org.frozenRuleRows = null),
  },
};

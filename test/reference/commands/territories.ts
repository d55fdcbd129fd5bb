import { meetsCriteria } from '../criteria';
import { change, childAccessOf } from '../facts';
import { territoriesAbove } from '../hierarchies';
import { principalsOfTerritory } from '../principals';
import { excluding, forget, including, missing, missingRecord, named, taken } from './references';

const matches = (org, territory, account) => {
  const inherited = territoriesAbove(org, territory)
    .flatMap((it) => org.territories.get(it).rules)
    .filter((rule) => rule.inherited);
  const applicable = [...org.territories.get(territory).rules, ...inherited];
  return applicable.length > 0 && applicable.every((rule) => meetsCriteria(account, rule));
};

const unassign = (org, account, territory) => {
  const { assignedByHand, assignedByRule } = org.records.get(account);
  change(org.records, account, {
    assignedByHand: excluding(assignedByHand, territory),
    assignedByRule: excluding(assignedByRule, territory),
  });
};

const assignmentRefusals = (org, { account, territory }) => [
  missingRecord(org, account, 'Account'),
  missing(org.territories, territory),
];

export const territories = {
  CreateTerritory: {
    refusals: (org, { id, parent }) => [
      taken(org.territories, id),
      missing(org.territories, parent),
      parent === id && 'cycle',
    ],
    apply: (org, { id, parent = null, name = null, level, childAccess }) => {
      org.territories.set(id, {
        parent,
        name,
        level: level ?? 'Read',
        childAccess: childAccessOf(childAccess),
        rules: [],
      });
      org.lists.set(`territory:${id}`, { members: new Set() });
    },
  },

  MoveTerritory: {
    refusals: (org, { id, parent }) => [
      missing(org.territories, id),
      missing(org.territories, parent),
      (parent === id || territoriesAbove(org, parent).includes(id)) && 'cycle',
    ],
    apply: (org, { id, parent }) => change(org.territories, id, { parent }),
  },

  SetTerritoryAccess: {
    refusals: (org, { id }) => [missing(org.territories, id)],
    apply: (org, { id, level, childAccess }) =>
      change(org.territories, id, { level, childAccess: childAccessOf(childAccess) }),
  },

  SetTerritoryRules: {
    refusals: (org, { id }) => [missing(org.territories, id)],
    apply: (org, { id, rules }) =>
      change(org.territories, id, {
        rules: rules.map(({ criteria, logic = null, inherited }) => ({
          criteria,
          logic,
          inherited: inherited ?? false,
        })),
      }),
  },

  RunTerritoryRules: {
    apply: (org) => {
      for (const [id, account] of org.records) {
        if (account.object !== 'Account') continue;
        const matching = [...org.territories.keys()].filter((territory) => matches(org, territory, account));
        const lowest = matching.filter((it) => !matching.some((other) => territoriesAbove(org, other).includes(it)));
        change(org.records, id, { assignedByRule: new Set(lowest) });
      }
    },
  },

  AssignAccount: {
    refusals: assignmentRefusals,
    apply: (org, { account, territory }) =>
      change(org.records, account, { assignedByHand: including(org.records.get(account).assignedByHand, territory) }),
  },

  UnassignAccount: {
    refusals: assignmentRefusals,
    apply: (org, { account, territory }) => unassign(org, account, territory),
  },

  DeleteTerritory: {
    refusals: (org, { id }) => [
      missing(org.territories, id),
      [...org.territories.values()].some((territory) => territory.parent === id) && 'in-use',
      named(org, principalsOfTerritory(id)),
    ],
    apply: (org, { id }) => {
      org.territories.delete(id);
      for (const record of org.records.keys()) unassign(org, record, id);
      forget(org, principalsOfTerritory(id));
    },
  },
};

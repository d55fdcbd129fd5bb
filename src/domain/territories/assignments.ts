import * as E from 'fp-ts/Either';
import { pipe } from 'fp-ts/function';
import type { CommandOf } from '../commands';
import { fieldReader } from '../criteria/matching';
import type { Decision, Refusal } from '../decision';
import type { Event } from '../events';
import type { Assignment } from '../model';
import type { Org } from '../org';
import { aRecordOf, aTerritory } from '../references';
import { territoryMatcher } from './territory-rules';

/** The events that undo an assignment, however it was made. */
export const unassigned = ({ account, territory, byHand, byRule }: Assignment): Event[] => [
  ...(byHand ? [{ type: 'AccountUnassigned', account, territory, by: 'hand' } as const] : []),
  ...(byRule ? [{ type: 'AccountUnassigned', account, territory, by: 'rule' } as const] : []),
];

const currentAssignment = (org: Org, account: string, territory: string): E.Either<Refusal, Assignment | undefined> =>
  pipe(
    aRecordOf(org, 'Account', account),
    E.tap(() => aTerritory(org, territory)),
    E.map(() => org.assignmentsOf(account).find((assignment) => assignment.territory === territory)),
  );

export const assignAccount = (org: Org, { account, territory }: CommandOf<'AssignAccount'>): Decision =>
  pipe(
    currentAssignment(org, account, territory),
    E.map((current) => (current?.byHand ? [] : [{ type: 'AccountAssigned', account, territory, by: 'hand' }])),
  );

export const unassignAccount = (org: Org, { account, territory }: CommandOf<'UnassignAccount'>): Decision =>
  pipe(
    currentAssignment(org, account, territory),
    E.map((current) => (current ? unassigned(current) : [])),
  );

export const runTerritoryRules = (org: Org): Decision => {
  const territoriesFor = territoryMatcher(org);
  const events: Event[] = [];
  for (const { id: account, owner } of org.records('Account')) {
    const wanted = territoriesFor(fieldReader(org.fieldsOf(account), owner));
    const current = org.assignmentsOf(account).flatMap(({ territory, byRule }) => (byRule ? [territory] : []));
    for (const territory of current) {
      if (!wanted.includes(territory)) events.push({ type: 'AccountUnassigned', account, territory, by: 'rule' });
    }
    for (const territory of wanted) {
      if (!current.includes(territory)) events.push({ type: 'AccountAssigned', account, territory, by: 'rule' });
    }
  }
  return E.right(events);
};

import * as E from 'fp-ts/Either';
import { pipe } from 'fp-ts/function';
import { quote } from '../codecs/shape';
import type { CommandOf } from '../commands';
import { tidyCriteria } from '../criteria/criterion';
import { type Decision, ifChanged, ifGiven, refuseCycle, refuseInUse, unused } from '../decision';
import { checkDepth } from '../depth';
import { tidyChildAccess } from '../level';
import type { Org } from '../org';
import { territoryPrincipals } from '../principal';
import { aTerritory, release } from '../references';
import { unassigned } from './assignments';

export const createTerritory = (org: Org, command: CommandOf<'CreateTerritory'>): Decision => {
  const { id, parent = null, name = null } = command;
  const access = { level: command.level ?? 'Read', childAccess: tidyChildAccess(command.childAccess) };
  return pipe(
    unused('territory', id, org.territory(id)),
    E.tap(() => refuseCycle('territory', id, parent === id ? [id] : [])),
    E.tap(() => ifGiven(parent, (above) => aTerritory(org, above))),
    E.tap(() => checkDepth(org, 'territory', id, parent)),
    E.map(() => [{ type: 'TerritoryCreated', id, parent, name, ...access }]),
  );
};

export const moveTerritory = (org: Org, { id, parent }: CommandOf<'MoveTerritory'>): Decision =>
  pipe(
    aTerritory(org, id),
    E.tap(() => ifGiven(parent, (above) => aTerritory(org, above))),
    E.tap(() => refuseCycle('territory', id, org.territoryAndAbove(parent))),
    E.tap(() => checkDepth(org, 'territory', id, parent)),
    E.map((current) =>
      ifChanged(current, { parent }, { type: 'TerritoryMoved', id, from: current.parent, to: parent }),
    ),
  );

export const setTerritoryAccess = (org: Org, { id, level, childAccess }: CommandOf<'SetTerritoryAccess'>): Decision => {
  const access = { level, childAccess: tidyChildAccess(childAccess) };
  return pipe(
    aTerritory(org, id),
    E.map((current) => ifChanged(current, access, { type: 'TerritoryAccessSet', id, ...access })),
  );
};

export const setTerritoryRules = (org: Org, { id, rules: given }: CommandOf<'SetTerritoryRules'>): Decision => {
  const rules = given.map(({ criteria, logic = null, inherited }) => ({
    criteria: tidyCriteria(criteria),
    logic,
    inherited: inherited ?? false,
  }));
  return pipe(
    aTerritory(org, id),
    E.map((current) => ifChanged(current, { rules }, { type: 'TerritoryRulesSet', id, rules })),
  );
};

export const deleteTerritory = (org: Org, { id }: CommandOf<'DeleteTerritory'>): Decision => {
  const what = `the territory ${quote(id)}`;
  return pipe(
    aTerritory(org, id),
    E.tap(() => refuseInUse(what, 'has territories below it', org.territoriesUnder(id))),
    E.flatMap(() => release(org, what, territoryPrincipals(id))),
    E.map((released) => [...released, ...org.assignmentsTo(id).flatMap(unassigned), { type: 'TerritoryDeleted', id }]),
  );
};

import type { Command } from '../../../domain/commands';
import type { Event } from '../../../domain/events';
import type { Role, Rule, Territory } from '../../../domain/model';
import { childCells, levelsOf, settable } from './columns';
import type { Ids } from './ids';
import {
  type Cells,
  type Component,
  insert,
  type LoaderRow,
  manual,
  on,
  remove,
  stepCells,
  Unknown,
  update,
} from './loader-row';
import { roleComponent, ruleComponent, ruleRemoval } from './metadata';

type Tree = 'role' | 'territory';

/** A move waits for those of all above its new place, as in another order they could close a cycle. */
function inTree(ids: Ids, tree: Tree, id: string, parent: string | null, row: LoaderRow): LoaderRow {
  const above = tree === 'role' ? ids.org.roleAndAbove(parent) : ids.org.territoryAndAbove(parent);
  return on(`${tree}:${id}`, { ...row, follows: above.map((it) => `${tree}:${it}`) });
}

const leaving = (tree: Tree, id: string, parent: string | null | undefined, row: LoaderRow): LoaderRow =>
  on(`${tree}:${id}`, { ...row, claims: [`under ${tree}:${parent ?? ''}`], follows: [`under ${tree}:${id}`] });

const REPLACED =
  'A deployment replaces the whole of each role or rule, and the log has no descriptions or labels of rules.';

function roleRow(ids: Ids, id: string, change: Partial<Role>): LoaderRow {
  const { org } = ids;
  const current = org.role(id);
  const { name = null, parent = null, childAccess = {} } = { ...current, ...change };
  const children = settable(org, levelsOf(org, `role:${id}`, 'Account', 'All', childAccess));
  const cells: Cells = {
    Name: 'name' in change ? (name ?? id) : undefined,
    ParentRoleId: 'parent' in change ? parent && ids.role(parent) : undefined,
    ...(change.childAccess && childCells('AccessForAccountOwner', children)),
  };
  const component = roleComponent(ids, { id, name, parent }, children);
  if (!current) {
    const row = insert('UserRole', { DeveloperName: ids.developerName('role', id), ...cells });
    return ids.making(`role:${id}`, { ...row, component });
  }
  const row = { ...update('UserRole', ids.role(id), cells), component, note: component && REPLACED };
  return inTree(ids, 'role', id, change.parent ?? null, row);
}

/** That of the nearest territory above, or else of any. */
function typeFor({ org }: Ids, parent: string | null): string | Unknown {
  const typeOf = (of: string): string[] => org.idsOf({ table: 'Territory2Type', of });
  return (
    org.territoryAndAbove(parent).flatMap(typeOf)[0] ??
    org.all('territory').flatMap(({ id }) => typeOf(id))[0] ??
    new Unknown('import Territory2.csv with its column Territory2TypeId')
  );
}

const NO_API_NAME = "choose one, as the territory's id is no API name, or is another's in other letter case";

function territoryRow(ids: Ids, id: string, change: Partial<Territory>): LoaderRow {
  const { org } = ids;
  const { name, parent, level, childAccess = {} } = change;
  const levels = level && levelsOf(org, `territory:${id}`, 'Account', level, childAccess);
  const cells: Cells = {
    Name: 'name' in change ? (name ?? id) : undefined,
    ParentTerritory2Id: parent && ids.territory(parent),
    ...(levels && { AccountAccessLevel: levels.level, ...childCells('AccessLevel', settable(org, levels)) }),
  };
  const note = levels?.note;
  if (org.territory(id))
    return inTree(ids, 'territory', id, parent ?? null, { ...update('Territory2', ids.territory(id), cells), note });
  const row = insert('Territory2', {
    ...ids.naming('territory', id),
    DeveloperName: ids.developerName('territory', id) ?? new Unknown(NO_API_NAME),
    Territory2TypeId: typeFor(ids, parent ?? null),
    ...cells,
  });
  return ids.making(`territory:${id}`, { ...row, note });
}

const fixedPart = ({ to, ownedBy, assignedTo, condition }: Rule): string =>
  JSON.stringify([to, ownedBy, assignedTo, condition?.includeRecordsOwnedByAll]);

/** Salesforce lets nobody edit whom a rule shares with, or from, so such a rule is deleted and made again. */
function ruleRows(ids: Ids, command: Command, id: string, next: Rule | undefined): LoaderRow[] {
  const current = ids.org.rule(id);
  const removal = current && (!next || fixedPart(current) !== fixedPart(next)) && ruleRemoval(ids.org, current);
  const saving = next && ruleComponent(ids, next);
  if (typeof saving === 'string') return [manual(command, saving)];
  if (typeof removal === 'string') return [manual(command, removal)];
  const deploy = (component: Component, note?: string): LoaderRow =>
    on(`rule:${component.name}`, {
      object: 'SharingRules',
      operation: 'deploy',
      cells: stepCells(command),
      component,
      note,
    });
  return [
    ...(removal ? [deploy(removal)] : []),
    ...(saving ? [deploy(saving.component, saving.note ?? (current && REPLACED))] : []),
  ];
}

/** The rows for a command on a role, territory or rule. Its last event is its own: Salesforce does what the others say. */
export function setupRows(ids: Ids, command: Command, event: Event): LoaderRow[] | undefined {
  const { org } = ids;
  switch (event.type) {
    case 'RoleCreated':
    case 'RoleChildAccessSet':
      return [roleRow(ids, event.id, event)];
    case 'RoleMoved':
      return [roleRow(ids, event.id, { parent: event.to })];
    case 'RoleDeleted': {
      const { id } = event;
      const component = ids.developerName('role', id) === undefined ? undefined : { type: 'Role', name: id };
      return [leaving('role', id, org.role(id)?.parent, { ...remove('UserRole', ids.role(id)), component })];
    }
    case 'TerritoryCreated':
    case 'TerritoryAccessSet':
      return [territoryRow(ids, event.id, event)];
    case 'TerritoryMoved':
      return [territoryRow(ids, event.id, { parent: event.to })];
    case 'TerritoryDeleted': {
      const { id } = event;
      const where = ids.developerName('territory', id) === undefined ? undefined : ids.naming('territory', id);
      return [leaving('territory', id, org.territory(id)?.parent, remove('Territory2', ids.territory(id), where))];
    }
    case 'Renamed': {
      const { of, id, name } = event;
      if (of === 'role') return [roleRow(ids, id, { name })];
      return of === 'territory' ? [territoryRow(ids, id, { name })] : undefined;
    }
    case 'RuleSaved':
      return ruleRows(ids, command, event.id, event);
    case 'RuleDeleted':
      return ruleRows(ids, command, event.id, undefined);
    default:
      return undefined;
  }
}

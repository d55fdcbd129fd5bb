import type { Command, CommandOf } from '../commands';
import { partsOf, type Principal } from '../principal';
import type { Fields } from '../records/fields';
import { PortalKind } from '../roles/portal-roles';
import { isNested, type LockFacts, type Tree } from './lock-facts';
import type { Operation } from './matrix';

/** What a command locks. */
export interface Claim {
  /** Null for what is no group operation. */
  readonly operation: Operation | null;
  /** For an operation on roles or territories, the tops of the hierarchies that it touches, before and after. */
  readonly tops: readonly string[];
  /** The records, or the one other thing, that it changes, each as `kind:id`. */
  readonly things: readonly string[];
}

const NOTHING: Claim = { operation: null, tops: [], things: [] };

const on = (kind: string, id: string, operation: Operation | null = null): Claim => ({
  operation,
  tops: [],
  things: [`${kind}:${id}`],
});

const onRecords = (ids: readonly (string | null | undefined)[], operation: Operation | null = null): Claim => {
  const things: string[] = [];
  for (const id of ids) if (id != null) things.push(`record:${id}`);
  return { operation, tops: [], things };
};

const onTree = (facts: LockFacts, tree: Tree, operation: Operation, ...places: (string | null)[]): Claim => ({
  operation,
  tops: [...new Set(places.flatMap((place) => facts.lineage(tree, place).slice(-1)))],
  things: [],
});

const onMove = (facts: LockFacts, tree: Tree, operation: Operation, id: string, parent: string | null): Claim => {
  const claim = onTree(facts, tree, operation, id, parent);
  return parent === null && !claim.tops.includes(id) ? { ...claim, tops: [...claim.tops, id] } : claim;
};

const onCreation = (facts: LockFacts, tree: Tree, operation: Operation, id: string, parent: string | null): Claim =>
  parent === null ? { operation, tops: [id], things: [] } : onTree(facts, tree, operation, parent);

const onGroup = (facts: LockFacts, group: Principal): Claim => ({
  ...NOTHING,
  operation: facts.holdsTerritory(group) ? 'GMT' : 'GM',
});

const onMembers = (facts: LockFacts, { type, group, member }: CommandOf<'AddMember' | 'RemoveMember'>): Claim => {
  const { kind, id } = partsOf(group);
  const adds = type === 'AddMember';
  if (kind === 'territory') return onTree(facts, 'territory', adds ? 'TA' : 'TX', id);
  const territorial = facts.holdsTerritory(group) || (isNested(member) && facts.holdsTerritory(member));
  return { ...NOTHING, operation: `GM${adds && member.startsWith('user:') ? '+' : ''}${territorial ? 'T' : ''}` };
};

const provisioning = (facts: LockFacts, { kind, account }: CommandOf<'CreateUser'>): Operation | null => {
  if (!PortalKind.is(kind)) return kind === 'highVolume' ? null : 'PI';
  return account != null && facts.hasChain(account, kind) ? 'P2' : 'P1';
};

/** Goes by the facts just before the command, and not by whether it is accepted or changes anything. */
// prettier-ignore
export const claimOf = (facts: LockFacts, command: Command): Claim => {
  const family = (id: string, update?: Fields): (string | null)[] =>
    [id, facts.parentOf('record', id), ...facts.secondParentsOf(id, update)];
  switch (command.type) {
    case 'CreateRole':        return onCreation(facts, 'role', 'RC', command.id, command.parent ?? null);
    case 'DeleteRole':        return onTree(facts, 'role', 'RD', command.id);
    case 'MoveRole':          return onMove(facts, 'role', 'RP', command.id, command.parent);
    case 'CreateTerritory':   return onCreation(facts, 'territory', 'TC', command.id, command.parent ?? null);
    case 'DeleteTerritory':   return onTree(facts, 'territory', 'TD', command.id);
    case 'MoveTerritory':     return onMove(facts, 'territory', 'TP', command.id, command.parent);
    case 'SaveGroup':
    case 'DeleteGroup':       return onGroup(facts, `group:${command.id}`);
    case 'SaveQueue':
    case 'DeleteQueue':       return onGroup(facts, `queue:${command.id}`);
    case 'AddMember':
    case 'RemoveMember':      return onMembers(facts, command);
    case 'CreateUser':        return on('user', command.id, provisioning(facts, command));
    case 'UpdateUser':        return on('user', command.id, command.portalLevel == null ? null : 'UR');
    case 'ChangeUserRole':    return on('user', command.id, facts.ownsPortalAccount(command.id) ? 'UO' : 'UR');
    case 'DeactivateUser':
    case 'ActivateUser':
    case 'FreezeUser':
    case 'UnfreezeUser':
    case 'SetProfile':
    case 'SetPermissions':    return on('user', command.id);
    case 'AssignPermissionSet':
    case 'UnassignPermissionSet': return on('user', command.user);
    case 'SavePermissionSet':
    case 'DeletePermissionSet': return on('permission set', command.id);
    case 'SaveRestriction':
    case 'DeleteRestriction': return on('restriction', command.id);
    case 'NoteGap':
    case 'ClearGap':          return on('gap', command.id);
    case 'NoteIds':
    case 'NoteExport':        return NOTHING;
    case 'RelateContact':
    case 'UnrelateContact':   return onRecords([command.contact, command.account]);
    case 'CreateRecord':      return onRecords([command.id, command.parent, facts.secondParentIn(command.object, command.fields)]);
    case 'ReparentRecord':    return onRecords([...family(command.id), command.parent]);
    case 'TransferRecord':    return onRecords(family(command.id), facts.isPortalAccount(command.id) ? 'AO' : null);
    case 'UpdateRecord':      return onRecords(family(command.id, command.fields));
    case 'DeleteRecord':      return onRecords(family(command.id));
    case 'ShareRecord':
    case 'UnshareRecord':
    case 'SetTeamMember':
    case 'RemoveTeamMember':  return onRecords(family(command.record));
    case 'AssignAccount':
    case 'UnassignAccount':   return onRecords([command.account]);
    case 'SaveObject':        return on('object', command.id);
    case 'SaveRule':
    case 'DeleteRule':        return on('rule', command.id);
    case 'SaveSharingSet':
    case 'DeleteSharingSet':  return on('sharing set', command.id);
    case 'Rename':
      if (command.of === 'record') return onRecords(family(command.id));
      return command.of === 'user' ? on('user', command.id) : NOTHING;
    case 'Configure':
    case 'SetRoleChildAccess':
    case 'SetTerritoryAccess':
    case 'SetTerritoryRules':
    case 'RunTerritoryRules':
    case 'DeferGroups':
    case 'DeferRules':
    case 'ResumeGroups':
    case 'ResumeRules':       return NOTHING;
  }
};

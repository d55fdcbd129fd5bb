import type { Command } from '../../../domain/commands';
import { reachable } from '../../../domain/graph';
import type { Org } from '../../../domain/org';

// Sheets say how things should end up, so the order of their tabs and rows must not matter.

interface Ordered {
  readonly value: Command;
}

const STAGES = [
  'activate',
  'role',
  'territory',
  'give a role',
  'transfer',
  // The owner of a portal account needs a role for as long as they own it.
  'take a role',
  'leave',
  'join',
  'rule',
  'deactivate',
] as const;
type Stage = (typeof STAGES)[number];

const STAGE_OF: Partial<Record<Command['type'], Stage>> = {
  ...{ ActivateUser: 'activate', DeactivateUser: 'deactivate', ChangeUserRole: 'give a role' },
  ...{ CreateRole: 'role', MoveRole: 'role', CreateTerritory: 'territory', MoveTerritory: 'territory' },
  ...{ UnassignAccount: 'leave', RemoveMember: 'leave', AssignAccount: 'join', AddMember: 'join' },
  TransferRecord: 'transfer',
};

const stageOf = (command: Command): Stage =>
  command.type === 'ChangeUserRole' && command.role === null ? 'take a role' : (STAGE_OF[command.type] ?? 'rule');

/** What a command settles, which only one row may. Undefined for joining and leaving, of which there can be many. */
export const subjectOf = (command: Command): string | undefined => {
  const stage = STAGE_OF[command.type] ?? 'rule';
  return 'id' in command ? `${stage === 'deactivate' ? 'activate' : stage}:${command.id}` : undefined;
};

/** Each comes after all that end up above it. No step then makes a cycle, unless the end has one. */
const parentsFirst = <C extends Ordered>(org: Org, kind: 'role' | 'territory', changes: readonly C[]): C[] => {
  const byId = new Map(changes.map((change) => ['id' in change.value ? change.value.id : '', change]));
  const parentOf = (id: string): string | null | undefined => {
    const thing = byId.get(id)?.value ?? org.find(kind, id);
    return thing && 'parent' in thing ? thing.parent : null;
  };
  const placed = new Set<string>();
  const unplaced = (id: string | null | undefined): string[] => (id == null || placed.has(id) ? [] : [id]);
  for (const id of byId.keys())
    for (const each of [...reachable(unplaced(id), (below) => unplaced(parentOf(below)))].reverse()) placed.add(each);
  return [...placed].flatMap((id) => byId.get(id) ?? []);
};

/**
 * A child's own row outranks its parent's `withChildren`. So it goes first, and the parent then leaves it alone, unless it
 * goes to the owner whose children the parent takes along. Afterwards that owner is not known, and it is enough that the
 * child's row has the last word.
 */
const ownRowsWinning = <C extends Ordered>(org: Org, changes: readonly C[], isAfterwards: boolean): C[] => {
  const takers = new Set(
    changes.flatMap(({ value }) => (value.type === 'TransferRecord' && value.withChildren ? value.id : [])),
  );
  const parentOf = (id: string): string | null => org.record(id)?.parent ?? null;
  const rankOf = ({ value }: C): number => {
    const parent = takers.size > 0 && value.type === 'TransferRecord' ? parentOf(value.id) : null;
    if (parent === null || !takers.has(parent) || value.type !== 'TransferRecord') return 0;
    const depth = reachable([parent], (id) => [parentOf(id) ?? []].flat()).size;
    return isAfterwards || org.record(parent)?.owner === value.owner ? depth : -depth;
  };
  return changes
    .map((change) => ({ change, rank: rankOf(change) }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ change }) => change);
};

/** An order in which each command finds what it needs. */
export const inWorkableOrder = <C extends Ordered>(org: Org, changes: readonly C[], isAfterwards: boolean): C[] =>
  STAGES.flatMap((stage) => {
    const own = changes.filter(({ value }) => stageOf(value) === stage);
    if (stage === 'role' || stage === 'territory') return parentsFirst(org, stage, own);
    return stage === 'transfer' ? ownRowsWinning(org, own, isAfterwards) : own;
  });

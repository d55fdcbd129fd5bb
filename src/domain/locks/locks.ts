import type { Settings } from '../model';
import type { Claim } from './claim';
import { type Operation, OPERATIONS, runTogether, treeOf } from './matrix';

export type LockingMode = Settings['locking'];

/**
 * A claim as keys, so that a clash among many commands is found by looking up and not by comparing pairs: two commands
 * clash when one holds a key that the other excludes. That is so in both directions or in neither.
 */
export interface Locks {
  readonly holds: readonly string[];
  readonly excludes: readonly string[];
}

const GROUP_TABLES = 'groups';

const RIVALS = new Map(OPERATIONS.map((one) => [one, OPERATIONS.filter((other) => !runTogether(one, other))]));

export const locksOf = ({ operation, tops, things }: Claim, mode: LockingMode): Locks => {
  if (operation === null) return { holds: things, excludes: things };
  if (mode === 'table') return { holds: [...things, GROUP_TABLES], excludes: [...things, GROUP_TABLES] };
  const inHierarchies = (each: Operation): string[] => tops.map((top) => `${each} under ${top}`);
  const tree = treeOf(operation);
  const rivals = (RIVALS.get(operation) ?? []).flatMap((rival) =>
    tree && tree === treeOf(rival) ? inHierarchies(rival) : rival,
  );
  return { holds: [...things, operation, ...inHierarchies(operation)], excludes: [...things, ...rivals] };
};

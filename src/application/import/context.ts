import type { Command } from '../../domain/commands';
import type { Org } from '../../domain/org';
import { type Changes, type Removal, STAYS } from './changes';
import type { ExportedOrg, Kind, Thing } from './exported-org';
import { HARMLESS } from './findings';
import type { Census } from './known';
import type { Placeholders } from './placeholders';

/** What each step of an import works with. */
export interface ImportContext {
  readonly exported: ExportedOrg;
  /** The store as the import found it. Only what was there can be missing. */
  readonly before: Org;
  readonly changes: Changes;
  readonly placeholders: Placeholders;
  readonly census: Census;
}

/** Removes those of the `stored` things that are missing, if the export has a file of their kind. */
export function removeMissing(
  { changes }: ImportContext,
  name: string,
  { file, things, skipped, deleted }: Kind<Thing>,
  stored: readonly { id: string }[],
  remove: (id: string) => Command,
): void {
  if (file === undefined) return;
  const removals = stored
    .filter(({ id }) => !things.has(id) && !skipped?.has(id) && (deleted?.has(id) ?? true))
    .map(({ id }): Removal => ({ id, command: remove(id) }));
  changes.remove(file, name, stored.length, removals);
}

/**
 * As `removeMissing`, for what can be a placeholder. One that the files still name stays even if nothing uses it, as when
 * its rule was refused: the next import would only create it again.
 */
export function removeUnnamed(
  context: ImportContext,
  kind: 'role' | 'group' | 'queue' | 'territory',
  exported: Kind<Thing>,
  stored: readonly { id: string }[],
  type: 'DeleteRole' | 'DeleteGroup' | 'DeleteQueue' | 'DeleteTerritory',
): void {
  const { file, things, deleted } = exported;
  if (file === undefined) return;
  const named = stored
    .map(({ id }) => id)
    .filter((id) => !things.has(id) && (deleted?.has(id) ?? true) && context.placeholders.isNamed(`${kind}:${id}`));
  for (const id of named) context.changes.findings.warn(file, id, `${STAYS}: other files name it`, HARMLESS);
  const plural = kind === 'territory' ? 'territories' : `${kind}s`;
  removeMissing(context, plural, { ...exported, skipped: new Set(named) }, stored, (id) => ({ type, id }));
}

/** Parents before their children. It does not recurse, as a tree can be thousands deep, and it survives a cycle. */
export function topDown<T extends { id: string }>(nodes: Iterable<T>, parentOf: (id: string) => string | null): T[] {
  const depths = new Map<string, number>();
  const list = [...nodes];
  for (const node of list) {
    const path = new Set<string>();
    let id: string | null = node.id;
    for (; id !== null && !depths.has(id) && !path.has(id); id = parentOf(id)) path.add(id);
    let depth = depths.get(id ?? '') ?? 0;
    for (const passed of [...path].reverse()) depths.set(passed, ++depth);
  }
  return list.sort((a, b) => (depths.get(a.id) ?? 0) - (depths.get(b.id) ?? 0));
}

import * as t from 'io-ts';
import type { CommandOf } from '../../domain/commands';
import { ACCOUNT_CHILDREN, type ChildAccess } from '../../domain/level';
import type { Mapping, PermissionSet, Rule, SharingObject } from '../../domain/model';
import type { Abilities } from '../../domain/permissions/abilities';
import type { Restriction } from '../../domain/restrictions/restriction';
import type { ExportedGroup, ExportedObject, ExportedRule, ExportedTerritory, Thing, TreeNode } from './exported-org';

// A pull request's thing, merged with the store's: each property in which the project differs from its base is the
// project's, and every other is the store's. So what has drifted in the org is not taken for part of the change.

export type Merge<S, T> = (stored: S, base: T, project: T) => T;

const inKeyOrder = (_: string, value: unknown): unknown =>
  t.UnknownRecord.is(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value;

const keyOf = (data: unknown): string => JSON.stringify(data, inKeyOrder);

/** Whether two pieces of plain data are alike. */
export const same = (a: unknown, b: unknown): boolean => a === b || keyOf(a) === keyOf(b);

const pick = <T>(stored: T, base: T, project: T): T => (same(base, project) ? stored : project);

/** For a property that an import leaves as it is when it is undefined. */
const ifChanged = <T>(base: T, project: T): T | undefined => pick(undefined, base, project);

export function mergeList<T>(stored: readonly T[], base: readonly T[], project: readonly T[]): T[] {
  const byKey = (list: readonly T[]): Map<string, T> => new Map(list.map((item) => [keyOf(item), item]));
  const [merged, had, has] = [byKey(stored), byKey(base), byKey(project)];
  for (const key of had.keys()) if (!has.has(key)) merged.delete(key);
  for (const [key, item] of has) if (!had.has(key)) merged.set(key, item);
  return [...merged.values()];
}

function mergeChildAccess(stored: ChildAccess, base?: ChildAccess | null, project?: ChildAccess | null): ChildAccess {
  const changed = ACCOUNT_CHILDREN.filter((child) => (base?.[child] ?? 'None') !== (project?.[child] ?? 'None'));
  return { ...stored, ...Object.fromEntries(changed.map((child) => [child, project?.[child] ?? 'None'])) };
}

function mergeAbilities(...sides: [Abilities, Abilities, Abilities]): Abilities {
  const [stored, base, project] = sides.map((side) => new Map(Object.entries(side)));
  const objects = new Set(sides.flatMap((side) => Object.keys(side)));
  return Object.fromEntries(
    [...objects].map((id) => [id, mergeList(stored?.get(id) ?? [], base?.get(id) ?? [], project?.get(id) ?? [])]),
  );
}

export const mergeObject: Merge<SharingObject, ExportedObject> = (stored, base, project) => ({
  ...project,
  default: pick(stored.default, base.default, project.default),
  externalDefault: pick(stored.externalDefault, base.externalDefault, project.externalDefault),
  editWithRead: ifChanged(base.editWithRead, project.editWithRead),
  secondParent: ifChanged(base.secondParent, project.secondParent),
});

export const mergeRole = <T extends TreeNode>(_: unknown, base: T, project: T): T => ({
  ...project,
  name: ifChanged(base.name, project.name),
  parent: ifChanged(base.parent, project.parent),
  childAccess: mergeChildAccess({}, base.childAccess, project.childAccess),
});

export const mergeTerritory: Merge<unknown, ExportedTerritory> = (stored, base, project) => ({
  ...mergeRole(stored, base, project),
  level: ifChanged(base.level, project.level),
  rules: ifChanged(base.rules, project.rules),
});

export const mergeGroup: Merge<unknown, ExportedGroup> = (_, base, project) => ({
  ...project,
  name: ifChanged(base.name, project.name),
  includeBosses: ifChanged(base.includeBosses, project.includeBosses),
});

export const mergeRule: Merge<Rule, ExportedRule> = (stored, { command: base }, { command: project, ...thing }) => {
  type Save = CommandOf<'SaveRule'>;
  const recordsOf = ({ type, id, object, to, level, childAccess, ...records }: Save): Partial<Save> => records;
  const { id, object, ownedBy, assignedTo, condition } = stored;
  const command: Save = {
    ...pick<Partial<Save>>({ ownedBy, assignedTo, ...condition }, recordsOf(base), recordsOf(project)),
    ...{ type: 'SaveRule', id, object },
    to: pick(stored.to, base.to, project.to),
    level: pick(stored.level, base.level, project.level),
    childAccess: mergeChildAccess(stored.childAccess, base.childAccess, project.childAccess),
  };
  return { ...thing, command };
};

export const mergeRestriction: Merge<Restriction, Restriction & Thing> = (stored, base, project) => ({
  ...project,
  when: pick(stored.when, base.when, project.when),
  keep: stored.object === project.object ? pick(stored.keep, base.keep, project.keep) : project.keep,
});

type Mapped = { readonly mappings: readonly Mapping[] };
export const mergeSharingSet: Merge<Mapped, Mapped & Thing> = (stored, base, project) => ({
  ...project,
  mappings: mergeList(stored.mappings, base.mappings, project.mappings),
});

export const mergePermissionSet: Merge<PermissionSet, PermissionSet & Thing> = (stored, base, project) =>
  // The store can have a group as the sum of its members, from which no member can be taken.
  stored.includes.length === 0 && base.includes.length > 0
    ? project
    : {
        ...project,
        name: pick(stored.name, base.name, project.name),
        objects: mergeAbilities(stored.objects, base.objects, project.objects),
        mutes: mergeAbilities(stored.mutes, base.mutes, project.mutes),
        custom: mergeList(stored.custom, base.custom, project.custom),
        includes: mergeList(stored.includes, base.includes, project.includes),
      };

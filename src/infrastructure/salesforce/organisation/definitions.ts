import type { Kind, Thing, TreeNode } from '../../../application/import/exported-org';
import { HARMLESS } from '../../../application/import/findings';
import { ACCOUNT_CHILDREN, type AccountChild } from '../../../domain/level';
import type { RowKey } from '../../../domain/org';
import { entry } from '../names';
import type { Reading } from '../reading';
import { isTable } from '../sources/export-files';
import type { SheetRow } from '../sources/sheet';
import type { Directory } from './directory';
import { type Claims, warnIfAtOdds, warnOfMissingRow } from './disagreements';

/** What one metadata file or one row says of a role, group, queue or territory. */
export interface Definition<T extends Thing> {
  readonly rank: number;
  readonly thing: T;
  /** What it states that bears on access, without the defaults that the thing is given. */
  readonly says: Claims['says'];
}

type Named = Thing & { readonly name?: string | undefined };

/** Later wins, but a row says nothing of a column that its file lacks. */
export function kindOf<T extends Thing>(
  { findings, options }: Reading,
  definitions: readonly Definition<T>[],
  file: string | undefined,
  merge: (earlier: T, later: T) => T,
): Kind<T> {
  const things = new Map<string, T>();
  const [inFiles, inRows] = [new Map<string, Claims>(), new Map<string, Claims>()];
  for (const { thing, rank, says } of definitions.toSorted((a, b) => a.rank - b.rank)) {
    (isTable(rank) ? inRows : inFiles).set(thing.id, { file: thing.file, rank, says });
    const earlier = things.get(thing.id);
    things.set(thing.id, earlier === undefined ? thing : merge(earlier, thing));
  }
  for (const [id, metadata] of inFiles) {
    const row = inRows.get(id);
    if (row !== undefined) warnIfAtOdds(findings, id, metadata, row);
    else if (file !== undefined && options.partial !== true) warnOfMissingRow(findings, id, metadata.file, file);
  }
  return { file: file ?? definitions.at(-1)?.thing.file, things };
}

/** A level on an account's children counts only where `states` finds it, as Salesforce leaves out those that don't apply. */
export const claimsOfNode = (
  { parent, childAccess }: TreeNode,
  states: (child: AccountChild) => string | undefined,
): Claims['says'] => ({
  parent,
  ...Object.fromEntries(
    ACCOUNT_CHILDREN.map((child) => [`${child} access`, states(child) ? childAccess[child] : undefined]),
  ),
});

export const mergeNodes = <T extends TreeNode>(earlier: T, later: T): T => ({
  ...later,
  name: later.name ?? earlier.name,
  parent: later.parent === undefined ? earlier.parent : later.parent,
  childAccess: { ...earlier.childAccess, ...later.childAccess },
});

/** A row's parent in the model. One that no row defines is skipped. */
export function parentIn(
  { findings }: Reading,
  row: SheetRow,
  column: string,
  ids: ReadonlyMap<string, string>,
): string | null | undefined {
  const link = row.link(column);
  if (link === undefined || link === null) return link;
  if (!ids.has(link)) findings.skip(row.file, ids.get(row.id()) ?? row.id(), `its parent "${link}" is not in the file`);
  return ids.get(link);
}

/**
 * The model's id for each row, by its Salesforce Id. Weekly exports have no DeveloperName, and a thing must keep its id
 * from week to week even when a namesake appears. So the oldest Id has the first claim, and an id once given is reused.
 */
export function identify(
  { known, findings }: Reading,
  directory: Directory,
  kind: 'role' | 'group' | 'queue' | 'territory',
  rows: readonly SheetRow[],
  metadata: readonly Definition<Named>[],
): Map<string, string> {
  const ids = new Map<string, string>();
  const nameless: SheetRow[] = [];
  for (const row of rows) {
    const id = row.text('DeveloperName');
    if (id === undefined) nameless.push(row);
    else ids.set(row.id(), id);
  }
  const taken = new Set(ids.values());
  const inFiles = new Set(metadata.map(({ thing }) => thing.id));
  const madeUp = (id: string): RowKey => ({ table: 'MadeUpName', of: `${kind}:${id}` });
  for (const id of [...taken, ...inFiles]) directory.ids.forget(madeUp(id));
  const names = new Map([...known.names(kind), ...metadata.map(({ thing }) => [thing.id, thing.name] as const)]);
  const byName = new Map<string | undefined, string[]>();
  for (const [id, name] of names) entry(byName, name, () => []).push(id);

  const longForm = (row: SheetRow): string => `${slug(row.text('Name') ?? kind)}_${row.id()}`;
  for (const row of nameless) if (names.has(longForm(row))) taken.add(longForm(row));
  for (const row of nameless.sort((a, b) => (a.id() < b.id() ? -1 : 1))) {
    const name = row.text('Name') ?? kind;
    const [only, another] = (byName.get(name) ?? []).filter((id) => !taken.has(id));
    const plain = slug(name);
    const clashes = taken.has(plain) || inFiles.has(plain) || (names.get(plain) ?? name) !== name;
    const found = names.has(longForm(row)) ? longForm(row) : another === undefined ? only : undefined;
    const id = found ?? (clashes ? longForm(row) : plain);
    if (found === undefined) {
      findings.warn(row.file, id, `the ${kind} has no DeveloperName, so its id is made from its Name`, HARMLESS);
      directory.keepId(madeUp(id), row);
    }
    taken.add(id);
    ids.set(row.id(), id);
  }
  return ids;
}

const slug = (name: string): string => name.replace(/[^\p{L}\p{N}]+/gu, '_');

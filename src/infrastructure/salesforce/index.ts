// `sharelog/salesforce`. Whatever is exported here keeps working in every later release.

import * as t from 'io-ts';
import { Callback, decodeOrThrow, optionsOf } from '../../application/arguments';
import type { Unknown } from '../../application/answers';
import { readAhead } from '../../application/commits/read-ahead';
import { sourcesOf } from '../../application/commits/sources';
import type { ImportReport } from '../../application/import/import';
import { reconcile, type Reconciliation } from '../../application/import/reconcile/reconcile';
import { AsOf } from '../../application/questions';
import { Flag, oneOf } from '../../domain/codecs/primitives';
import type { Command } from '../../domain/commands';
import { type ChangeList, changesIn, engineOf, textOf, valid } from '../library/arguments';
import { type Plan, PLANNING, planOf, type PlanOptions, type Sharelog } from '../library/sharelog';
import { type ImportOptions, importPaths } from './import-paths';
import { type ProjectOptions, readDeployment } from './project/read-project';
import { pull, type PullOptions, type PullResult } from './pull/pull';
import { readEvidence } from './read-evidence';
import type { ReadOptions } from './reading';
import { withPaths } from './sources/paths';

export { PullFailed, QueryError, StoreError } from '../../application/errors';
export { UnreadableFile } from '../files/input-file';
export type { Finding } from '../../application/import/findings';
export type { Mismatch } from '../../application/import/reconcile/evidence';
export type { ImportProgress } from './reading';
export type { ImportOptions, ImportReport, PullOptions, PullResult, Reconciliation, Unknown };

export interface ReconcileOptions extends AsOf, Pick<ReadOptions, 'territoryModel' | 'encoding' | 'onProgress'> {}

export interface PlanProjectOptions extends PlanOptions, ProjectOptions {
  /** Changes that follow the deployment, such as the assignments of a new permission set. */
  readonly changes?: ChangeList | undefined;
}

/** A plan, with the commands that the deployment comes to. Its `unknown` is that of the summary, but never missing. */
export type ProjectPlan = Plan & {
  readonly commands: readonly Command[];
  readonly unknown: readonly Unknown[];
  readonly warnings: readonly string[];
};

const Paths = t.readonlyArray(t.string, 'a list of paths');
const Objects = t.readonlyArray(t.string, 'a list of objects');
const READING = { territoryModel: t.string, encoding: t.string, onProgress: Callback };
const Reconciling = optionsOf<ReconcileOptions>({ ...READING, ...AsOf.props });
const Importing = optionsOf<ImportOptions>({
  ...READING,
  ...{ at: t.string, actor: t.string, reason: t.string, dryRun: Flag, strict: Flag, allowDeletions: Flag },
  ...{ history: Flag, attest: Flag, partial: t.union([Flag, Objects], 'true, false or a list of objects') },
  hierarchyOff: Objects,
  ...{ usedFields: Flag, dateOrder: oneOf({ dmy: null, mdy: null }), decimalMark: oneOf({ '.': null, ',': null }) },
});
const Planning = optionsOf<Omit<PlanProjectOptions, 'changes'> & { changes?: unknown }>({
  ...PLANNING,
  base: t.string,
  territoryModel: t.string,
  changes: t.unknown,
});
const Pulling = optionsOf<PullOptions>({
  ...{ targetOrg: t.string, out: t.string, sf: t.string, whole: Flag, dryRun: Flag, onCommand: Callback },
  ...{ objects: Objects, fields: t.readonlyArray(t.string, 'a list of fields'), hierarchyOff: Objects },
  ...{ actor: t.string, reason: t.string, allowDeletions: Flag, territoryModel: t.string, onProgress: Callback },
});

/**
 * Records how a Salesforce export differs from the store, as one commit, or with `history` as several. A path is a project, a folder, a zip or a file,
 * and later ones win. A refusal is a result; input that can't be read throws an `UnreadableFile`.
 */
export async function importSalesforce(
  sharelog: Sharelog,
  paths: readonly string[],
  options: ImportOptions = {},
): Promise<ImportReport> {
  const engine = engineOf(sharelog);
  valid(Importing, options);
  return importPaths(engine, decodeOrThrow(Paths, paths, 'the paths'), options);
}

/**
 * Exports an org with the user's own Salesforce CLI, and imports that with `history` and `attest`. A command that fails,
 * or an answer that is cut off, throws a `PullFailed`, and nothing is imported.
 */
export async function pullSalesforce(sharelog: Sharelog, options: PullOptions): Promise<PullResult> {
  const engine = engineOf(sharelog);
  valid(Pulling, options);
  decodeOrThrow(t.string, options.targetOrg, 'targetOrg');
  return pull(engine, options, process.env);
}

/** Compares the store with Salesforce's share tables and UserRecordAccess. Writes nothing. */
export async function reconcileSalesforce(
  sharelog: Sharelog,
  paths: readonly string[],
  options: ReconcileOptions = {},
): Promise<Reconciliation> {
  const engine = engineOf(sharelog);
  valid(Reconciling, options);
  return withPaths(decodeOrThrow(Paths, paths, 'the paths'), (open) =>
    reconcile(engine, (known) => readEvidence(open, options, known), options),
  );
}

/**
 * What deploying a project's metadata would do to access, or with `base`, what its differences from that would. Writes
 * nothing. Input that can't be read throws an `UnreadableFile`.
 */
export async function planProject(
  sharelog: Sharelog,
  project: string,
  options: PlanProjectOptions = {},
): Promise<ProjectPlan> {
  const engine = engineOf(sharelog);
  valid(Planning, options);
  const { changes = [], at = engine.position } = options;
  const others = sourcesOf(await readAhead(changesIn(changes)));
  const deployment = await readDeployment(engine, textOf(project, 'the project'), { ...options, at });
  const plan = await planOf(engine, [deployment, ...others], { ...options, at });
  const { commands, unknown, warnings } = deployment;
  return { ...plan, commands, warnings, unknown: plan.error ? unknown : (plan.summary.unknown ?? []) };
}

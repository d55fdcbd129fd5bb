import type { Command } from 'commander';
import type { Unknown } from '../../../application/answers';
import { QueryError } from '../../../application/errors';
import type { Deployment } from '../../../application/import/deployment';
import type { Engine } from '../../../application/log/engine';
import { type ProjectOptions, readDeployment } from '../../salesforce/project/read-project';
import type { Terminal } from '../output/terminal';
import { territoryModelOption } from './reading';

// A deployment, for the commands that take one beside their files.

export interface ProjectFlags extends ProjectOptions {
  readonly project?: string;
}

export const withProjectFlags = (command: Command): Command =>
  command
    .option('--project <folder>', "start with the deployment of this Salesforce project's metadata")
    .option('--base <folder>', 'count only what differs from this version of the project, deletions included')
    .addOption(territoryModelOption("the store's"));

/** An empty path is what an unset variable leaves, and would mean the current folder. */
export function checkProjectFlags(files: readonly string[], { project, base, territoryModel }: ProjectFlags): void {
  const refuse = (why: string): never => {
    throw new QueryError('invalid', why);
  };
  if (project === '' || base === '') refuse(`--${project === '' ? 'project' : 'base'} needs a folder`);
  if (project !== undefined) return;
  if ((base ?? territoryModel) !== undefined)
    refuse(`--${base === undefined ? 'territory-model' : 'base'} needs --project`);
  if (files.length === 0) refuse('give a change file, a spreadsheet or --project');
}

/** The one that the flags ask for, or none. */
export async function deploymentsIn(terminal: Terminal, engine: Engine, flags: ProjectFlags): Promise<Deployment[]> {
  if (flags.project === undefined) return [];
  const deployment = await readDeployment(engine, flags.project, flags);
  for (const warning of deployment.warnings) terminal.warn(warning);
  return [deployment];
}

export function warnOfUnknown(terminal: Terminal, unknown: readonly Unknown[]): void {
  for (const { subject, why } of unknown) terminal.warn(`unknown: ${subject}: ${why}`);
}

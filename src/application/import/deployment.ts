import { Command } from '../../domain/commands';
import { fieldReader } from '../../domain/criteria/matching';
import type { Org } from '../../domain/org';
import { territoryMatcher } from '../../domain/territories/territory-rules';
import type { Unknown } from '../answers';
import type { ChangeSource } from '../commits/sources';
import { write } from '../commits/write';
import { QueryError } from '../errors';
import { someOf } from '../figures';
import type { Engine } from '../log/engine';
import { inSandbox } from '../planning/sandbox';
import { nameOf, subjectOf } from '../planning/subjects';
import type { AsOf } from '../questions';
import { Changes } from './changes';
import type { ImportContext } from './context';
import { Delta, type Projects } from './delta';
import { Findings } from './findings';
import { removeGroups, saveGroups, saveMembers } from './groups';
import { removeRoles, removeTerritories, saveRoles, saveTerritories } from './hierarchies';
import { Census, Known } from './known';
import { removeSets, saveSets } from './permissions';
import { Placeholders } from './placeholders';
import { checkRestrictions, saveRestrictions } from './restrictions';
import { removeSharingSets, saveObjects, saveRules, saveSharingSets } from './setup';
import { same } from './three-way';

/** The port through which a project, and its base, are read. */
export type ProjectReader = (known: Known) => Promise<Projects>;

/** The commands that deploying a project comes to, as changes that a plan takes like those of any file. */
export interface Deployment extends ChangeSource {
  readonly commands: readonly Command[];
  readonly unknown: readonly Unknown[];
  /** What a reviewer should know, though it is no effect of the change. */
  readonly warnings: readonly string[];
}

/** Accounts follow the rules that change, and only those: the store's own rules may not have been run for a while. */
function reassignAccounts({ before, changes }: ImportContext): void {
  const { org } = changes;
  const shapeOf = (at: Org): unknown => at.all('territory').map(({ id, parent, rules }) => [id, parent, rules]);
  if (same(shapeOf(before), shapeOf(org))) return;
  const [matched, matches] = [territoryMatcher(before), territoryMatcher(org)];
  const commands: Command[] = [];
  for (const { id: account, owner } of org.records('Account')) {
    const read = fieldReader(org.fieldsOf(account), owner);
    const [was, is] = [[...matched(read)], [...matches(read)]];
    for (const territory of is)
      if (!was.includes(territory)) commands.push({ type: 'AssignAccount', account, territory });
    for (const territory of was)
      if (!is.includes(territory) && org.territory(territory))
        commands.push({ type: 'UnassignAccount', account, territory });
  }
  for (const command of commands) changes.attempt(command);
}

/** The steps of an import that metadata drives, in the import's order. */
function deploy(before: Org, changes: Changes, delta: Delta): void {
  const { exported } = delta;
  const [placeholders, census] = [new Placeholders(changes, exported), new Census(before, changes)];
  const context = { before, changes, exported, placeholders, census };
  saveObjects(context);
  changes.attempt({ type: 'Configure', portalCaseAccess: exported.portalCaseAccess });
  saveRoles(context);
  saveGroups(context);
  saveSharingSets(context);
  for (const [id, sharingSet] of delta.sharingSetUsers)
    changes.run({ file: '', id }, { type: 'UpdateUser', id, sharingSet });
  saveTerritories(context);
  saveMembers(context);
  saveRules(context);
  saveRestrictions(context);
  saveSets(context);
  removeSets(context);
  removeSharingSets(context);
  removeGroups(context);
  removeTerritories(context);
  removeRoles(context);
  reassignAccounts(context);
  checkRestrictions(context);
}

/** Decides a deployment's commands, and takes them back. */
const rehearse = (sandbox: Engine, delta: Delta): Promise<Pick<Deployment, 'commands' | 'unknown'>> =>
  inSandbox(sandbox, undefined, async (inner) => {
    const [before, findings] = [inner.kernel.view(inner.position).org, new Findings()];
    let commands: Command[] = [];
    const { error } = await write(inner, {
      about: {},
      script: (draft) => {
        deploy(before, new Changes(draft, findings), delta);
        commands = [...draft.commands.values()].filter(Command.is);
        return Promise.resolve(undefined);
      },
    });
    if (error) throw new QueryError('invalid', `the deployment can't be planned: ${error.message}`);
    return { commands, unknown: delta.unknownAfter(commands, findings) };
  });

/** What deploying a project would ask of the store as of a point. Writes nothing. */
export const deploymentOf = (engine: Engine, name: string, read: ProjectReader, { at }: AsOf): Promise<Deployment> =>
  inSandbox(engine, at, async (sandbox) => {
    const known = new Known(sandbox.kernel.view(sandbox.position).org);
    const projects = await read(known);
    const { commands, unknown } = await rehearse(sandbox, new Delta(known, projects));
    const warnings = [...projects.warnings];
    if (projects.base !== undefined) {
      const base = new Delta(known, { project: projects.base, deletions: [], unknown: [], warnings: [] });
      const subjects = (await rehearse(sandbox, base)).commands.map(subjectOf);
      const drifted = [...new Set(subjects.flatMap((it) => (it.kind === 'record' ? [] : nameOf(it))))];
      if (drifted.length > 0)
        warnings.push(
          `drift is not counted, though deploying a file undoes it. The store differs from the base in ${someOf(drifted)}`,
        );
    }
    return { name, commands, unknown, warnings, read: () => commands.map((value, at) => ({ line: at + 1, value })) };
  });

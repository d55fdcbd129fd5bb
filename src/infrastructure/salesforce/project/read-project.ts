import { realpath } from 'node:fs/promises';
import type { Unknown } from '../../../application/answers';
import type { Deletion, DeployedKind, Projects } from '../../../application/import/delta';
import { type Deployment, deploymentOf } from '../../../application/import/deployment';
import { isCustom, type Known } from '../../../application/import/known';
import type { Engine } from '../../../application/log/engine';
import type { AsOf } from '../../../application/questions';
import { UnreadableFile } from '../../files/input-file';
import { readXml } from '../../files/xml';
import { glossary, oneOf } from '../names';
import type { ReadOptions } from '../reading';
import { type OpenPath, withPaths } from '../sources/paths';
import { profileNamed, type ReadMetadata, readMetadata } from './read-metadata';
import { isUsedField, unmodelledChanges } from './unmodelled';

export interface ProjectOptions extends AsOf, Pick<ReadOptions, 'territoryModel'> {
  /** The project as it was before the change. Only what differs from it then counts. */
  readonly base?: string | undefined;
}

const DESTRUCTIVE = /\/destructiveChanges[^/]*\.xml$/i;
const MANIFEST = /\/(sfdx-project\.json|package\.xml)$/i;

const kindOfType = glossary<DeployedKind>({
  ...{ CustomObject: 'object', Role: 'role', Group: 'group', Queue: 'queue', Territory2: 'territory' },
  ...{ SharingOwnerRule: 'rule', SharingCriteriaRule: 'rule', SharingGuestRule: 'rule', SharingTerritoryRule: 'rule' },
  ...{ PermissionSet: 'permission set', PermissionSetGroup: 'permission set', Profile: 'permission set' },
  ...{ SharingSet: 'sharing set', RestrictionRule: 'restriction' },
});
const BEARS_ON_ACCESS =
  /Shar(e|ing)|^Territory|^(MutingPermissionSet|CustomPermission|DelegateGroup|ParticipantRole|UserAccessPolicy)$/i;

/** A member of a destructiveChanges.xml. */
interface Destroyed {
  readonly type: string;
  readonly member: string;
  readonly file: string;
}

async function destroyedIn(path: OpenPath | undefined): Promise<Destroyed[]> {
  const destroyed: Destroyed[] = [];
  for (const { file } of (await path?.find((place) => DESTRUCTIVE.test(place))) ?? []) {
    const root = await readXml(file);
    if (root === undefined) throw new UnreadableFile(file.path, 'the file is empty');
    if (root.name !== 'Package')
      throw new UnreadableFile(file.path, `a manifest can't have the root element "${root.name}"`);
    for (const types of root.all('types')) {
      const type = types.text('name');
      if (type === undefined) throw new UnreadableFile(file.path, 'one of its types has no name');
      for (const { content: member } of types.all('members')) destroyed.push({ type, member, file: file.path });
    }
  }
  return destroyed;
}

/** The store does not keep which field of a detail leads to its master, so only a file can rule one out. */
function mayBeMaster(known: Known, reads: readonly ReadMetadata[], object: string, field: string): boolean {
  const id = oneOf([...known.objects.keys()], object);
  if (id === undefined || !isCustom(id) || !known.objects.get(id)?.controlledByParent) return false;
  const types = reads.flatMap(({ schema }) => schema.typeOf(id, schema.field(id, field)) ?? []);
  return types.length === 0
    ? reads.every(({ schema }) => schema.parentFields(id).length === 0)
    : types.includes('MasterDetail');
}

/** What a member deletes in the model, or that its effect is unknown, or nothing if it has none on access. */
function meaningOf(
  known: Known,
  reads: readonly ReadMetadata[],
  { type, member, file }: Destroyed,
): (Deletion | Unknown)[] {
  const [kind, [whole = '', part = '']] = [kindOfType(type), member.split('.')];
  if (kind !== undefined && !member.includes('*')) {
    const name = kind === 'territory' ? part || whole : member;
    const ids = known.org.all(kind).map(({ id }) => id);
    const suffix = oneOf(['Profile'], type) ? undefined : /(Group|Criteria|Guest|Territory)(Rule)?$/i.exec(type)?.[1];
    const namesake = suffix && oneOf(ids, `${name}.${suffix}`);
    const id = oneOf(['Profile'], type) ? profileNamed(known, name) : (namesake ?? oneOf(ids, name));
    return [{ kind, id: id ?? name, file }];
  }
  const field = oneOf(['RecordType'], type) ? 'RecordTypeId' : oneOf(['CustomField'], type) && part;
  const bears = field
    ? isUsedField(known, whole, field) || (field === part && mayBeMaster(known, reads, whole, field))
    : kind !== undefined || BEARS_ON_ACCESS.test(type);
  return bears ? [{ subject: `${type} ${member}`, file, why: "it is deleted, and that can't be planned" }] : [];
}

async function readProjects(paths: readonly OpenPath[], known: Known, model: string | undefined): Promise<Projects> {
  const [path, basePath] = paths;
  if (path === undefined) throw new TypeError('there is no project');
  // A folder compared with itself would pass any gate.
  if (basePath && (await realpath(path.path)) === (await realpath(basePath.path)))
    throw new UnreadableFile(basePath.path, 'the base is the project itself');
  for (const it of paths) {
    const manifests = await it.find((place) => MANIFEST.test(place) || DESTRUCTIVE.test(place));
    if (it.metadata.length + manifests.length === 0)
      throw new UnreadableFile(
        it.path,
        'it has no sfdx-project.json, no manifest, and no metadata that bears on sharing',
      );
  }
  const base = basePath && (await readMetadata(basePath, known, model));
  const project = await readMetadata(path, known, model, base);

  const earlier = new Set((await destroyedIn(basePath)).map(({ type, member }) => `${type} ${member}`));
  const destroyed = (await destroyedIn(path)).filter(({ type, member }) => !earlier.has(`${type} ${member}`));
  const meanings = destroyed.flatMap((it) => meaningOf(known, [project, base ?? []].flat(), it));
  const inactive = project.inactive.filter(({ id }) => base === undefined && known.org.find('restriction', id));

  // No file's name says which standard profile it is for, so only a custom one that the change adds is surely new.
  const strangers = [...project.profiles].filter(
    ([id, files]) =>
      !known.org.find('permission set', id) &&
      (base === undefined || (!base.profiles.has(id) && !files.some(({ root }) => root.flag('custom')))),
  );
  return {
    project: project.metadata,
    base: base?.metadata,
    deletions: [
      ...meanings.filter((it) => 'kind' in it),
      ...inactive.map((thing): Deletion => ({ kind: 'restriction', ...thing })),
    ],
    unknown: [
      ...(await unmodelledChanges(known, project, base)),
      ...meanings.filter((it) => 'why' in it),
      ...strangers.flatMap(([id, files]) =>
        files.map(({ file }) => ({
          subject: `permission set ${id}`,
          file,
          why: 'the store has no profile of that name',
        })),
      ),
    ],
    warnings: [
      ...path.findings.warnings.map(({ file, item, why }) => `${file}: ${item}: ${why}`),
      ...(path.tables.length > 0
        ? [`${path.path}: its CSV files are not read, as a deployment has only metadata`]
        : []),
    ],
  };
}

/** Reads a project, a folder of metadata or a zip as the changes that deploying it would make. */
export const readDeployment = (engine: Engine, project: string, options: ProjectOptions): Promise<Deployment> =>
  withPaths([project, options.base ?? []].flat(), (paths) =>
    deploymentOf(engine, project, (known) => readProjects(paths, known, options.territoryModel), options),
  );

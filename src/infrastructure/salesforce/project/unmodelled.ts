import { createHash } from 'node:crypto';
import { posix } from 'node:path';
import type { Unknown } from '../../../application/answers';
import { someOf } from '../../../application/figures';
import type { Doubt } from '../../../application/import/findings';
import { hasRecords, type Known } from '../../../application/import/known';
import { diskFile, type InputFile } from '../../files/input-file';
import { readXml, type XmlElement } from '../../files/xml';
import { oneOf } from '../names';
import { enabledIn, ON_ALL } from '../organisation/permission-sets';
import { modelOf } from '../organisation/territory-models';
import type { MetadataFile } from '../sources/export-files';
import { METADATA, type MetadataKind } from '../sources/file-kinds';
import type { ReadMetadata } from './read-metadata';

// What differs between a project and its base, and that the readers pass over or can't read. Without a base there is
// no telling what the org has, so all of it counts.

/** Elements that say nothing of who sees a record. */
const COSMETIC =
  /^(label|masterLabel|description|fieldPermissions|tabSettings|layoutAssignments|\w+(Accesses|Visibilities))$/;

/** The same for elements that differ only in layout, order or wording. The order of criteria numbers them. */
function textOf({ name, children, content }: XmlElement): string {
  const parts = children.filter((child) => !COSMETIC.test(child.name));
  const texts = parts.map(
    (child, at) =>
      (child.name.endsWith('Items') ? String(at - parts.findIndex((it) => it.name === child.name)) : '') +
      textOf(child),
  );
  return JSON.stringify([name, children.length === 0 ? content : texts.sort()]);
}

/** A thing's definition, or a part of it, whichever files hold it. */
interface Component {
  readonly subject: string;
  readonly file: string;
  /** What a reader's finding about it may call it. */
  readonly names: readonly string[];
  readonly text: string;
  /** Why a change to it is unknown, whatever the readers make of it. */
  readonly why?: string | undefined;
  /** It takes the place of any earlier one of its subject. */
  readonly replaces?: boolean;
  /** It changes nothing by being added. */
  readonly isHarmlessIfNew?: boolean;
  /** Why it is unknown if only the base has its subject. */
  readonly whyIfGone?: string;
}

/** Those that open records, or let their holder open some, in a way that the model lacks. */
const POWERS =
  /^(ViewAll|ModifyAll|QueryAll|TransferAny)|SuperUser|^(Manage(Users|InternalUsers|Roles|Sharing|Territories|ProfilesPermissionsets)|AssignPermissionSets)$/i;
const IN_MODEL: Partial<Record<MetadataKind, string>> = {
  ...{ permissionset: 'permission set', permissionsetgroup: 'permission set', profile: 'permission set' },
  ...{ rule: 'restriction', sharingSet: 'sharing set', territory2: 'territory' },
};
const PEEKED_AT = /\.(recordType|sharingReason|settings|network)(-meta\.xml)?$/;
const ABOUT_ACCESS = /Shar(e|ing)|SuperUser|Team(Selling|s)$|MultipleAccounts|(User|Member|Record)Visibility/;
const OF_FIELD = ['type', 'formula', 'referenceTo', 'summarizedField', 'summaryOperation', 'summaryFilterItems'];
const OF_MASTER = ['referenceTo', 'relationshipOrder', 'writeRequiresMasterRead'];

const only = (element: XmlElement, tags: readonly string[]): string =>
  tags.flatMap((tag) => element.all(tag).map((child) => textOf(child))).join();

export const isUsedField = ({ uses }: Known, object: string, field: string): boolean =>
  uses.some((use) => oneOf([use.object ?? object], object) && oneOf([use.field], field));

function* ofObject(read: ReadMetadata, known: Known, name: string, root: XmlElement): Generator<Component> {
  const [file, names] = [root.file, [name]];
  const text = only(root, ['sharingModel', 'externalSharingModel']);
  if (text !== '') yield { subject: `object ${name}`, file, names, text, replaces: true };
  const isRead =
    root.text('sharingModel') !== undefined || [...read.metadata.objects.keys()].some((id) => oneOf([id], name));
  if (!isRead && text !== '')
    yield { subject: `object ${name}`, file, names, text, why: 'its file has no sharingModel, so it is not read' };
  for (const field of root.all('fields')) {
    const own = field.text('fullName') ?? '';
    const about = { subject: `field ${name}.${own}`, file: field.file };
    if (field.text('type') === 'MasterDetail') {
      const why = isRead ? undefined : "a master-detail field is read only with its object's file";
      const whyIfGone = 'it is no longer a master-detail field, and the owners that its records get are not known';
      yield { ...about, names, text: only(field, OF_MASTER), why, whyIfGone };
    } else if (isUsedField(known, name, own)) {
      const why = 'access depends on its values, which may change with its definition';
      yield { ...about, names: [], text: only(field, OF_FIELD), why, isHarmlessIfNew: true };
    }
  }
  for (const tag of ['recordTypes', 'sharingReasons'])
    for (const part of root.all(tag)) yield* ofPart(known, name, part.text('fullName') ?? '', part);
}

/** Rules name a record type by its label, and an Apex sharing reason takes its shares with it. */
function ofPart(known: Known, object: string, name: string, element: XmlElement): Component[] {
  const about = { file: element.file, names: [], isHarmlessIfNew: true };
  if (/^sharingReason/i.test(element.name))
    return [{ ...about, subject: `sharing reason ${object}.${name}`, text: '', why: 'its shares go with it' }];
  if (!isUsedField(known, object, 'RecordTypeId')) return [];
  const why = "access depends on its label, and the store's records have the old one";
  return [{ ...about, subject: `record type ${object}.${name}`, text: element.text('label') ?? '', why }];
}

async function digestOf(file: InputFile): Promise<string> {
  const hash = createHash('sha256');
  for await (const bytes of file.bytes()) hash.update(bytes);
  return hash.digest('hex');
}

const ofSettings = ({ name, file, root }: Pick<MetadataFile, 'name' | 'file' | 'root'>, bears: RegExp): Component[] =>
  root.children
    .filter((setting) => bears.test(setting.name) && setting.name !== 'enablePortalUserCaseSharing')
    .map((setting) => ({
      ...{ subject: `setting ${name}.${setting.name}`, file, names: [], text: textOf(setting) },
      why: 'sharelog does not model this setting',
    }));

/** What the files read so far say of others, by names in small letters. */
interface Links {
  /** The muting sets and assignment rules that they name. */
  readonly used: Set<string>;
  readonly powersBySet: Map<string, readonly string[]>;
}

function* ofThing(
  read: ReadMetadata,
  kind: MetadataKind,
  source: MetadataFile,
  { used, powersBySet }: Links,
): Generator<Component> {
  const { name, file, root } = source;
  const model = kind.startsWith('territory2') ? modelOf(source) : undefined;
  const profile = kind === 'profile' && [...read.profiles].find(([, own]) => own.some((it) => it.file === file))?.[0];
  const about = { subject: `${IN_MODEL[kind] ?? kind} ${profile || name}`, file, names: [name, model ?? name] };
  const text = (model ?? '') + textOf(root);
  const isOrphan = (kind === 'mutingpermissionset' || kind === 'territory2Rule') && !used.has(name.toLowerCase());
  yield {
    ...about,
    text,
    replaces: kind !== 'profile' && model === undefined,
    why: isOrphan ? 'it is read only with the file of what uses it, and there is none' : undefined,
  };
  const ofMembers = root.all('permissionSets').flatMap(({ content }) => powersBySet.get(content.toLowerCase()) ?? []);
  const own = enabledIn(root, 'userPermissions').filter((it) => POWERS.test(it) && !oneOf([...ON_ALL.values()], it));
  if (kind === 'permissionset') powersBySet.set(name.toLowerCase(), own);
  const powers = [...new Set([...own, ...ofMembers])].sort();
  if (powers.length > 0) yield { ...about, text: powers.join(), why: `sharelog does not model ${someOf(powers)}` };
}

/** Only a queue's file says which objects' records it can own. */
function ofQueue({ org }: Known, { schema }: ReadMetadata, { name, file, root }: MetadataFile): Component[] {
  const objects = root.all('queueSobject').flatMap((it) => it.text('sobjectType') ?? []);
  const unseen = objects.filter((object) => !hasRecords(org, schema.findObject(object) ?? object)).sort();
  if (unseen.length === 0 || org.find('queue', name) === undefined) return [];
  const [text, why] = [
    only(root, ['queueMembers', 'doesIncludeBosses']),
    `the store has no records of ${someOf(unseen)}`,
  ];
  return [{ subject: `queue ${name}`, file, names: [], text, why }];
}

/** The files that no reader opens. */
async function* ofOthers({ path }: ReadMetadata, known: Known): AsyncGenerator<Component> {
  const packaged = new Set(path.metadata.map(({ place }) => place));
  for (const { file, place } of await path.find((it) => PEEKED_AT.test(it) && !packaged.has(it))) {
    const [root, [whole = '', , object = '']] = [await readXml(file), place.split('/').reverse()];
    const name = whole.replace(/\..*/, '');
    if (root === undefined) continue;
    yield* /Settings$|^Network$/.test(root.name)
      ? ofSettings({ name, file: file.path, root }, ABOUT_ACCESS)
      : ofPart(known, object, name, root);
  }
  const unread = new Map(path.unread.filter((it) => !it.isStray).map(({ place, why }) => [place, why]));
  const counts = (place: string): boolean =>
    unread.has(place) && !packaged.has(place) && !/\.(zip|xlsx?)$/i.test(place);
  for (const { file, place } of await path.find(counts)) {
    const [subject, why] = [posix.basename(place), unread.get(place)];
    yield { subject, file: file.path, names: [], text: await digestOf(file), why };
  }
}

async function* componentsOf(read: ReadMetadata, known: Known): AsyncGenerator<Component> {
  const [used, powersBySet] = [new Set<string>(), new Map<string, readonly string[]>()];
  // A set comes before its groups, and a group or a territory before the muting sets and rules that it uses.
  for (const kind of METADATA) {
    for await (const source of read.files.metadata(kind)) {
      const { name, root } = source;
      const links = [
        ...root.all('mutingPermissionSets'),
        ...root.all('ruleAssociations').flatMap((it) => it.all('ruleName')),
      ];
      for (const { content } of links) used.add(content.toLowerCase());
      if (kind === 'queue') yield* ofQueue(known, read, source);
      if (kind === 'object') yield* ofObject(read, known, name, root);
      else if (kind === 'settings') yield* ofSettings(source, /./);
      else if (kind !== 'sharingRules') yield* ofThing(read, kind, source, { used, powersBySet });
      else {
        for (const rule of root.children) {
          const id = `${name}.${rule.text('fullName') ?? ''}`;
          yield { subject: `rule ${id}`, file: rule.file, names: [id, rule.name], text: textOf(rule), replaces: true };
        }
      }
    }
  }
  yield* ofOthers(read, known);
}

/** The components that only one of two projects has in that form. */
async function changedComponents(known: Known, project: ReadMetadata, base?: ReadMetadata): Promise<Component[]> {
  const keyOf = ({ subject, text, why }: Component): string => JSON.stringify([subject, text, why]);
  const collect = async (read?: ReadMetadata): Promise<Component[]> => {
    const found = [];
    for await (const component of read ? componentsOf(read, known) : []) found.push(component);
    return found;
  };
  const [is, was] = [await collect(project), await collect(base)];
  const [newKeys, oldKeys] = [new Set(is.map(keyOf)), new Set(was.map(keyOf))];
  const subjectsOf = (all: readonly Component[]): Set<string> => new Set(all.map(({ subject }) => subject));
  const [newSubjects, oldSubjects] = [subjectsOf(is), subjectsOf(was)];
  const winners = new Map(is.flatMap((it) => (it.replaces ? [[it.subject, it] as const] : [])));
  const added = is.flatMap((it): Component[] => {
    if (oldKeys.has(keyOf(it)) || (it.isHarmlessIfNew && !oldSubjects.has(it.subject))) return [];
    // The readers take the later file, but a pipeline that deploys only what has changed would not.
    const winner = it.replaces && winners.get(it.subject);
    const why = winner && oldKeys.has(keyOf(winner)) ? `${winner.file} overrides it, if that is deployed too` : it.why;
    return [{ ...it, why }];
  });
  const dropped = was
    .filter((it) => !newKeys.has(keyOf(it)))
    .map((it) => (newSubjects.has(it.subject) ? it : { ...it, why: it.why ?? it.whyIfGone }));
  return [...added, ...dropped];
}

/** A change to what Salesforce CLI leaves out can deploy files that have not changed. */
async function ignoreFileOf({ path }: ReadMetadata): Promise<string> {
  return diskFile(posix.join(path.path, '.forceignore')).then(digestOf, () => '');
}

export async function unmodelledChanges(known: Known, project: ReadMetadata, base?: ReadMetadata): Promise<Unknown[]> {
  const changed = await changedComponents(known, project, base);
  const names = new Set(changed.flatMap((it) => it.names.map((name) => name.toLowerCase())));
  const keyOf = ({ item, why }: Doubt): string => JSON.stringify([item, why]);
  const [is, was] = [project, base].map((read) => new Set(read?.doubts.map(keyOf)));
  const gaps = known.org.all('gap');
  const counts = (doubt: Doubt): boolean => {
    const { item, why, isSkipped } = doubt;
    // What the import assumed of the org is a gap already, and no doubt about the deployment.
    if (base === undefined) return isSkipped || !gaps.some((gap) => gap.why.startsWith(`${item}: ${why}`));
    const mentioned = [
      item,
      item.split('.', 2).join('.'),
      ...item.split(/\.| in (?:queue:)?/),
      ...(why.match(/(?<=")\w+(?=")/g) ?? []),
    ];
    return !is?.has(keyOf(doubt)) || !was?.has(keyOf(doubt)) || mentioned.some((name) => names.has(name.toLowerCase()));
  };
  const unknown = [
    ...[...project.doubts, ...(base?.doubts ?? [])]
      .filter((doubt) => doubt.item !== '' && counts(doubt))
      .map(({ item, file, why }) => ({
        subject: changed.find((it) => it.names[0] === item)?.subject ?? item,
        file,
        why,
      })),
    ...changed.flatMap(({ subject, file, why }) => (why === undefined ? [] : { subject, file, why })),
  ];
  if (base !== undefined && (await ignoreFileOf(project)) !== (await ignoreFileOf(base))) {
    const file = posix.join(project.path.path, '.forceignore');
    unknown.push({ subject: '.forceignore', file, why: 'it is not applied, and may now let other files be deployed' });
  }
  return unknown;
}

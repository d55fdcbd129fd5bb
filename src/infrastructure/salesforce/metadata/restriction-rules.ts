import * as E from 'fp-ts/Either';
import type { ExportedObject, ExportedOrg, Thing } from '../../../application/import/exported-org';
import { namesOf, type Path } from '../../../domain/paths';
import type { Keep, Restriction, When } from '../../../domain/restrictions/restriction';
import { isIsoDate, readDate, readNumber } from '../../../application/cells';
import { isGroupId, longId, looksLikeId } from '../ids';
import { oneOf, Spellings } from '../names';
import type { Directory } from '../organisation/directory';
import type { Permissions } from '../organisation/permissions';
import { userType } from '../organisation/users';
import type { Reading } from '../reading';
import type { MetadataFile } from '../sources/export-files';
import { alternatives } from './criteria';
import { lookupField, pathOf } from './paths';

const restricts = ({ root }: MetadataFile): boolean =>
  root.flag('active') === true && oneOf(['Restrict'], root.text('enforcementType') ?? 'Restrict') !== undefined;

/** Other kinds of rule share the suffix, so the root element decides. An object with a rule is one that the export has. */
export async function collectRestrictions({ files, schema }: Reading): Promise<MetadataFile[]> {
  const found = (await files.all('rule')).filter(({ root }) => root.name === 'RestrictionRule');
  const latest = [...new Map(found.map((file) => [file.name, file])).values()];
  for (const { root } of latest.filter(restricts)) schema.object(root.text('targetEntity') ?? '');
  return latest;
}

interface Context extends Reading {
  readonly objects: ReadonlyMap<string, ExportedObject>;
  readonly directory: Directory;
  readonly permissions: Permissions;
}

interface RuleContext extends Context {
  readonly object: string;
  readonly stored: Restriction | undefined;
  readonly warn: (why: string) => void;
}

const mutingLeftOut = (permission: string): string =>
  `a group mutes the custom permission "${permission}", and that muting is left out`;

export function readRestrictions(context: Context, sources: readonly MetadataFile[]): ExportedOrg['restrictions'] {
  const { files, schema, known, findings } = context;
  const [things, skipped] = [new Map<string, Restriction & Thing>(), new Set(files.spoiltNames('rule'))];
  if (sources.length > 0) findings.settle('restrictionRules');
  for (const { id, object, when } of sources.length > 0 ? [] : known.org.all('restriction')) {
    if (when === null || !('permission' in when) || !context.permissions.mutedCustom.has(when.permission)) continue;
    findings.gap(`restrictionRules:${id}`, 'unknown', `${id}: ${mutingLeftOut(when.permission)}`, object);
  }
  for (const { name: id, file, root } of sources.filter(restricts)) {
    const target = root.text('targetEntity');
    const object = schema.object(target ?? '');
    const bearing = { object: target && object };
    const warn = (why: string): void => findings.warn(file, id, why, bearing);
    const rule = { ...context, object, stored: known.org.find('restriction', id), warn };
    const [when, keep] = [
      readWhen(rule, root.text('userCriteria') ?? ''),
      readKeep(rule, root.text('recordFilter') ?? ''),
    ];
    if (target !== undefined && E.isRight(when) && E.isRight(keep)) {
      things.set(id, { id, file, object, when: when.right, keep: keep.right });
      continue;
    }
    skipped.add(id);
    const why = E.isLeft(when) ? when.left : E.isLeft(keep) ? keep.left : 'it has no targetEntity';
    findings.skip(file, id, `${why}, so real access may be narrower`, bearing);
  }
  return { file: sources.at(-1)?.file, things, skipped };
}

const QUOTED = String.raw`'(?:[^'\\]|\\.)*'`;
const EQUATION = new RegExp(
  String.raw`^(\$?[\w.:]+)\s*==?\s*(${QUOTED}|"[^"]*"|\$[\w.]+|[\w.:+-]+(?:\s*,\s*\w+)*)$`,
  's',
);
/** Setup writes a picklist's test as a formula. */
const PICKLIST = new RegExp(
  String.raw`^ISPICKVAL\(\s*(\$?[\w.:]+)\s*,\s*(${QUOTED}|"[^"]*")\s*\)(?:\s*=\s*true)?$`,
  'is',
);

function sidesOf(text: string): E.Either<string, readonly [string, string]> {
  const [, left, right] = PICKLIST.exec(text) ?? EQUATION.exec(text) ?? [];
  return left === undefined || right === undefined
    ? E.left(`"${text}" is not one field, = and a value`)
    : E.right([left, right]);
}

function readWhen(rule: RuleContext, text: string): E.Either<string, When | null> {
  return E.flatMap(sidesOf(text), ([left, right]): E.Either<string, When | null> => {
    const flag = oneOf(['true', 'false'], right.replaceAll("'", ''));
    const custom = /^\$Permission\.([\w.]+)$/i.exec(left)?.[1]?.replace('.', '__');
    if (custom !== undefined && flag !== undefined) {
      const sets = [...rule.known.org.all('permission set'), ...rule.permissions.sets.things.values()];
      const permission = new Spellings(sets.flatMap((set) => set.custom)).learn(custom);
      if (rule.permissions.mutedCustom.has(permission)) rule.warn(mutingLeftOut(permission));
      return E.right({ permission, held: flag === 'true' });
    }
    if (/^\$User\.IsActive$/i.test(left) && flag === 'true') return E.right(null);
    if (!/^\$User\./i.test(left) || right.startsWith('$')) return E.left(`"${text}" does not test a user for a value`);
    return E.flatMap(readPath(rule, left), (path) =>
      E.map(({ at, values }: Test) => ({ user: at, in: values }))(readTest(rule, path, right)),
    );
  });
}

function readKeep(rule: RuleContext, text: string): E.Either<string, Keep> {
  return E.flatMap(sidesOf(text), ([left, right]) =>
    E.flatMap(
      left.startsWith('$') ? E.left(`"${text}" does not test a record`) : readPath(rule, left),
      (record): E.Either<string, Keep> => {
        if (!right.startsWith('$'))
          return E.map(({ at, values }: Test) => ({ record: at, in: values }))(readTest(rule, record, right));
        return E.map((user: Path) => {
          const name =
            lastOf(record) === lastOf(user) && namesOf(record)[0] === 'OwnerId' ? modelName(rule, user) : undefined;
          return name === undefined ? { record, user } : { record: endingIn(record, name), user: endingIn(user, name) };
        })(readPath(rule, right));
      },
    ),
  );
}

const lastOf = (path: Path): string => namesOf(path).at(-1) ?? '';
const endingIn = (path: Path, name: string): Path => (typeof path === 'string' ? name : [...path.slice(0, -1), name]);

/** What the model calls a user's role or profile, where it has them. Otherwise their Ids are kept as fields. */
function modelName({ permissions, known }: RuleContext, path: Path): 'role' | 'profile' | undefined {
  if (lastOf(path) === 'UserRoleId') return 'role';
  if (lastOf(path) !== 'ProfileId') return undefined;
  return permissions.profiles.size > 0 || known.hasProfiles() ? 'profile' : undefined;
}

function readPath(rule: RuleContext, text: string): E.Either<string, Path> {
  const names = text.split('.');
  const isUser = oneOf(['$User'], names[0]) !== undefined;
  // Setup can put the object's own name in front, which a lookup of that name would spell `__r`.
  if (isUser || (names.length > 1 && oneOf([rule.object], names[0]))) names.shift();
  // A record's field RecordTypeId holds the type's name.
  if (/(^|\.)RecordType\.Name$/i.test(text)) names.splice(-2, 2, 'RecordTypeId');
  const [first = '', second, third] = names;
  const isForeign = /^(\$|(Profile|UserRole|RecordType)$)|:(?!User$)/i.test(first);
  if (third !== undefined || isForeign) return E.left(`the model can't follow the path "${text}"`);
  const start = isUser ? 'User' : rule.object;
  return E.right(pathOf(rule, rule.objects, start, second === undefined ? [first] : [lookupField(first), second]));
}

interface Test {
  readonly at: Path;
  readonly values: readonly string[];
}

/** Fields are text, so each value is spelt as the import spells a cell. */
function readTest(rule: RuleContext, path: Path, written: string): E.Either<string, Test> {
  const isText = /^['"]/.test(written);
  const bare = isText ? written.slice(1, -1).replace(/\\(.)/gs, '$1').replace(/[“”]/g, '"') : written;
  const isId = (text: string): boolean =>
    looksLikeId(text) || (lastOf(path).endsWith('Id') && /^\d/.test(text) && !!longId(text));
  const texts = alternatives(bare).map((text) => (isId(text) ? longId(text) : undefined) ?? text);
  if (texts.includes('') || (!isText && /^null$/i.test(bare))) return E.left(`it tests "${lastOf(path)}" for a blank`);
  const name = modelName(rule, path);
  if (name !== undefined) return namedTest(rule, path, name, texts);
  if (lastOf(path) === 'OwnerId' && texts.some(isGroupId)) return E.left('it tests for a queue as the owner');
  if (lastOf(path) === 'RecordTypeId') {
    const values = texts.map((text) => rule.directory.recordTypes.get(text) ?? text);
    const lost = values.find(isId);
    const holdsIds = rule.files.sheets('RecordType').length === 0 && rule.files.sheetsOf(rule.object).length > 0;
    return lost === undefined || holdsIds
      ? E.right({ at: path, values })
      : E.left(`the record type "${lost}" is not in RecordType.csv`);
  }
  const values = texts.flatMap((text) => {
    if (lastOf(path) === 'UserType') return userType(text);
    if (isIsoDate(text)) return readDate(text, 'dmy')?.slice(0, text.length === 10 ? 10 : undefined) ?? text;
    if (isText || isId(text)) return text;
    const number = readNumber(text, '.');
    // A column of no known type keeps the API's 5.0.
    return number === undefined
      ? (oneOf(['true', 'false'], text) ?? text)
      : number.includes('.')
        ? number
        : [number, `${number}.0`];
  });
  return E.right({ at: path, values });
}

function namedTest(
  rule: RuleContext,
  path: Path,
  name: 'role' | 'profile',
  ids: readonly string[],
): E.Either<string, Test> {
  const { directory, permissions, stored, files } = rule;
  const find = (id: string): string | undefined =>
    name === 'role' ? directory.roles.get(id) : permissions.profileWithId(id);
  const [values, lost] = [ids.flatMap((id) => find(id) ?? []), ids.find((id) => find(id) === undefined)];
  if (lost === undefined) return E.right({ at: endingIn(path, name), values });
  const table = name === 'role' ? 'UserRole' : 'Profile';
  const isNamed = [stored?.when ?? [], stored?.keep ?? []]
    .flat()
    .some((side) => 'in' in side && lastOf('user' in side ? side.user : side.record) === name);
  // Metadata can come before its data, and the users' own column then serves.
  return files.sheets(table).length > 0 || isNamed
    ? E.left(`the ${name} "${lost}" is not in ${table}.csv`)
    : E.right({ at: path, values: ids });
}

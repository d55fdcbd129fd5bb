import * as E from 'fp-ts/Either';
import type { Criterion } from '../../../domain/criteria/criterion';
import { isIsoDate, readDate } from '../../files/dates';
import type { XmlElement } from '../../files/xml';
import { isGroupId, longId, looksLikeId } from '../ids';
import { oneOf } from '../names';
import type { Directory } from '../organisation/directory';
import type { Schema } from './schema';
import { STANDARD_FIELDS } from './standard-fields';

const TEXT_OPS = ['contains', 'notContain', 'startsWith', 'includes', 'excludes'] as const;
const ORDER_OPS = ['lessThan', 'greaterThan', 'lessOrEqual', 'greaterOrEqual'] as const;
const OPS = ['equals', 'notEqual', ...TEXT_OPS, ...ORDER_OPS] as const;

const BOOLEAN = /^(true|false)$/i;
const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)$/;
const UNPADDED_NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?$/;
const RELATIVE_DATE = /^(today|yesterday|tomorrow|(this|last|next)[ _].*(day|week|month|quarter|year)s?(:\d+)?)$/i;

type Scalar = string | number | boolean;

export interface CriteriaContext {
  readonly object: string;
  readonly schema: Schema;
  readonly directory: Directory;
  /** Told of each field whose type had to be guessed. */
  readonly warn: (why: string) => void;
}

/** A rule's items as criteria, or why the rule must be skipped. */
export const readCriteria = (
  items: readonly XmlElement[],
  context: CriteriaContext,
): E.Either<string, readonly Criterion[]> =>
  items.length === 0
    ? E.left('it has no criteria')
    : E.traverseArray((item: XmlElement) => readItem(item, context))(items);

function readItem(item: XmlElement, context: CriteriaContext): E.Either<string, Criterion> {
  const { object, schema } = context;
  const name = item.text('field')?.replace(new RegExp(`^${object.replace(/\W/g, '.')}\\.`, 'i'), '');
  const op = oneOf(OPS, item.text('operation'));
  if (name === undefined) return E.left('one of its criteria has no field');
  if (op === undefined) return E.left(`the model has no operation "${item.text('operation') ?? ''}"`);
  if (item.text('valueField') !== undefined) return E.left(`it compares "${name}" with another field`);

  const field = schema.field(object, name);
  const texts = alternatives(item.text('value') ?? '');
  const filled = texts.filter((text) => text !== '');
  const convert = oneOf(TEXT_OPS, op) ? E.right(String) : converter(field, op, filled, context);
  if (E.isLeft(convert)) return convert;
  const [first = '', ...more] = texts.map((text) => (text === '' ? '' : convert.right(text)));
  return E.right({ field, op, value: more.length === 0 ? first : [first, ...more] });
}

/** Commas separate alternatives, except inside double quotes. */
function alternatives(value: string): string[] {
  return [...`${value},`.matchAll(/\s*"([^"]*(?:""[^"]*)*)"\s*,|([^,]*),/g)].map(([, quoted, plain = '']) =>
    (quoted?.replaceAll('""', '"') ?? plain).trim(),
  );
}

function converter(
  field: string,
  op: string,
  texts: readonly string[],
  { object, schema, directory, warn }: CriteriaContext,
): E.Either<string, (text: string) => Scalar> {
  const type = schema.typeOf(object, field);
  const all = (pattern: RegExp): boolean => texts.every((text) => pattern.test(text));
  const toBoolean = (text: string): boolean => /^(true|1)$/i.test(text);
  const misfit = E.left(`the value "${texts.join(',')}" does not fit the type of "${field}"`);

  if (field === 'RecordTypeId' || texts.length === 0) return E.right(String);
  if (type === 'Checkbox') return all(/^(true|false|0|1)$/i) ? E.right(toBoolean) : misfit;
  if (oneOf(['Number', 'Currency', 'Percent'], type)) return all(NUMBER) ? E.right(Number) : misfit;
  if (
    field.endsWith('Id') ||
    oneOf(['Lookup', 'MasterDetail', 'Hierarchy'], type) ||
    (!type && texts.every(looksLikeId))
  ) {
    const idIn = (text: string): string => (looksLikeId(text) ? longId(text) : undefined) ?? text;
    if (field !== 'OwnerId') return E.right(idIn);
    // A queue owns records under its DeveloperName, so its Id would equal no owner, and differ from all.
    const lost = texts
      .filter(looksLikeId)
      .map(idIn)
      .find((id) => isGroupId(id) && directory.queueWithId(id) === undefined);
    if (lost !== undefined) return E.left(`the queue "${lost}" is not in Group.csv`);
    return E.right((text) => directory.queueWithId(idIn(text)) ?? idIn(text));
  }
  const likely = type ?? STANDARD_FIELDS.get(field);
  const isDate = (text: string): boolean =>
    (readDate(text, 'dmy') ?? readDate(text, 'mdy')) !== undefined ||
    (oneOf(ORDER_OPS, op) !== undefined && RELATIVE_DATE.test(text));
  if (likely === 'Date' || likely === 'DateTime' || (likely === undefined && texts.some(isDate))) {
    const odd = texts.find((text) => !isIsoDate(text));
    if (odd !== undefined)
      return E.left(`the date "${odd}" is not ISO, so its meaning depends on a locale or on the day`);
    // Written as records hold it, since the two are compared as text.
    return E.right((text) => readDate(text, 'dmy')?.slice(0, likely === 'Date' ? 10 : undefined) ?? text);
  }
  if (type !== undefined || !(all(BOOLEAN) || all(UNPADDED_NUMBER))) return E.right(String);
  warn(`the type of "${field}" is not in the files: it is compared as a ${all(BOOLEAN) ? 'boolean' : 'number'}`);
  return E.right(all(BOOLEAN) ? toBoolean : Number);
}

import * as E from 'fp-ts/Either';
import type { Criterion } from '../../../domain/criteria/criterion';
import { currencyOf, isIsoDate, readDate, readNumber } from '../../../application/cells';
import type { XmlElement } from '../../files/xml';
import { isGroupId, longId, looksLikeId } from '../ids';
import { oneOf } from '../names';
import type { Directory } from '../organisation/directory';
import type { Schema } from './schema';
import { STANDARD_FIELDS } from './standard-fields';

const TEXT_OPS = ['contains', 'notContain', 'startsWith', 'includes', 'excludes'] as const;
const ORDER_OPS = ['lessThan', 'greaterThan', 'lessOrEqual', 'greaterOrEqual'] as const;
const OPS = ['equals', 'notEqual', ...TEXT_OPS, ...ORDER_OPS] as const;

const NUMERIC = ['Number', 'Currency', 'Percent'];

const BOOLEAN = /^(true|false)$/i;
const UNPADDED_NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?$/;
const RELATIVE_DATE = /^(today|yesterday|tomorrow|(this|last|next)[ _].*(day|week|month|quarter|year)s?(:\d+)?)$/i;

type Scalar = string | number | boolean;

export interface CriteriaContext {
  readonly object: string;
  readonly schema: Schema;
  readonly directory: Directory;
  /** Told of each assumption, such as the type of a field. */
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
  const written = item.text('value') ?? '';
  const type = schema.typeOf(object, field) ?? STANDARD_FIELDS.get(field);
  const isOrder = oneOf(ORDER_OPS, op) !== undefined;
  const mayBeNumber = type === undefined ? isOrder : oneOf(NUMERIC, type) !== undefined;
  const texts = mayBeNumber && isOneAmount(written, isOrder) ? [written] : alternatives(written);
  const filled = texts.filter((text) => text !== '');
  const convert = oneOf(TEXT_OPS, op) ? E.right(String) : converter({ field, type, isOrder }, filled, context);
  if (E.isLeft(convert)) return convert;
  const [first = '', ...more] = texts.map((text) => (text === '' ? '' : convert.right(text)));
  return E.right({ field, op, value: more.length === 0 ? first : [first, ...more] });
}

/** Salesforce quotes `"50,000"`. Without quotes it is still one number where it makes no sense as a list of two. */
const isOneAmount = (written: string, isOrder: boolean): boolean =>
  /^[^"]*,\d{3}[^"]*$/.test(written) &&
  readNumber(written, '.') !== undefined &&
  (isOrder || /,0/.test(written) || currencyOf(written) !== undefined);

/** Amounts are in the locale of whoever retrieved them, mostly English. `EUR 50.000` could be in either. */
function amountIn(text: string): number | undefined {
  const [point, comma] = [readNumber(text, '.'), readNumber(text, ',')];
  const isAmbiguous = currencyOf(text) !== undefined && text.includes('.') && (point ?? comma) !== (comma ?? point);
  return isAmbiguous || (point ?? comma) === undefined ? undefined : Number(point ?? comma);
}

/** Commas separate alternatives, except inside double quotes. */
export function alternatives(value: string): string[] {
  return [...`${value},`.matchAll(/\s*"([^"]*(?:""[^"]*)*)"\s*,|([^,]*),/g)].map(([, quoted, plain = '']) =>
    (quoted?.replaceAll('""', '"') ?? plain).trim(),
  );
}

function converter(
  { field, type, isOrder }: { field: string; type: string | undefined; isOrder: boolean },
  texts: readonly string[],
  { directory, warn }: CriteriaContext,
): E.Either<string, (text: string) => Scalar> {
  if (field === 'RecordTypeId' || texts.length === 0) return E.right(String);
  const misfit = E.left(`the value "${texts.join(',')}" does not fit the type of "${field}"`);
  const taken = type ?? typeSuggestedBy(field, texts, isOrder);
  if (type === undefined && (taken === 'Checkbox' || taken === 'Number'))
    warn(
      `the type of "${field}" is not in the files: it is compared as a ${taken === 'Number' ? 'number' : 'boolean'}`,
    );

  if (taken === 'Checkbox') {
    return texts.every((text) => /^(true|false|0|1)$/i.test(text)) ? E.right((text) => /^[t1]/i.test(text)) : misfit;
  }
  if (oneOf(NUMERIC, taken)) {
    if (texts.some((text) => amountIn(text) === undefined)) return misfit;
    for (const currency of texts.flatMap((text) => currencyOf(text) ?? []))
      warn(`amounts are not converted: "${field}" is taken to be in "${currency}" on every record`);
    return E.right((text) => amountIn(text) ?? text);
  }
  if (oneOf(['Lookup', 'MasterDetail', 'Hierarchy'], taken)) {
    const fits = (text: string): boolean => !!longId(text) || (field === 'OwnerId' && directory.queues.has(text));
    if (type !== undefined && !texts.every(fits)) return misfit;
    const idIn = (text: string): string => (looksLikeId(text) ? longId(text) : undefined) ?? text;
    if (field !== 'OwnerId') return E.right(idIn);
    // A queue owns records under its DeveloperName, so its Id would equal no owner, and differ from all.
    const lost = texts.map(idIn).find((id) => isGroupId(id) && directory.queueWithId(id) === undefined);
    if (lost !== undefined) return E.left(`the queue "${lost}" is not in Group.csv`);
    return E.right((text) => directory.queueWithId(idIn(text)) ?? idIn(text));
  }
  if (taken !== 'Date' && taken !== 'DateTime') return E.right(String);
  const odd = texts.find((text) => !isIsoDate(text));
  if (odd !== undefined)
    return E.left(`the date "${odd}" is not ISO, so its meaning depends on a locale or on the day`);
  // Written as records hold it, since the two are compared as text.
  return E.right((text) => readDate(text, 'dmy')?.slice(0, taken === 'Date' ? 10 : undefined) ?? text);
}

/** For a field whose type is neither in the files nor known. Only an order makes `1,000` a number, and nothing `007`. */
function typeSuggestedBy(field: string, texts: readonly string[], isOrder: boolean): string {
  const isDate = (text: string): boolean =>
    (readDate(text, 'dmy') ?? readDate(text, 'mdy')) !== undefined || (isOrder && RELATIVE_DATE.test(text));
  const isNumber = (text: string): boolean =>
    UNPADDED_NUMBER.test(text) ||
    ((currencyOf(text) !== undefined || (isOrder && !/^0\d/.test(text))) &&
      (readNumber(text, '.') ?? readNumber(text, ',')) !== undefined);
  if (field.endsWith('Id') || texts.every(looksLikeId)) return 'Lookup';
  if (texts.some(isDate)) return 'DateTime';
  if (texts.every((text) => BOOLEAN.test(text))) return 'Checkbox';
  return texts.every(isNumber) ? 'Number' : 'Text';
}

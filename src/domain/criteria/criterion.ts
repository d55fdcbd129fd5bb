import * as E from 'fp-ts/Either';
import * as t from 'io-ts';
import { Id, listOf, oneOf } from '../codecs/primitives';
import { checked, quote, shape } from '../codecs/shape';
import { LIMITS } from '../limits';
import { Scalar, scalarFault } from '../records/fields';
import { parseLogic } from './logic';

const ANY = ['text', 'a number', 'a boolean', 'blank'];
const ORDERED = ['text', 'a number'];
const TEXT = ['text'];

/** Each op, and the types of value that it takes. */
const TAKES = {
  equals: ANY,
  notEqual: ANY,
  lessThan: ORDERED,
  greaterThan: ORDERED,
  lessOrEqual: ORDERED,
  greaterOrEqual: ORDERED,
  contains: TEXT,
  notContain: TEXT,
  startsWith: TEXT,
  includes: TEXT,
  excludes: TEXT,
};
export const Op = oneOf(TAKES);
export type Op = t.TypeOf<typeof Op>;

export const isBlank = (value: Scalar): value is null | '' => value === null || value === '';

export const alternativesOf = (value: Scalar | readonly Scalar[]): readonly Scalar[] =>
  typeof value === 'object' && value !== null ? value : [value];

const typeOf = (value: Scalar): string => {
  if (isBlank(value)) return 'blank';
  return typeof value === 'string' ? 'text' : `a ${typeof value}`;
};

const Value = t.union([Scalar, listOf(Scalar, 1, LIMITS.longListLength)], 'a value or a list of values');

export const Criterion = checked('a criterion', shape({ field: Id, op: Op, value: Value }, {}), ({ op, value }) => {
  for (const alternative of alternativesOf(value)) {
    if (!TAKES[op].includes(typeOf(alternative))) {
      return `${op} takes ${TAKES[op].join(' or ')}, but ${quote(alternative)} is ${typeOf(alternative)}`;
    }
    const fault = scalarFault(alternative);
    if (fault !== null) return fault;
  }
  return null;
});
export type Criterion = t.TypeOf<typeof Criterion>;

export const Criteria = listOf(Criterion, 1, LIMITS.listLength);

/** Criteria, and how they combine. With no logic, all must hold. */
export interface Condition {
  readonly criteria: readonly Criterion[];
  readonly logic?: string | null | undefined;
}

export const logicFault = ({ criteria, logic }: Condition): string | null => {
  const parsed = logic == null ? null : parseLogic(logic, criteria.length);
  return parsed && E.isLeft(parsed) ? parsed.left : null;
};

/** A copy that shares nothing with the caller's command, with its keys in a fixed order. */
export const tidyCriteria = (criteria: readonly Criterion[]): Criterion[] =>
  criteria.map(({ field, op, value }) => ({
    field,
    op,
    value: typeof value === 'object' && value ? [...value] : value,
  }));

import { RANK } from '../../domain/level';
import { type Both, reasonKey, type View } from '../../projections';
import type { AccessChange, Limit, Reason } from '../answers';

// Why a pair's level changed. Audits, plans, diffs and the console all tell it from here.

export const isGain = ({ before, after }: AccessChange): boolean => RANK[after] > RANK[before];

/** How a check after a change differs from one before it. */
export interface Why<R extends Reason = Reason> {
  readonly gained: readonly R[];
  readonly lost: readonly R[];
  readonly imposed: readonly Limit[];
  readonly lifted: readonly Limit[];
  readonly remaining: readonly R[];
}

const without = <T>(items: readonly T[], others: readonly T[], keyOf: (item: T) => string): T[] => {
  if (items.length === 0 || others.length === 0) return [...items];
  const keys = new Set(others.map(keyOf));
  return items.filter((item) => !keys.has(keyOf(item)));
};

const keyOfReason = (reason: Reason): string => reason.level + reasonKey(reason);
const keyOfLimit = ({ level, cause, source }: Limit): string => JSON.stringify([level, cause, source]);

export const whyChanged = <R extends Reason>(
  [before, after]: Both<View>,
  change: AccessChange,
  reasonsIn: (view: View, user: string, record: string) => R[],
): Why<R> => {
  const { user, record } = change;
  const [had, has] = [reasonsIn(before, user, record), reasonsIn(after, user, record)];
  const [held, holds] = [before.limits(user, record), after.limits(user, record)];
  return {
    gained: without(has, had, keyOfReason),
    lost: without(had, has, keyOfReason),
    imposed: without(holds, held, keyOfLimit),
    lifted: without(held, holds, keyOfLimit),
    remaining: isGain(change) || change.after === 'None' ? [] : has,
  };
};

/** The same, with the reasons as an audit row has them. */
export const reasonsChanged = (views: Both<View>, change: AccessChange): Why =>
  whyChanged(views, change, (view, user, record) => view.reasons(user, record));

/** Of all that came and went, what accounts for a change. There is always a limit or a reason. */
export interface Decisive<R> {
  /** Those that were lifted for a gain, or imposed for a loss, and that do not allow the higher level; the lowest first. */
  readonly limits: Limit[];
  /** Those that came for a gain, or went for a loss, and that reach the higher level. */
  readonly reasons: R[];
  /** The limits that keep a gain below what its reasons would give. */
  readonly caps: Limit[];
}

export const decisive = <R extends Reason>(change: AccessChange, why: Why<R>): Decisive<R> => {
  const [higher, changedLimits, changedReasons, caps] = isGain(change)
    ? [RANK[change.after], why.lifted, why.gained, why.imposed]
    : [RANK[change.before], why.imposed, why.lost, []];
  const limits = changedLimits
    .filter(({ level }) => RANK[level] < higher)
    .sort((a, b) => RANK[a.level] - RANK[b.level]);
  // A user who is locked out is told no reasons, so all of theirs only seem to come or go.
  const isLockOut = limits.some(({ cause }) => cause === 'Inactive' || cause === 'Frozen');
  return {
    limits,
    reasons: isLockOut ? [] : changedReasons.filter(({ level }) => RANK[level] >= higher),
    caps: caps.filter(({ level }) => RANK[level] === higher),
  };
};

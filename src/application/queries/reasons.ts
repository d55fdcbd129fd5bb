import type { Level } from '../../domain/level';
import type { Cause, Ground } from '../../projections/grounds';
import { routeOf, type Step } from '../../projections/group-membership/route';
import type { View } from '../../projections/view';
import { routeInWords } from './wording';

/** One ground on which a user has access to a record. Fields that do not apply are null. */
export interface Reason {
  readonly cause: Cause;
  readonly level: Level;
  readonly principal: string | null;
  /** The rule's id, a share's reason, the account row's cause, the parent's id, the permission or the sharing set. */
  readonly source: string | null;
  /** How the user comes to be in the principal, in words. */
  readonly path: string | null;
}

/** Membership is told as the table has it, which inside a deferral window is as it was at the marker. */
export const stepsTo = ({ structure }: View, user: string, principal: string): Step[] =>
  routeOf(structure.membership.source.org, user, principal);

export const reasonOf = (view: View, user: string, { cause, level, principal, source }: Ground): Reason => {
  const { org } = view.structure.membership.source;
  const steps = principal === null ? undefined : stepsTo(view, user, principal);
  const path = steps ? routeInWords(steps.length > 0 ? org : view.org, user, steps) : null;
  return { cause, level, principal, source, path };
};

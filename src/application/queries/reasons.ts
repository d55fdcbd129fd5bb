import type { Level } from '../../domain/level';
import type { Cause, Ground } from '../../projections/grounds';
import type { Step } from '../../projections/group-membership/route';
import { boundedMemo, weakMemo } from '../../projections/memo';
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
  structure.membership.routes.of(user, principal);

const USERS_REMEMBERED = 10_000;
const PATHS_FOR_A_USER = 100;

/** An audit tells the same path for every record of an owner. */
const pathsIn = weakMemo((view: View) =>
  boundedMemo(USERS_REMEMBERED, (user: string) =>
    boundedMemo(PATHS_FOR_A_USER, (principal: string) => {
      const steps = stepsTo(view, user, principal);
      return routeInWords(steps.length > 0 ? view.structure.membership.source.org : view.org, user, steps);
    }),
  ),
);

export const reasonOf = (view: View, user: string, { cause, level, principal, source }: Ground): Reason => {
  return { cause, level, principal, source, path: principal === null ? null : pathsIn(view)(user)(principal) };
};

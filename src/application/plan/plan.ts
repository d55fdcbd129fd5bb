import * as E from 'fp-ts/Either';
import { difference, type PairFilter } from '../../projections/access-history/difference';
import type { Both } from '../../projections/group-membership/changes';
import type { View } from '../../projections/view';
import type { Engine } from '../engine';
import { type AccessChange, accessChanges } from '../queries/changes';
import type { AsOf } from '../queries/points';
import { findScope, type Scope } from '../queries/subjects';
import { apply, type Changes } from '../writing/apply';
import type { CommitError } from '../writing/commit';
import { inSandbox } from './sandbox';
import { summarise, type Summary } from './summary';

export type PlanQuery = Scope & AsOf;

/** The change of access between two views. Nothing is worked out until it is asked for. */
export class Outcome {
  /** @param position is that of the earlier view. */
  constructor(
    readonly position: number,
    readonly views: Both<View>,
    readonly filter: PairFilter,
  ) {}

  summary(): Summary {
    return summarise(this.views[1].org.facts, difference(this.views, this.filter));
  }

  changes(): Generator<AccessChange> {
    return accessChanges(this.views[1].org.facts, difference(this.views, this.filter));
  }
}

/** Applies changes in a sandbox and shows `look` the outcome, which is good only until `look` is done. */
export const plan = <T>(
  engine: Engine,
  changes: Changes,
  query: PlanQuery,
  look: (outcome: Outcome) => T | Promise<T>,
): Promise<E.Either<CommitError, T>> =>
  inSandbox(engine, query.at, async (sandbox): Promise<E.Either<CommitError, T>> => {
    const { kernel, position } = sandbox;
    for await (const { error } of apply(sandbox, changes)) if (error) return E.left(error);
    const views: Both<View> = [kernel.view(position), kernel.view(sandbox.position)];
    return E.right(await look(new Outcome(position, views, findScope(views[1].org, query, true))));
  });

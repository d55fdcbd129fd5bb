import type { Org } from '../../domain/org';
import { type Both, Comparison, type Totals, type View } from '../../projections';
import type { AccessChange, Gap, StaleRule, Summary, Unknown, UserTally, WithNames } from '../answers';
import { isGain } from '../audit/why';
import { allGapsIn } from '../queries/gaps';
import { withNames } from '../queries/names';
import { byRecord, type Pageable } from '../queries/paging';
import { findScope } from '../queries/subjects';
import type { PlanQuery } from '../questions';
import { staleRules } from './stale-rules';

const LEADERS = 10;

const total = (side: readonly UserTally[]): number => side.reduce((sum, { records }) => sum + records, 0);
const leaders = (side: readonly UserTally[]): UserTally[] =>
  side.toSorted((a, b) => b.records - a.records).slice(0, LEADERS);

/** The change of access between two points. Nothing is computed until it is asked for. */
export class Outcome {
  readonly views = this.comparison.views;
  private tallied: Totals | undefined;
  private counted: Summary | undefined;

  /**
   * @param position is that of the earlier view.
   * @param afterResume is the change once maintenance has resumed, for a plan that leaves a window open.
   * @param unknown are a plan's changes whose effect can't be computed.
   */
  constructor(
    readonly position: number,
    readonly comparison: Comparison,
    readonly names = false,
    readonly afterResume?: Outcome,
    readonly unknown: readonly Unknown[] = [],
  ) {}

  /** What the query names is looked for in the later view. */
  static between(position: number, views: Both<View>, query: Omit<PlanQuery, 'at'>): Outcome {
    return new Outcome(position, new Comparison(views, findScope(views[1].org, query, true)), query.names);
  }

  followedBy(afterResume: Outcome): Outcome {
    return new Outcome(this.position, this.comparison, this.names, afterResume, this.unknown);
  }

  besides(unknown: readonly Unknown[]): Outcome {
    return new Outcome(this.position, this.comparison, this.names, this.afterResume, unknown);
  }

  /** The one of the two whose pairs are to be listed. With no window open, there is only one. */
  listedFor({ afterResume }: Pick<PlanQuery, 'afterResume'>): Outcome {
    return (afterResume && this.afterResume) || this;
  }

  changes(first?: number): Generator<WithNames<AccessChange>> {
    const changes = this.comparison.changes({ first });
    return this.names ? withNames(changes, (change) => this.orgKnowing(change)) : changes;
  }

  pages(): Pageable<WithNames<AccessChange>> {
    return byRecord(this.comparison, (first) => this.changes(first));
  }

  /** The side on which a pair has the higher level, which is sure to know both of them. */
  orgKnowing(change: AccessChange): Org {
    return this.views[isGain(change) ? 1 : 0].org;
  }

  /** Those of either side. */
  gaps(): Gap[] {
    return allGapsIn(this.views.map((view) => view.gaps(this.comparison.filter)));
  }

  totals(onProgress?: (done: number, total: number) => void): Totals {
    return (this.tallied ??= this.comparison.totals(onProgress));
  }

  /** Counts changes without listing them. */
  summary(): Summary {
    if (this.counted) return this.counted;
    const { gained, lost, records, uneditable } = this.totals();
    return (this.counted = {
      gains: total(gained),
      losses: total(lost),
      users: new Set([...gained, ...lost].map(({ user }) => user)).size,
      records,
      largestGains: leaders(gained),
      largestLosses: leaders(lost),
      uneditable: { count: uneditable.length, first: uneditable.slice(0, LEADERS) },
      staleRules: this.rulesGoingStale(),
      ...(this.afterResume && { afterResume: this.afterResume.summary() }),
      ...(this.unknown.length > 0 && { unknown: this.unknown }),
    });
  }

  private rulesGoingStale(): StaleRule[] {
    const [{ org: before }, { org: after }] = this.views;
    const { objects } = this.comparison.filter;
    const stale = staleRules(after).filter(({ rule }) => objects?.includes(after.rule(rule)?.object ?? '') ?? true);
    const already = new Map(stale.length === 0 ? [] : staleRules(before).map(({ rule, why }) => [rule, why]));
    return stale.filter(({ rule, why }) => already.get(rule) !== why);
  }
}

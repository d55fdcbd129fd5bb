import { labelOf } from '../../domain/names';
import type { UntoldReason } from '../../projections';
import type { Engine } from '../log/engine';
import { explainBy, type PairQuery, pathOf } from '../queries/explain';
import { viewAt } from '../queries/points';
import { PAGE_SIZE, type Why } from './answers';

/** Up to so many like reasons are each drawn. Of more, the first stands for all. */
const DRAWN_APART = 3;

export interface WhyQuery extends PairQuery {
  /** How many like reasons to tell in words, of each group that is drawn as one. */
  readonly told?: number | undefined;
}

/** Reasons are alike if they have one cause and one level. The highest level is first, and in it the rarest cause. */
const likeReasons = (reasons: readonly UntoldReason[]): UntoldReason[][] => {
  const byLevel = new Map<string, Map<string, UntoldReason[]>>();
  for (const reason of reasons) {
    const byCause = byLevel.get(reason.level) ?? new Map<string, UntoldReason[]>();
    if (!byCause.get(reason.cause)?.push(reason)) byCause.set(reason.cause, [reason]);
    byLevel.set(reason.level, byCause);
  }
  return [...byLevel.values()].flatMap((byCause) => [...byCause.values()].sort((a, b) => a.length - b.length));
};

/** An explanation that fits on a page, however many reasons there are. */
export const why = (engine: Engine, { told = PAGE_SIZE, ...query }: WhyQuery): Why => {
  const explanation = explainBy(engine, query, (reasons) =>
    likeReasons(reasons).flatMap((group) => {
      const others = group.length > DRAWN_APART ? group.splice(1) : [];
      const alike = { count: others.length, stories: others.slice(0, told).map(({ story }) => story()) };
      return group.map((reason) => ({ ...pathOf(reason), alike }));
    }),
  );
  const { org } = viewAt(engine, explanation.position);
  const limits = explanation.limits.map((limit) => ({
    ...limit,
    name:
      limit.cause === 'Profile' && limit.source !== null ? labelOf(org, 'permission set', limit.source) : limit.source,
  }));
  return { ...explanation, limits };
};

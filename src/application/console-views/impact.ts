import { recordLabel } from '../../domain/names';
import { type Both, Comparison, type View } from '../../projections';
import type { AccessChange, UserTally } from '../answers';
import { decisive, isGain, whyChanged } from '../audit/why';
import type { Engine } from '../log/engine';
import { Outcome } from '../planning/outcome';
import { describeRecord, namedUser } from '../queries/names';
import { positionAt, viewAt } from '../queries/points';
import { findScope } from '../queries/subjects';
import type { AsOf, Scope } from '../questions';
import { type Impact, type NamedChange, PAGE_SIZE } from './answers';

/** A change is told by the limit that accounts for it, or else by the strongest reason that came or went. */
const named = (views: Both<View>, change: AccessChange): NamedChange => {
  const { org } = views[1];
  const why = whyChanged(views, change, (view, user, record) => view.stories(user, record));
  const { limits, reasons, caps } = decisive(change, why);
  const [ofLimit, ofReason] = isGain(change) ? (['lifted', 'gained'] as const) : (['imposed', 'lost'] as const);
  return {
    ...change,
    user: namedUser(org, change.user),
    record: describeRecord(org, change.record),
    how: limits.length > 0 ? ofLimit : ofReason,
    // A limit's story opens with the strongest reason.
    why: [...limits, ...caps, ...reasons][0]?.story ?? '',
    still: limits.length > 0 ? null : (why.remaining[0]?.story ?? null),
  };
};

/** No further page is begun after this long. */
const READ_AHEAD_MS = 250;

/** The pairs of a page, with names, and those of the pages after it, up to `most` pages in all. */
export const pagesOf = ({ comparison, views }: Outcome, page = 1, most = 1): NamedChange[] => {
  const changes: NamedChange[] = [];
  const deadline = performance.now() + READ_AHEAD_MS;
  for (const change of comparison.changes({ skip: (page - 1) * PAGE_SIZE })) {
    const pages = changes.push(named(views, change)) / PAGE_SIZE;
    if (pages === most || (Number.isInteger(pages) && performance.now() > deadline)) break;
  }
  return changes;
};

/** The summary of a change and some pages of its pairs. */
export const impactOf = (outcome: Outcome, page?: number, most?: number): Impact => {
  const { position, views } = outcome;
  const { org } = views[1];
  const { afterResume: _, ...summary } = outcome.summary();
  const withName = (tally: UserTally): Impact['largestGains'][number] => ({
    ...tally,
    user: namedUser(org, tally.user),
  });
  return {
    ...summary,
    position,
    largestGains: summary.largestGains.map(withName),
    largestLosses: summary.largestLosses.map(withName),
    uneditable: { ...summary.uneditable, first: summary.uneditable.first.map((id) => recordLabel(org, id)) },
    changes: pagesOf(outcome, page, most),
    unknown: outcome.unknown,
    gaps: outcome.gaps(),
  };
};

/** What the commit at a position did. The filter may name what came only later, as the timeline's filter stays put. */
export const commitImpact = (engine: Engine, query: Scope & AsOf & { readonly page?: number | undefined }): Impact => {
  const position = positionAt(engine, query.at);
  const filter = findScope(viewAt(engine, undefined).org, query, true);
  const earlier = Math.max(0, position - 1);
  const views = [engine.kernel.view(earlier), engine.kernel.view(position)] as const;
  return impactOf(new Outcome(earlier, new Comparison(views, filter)), query.page);
};

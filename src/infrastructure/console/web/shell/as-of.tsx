import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { Latest, type Overview } from '../../../../application/console-views/answers';
import { parseTime } from '../../../../application/time';
import { counted, dayOf, timeOf } from '../parts/wording';
import { useAnswer } from '../service/answer';
import { hereWith, useAddress } from './address';
import type { PageProps } from './page';

export const deferred = ({ groupsDeferred, rulesDeferred }: Overview): string | undefined => {
  if (groupsDeferred)
    return 'Group and rule maintenance is deferred: membership and rule shares are as they were when it began.';
  return rulesDeferred ? 'Rule maintenance is deferred: rule shares are as they were when it began.' : undefined;
};

/** "the end of 1 Mar 2025", for a point that is a date; undefined for a position. */
const timeInWords = (point: string): string | undefined => {
  const time = parseTime(point, 'end');
  return time && (point.length > 10 ? timeOf(time) : `the end of ${dayOf(time)}`);
};

/** Says, on every page, when what it shows is not simply the present. `point` is the one that was chosen. */
export const AsOf = ({
  overview,
  point,
}: {
  readonly overview: Overview;
  readonly point: string | null;
}): VNode | null => {
  const { position, latest, at, reason } = overview;
  const deferral = deferred(overview);
  if (point === null && !deferral) return null;
  const time = timeInWords(point ?? '');
  return (
    <section class="as-of" aria-label="Point in time">
      {point !== null && (
        <span>
          <strong>
            As of {time && `${time}: `}position {position} of {latest}
          </strong>
          {at !== null && ` · ${timeOf(at)}`}
          {reason !== null && ` · ${reason}`}
        </span>
      )}
      {deferral && (
        <span class="tag warn" title={deferral}>
          {overview.groupsDeferred ? 'Groups and rules' : 'Rules'} deferred
        </span>
      )}
      {point === null ? (
        <span>{deferral}</span>
      ) : (
        <a href={hereWith({ at: null, until: null, page: null })}>Back to the latest</a>
      )}
    </section>
  );
};

const LOOK_EVERY_MS = 5000;

/** The log's last position, from `known` on. It looks now and then, and at each step that the user takes. */
export const useLatest = (known: number): { latest: number; lookAgain: () => void } => {
  const { value, retry } = useAnswer(Latest, { path: '/console/api/latest', dependsOn: useAddress().href });
  useEffect(() => {
    const look = (): void => {
      if (!document.hidden) retry();
    };
    const timer = setInterval(look, LOOK_EVERY_MS);
    addEventListener('focus', look);
    return () => {
      clearInterval(timer);
      removeEventListener('focus', look);
    };
  }, []);
  // A look that fails, or reaches a node that lags, does not undo an earlier one.
  const highest = useRef(known);
  highest.current = Math.max(highest.current, known, value?.position ?? 0);
  return { latest: highest.current, lookAgain: retry };
};

/** A page keeps its position, so that its parts agree. This says when the log has moved on. */
export const NewerCommits = ({ overview, refresh }: PageProps): VNode | null => {
  const newer = useLatest(overview.latest).latest - overview.latest;
  return newer > 0 ? (
    <p class="note newer" role="status">
      <span>
        {counted(newer, 'newer commit exists', 'newer commits exist')}. This page shows position {overview.position}.
      </span>
      <button onClick={refresh}>Show the latest</button>
    </p>
  ) : null;
};

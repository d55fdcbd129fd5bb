import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { Progress } from '../../../../application/console-views/draft-answers';
import { nullable } from '../../../../domain/codecs/primitives';
import type { LongAnswer } from '../service/lasting';
import { ask } from '../service/requests';
import { Failed } from './states';
import { figure } from './wording';

const TICK_MS = 500;

/** Says what is being done and for how long, and with a ticket how far it is. */
export const Working = ({ at, ticket }: { readonly at: string; readonly ticket?: string }): VNode => {
  const [seconds, setSeconds] = useState(0);
  const [progress, setProgress] = useState<Progress>();
  useEffect(() => {
    const [start, stop] = [Date.now(), new AbortController()];
    const timer = setInterval(() => {
      setSeconds(Math.floor((Date.now() - start) / 1000));
      if (ticket === undefined) return;
      // The work's own request tells of any failure.
      ask(nullable(Progress), { path: '/console/api/progress', query: { ticket } }, stop.signal).then(
        (known) => known && setProgress(known),
        () => undefined,
      );
    }, TICK_MS);
    return () => {
      clearInterval(timer);
      stop.abort();
    };
  }, [ticket]);
  const count = progress ? `${figure(progress.done)} of ${figure(progress.total)} ${progress.stage}` : [];
  return (
    <div class="working">
      <span role="status">{at}…</span>
      <progress aria-label={at} {...(progress && { value: progress.done, max: progress.total })} />
      <small>{[count, seconds > 0 ? `${seconds} s` : []].flat().join(' · ')}</small>
    </div>
  );
};

interface WorkedProps<A> {
  readonly answer: LongAnswer<A>;
  readonly at: string;
  readonly ifFailed?: string;
  readonly children: (value: A) => ComponentChildren;
}

/** Shows an answer that takes long, and until then its progress. An older answer is not shown in its place. */
export const Worked = <A,>({ answer, at, ifFailed, children }: WorkedProps<A>): VNode => {
  const { value, loading, failure, retry, ticket } = answer;
  if (failure) return <Failed title={ifFailed} failure={failure} retry={retry} />;
  return loading || value === undefined ? <Working key={ticket} at={at} ticket={ticket} /> : <>{children(value)}</>;
};

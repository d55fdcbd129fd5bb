import type { VNode } from 'preact';
import { type Authored, Since } from '../../../../application/console-views/draft-answers';
import { counted, figure, timeOf } from '../parts/wording';
import { useAnswer } from '../service/answer';
import { pageHref } from '../shell/address';
import { useLatest } from '../shell/as-of';
import { about, type Draft, isUnread } from './draft';

/** Where a draft stands in the log. `since` is undefined until it is known, and if nothing was written since. */
export interface Standing {
  readonly latest: number;
  readonly since: Since | undefined;
  readonly lookAgain: () => void;
}

export const useStanding = (draft: Draft, known: number): Standing => {
  const { latest, lookAgain } = useLatest(known);
  const isBehind = draft.steps.length > 0 && latest > draft.position && !draft.steps.some(isUnread);
  const request = about(draft, { path: '/console/api/since', query: { id: draft.id }, dependsOn: latest });
  const { value } = useAnswer(Since, isBehind ? request : null);
  return { latest, since: value?.id === draft.id ? value : undefined, lookAgain };
};

const By = ({ commit: { actor, at, position, reason } }: { readonly commit: Authored }): VNode => (
  <>
    <strong>{actor ?? 'Somebody unnamed'}</strong>,{' '}
    <a href={pageHref('/timeline', { at: position })}>position {position}</a>, {timeOf(at)}
    {reason !== null && ` (“${reason}”)`}
  </>
);

interface MovedOnProps {
  readonly draft: Draft;
  readonly standing: Standing;
  readonly rehearseAgain: () => void;
}

/** Says that the log has moved on from a draft's position, and who wrote what clashes with it. */
export const MovedOn = ({
  draft: { position, sent },
  standing: { latest, since },
  rehearseAgain,
}: MovedOnProps): VNode => {
  const { clashes = [], clashing = 0, commits = [] } = since ?? {};
  return (
    <div class={`note moved-on ${clashing > 0 ? 'bad' : ''}`} role={clashing > 0 ? 'alert' : 'status'}>
      <p>
        <strong>The log has moved on</strong> by {counted(latest - position, 'commit')} since this rehearsal’s position,{' '}
        {position}.{' '}
        {since &&
          (clashing > 0
            ? 'What was written clashes with it, so it cannot be applied as it stands.'
            : 'Nothing clashes with it, but its outcome may differ now.')}
      </p>
      <ul>
        {clashes.map((clash, index) => (
          <li key={index}>
            <By commit={clash} />: {clash.theirs}.{' '}
            {clash.isSameThing ? 'Yours changes the same' : 'That takes a lock that yours needs'}: {clash.ours}.
          </li>
        ))}
        {clashing > clashes.length && <li>And {figure(clashing - clashes.length)} more.</li>}
        {clashing === 0 &&
          commits.map((commit) => (
            <li key={commit.position}>
              <By commit={commit} />
            </li>
          ))}
      </ul>
      <button disabled={sent} onClick={rehearseAgain}>
        Rehearse again
      </button>
    </div>
  );
};

import type { ComponentChildren, VNode } from 'preact';
import { Overview } from '../../../../application/console-views/answers';
import { FailureNote } from '../parts/states';
import { counted } from '../parts/wording';
import { useAnswer } from '../service/answer';
import type { Request } from '../service/requests';
import { hereWith, pageHref, useParameters } from '../shell/address';
import { deferred, useLatest } from '../shell/as-of';
import { about, type Draft, isUnread, useDesk } from './draft';

// With `draft=applied` in its address a page shows the state that the draft would leave, and with `draft=resumed` that
// state once maintenance has resumed.

const isReady = ({ steps }: Draft): boolean => steps.length > 0 && !steps.some(isUnread);

/** Gives a request that asks the same of the rehearsed state, if the address wants that. It is null until that can be asked. */
export const useRehearsed = (request: Request | null): Request | null => {
  const stage = useParameters()('draft');
  const draft = useDesk(stage !== null).value?.draft;
  if (stage === null || !request) return request;
  if (!draft || !isReady(draft)) return null;
  const query = { ...request.query, afterResume: String(stage === 'resumed') };
  return about(draft, { ...request, path: request.path.replace(/.*\//, '/console/api/rehearsed/'), query });
};

/** What the shell's banners say of the log, said of the state that a draft would leave. */
const State = ({ draft, stage }: { readonly draft: Draft; readonly stage: string }): VNode => {
  const { value, loading } = useAnswer(Overview, useRehearsed({ path: '/console/api/overview' }));
  const newer = useLatest(draft.position).latest - draft.position;
  return (
    <span>
      <strong>As rehearsed:</strong> position {draft.position} with your draft’s {counted(draft.steps.length, 'step')}
      {stage === 'resumed' && ', after the resumes'}. {value && !loading && deferred(value)}{' '}
      {newer > 0 && `That leaves out the ${counted(newer, 'commit')} written since.`}
    </span>
  );
};

/** Says so on a page that shows the rehearsed state. Its children are shown unless there is no such state. */
export const Rehearsing = ({ children }: { readonly children: ComponentChildren }): VNode => {
  const stage = useParameters()('draft');
  const { value, failure } = useDesk(stage !== null);
  if (stage === null) return <>{children}</>;
  if (!value) return <FailureNote failure={failure} />;
  const { draft } = value;
  return (
    <>
      <p class="note rehearsing" role="status">
        {isReady(draft) ? (
          <State draft={draft} stage={stage} />
        ) : (
          <span>This link is about a rehearsal, and this browser has no draft that is ready.</span>
        )}{' '}
        <a href={pageHref('/rehearsal')}>Back to the rehearsal</a> ·{' '}
        <a href={hereWith({ draft: null })}>Without the draft</a>
      </p>
      {isReady(draft) && children}
    </>
  );
};

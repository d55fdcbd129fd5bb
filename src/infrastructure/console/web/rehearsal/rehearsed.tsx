import type { ComponentChildren, VNode } from 'preact';
import { FailureNote } from '../parts/states';
import { counted } from '../parts/wording';
import type { Request } from '../service/requests';
import { hereWith, pageHref, useParameters } from '../shell/address';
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
          <span>
            <strong>As rehearsed:</strong> position {draft.position} with your draft’s{' '}
            {counted(draft.steps.length, 'step')}
            {stage === 'resumed' && ', after the resumes'}.
          </span>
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

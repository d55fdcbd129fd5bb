import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { DraftTree, Rehearsed, type Written } from '../../../../application/console-views/draft-answers';
import { TREES } from '../organisation/trees';
import { useCell } from '../parts/cell';
import { Awaited, Empty, Failed, FailureNote, Loading } from '../parts/states';
import { counted } from '../parts/wording';
import { useAction, useAnswer } from '../service/answer';
import { lasting } from '../service/lasting';
import { go, hereWith, pageHref, useAddress, useParameters } from '../shell/address';
import type { PageProps } from '../shell/page';
import { Decision } from './decision';
import { about, addSteps, type Desk, discard, type Draft, rebase, useDesk } from './draft';
import { Mover } from './mover';
import { linkedMoves } from './moves';
import { Outcome } from './outcome';
import { MovedOn, useStanding } from './since';
import { Steps } from './steps';
import { UploadButton, useReading } from './upload';
import { settle, writing } from './writing';
import './rehearsal.css';

const useOutcome = lasting(Rehearsed);

const WrittenNote = ({ written: { status, position } }: { readonly written: Written }): VNode => (
  <p class="note good" role="status">
    {status === 'unchanged' ? (
      'Everything was so already, and nothing changed.'
    ) : (
      <>
        Written as position {position}. <a href={pageHref('/timeline', { at: position })}>See it on the timeline</a>
      </>
    )}
  </p>
);

/** Takes the moves of a link into the draft, and out of the address. */
const LinkedMoves = ({ at }: { readonly at: number }): VNode => {
  const texts = useAddress().searchParams.getAll('move');
  const { failure, run } = useAction();
  const take = async (): Promise<void> => {
    await addSteps(await linkedMoves(texts, at), at);
    go(hereWith({ move: null }), 'replace');
  };
  useEffect(() => (texts.length > 0 ? run(take) : undefined), [texts.length > 0]);
  return <FailureNote failure={failure} />;
};

/** Asks first, unless there is only one step to lose. */
const StartOver = ({ draft: { id, steps, sent } }: { readonly draft: Draft }): VNode => {
  const [asking, setAsking] = useState(false);
  const { inFlight } = useCell(writing);
  const startOver = (): void => {
    discard(id);
    go(hereWith({ user: null, page: null }), 'replace');
  };
  return (
    <button
      class={asking ? 'loss' : ''}
      disabled={inFlight}
      onClick={() => (asking || (steps.length === 1 && !sent) ? startOver() : setAsking(true))}
      onBlur={() => setAsking(false)}
    >
      {asking ? `Discard ${counted(steps.length, 'step')}?` : 'Start over'}
    </button>
  );
};

const Rehearsal = ({ desk: { draft, caller, isKept }, overview, refresh }: PageProps & { desk: Desk }): VNode => {
  const parameter = useParameters();
  const kind = parameter('tree') === 'territory' ? 'territory' : 'role';
  const isEmpty = draft.steps.length === 0;
  const at = isEmpty ? overview.position : draft.position;
  const isPast = parameter('at') !== null && overview.position < overview.latest;

  const reading = useReading(draft);
  const standing = useStanding(draft, overview.latest);
  const tree = useAnswer(
    DraftTree,
    about({ ...draft, position: at }, { path: '/console/api/draft-tree', query: { kind } }),
  );
  const outcome = useOutcome(isEmpty || reading ? null : about(draft, { path: '/console/api/rehearsal' }));
  const { written } = useCell(writing);

  // After a lost reply, the log itself shows that the draft was written.
  const found = standing.since?.written;
  useEffect(() => (found ? settle(draft.id, found) : undefined), [found]);
  useEffect(() => {
    if (!written) return undefined;
    go(hereWith({ user: null, page: null, at: null }), 'replace');
    refresh();
    return () => writing.set({});
  }, [written]);
  useEffect(() => {
    if (!isEmpty && written) writing.set({});
  }, [isEmpty]);

  const rehearseOn = (position: number, point: string | null): void => {
    rebase(position);
    go(hereWith({ at: point, page: null }), 'replace');
    refresh();
  };
  const elsewhere = (): VNode | false => {
    if (draft.position > standing.latest || (isPast && overview.position !== draft.position))
      return (
        <div class="note moved-on" role="status">
          <p>
            This rehearsal stands on position {draft.position}, and the {isPast ? 'page is set to' : 'log ends at'}{' '}
            {overview.position}.
          </p>
          <button disabled={draft.sent} onClick={() => rehearseOn(overview.position, parameter('at'))}>
            Rehearse on position {overview.position}
          </button>
        </div>
      );
    return (
      !isPast &&
      !draft.sent &&
      standing.latest > draft.position && (
        <MovedOn draft={draft} standing={standing} rehearseAgain={() => rehearseOn(standing.latest, null)} />
      )
    );
  };

  return (
    <>
      {!caller.mayWrite && (
        <p class="note" role="status">
          <strong>{caller.name} may not write.</strong> You can rehearse a change, and download it for someone who can.
        </p>
      )}
      {!isKept && <p class="note bad">This browser does not store the draft, so a reload would lose it.</p>}
      <div class={`rehearsal ${draft.steps.every((step) => step.kind === 'move') ? '' : 'tree-last'}`}>
        <section class="card" aria-label="Tree">
          <nav class="switch" aria-label="Tree">
            {(['role', 'territory'] as const).map((each) => (
              <a
                key={each}
                href={hereWith({ tree: each, node: null, member: null, search: null })}
                aria-current={each === kind}
              >
                {TREES[each].title}
              </a>
            ))}
          </nav>
          <Awaited answer={tree}>
            {(shown) => (
              <Mover
                key={shown.kind}
                tree={shown}
                at={at}
                onMove={tree.loading || draft.sent ? undefined : (move) => void addSteps([move], at)}
              />
            )}
          </Awaited>
        </section>
        <div class="stack">
          {written && isEmpty && <WrittenNote written={written} />}
          <section class="card" aria-label="The change">
            <header>
              <h2>The change</h2>
              {!isEmpty && <StartOver draft={draft} />}
              <UploadButton draft={draft} at={at} reading={reading} />
            </header>
            <LinkedMoves at={at} />
            {isEmpty ? (
              <Empty title="Nothing to rehearse yet">
                Move a user or role in the tree. Or add change files, or spreadsheets with columns such as{' '}
                <code>User</code> and <code>New Role</code>.
              </Empty>
            ) : (
              <>
                <Steps
                  draft={draft}
                  reading={reading}
                  refused={(tree.loading || reading ? null : tree.value?.refused) ?? undefined}
                />
                {elsewhere()}
                <Decision
                  key={draft.id}
                  draft={draft}
                  outcome={outcome.loading || outcome.failure ? undefined : outcome.value}
                  standing={standing}
                  mayWrite={caller.mayWrite}
                  isPast={isPast}
                />
              </>
            )}
          </section>
          {!isEmpty && !reading && <Outcome draft={draft} answer={outcome} />}
        </div>
      </div>
    </>
  );
};

export const RehearsalPage = (props: PageProps): VNode => {
  const { value: desk, failure, retry } = useDesk();
  if (desk) return <Rehearsal {...props} desk={desk} />;
  return failure ? <Failed failure={failure} retry={retry} /> : <Loading />;
};

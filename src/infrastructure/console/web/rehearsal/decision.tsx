import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { Counted, Rehearsed } from '../../../../application/console-views/draft-answers';
import { LIMITS } from '../../../../domain/limits';
import { useCell } from '../parts/cell';
import { Figures, Risks } from '../parts/impact';
import { Working } from '../parts/progress';
import { counted, sentence } from '../parts/wording';
import { save } from '../service/requests';
import { commandsOf, type Draft, setReason } from './draft';
import type { Standing } from './since';
import { commitOf, write, type Writing, writing } from './writing';

const TYPING_PAUSE = 500;

const Totals = ({ title, outcome }: { readonly title: string; readonly outcome: Counted }): VNode => (
  <section class="stack" aria-label={title}>
    <h3>{title}</h3>
    <Figures impact={outcome} />
    <Risks impact={outcome} />
  </section>
);

interface ConfirmationProps {
  readonly draft: Draft;
  readonly outcome: Rehearsed;
  readonly latest: number;
  readonly onCancel: () => void;
  readonly onConfirm: () => void;
}

/** The whole change, whatever part of it the page is filtered to. */
const Confirmation = ({
  draft: { steps, position },
  outcome,
  latest,
  onCancel,
  onConfirm,
}: ConfirmationProps): VNode => {
  const cancel = useRef<HTMLButtonElement>(null);
  useEffect(() => cancel.current?.focus(), []);
  const warnings = steps.flatMap((step) => (step.kind === 'file' ? (step.reading?.warnings ?? []) : []));
  return (
    <div class="stack confirmation" role="group" aria-label="Confirm">
      <Totals title={outcome.afterResume ? 'The whole change, at once' : 'The whole change'} outcome={outcome} />
      {outcome.afterResume && <Totals title="After the resumes" outcome={outcome.afterResume} />}
      {warnings.map((warning, index) => (
        <p key={index} class="note">
          {warning}
        </p>
      ))}
      {latest > position && (
        <p class="note">These totals leave out the {counted(latest - position, 'commit')} written since.</p>
      )}
      <div class="actions">
        <p>
          This writes {counted(commandsOf(steps).length, 'command')} to the log for good, unless a commit after position{' '}
          {position} clashes.
        </p>
        <button ref={cancel} onClick={onCancel}>
          Cancel
        </button>
        <button class="primary" onClick={onConfirm}>
          Write it
        </button>
      </div>
    </div>
  );
};

const Unsettled = ({ last, retry }: { readonly last: Writing; readonly retry: () => void }): VNode =>
  last.inFlight ? (
    <Working at="Writing" />
  ) : (
    <div class="note moved-on" role="alert">
      <p>
        <strong>It is not known whether this was written.</strong> {last.failure?.message} Sending it again is safe: the
        log takes it only once.
      </p>
      <button onClick={retry}>Send it again</button>
    </div>
  );

interface DecisionProps {
  readonly draft: Draft;
  /** Undefined until the draft has been rehearsed. */
  readonly outcome: Rehearsed | undefined;
  readonly standing: Standing;
  readonly mayWrite: boolean;
  readonly isPast: boolean;
}

/** What to do with a rehearsed change: take it away as a file, or write it. Its key must be the draft's id. */
export const Decision = ({ draft, outcome, standing, mayWrite, isPast }: DecisionProps): VNode => {
  const [confirming, setConfirming] = useState(false);
  const [typed, setTyped] = useState<string>();
  const known = useCell(writing);
  const last = known.id === draft.id ? known : {};
  const clashes = (standing.since?.clashing ?? 0) > 0;
  const canApply = outcome && !draft.sent && !isPast && !clashes;

  // Storing a large draft at each letter would make typing slow.
  const keepReason = (): void => {
    if (typed === undefined) return;
    setReason(typed);
    setTyped((now) => (now === typed ? undefined : now));
  };
  useEffect(() => {
    const timer = setTimeout(keepReason, TYPING_PAUSE);
    return () => clearTimeout(timer);
  }, [typed]);
  const confirm = (): void => {
    setConfirming(true);
    standing.lookAgain();
  };
  const send = (): void => {
    setConfirming(false);
    void write(draft).then(standing.lookAgain);
  };
  return (
    <>
      <div class="actions decision">
        <input
          aria-label="Reason"
          placeholder="Reason, for the log"
          maxLength={LIMITS.labelLength}
          disabled={draft.sent}
          value={typed ?? draft.reason}
          onInput={(event) => setTyped(event.currentTarget.value)}
          onBlur={keepReason}
        />
        <button disabled={!outcome} onClick={() => save('change.jsonl', `${JSON.stringify(commitOf(draft))}\n`)}>
          Download change file
        </button>
        {mayWrite && (
          <button class="primary" disabled={!canApply} onClick={confirm}>
            Apply…
          </button>
        )}
      </div>
      {isPast && mayWrite && <small>This page is set to the past. Go back to the latest to apply the change.</small>}
      {confirming && canApply && (
        <Confirmation
          draft={draft}
          outcome={outcome}
          latest={standing.latest}
          onCancel={() => setConfirming(false)}
          onConfirm={send}
        />
      )}
      {draft.sent && <Unsettled last={last} retry={send} />}
      {!draft.sent && last.failure && (
        <p role="alert" class="note bad">
          <strong>It was refused, and nothing was written.</strong> {!clashes && sentence(last.failure.message)}
        </p>
      )}
    </>
  );
};

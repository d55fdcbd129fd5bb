import * as t from 'io-ts';
import type { VNode } from 'preact';
import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import { FailureNote } from '../parts/states';
import { counted } from '../parts/wording';
import { useAction } from '../service/answer';
import { ask, save } from '../service/requests';

const Written = t.type({ status: t.keyof({ committed: null, unchanged: null }), position: t.number });
export type Written = t.TypeOf<typeof Written>;

interface DecisionProps {
  readonly commands: readonly unknown[];
  /** The position on which the commands were rehearsed. Undefined until they have been. */
  readonly basedOn: number | undefined;
  readonly isPast: boolean;
  readonly rehearseAgain: () => void;
  readonly onWritten: (written: Written) => void;
}

/** `randomUUID` exists only under HTTPS and on localhost. */
const newId = (): string => `console-${crypto.getRandomValues(new BigUint64Array(2)).join('-')}`;

/** What to do with a rehearsed change: take it away as a file, or write it. */
export const Decision = ({ commands, basedOn, isPast, rehearseAgain, onWritten }: DecisionProps): VNode => {
  const [reason, setReason] = useState('');
  const [confirming, setConfirming] = useState(false);
  const { busy, failure, run, reset } = useAction();
  const cancel = useRef<HTMLButtonElement>(null);
  // With the same id, trying again after a lost reply does not write twice.
  const id = useMemo(newId, [commands]);
  useEffect(() => {
    setConfirming(false);
    reset();
  }, [commands, basedOn]);
  useEffect(() => cancel.current?.focus(), [confirming]);

  const commit = { reason: reason.trim() || undefined, basedOn, commands };
  const write = (): void =>
    run(async () => onWritten(await ask(Written, { path: '/v1/commits', body: { id, ...commit } })));
  const isReady = basedOn !== undefined;
  return (
    <>
      <div class="actions decision">
        <input
          aria-label="Reason"
          placeholder="Reason, for the log"
          value={reason}
          onInput={(event) => setReason(event.currentTarget.value)}
        />
        <button disabled={!isReady} onClick={() => save('change.jsonl', `${JSON.stringify(commit)}\n`)}>
          Download change file
        </button>
        <button class="primary" disabled={!isReady || isPast} onClick={() => setConfirming(true)}>
          Apply…
        </button>
      </div>
      {isPast && <small>This rehearses on the past. Go back to the latest to apply it.</small>}
      {confirming && isReady && !isPast && (
        <>
          <div class="actions confirmation" role="group" aria-label="Confirm">
            <p>
              This writes {counted(commands.length, 'command')} to the log for good, unless a commit after position{' '}
              {basedOn} clashes.
            </p>
            <button ref={cancel} onClick={() => setConfirming(false)}>
              Cancel
            </button>
            {failure?.code === 'conflict' && <button onClick={rehearseAgain}>Rehearse again</button>}
            <button class="primary" aria-busy={busy} onClick={write}>
              {busy ? 'Writing…' : 'Write it'}
            </button>
          </div>
          <FailureNote failure={failure} />
        </>
      )}
    </>
  );
};

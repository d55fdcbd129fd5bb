import { Written } from '../../../../application/console-views/draft-answers';
import { Cell } from '../parts/cell';
import { ask, type Failure, failureOf } from '../service/requests';
import { credential } from '../service/token';
import { commandsOf, discard, type Draft, setSent } from './draft';

/** How the last write from this tab went. It outlives the page, as the user may look at another meanwhile. */
export interface Writing {
  /** The id of the draft. */
  readonly id?: string;
  readonly inFlight?: boolean;
  readonly failure?: Failure;
  readonly written?: Written;
}

export const writing = new Cell<Writing>({});
credential.follow(() => writing.set({}));

/** The log's own answers, which it gives only once it has looked for the commit's id. */
const REFUSALS = ['conflict', 'invalid', 'not-found', 'already-exists', 'cycle', 'in-use', 'not-allowed'];
/** These show that one attempt wrote nothing, and say nothing of an earlier one. */
const TURNED_AWAY = ['forbidden', 'too-large', 'rate-limited'];

export const commitOf = ({ reason, position, steps }: Draft): object => ({
  reason: reason.trim() || undefined,
  basedOn: position,
  commands: commandsOf(steps),
});

export const settle = (id: string, written: Written): void => {
  writing.set({ id, written });
  discard(id);
};

/** Sends a draft to be written. Unless the answer is certain it stays `sent`, and may be sent again under the same id. */
export const write = async (draft: Draft): Promise<void> => {
  const { id, sent: isRetry } = draft;
  if (writing.value.inFlight) return;
  writing.set({ id, inFlight: true });
  await setSent(id, true);
  try {
    settle(id, await ask(Written, { path: '/v1/commits', body: () => ({ id, ...commitOf(draft) }) }));
  } catch (error) {
    const failure = failureOf(error);
    if (REFUSALS.includes(failure.code) || (!isRetry && TURNED_AWAY.includes(failure.code))) void setSent(id, false);
    writing.set({ id, failure });
  }
};

import { BroadcastChannel } from 'node:worker_threads';
import * as t from 'io-ts';
import { type OnProgress, Progress } from '../../application/console-views/draft-answers';
import { stopIfAbandoned } from '../http/work/job';

// A request for long work carries a random ticket. Its worker tells the main thread how far it is, and the browser
// asks there by the ticket. Another node knows nothing of it, and the page then shows only the time that has passed.

const CHANNEL = 'sharelog.progress';
const PAUSE_MS = 200;
/** Each of so few steps may be long, so none goes untold. */
const FEW_STEPS = 20;

const Report = t.type({ ticket: t.string, progress: Progress });

/** Work that reports is also stopped at its next report, if the user has gone on to something else. */
export const reporting = async <T>(ticket: string | undefined, work: (tell?: OnProgress) => Promise<T>): Promise<T> => {
  if (ticket === undefined) return work();
  const channel = new BroadcastChannel(CHANNEL);
  let last = { stage: '', time: 0 };
  return work((stage, done, total) => {
    stopIfAbandoned();
    if (stage === last.stage && total > FEW_STEPS && Date.now() - last.time < PAUSE_MS) return;
    last = { stage, time: Date.now() };
    channel.postMessage({ ticket, progress: { stage, done, total } });
  }).finally(() => channel.close());
};

/** Gives a way to stop. */
export const followProgress = (hear: (ticket: string, progress: Progress) => void): (() => void) => {
  const channel = new BroadcastChannel(CHANNEL);
  channel.onmessage = ({ data }: { data: unknown }) => Report.is(data) && hear(data.ticket, data.progress);
  channel.unref();
  return () => channel.close();
};

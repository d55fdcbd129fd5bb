import { setTimeout as sleep } from 'node:timers/promises';

const TICKS = 20;

export class NoAnswer extends Error {}

/**
 * Fails if the work takes longer than the time. It counts ticks, not the clock: while this process is itself too busy to
 * read an answer, that is not held against the server.
 */
export const within = <A>(ms: number, work: Promise<A>): Promise<A> =>
  new Promise((resolve, reject) => {
    let ticks = 0;
    const timer = setInterval(() => {
      if (++ticks < TICKS) return;
      clearInterval(timer);
      reject(new NoAnswer(`no answer within ${ms / 1000} s`));
    }, ms / TICKS);
    void work.then(resolve, reject).finally(() => clearInterval(timer));
  });

/** Runs a check every so often. It ends when one fails, or quietly at the signal. */
export const every = async (ms: number, check: () => Promise<unknown>, signal: AbortSignal): Promise<void> => {
  while (await sleep(ms, true, { signal }).catch(() => false)) await check();
};

/** Tries again after each failure that may pass, until a time has gone by since the first. */
export const persistently = async <A>(
  ms: number,
  attempt: () => Promise<A>,
  mayPass: (error: unknown) => boolean,
): Promise<A> => {
  for (let deadline: number | undefined; ;) {
    try {
      return await attempt();
    } catch (error) {
      deadline ??= performance.now() + ms;
      if (!mayPass(error) || performance.now() >= deadline) throw error;
      await sleep(ms / TICKS);
    }
  }
};

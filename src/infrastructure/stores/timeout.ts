const TICKS = 20;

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
      reject(new Error(`no answer within ${ms / 1000} s`));
    }, ms / TICKS);
    void work.then(resolve, reject).finally(() => clearInterval(timer));
  });

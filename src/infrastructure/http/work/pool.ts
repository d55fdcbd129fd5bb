import type { ServerResponse } from 'node:http';
import { finished } from 'node:stream';
import type { Logger } from 'pino';
import { Piscina } from 'piscina';
import { messageOf } from '../../../application/errors';
import { type Limits, MOST_WAITING_JOBS } from '../limits';
import { Problem, tryAgain } from '../problem';
import type { Report, Task } from './job';

/** Stopping a job ends its thread, and the next must read the store again; so a job that nobody awaits may finish. */
const ABANDONED_MS = 5_000;
/** After this long without work a thread ends, and its memory is freed. */
const IDLE_MS = 15 * 60_000;

/** Some threads, each with an engine of its own, and the queue before them. A thread starts when it is needed. */
export class Pool {
  /** How many threads have ended so far. */
  ended = 0;
  isClosed = false;
  private readonly jobs = new Set<AbortController>();
  private readonly piscina = new Piscina<Task | null, Report>({
    filename: require.resolve('./worker'),
    workerData: this.work,
    minThreads: 0,
    maxThreads: this.limits.workers,
    idleTimeout: IDLE_MS,
    stricterFIFO: true,
    // Waiting on atomics would freeze a worker's event loop between jobs, and its connection to the store with it.
    atomics: 'disabled',
  });

  constructor(
    private readonly work: 'short' | 'long',
    private readonly limits: Limits,
    log: Logger,
  ) {
    this.piscina.on('error', (error) => log.error({ cause: messageOf(error) }, 'a worker failed'));
    this.piscina.on('workerDestroy', () => {
      this.ended++;
      setImmediate(() => this.replaceThread());
    });
  }

  get waiting(): number {
    return Math.max(0, this.jobs.size - this.limits.workers);
  }

  get threads(): number {
    return this.piscina.threads.length;
  }

  /** The work is stopped at the time limit, or soon after the response that it is for has ended. */
  async run(task: Task, response?: ServerResponse): Promise<Report> {
    if (this.isClosed) throw tryAgain(503, 'not-ready', 'this node is shutting down');
    if (this.waiting >= MOST_WAITING_JOBS)
      throw tryAgain(503, 'busy', `${this.waiting} ${this.work} requests are waiting`);
    const { workSeconds } = this.limits;
    const stop = new AbortController();
    const timers = [setTimeout(() => stop.abort(), workSeconds * 1000)];
    const abandoned = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
    const abandon = (): void => {
      Atomics.store(abandoned, 0, 1);
      timers.push(setTimeout(() => stop.abort(), ABANDONED_MS));
    };
    const unwatch = response && finished(response, abandon);
    this.jobs.add(stop);
    try {
      return await this.piscina.run({ ...task, abandoned }, { signal: stop.signal });
    } catch (error) {
      if (!stop.signal.aborted) throw error;
      throw new Problem(503, 'too-slow', `the work was stopped at its limit of ${workSeconds} s; ask for less`);
    } finally {
      unwatch?.();
      this.jobs.delete(stop);
      timers.forEach(clearTimeout);
    }
  }

  close(): Promise<void> {
    this.isClosed = true;
    for (const stop of this.jobs) stop.abort();
    this.jobs.clear();
    return this.piscina.destroy();
  }

  /** Piscina starts a thread only when a task arrives, so those queued behind a stopped one need an empty task. */
  private replaceThread(): void {
    if (this.jobs.size > this.threads) this.piscina.run(null, { name: 'wake' }).catch(() => undefined);
  }
}

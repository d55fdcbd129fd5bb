import { join } from 'node:path';
import type { FastifyReply } from 'fastify';
import { Piscina } from 'piscina';
import type { Engine } from '../../../application/engine';
import { type Limits, MOST_WAITING_JOBS } from '../limits';
import { Problem, tryAgain } from '../problem';
import type { Replica } from '../replica';
import { Json } from '../routing/json';
import type { Job } from './job';
import { Report, type Task } from './messages';

/** After this long without work a thread ends, and its copy of the organisation is freed. */
const IDLE_MS = 15 * 60_000;
/** Stopping a job ends its thread, and the next must read the store again; so a job that nobody awaits may finish. */
const ABANDONED_MS = 5_000;
/** Where there are fewer cores than threads, checks come first. */
const NICENESS = 10;

/** The threads on which long work runs, so that it neither holds up a check nor shares a kernel with one. */
export class Workers {
  private readonly pool = new Piscina<Task, unknown>({
    filename: join(__dirname, 'worker.js'),
    name: 'work',
    minThreads: 0,
    maxThreads: this.limits.workers,
    idleTimeout: IDLE_MS,
    niceIncrement: NICENESS,
    // A thread that sleeps in Atomics.wait would not tend its connection to the store.
    useAtomics: false,
  });

  constructor(
    private readonly store: string,
    private readonly engine: Engine,
    private readonly replica: Replica,
    private readonly limits: Limits,
  ) {}

  get waiting(): number {
    return this.pool.queueSize;
  }

  get threads(): number {
    return this.pool.threads.length;
  }

  /** Runs a job for a request. The worker is at least as far along the log as this node was. */
  async run<I, R>({ file, name }: Job<I, R>, input: I, { raw }: FastifyReply): Promise<Json<R>> {
    if (this.waiting >= MOST_WAITING_JOBS) throw tryAgain(503, 'busy', `${this.waiting} long requests are waiting`);
    const { workSeconds } = this.limits;
    const stop = new AbortController();
    const timers = [setTimeout(() => stop.abort(), workSeconds * 1000)];
    const abandon = (): void => void timers.push(setTimeout(() => stop.abort(), ABANDONED_MS));
    raw.once('close', abandon);
    try {
      const { position, hash } = this.engine;
      const task = { store: this.store, position, hash, file, name, input };
      return await this.receive(await this.pool.run(task, { signal: stop.signal }));
    } catch (error) {
      if (!stop.signal.aborted) throw error;
      throw new Problem(503, 'too-slow', `the work was stopped at its limit of ${workSeconds} s; ask for less`);
    } finally {
      raw.off('close', abandon);
      timers.forEach(clearTimeout);
    }
  }

  close(): Promise<void> {
    return this.pool.destroy();
  }

  private async receive<R>(report: unknown): Promise<Json<R>> {
    if (!Report.is(report)) throw new TypeError('a worker sent something other than a report');
    if (!('json' in report)) throw new Problem(report.status, report.code, report.detail);
    // The worker may have been ahead, and a caller must never see this node go back.
    await this.replica.reach(report.position);
    return new Json(report.json);
  }
}

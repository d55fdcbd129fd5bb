import { Controller, Inject, Injectable, type OnApplicationShutdown, type Type } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import type { Logger } from 'pino';
import { messageOf } from '../../../application/errors';
import { Engine } from '../../../application/log/engine';
import { unlessAborted } from '../../../application/log/following';
import { Problem } from '../problem';
import { Replica } from '../replica';
import { type Decoded, Json, Serves } from '../routing/route';
import { LOGGER, Settings, STORE } from '../settings';
import { type Job, type Report, runDefined, type Task, warmUp, type WorkerRoute } from './job';
import { Pool } from './pool';

/** The most events that a short read waits for its thread to fold. */
const MOST_EVENTS_BEHIND = 1_000;
/** A short read sees what was just written elsewhere, but waits no longer than this for it, or for a write in progress. */
const FRESHNESS_MS = 20;

/**
 * The threads that do all but checks and commits, so that no other work holds those up. Short reads have a thread to
 * themselves. While that one loads the organisation, or is far behind, the main thread answers in its place.
 */
@Injectable()
export class Workers implements OnApplicationShutdown {
  @Inject(STORE) private readonly store!: string;
  @Inject(Engine) private readonly engine!: Engine;
  @Inject(Replica) private readonly replica!: Replica;
  private readonly long = new Pool('long', this.settings.limits, this.log);
  private readonly short = new Pool('short', { ...this.settings.limits, workers: 1 }, this.log);
  /** How far the thread for short reads is known to have come, and in which thread and which run of the log. */
  private loaded: { readonly events: number; readonly ended: number; readonly loss: unknown } | undefined;
  private isWarming = false;

  constructor(
    @Inject(Settings) private readonly settings: Settings,
    @Inject(LOGGER) private readonly log: Logger,
  ) {}

  get waiting(): number {
    return this.long.waiting + this.short.waiting;
  }

  get threads(): number {
    return this.long.threads + this.short.threads;
  }

  /** Runs a job for a request, at least as far along the log as this node was. */
  async run<I, R>(job: Job<I, R>, input: NoInfer<I>, { raw }: FastifyReply): Promise<Json<R>> {
    const { engine } = this;
    if (!job.isShort(input, engine.kernel.view(engine.position).org)) {
      return this.receive(await this.long.run(this.task(job, input), raw));
    }
    await unlessAborted(engine.catchUp(), AbortSignal.timeout(FRESHNESS_MS));
    if (this.isWarm) return this.receive(await this.runShort(job, input, raw));
    void this.warm();
    return this.receive({ json: await runDefined(job.file, job.name, engine, input), position: engine.position });
  }

  async onApplicationShutdown(): Promise<void> {
    await Promise.all([this.long.close(), this.short.close()]);
  }

  private get isWarm(): boolean {
    const { loaded, engine } = this;
    if (this.isWarming || loaded?.ended !== this.short.ended || loaded.loss !== engine.lastLoss) return false;
    return engine.kernel.timeline.events - loaded.events <= MOST_EVENTS_BEHIND;
  }

  private async warm(): Promise<void> {
    if (this.isWarming) return;
    this.isWarming = true;
    try {
      const report = await this.runShort(warmUp, null);
      if (!('json' in report)) throw new Error(report.detail);
    } catch (error) {
      if (!this.short.isClosed) this.log.warn({ cause: messageOf(error) }, 'the thread for short reads did not load');
    } finally {
      this.isWarming = false;
    }
  }

  private async runShort<I>(job: Job<I, unknown>, input: I, response?: FastifyReply['raw']): Promise<Report> {
    const { kernel, lastLoss } = this.engine;
    const reached = { events: kernel.timeline.events, ended: this.short.ended, loss: lastLoss };
    const report = await this.short.run(this.task(job, input), response);
    if ('json' in report) this.loaded = reached;
    return report;
  }

  private task<I>({ file, name }: Job<I, unknown>, input: I): Task {
    const { position, hash } = this.engine;
    return { store: this.store, position, hash, file, name, input };
  }

  private async receive<R>(report: Report): Promise<Json<R>> {
    if (!('json' in report)) throw new Problem(report.status, report.code, report.detail);
    // The worker may have been ahead, and a caller must never see this node go back.
    await this.replica.reach(report.position);
    return new Json(report.json);
  }
}

/** Serves a route by handing each request to its job. */
export const controllerFor = ({ route, job }: WorkerRoute): Type => {
  @Controller()
  class WorkerController {
    @Inject(Workers) private readonly workers!: Workers;

    @Serves(route)
    serve({ query, body, reply }: Decoded<unknown, unknown>): Promise<unknown> {
      return this.workers.run(job, { query, body }, reply);
    }
  }
  return WorkerController;
};

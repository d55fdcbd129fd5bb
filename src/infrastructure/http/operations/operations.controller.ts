import { Controller, Inject, type OnModuleInit } from '@nestjs/common';
import * as t from 'io-ts';
import { LRUCache } from 'lru-cache';
import { Engine } from '../../../application/log/engine';
import { Feeds } from '../feeds/feeds';
import { documentOf, type Schema } from '../openapi';
import { tryAgain } from '../problem';
import { Replica } from '../replica';
import { Gate } from '../routing/gate';
import { type Answer, type Call, Json, route, Serves } from '../routing/route';
import { Settings } from '../settings';
import { Workers } from '../work/workers';
import { Metrics } from './metrics';

const PROBE = {
  method: 'GET',
  scope: 'public',
  response: t.type({ status: t.literal('ok') }),
  frequent: true,
} as const;
const HEALTH = route({ ...PROBE, path: '/healthz', summary: 'Whether the process answers' });
const READINESS = route({ ...PROBE, path: '/readyz', summary: 'Whether this node follows its store' });

const METRICS = route({
  method: 'GET',
  path: '/metrics',
  scope: 'any',
  summary: 'Metrics for Prometheus',
  response: 'text/plain',
  frequent: true,
});
const OPENAPI = route({
  method: 'GET',
  path: '/openapi.json',
  scope: 'public',
  summary: 'This document',
  response: t.UnknownRecord,
});

@Controller()
export class OperationsController implements OnModuleInit {
  @Inject(Engine) private readonly engine!: Engine;
  @Inject(Replica) private readonly replica!: Replica;
  @Inject(Workers) private readonly workers!: Workers;
  @Inject(Feeds) private readonly feeds!: Feeds;
  @Inject(Gate) private readonly gate!: Gate;
  @Inject(Metrics) private readonly metrics!: Metrics;
  @Inject(Settings) private readonly settings!: Settings;
  /** Anyone may ask for it, so it is not made again for each request. */
  private readonly documents = new LRUCache<string, Json<Schema>>({
    max: 10,
    memoMethod: (url) => new Json(JSON.stringify(documentOf(this.gate.routes, url))),
  });

  onModuleInit(): void {
    const { metrics, replica } = this;
    metrics.gauge('position', 'The last position that this node has.', () => this.engine.position);
    metrics.gauge('following', '1 while this node follows its store.', () => Number(replica.isFollowing));
    metrics.gauge('worker_threads', 'Threads that are open for reads and long work.', () => this.workers.threads);
    metrics.gauge('waiting_jobs', 'Requests that wait for a thread.', () => this.workers.waiting);
    metrics.gauge('open_feeds', 'Feeds that are being read.', () => this.feeds.count);
  }

  @Serves(HEALTH)
  health(): Answer<typeof HEALTH> {
    return { status: 'ok' };
  }

  /** Anyone may ask, so the cause is left to the log. */
  @Serves(READINESS)
  readiness(): Answer<typeof READINESS> {
    if (!this.replica.isFollowing) throw tryAgain(503, 'not-ready', 'this node cannot follow its store');
    return { status: 'ok' };
  }

  @Serves(METRICS)
  scrape({ reply }: Call<typeof METRICS>): Promise<string> {
    void reply.type(this.metrics.registry.contentType);
    return this.metrics.registry.metrics();
  }

  @Serves(OPENAPI)
  openapi({ request }: Call<typeof OPENAPI>): Answer<typeof OPENAPI> {
    return this.documents.memo(this.settings.baseUrl(request));
  }
}

import { collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';

const SECONDS = [0.0005, 0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10, 60];

/** What /metrics shows. No label holds anything that a caller chose. */
export class Metrics {
  readonly registry = new Registry();
  readonly requests = new Histogram({
    name: 'sharelog_http_request_duration_seconds',
    help: 'The time from a request to the end of its answer.',
    labelNames: ['route', 'status'],
    buckets: SECONDS,
    registers: [this.registry],
  });

  constructor() {
    collectDefaultMetrics({ register: this.registry });
  }

  gauge(name: string, help: string, read: () => number): void {
    const gauge: Gauge = new Gauge({
      name: `sharelog_${name}`,
      help,
      registers: [this.registry],
      collect: () => gauge.set(read()),
    });
  }
}

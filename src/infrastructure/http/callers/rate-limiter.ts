import { tryAgain } from '../problem';

const MOST_REMEMBERED = 100_000;

/** A token bucket for each key, which holds one second's worth of requests. */
export class RateLimiter {
  private readonly buckets = new Map<string, { left: number; at: number }>();

  constructor(private readonly perSecond: number) {}

  /** Throws if the request is one too many. */
  count(key: string, now = performance.now()): void {
    let bucket = this.buckets.get(key);
    if (!bucket) {
      // Forgetting a bucket gives away at most one second's worth.
      if (this.buckets.size >= MOST_REMEMBERED) this.buckets.clear();
      this.buckets.set(key, (bucket = { left: this.perSecond, at: now }));
    }
    bucket.left = Math.min(this.perSecond, bucket.left + ((now - bucket.at) * this.perSecond) / 1000);
    bucket.at = now;
    if (bucket.left < 1) throw tryAgain(429, 'rate-limited', `the limit is ${this.perSecond} requests a second`);
    bucket.left--;
  }
}

import { escapeIdentifier, type PoolClient } from 'pg';
import { Notifier } from '../../../application/log/notifier';
import { every, within } from '../timeout';

const HEARTBEAT_MS = 1_000;
/** A hot standby refuses LISTEN. */
const STANDBY_POLL_MS = 100;

/** One connection that listens on many channels. */
class Line {
  /** Aborted when the connection is lost or let go, with the cause as its reason. */
  readonly end = new AbortController();
  /** Who is listening, and on which channel. */
  readonly hearers = new Map<Notifier, string>();
  private last: Promise<unknown> = Promise.resolve();
  readonly isStandby: Promise<boolean>;

  constructor(
    private readonly client: Promise<PoolClient>,
    private readonly timeoutMs: number,
  ) {
    const { signal } = this.end;
    signal.addEventListener('abort', () => {
      this.wake();
      void client.then((it) => it.release(true)).catch(() => undefined);
    });
    const hear = (it: PoolClient): unknown =>
      it.on('notification', ({ channel }) => this.wake(channel)).on('error', (error) => this.end.abort(error));
    client.then(hear, (error: unknown) => this.end.abort(error));
    this.isStandby = this.say('SELECT pg_is_in_recovery() AS standby').then(([row]) => row?.standby === true);
    void every(HEARTBEAT_MS, () => this.say('SELECT 1'), signal);
  }

  /** Runs a statement after those before it. A failure ends the line, and gives no rows. */
  say(sql: string): Promise<Record<string, unknown>[]> {
    const run = async (): Promise<Record<string, unknown>[]> => {
      this.end.signal.throwIfAborted();
      return (await within(this.timeoutMs, (await this.client).query<Record<string, unknown>>(sql))).rows;
    };
    return (this.last = this.last.then(run).catch((error: unknown) => {
      this.end.abort(error);
      return [];
    }));
  }

  private wake(channel?: string): void {
    for (const [notifier, own] of this.hearers) if (channel === undefined || own === channel) notifier.notify();
  }
}

/** Lets all the logs of a pool wait for notifications on one connection. If that is lost they all fail, and the next starts anew. */
export class Listener {
  private line: Line | undefined;

  constructor(
    private readonly connect: () => Promise<PoolClient>,
    private readonly timeoutMs: number,
  ) {}

  /** Looks at once, and then at each notification, until the signal. */
  async listen(channel: string, look: () => Promise<void>, signal: AbortSignal): Promise<void> {
    if (!this.line || this.line.end.signal.aborted) this.line = new Line(this.connect(), this.timeoutMs);
    const [line, notifier] = [this.line, new Notifier()];
    line.hearers.set(notifier, channel);
    const isStandby = await line.isStandby;
    try {
      if (!isStandby) await line.say(`LISTEN ${escapeIdentifier(channel)}`);
      const lookAgain = async (): Promise<boolean> => {
        line.end.signal.throwIfAborted();
        await look();
        return false;
      };
      await notifier.until(lookAgain, signal, isStandby ? STANDBY_POLL_MS : undefined);
    } finally {
      line.hearers.delete(notifier);
      if (line.hearers.size === 0) line.end.abort();
      else if (!isStandby && ![...line.hearers.values()].includes(channel))
        void line.say(`UNLISTEN ${escapeIdentifier(channel)}`);
    }
  }
}

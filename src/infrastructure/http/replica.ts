import type { Logger } from 'pino';
import type { Engine } from '../../application/log/engine';
import { Follower, reach, unlessAborted } from '../../application/log/following';
import { CATCH_UP_MS } from './limits';
import { type Problem, problemOf, tryAgain } from './problem';

/** This node's copy of the log, which follows what others write. */
export class Replica {
  private readonly follower: Follower;

  constructor(
    private readonly engine: Engine,
    private readonly log: Logger,
    maxStalenessSeconds?: number,
  ) {
    this.follower = new Follower(engine, maxStalenessSeconds);
  }

  follow(): Promise<void> {
    const { engine, log } = this;
    engine.onLoss = ({ message }) => log.error({ cause: message }, 'the log has lost commits');
    return this.follower.start({
      onTrouble: ({ message }) => log.warn({ cause: message }, 'the store cannot be reached'),
      onRecovery: () => log.info('the store is back'),
      onFailure: ({ message }) =>
        log.error({ cause: message }, 'the log cannot be followed, so nothing more is answered'),
    });
  }

  /** Why this node may answer nothing, if that is so. */
  get failure(): Problem | undefined {
    const { doubt } = this.follower;
    return doubt && problemOf(doubt);
  }

  get isFollowing(): boolean {
    return this.follower.isFollowing;
  }

  /** Waits, briefly, until the node has a position. The store has a say, as a failover gives positions out again. */
  async reach(position: number): Promise<void> {
    if (position > 0 && position <= this.engine.position) {
      const timeout = AbortSignal.timeout(CATCH_UP_MS);
      await unlessAborted(this.engine.confirm(), timeout);
      if (timeout.aborted) throw tryAgain(503, 'store-unavailable', `the store has not confirmed position ${position}`);
    }
    if (await this.waitFor(position, CATCH_UP_MS)) return;
    throw tryAgain(503, 'behind', `position ${position} has not arrived; this node is at ${this.engine.position}`);
  }

  /** Whether the position arrived before the time was up, or the signal given. */
  async waitFor(position: number, ms: number, signal?: AbortSignal): Promise<boolean> {
    if (this.engine.position >= position && !this.engine.isReloading) return true;
    const waiting = new AbortController();
    const giveUp = (): void => waiting.abort();
    const timer = setTimeout(giveUp, ms);
    signal?.addEventListener('abort', giveUp);
    try {
      await reach(this.engine, position, waiting.signal);
      return true;
    } catch (error) {
      if (waiting.signal.aborted) return false;
      throw error;
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener('abort', giveUp);
    }
  }

  close(): Promise<void> {
    return this.follower.close();
  }
}

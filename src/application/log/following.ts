import { setTimeout as sleep } from 'node:timers/promises';
import * as t from 'io-ts';
import { checked } from '../../domain/codecs/shape';
import { messageOf, orThrow, StoreError } from '../errors';
import type { Engine } from './engine';

const POLL_MS = 1_000;
const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 2_000;

/** Told once that the store cannot be reached, and again only if the reason changes or it has come back meanwhile. */
export type OnTrouble = (error: StoreError) => void;

/** Gives up waiting for work at the signal. The work goes on. */
export const unlessAborted = (work: Promise<void>, signal: AbortSignal): Promise<void> =>
  new Promise((resolve, reject) => {
    const giveUp = (): void => resolve();
    signal.addEventListener('abort', giveUp);
    if (signal.aborted) giveUp();
    void work.then(resolve, reject).finally(() => signal.removeEventListener('abort', giveUp));
  });

/** Waits for news of a commit, but not for long: a pooler drops notifications, and a log that shrinks sends none. */
const nextLook = async (engine: Engine, signal: AbortSignal): Promise<void> => {
  const stop = new AbortController();
  const timer = setTimeout(() => stop.abort(), POLL_MS);
  try {
    const waiting = orThrow(engine.store.waitForCommit(engine.position, stop.signal));
    await unlessAborted(waiting, signal);
  } finally {
    clearTimeout(timer);
    stop.abort();
  }
};

/** Catches up again and again, until a condition holds or the signal comes. It rides out a lost connection. */
export const followUntil = async (
  engine: Engine,
  isDone: () => boolean,
  signal: AbortSignal,
  onTrouble?: OnTrouble,
  onRecovery?: () => void,
): Promise<void> => {
  const goesOn = (): boolean => (engine.isReloading || !isDone()) && !signal.aborted;
  let trouble: StoreError | undefined;
  let pause = FIRST_PAUSE_MS;
  while (goesOn()) {
    try {
      await unlessAborted(engine.catchUp(), signal);
      if (!signal.aborted) engine.mindSnapshot();
      if (trouble && !signal.aborted) onRecovery?.();
      trouble = undefined;
      if (goesOn()) await nextLook(engine, signal);
      pause = FIRST_PAUSE_MS;
    } catch (error) {
      if (!(error instanceof StoreError) || error.code !== 'unavailable') throw error;
      if (error.message !== trouble?.message) onTrouble?.(error);
      trouble = error;
      await sleep(pause, undefined, { signal }).catch(() => undefined);
      pause = Math.min(2 * pause, LONGEST_PAUSE_MS);
    }
  }
};

/**
 * Resolves once the engine has a position, whoever writes it, and rides out a lost connection. Rejects with the signal's
 * reason if that comes first, and with a `StoreError` if the log is damaged.
 */
export const reach = async (
  engine: Engine,
  position: number,
  signal: AbortSignal,
  onTrouble?: OnTrouble,
): Promise<void> => {
  await followUntil(engine, () => engine.position >= position, signal, onTrouble);
  if (engine.isReloading || engine.position < position) signal.throwIfAborted();
};

/** Folds in each commit as it is written, and resolves at the signal. Rejects only on what trying again cannot mend. */
export const keepUp = (
  engine: Engine,
  signal: AbortSignal,
  onTrouble: OnTrouble,
  onRecovery?: () => void,
): Promise<void> => followUntil(engine, () => false, signal, onTrouble, onRecovery);

export const Staleness = checked('a number of seconds', t.number, (seconds) =>
  seconds >= 0.1 ? null : 'must be a number of seconds from 0.1',
);

/** How often in the time of its bound a follower makes sure that it is not behind. */
const LOOKS_IN_BOUND = 4;

export interface FollowerEvents {
  readonly onTrouble: OnTrouble;
  readonly onRecovery?: () => void;
  readonly onFailure: (error: StoreError) => void;
}

/**
 * Keeps an engine up with its log, and lets it speak of the present only while it has every commit that is older than
 * a bound. That holds whatever the cause of a delay: a lost store, a large commit, or a process that stood still.
 */
export class Follower {
  /** Set for good once the log holds a commit that cannot be read: every answer would be out of date from then on. */
  private failure: StoreError | undefined;
  /** Set while the store cannot be reached. */
  private trouble: StoreError | undefined;
  private readonly stop = new AbortController();
  private following: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly engine: Engine,
    private readonly boundSeconds = Infinity,
  ) {}

  async start({ onTrouble, onRecovery, onFailure }: FollowerEvents): Promise<void> {
    // Loading a large log can take longer than the bound. If this fails, so does the next, which tells of it.
    if (this.doubt) await this.engine.catchUp().catch(() => undefined);
    this.engine.vouch = () => {
      const { doubt } = this;
      if (doubt) throw doubt;
    };
    const lost = (error: StoreError): void => onTrouble((this.trouble = error));
    const back = (): void => {
      this.trouble = undefined;
      onRecovery?.();
    };
    const folding = keepUp(this.engine, this.stop.signal, lost, back).catch((error: unknown) => {
      this.failure = error instanceof StoreError ? error : new StoreError('damaged', messageOf(error));
      this.stop.abort();
      onFailure(this.failure);
    });
    this.following = Promise.all([folding, this.watchTheClock()]);
  }

  /** Why nothing may be said of the present, if that is so. */
  get doubt(): StoreError | undefined {
    const { engine, failure, boundSeconds } = this;
    if (failure || boundSeconds === Infinity || performance.now() - engine.currentAt <= boundSeconds * 1000)
      return failure;
    const what = `this process may be more than ${boundSeconds} s behind ${engine.store.name}`;
    const why = this.stop.signal.aborted ? 'the log was closed' : (this.trouble?.message ?? 'it has yet to catch up');
    return new StoreError('unavailable', `${what}: ${why}`);
  }

  get isFollowing(): boolean {
    return !this.trouble && !this.doubt && !this.engine.isReloading;
  }

  async close(): Promise<void> {
    this.stop.abort();
    await this.following;
  }

  /** A catch-up waits for this engine's own writes and plans. However long they take, a quiet log is no cause for doubt. */
  private async watchTheClock(): Promise<void> {
    if (this.boundSeconds === Infinity) return;
    const { engine, stop } = this;
    const ms = Math.min((this.boundSeconds * 1000) / LOOKS_IN_BOUND, 2 * POLL_MS);
    while (await sleep(ms, true, { signal: stop.signal }).catch(() => false)) {
      // Telling of trouble is left to the catch-up.
      if (performance.now() - engine.currentAt >= ms)
        await unlessAborted(engine.lookAtHead(), stop.signal).catch(() => undefined);
    }
  }
}

import * as TE from 'fp-ts/TaskEither';
import type { StoreError } from '../errors';
import { gathered, isNext } from './appending';
import { type EventStore, type Head, type StoredCommit, storeTask } from './event-store';
import { NO_HASH } from './header';
import { Notifier } from './notifier';

/** A log that lasts as long as the process. Given a base, it goes on from a position of that log without writing to it. */
export class MemoryStore implements EventStore {
  readonly name = 'memory';
  /** Those after the base. */
  readonly commits: StoredCommit[] = [];
  private readonly notifier = new Notifier();
  private readonly start = this.base?.position ?? 0;

  constructor(private readonly base?: { store: EventStore; position: number; hash?: string }) {}

  head(): TE.TaskEither<StoreError, number> {
    return TE.fromIO(() => this.start + this.commits.length);
  }

  /** What it goes on from is taken as it was. */
  holds({ position, hash }: Head): TE.TaskEither<StoreError, boolean> {
    return TE.fromIO(() => position <= this.start || this.commits[position - this.start - 1]?.hash === hash);
  }

  async *read(after: number): AsyncGenerator<StoredCommit> {
    if (this.base && after < this.start) {
      for await (const commit of this.base.store.read(after)) {
        yield commit;
        if (commit.position >= this.start) break;
      }
    }
    yield* this.commits.slice(Math.max(0, after - this.start));
  }

  append(commit: StoredCommit): TE.TaskEither<StoreError, 'appended' | 'overtaken'> {
    return storeTask(async () => {
      const whole = await gathered(commit);
      const baseHash = this.commits.length === 0 ? (this.base?.hash ?? (await this.hashAt(this.start))) : NO_HASH;
      const head = this.commits.at(-1) ?? { position: this.start, hash: baseHash };
      if (!isNext(whole, head)) return (await this.hashAt(whole.position)) === whole.hash ? 'appended' : 'overtaken';
      this.commits.push(whole);
      this.notifier.notify();
      return 'appended';
    });
  }

  waitForCommit(after: number, signal: AbortSignal): TE.TaskEither<StoreError, void> {
    return TE.fromTask(() => this.notifier.until(() => this.start + this.commits.length > after, signal));
  }

  close(): TE.TaskEither<StoreError, void> {
    return TE.right(undefined);
  }

  private async hashAt(position: number): Promise<string> {
    if (position > 0) for await (const { hash } of this.read(position - 1)) return hash;
    return NO_HASH;
  }
}

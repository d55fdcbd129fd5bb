import * as TE from 'fp-ts/TaskEither';
import type { StoreError } from '../errors';
import { Bell } from './bell';
import type { EventStore, StoredCommit } from './event-store';

/** A log that lasts as long as the process. Given a base, it goes on from a position of that log without writing to it. */
export class MemoryStore implements EventStore {
  readonly name = 'memory';
  private readonly commits: StoredCommit[] = [];
  private readonly bell = new Bell();
  private readonly start = this.base?.position ?? 0;

  constructor(private readonly base?: { store: EventStore; position: number }) {}

  head(): TE.TaskEither<StoreError, number> {
    return TE.fromIO(() => this.start + this.commits.length);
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
    return TE.fromIO(() => {
      const index = commit.position - this.start - 1;
      if (index === this.commits.length) this.commits.push(commit);
      this.bell.ring();
      return this.commits[index]?.hash === commit.hash ? 'appended' : 'overtaken';
    });
  }

  waitForCommit(after: number, signal: AbortSignal): TE.TaskEither<StoreError, void> {
    return TE.fromTask(() => this.bell.until(() => this.start + this.commits.length > after, signal));
  }

  close(): TE.TaskEither<StoreError, void> {
    return TE.right(undefined);
  }
}

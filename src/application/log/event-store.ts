import * as TE from 'fp-ts/TaskEither';
import { messageOf, StoreError } from '../errors';

/**
 * JSON Lines in UTF-8, in pieces that each end with a line's newline. Where the pieces are cut means nothing. They can
 * be read more than once, and a store may fetch them only then.
 */
export type Pages = Iterable<Buffer> | AsyncIterable<Buffer>;

export const LINE_KINDS = ['events', 'commands'] as const;
export type LineKind = (typeof LINE_KINDS)[number];

/** The end of a log. */
export interface Head {
  readonly position: number;
  readonly hash: string;
}

/** A commit as every store keeps it. A store gives back the very bytes that it was given. */
export interface StoredCommit {
  readonly position: number;
  /** One line of JSON; see `Header`. */
  readonly header: string;
  /** The SHA-256 of the header, in hexadecimal. */
  readonly hash: string;
  readonly events: Pages;
  readonly commands: Pages;
}

/** Commits that follow one another. */
export type Chain<C = StoredCommit> = readonly [C, ...C[]];

/** The port to a log. test/infrastructure/stores/contract.ts holds every adapter to these promises. */
export interface EventStore {
  /** What messages call it. It holds no password. */
  readonly name: string;

  /** The last position; 0 for an empty log. */
  head(): TE.TaskEither<StoreError, number>;

  /** Whether it has this very commit, and so all before it. A restore or a failover can take commits back. */
  holds(commit: Head): TE.TaskEither<StoreError, boolean>;

  /** The whole commits after a position, in order, up to the end of the log. A failure is a thrown `StoreError`. */
  read(after: number): AsyncIterable<StoredCommit>;

  /**
   * Writes a commit durably, all or nothing, if its position is the next. `overtaken` means that another commit has that
   * position, and that nothing was written. Sending again a commit that is already there is `appended`, and writes
   * nothing. A commit that would leave a gap, or break the chain of hashes, is an error.
   */
  append(commit: StoredCommit): TE.TaskEither<StoreError, 'appended' | 'overtaken'>;

  /** As `append`, for several commits: all are written, or none. Only a store with transactions has it. */
  appendAll?(commits: Chain): TE.TaskEither<StoreError, 'appended' | 'overtaken'>;

  /**
   * Makes other writers wait while some work reads the log and appends once. It is only for fairness: the append can still
   * be overtaken. Only a store with a lock has it.
   */
  reserving?(work: () => Promise<void>): TE.TaskEither<StoreError, void>;

  /** Waits until there is a commit after a position, whoever writes it, or until the signal. A lost connection fails it. */
  waitForCommit(after: number, signal: AbortSignal): TE.TaskEither<StoreError, void>;

  close(): TE.TaskEither<StoreError, void>;
}

/** Turns the work of an adapter, which throws, into what the port gives. */
export const storeTask = <A>(work: () => Promise<A>): TE.TaskEither<StoreError, A> =>
  TE.tryCatch(work, (error) =>
    error instanceof StoreError ? error : new StoreError('unavailable', messageOf(error), { cause: error }),
  );

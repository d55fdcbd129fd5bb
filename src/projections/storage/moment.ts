import type { Reads } from './cached';

/** The tick of the initial state, which is position 0. */
export const FIRST_TICK = 1;

/** A tick later than any that is written. */
export const NEVER = 0x3fffffff;

/**
 * The point in history that a read is made as of. A tick is a stretch of the log that nobody can look into: it ends
 * with its commit, or at a deferral marker.
 */
export class Moment {
  /**
   * The first later tick at which anything that was read through this moment changes. Until then every answer worked
   * out from those reads stands, which is how an audit steps over the commits that do not concern it.
   */
  changesAt = NEVER;

  /** @param reads makes it a moment that moves: its owner may put the tick forward, and tell those who read what changed. */
  constructor(
    public tick: number,
    readonly reads?: Reads,
  ) {}

  /** Sees every write, including those of the commit in progress. */
  static latest(): Moment {
    return new Moment(NEVER);
  }
}

/** The ticks after `after`, up to and including `until`. */
export interface Span {
  readonly after: number;
  readonly until: number;
}

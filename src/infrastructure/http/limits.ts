import { MEGABYTE } from '../files/input-file';

/** What an operator may set. */
export interface Limits {
  /** The size of a commit or a change file, in bytes. */
  readonly bodyBytes: number;
  /** Requests a second from one caller; also the size of a burst. */
  readonly rate: number;
  /** Threads for audits, plans and other long work. Each holds a copy of the organisation while it is in use. */
  readonly workers: number;
  /** How long such work may take, its wait included. */
  readonly workSeconds: number;
}

export const DEFAULT_LIMITS: Limits = { bodyBytes: 16 * MEGABYTE, rate: 25_000, workers: 2, workSeconds: 300 };

export const DEFAULT_PAGE = 1_000;
export const LARGEST_PAGE = 10_000;
/** Any body but a commit or a change file. */
export const SMALL_BODY_BYTES = MEGABYTE;
export const MOST_WAITING_JOBS = 100;
export const MOST_EVALUATIONS = 1_000;
export const MOST_FEEDS = 50;
export const CATCH_UP_MS = 3_000;
export const RECEIVE_MS = 120_000;
export const SHUTDOWN_MS = 10_000;

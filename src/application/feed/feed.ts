import { setImmediate as letOthersRun } from 'node:timers/promises';
import { oneOf } from '../../domain/codecs/primitives';
import type { Engine } from '../engine';
import { QueryError } from '../errors';
import { positionAt } from '../queries/points';
import { decodeOrThrow } from '../queries/subjects';
import { type FeedKind, type FeedLine, LINES } from './lines';

export interface FeedOptions {
  /** Start with the commit after this position. Default: 0. */
  readonly after?: number | undefined;
  /** Ends the feed, without an error, before its next line. */
  readonly signal?: AbortSignal | undefined;
}

export const FeedKinds = oneOf({ events: null, members: null, shares: null, access: null });

/**
 * Each commit's changes, in order, up to the position that the engine has now. A line is worked out only when it is
 * taken, so a slow reader costs no memory. A wrong kind or position throws at once.
 */
export const feed = <K extends FeedKind>(
  engine: Engine,
  kind: K,
  { after = 0, signal }: FeedOptions = {},
): AsyncGenerator<FeedLine<K>> => {
  decodeOrThrow(FeedKinds, kind, 'the kind of feed');
  if (!Number.isInteger(after) || after < 0) throw new QueryError('invalid', 'after: must be a position');
  const [from, to] = [positionAt(engine, after) + 1, engine.position];
  return (async function* () {
    for await (const line of LINES[kind](engine, from, to)) {
      if (signal?.aborted) return;
      yield line;
      // Working lines out waits for nothing, and would otherwise starve requests and signals.
      await letOthersRun();
    }
  })();
};

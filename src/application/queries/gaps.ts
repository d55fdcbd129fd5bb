import { gapsOn } from '../../domain/gaps';
import { objectsIn } from '../../projections';
import type { Gap } from '../answers';
import type { Engine } from '../log/engine';
import type { AsOf, Point, Range, Scope } from '../questions';
import { positionsIn, viewAt, viewFor } from './points';
import { findScope, usedRecordId } from './subjects';

// Which gaps bear on a question. An answer that leaves them out looks more complete than it is.

/** Each gap once. One that was noted again in other words counts as another. */
export const allGapsIn = (lists: Iterable<readonly Gap[]>): Gap[] => {
  const gaps = new Map<string, Gap>();
  for (const list of lists)
    for (const gap of list) gaps.set(JSON.stringify([gap.id, gap.object, gap.effect, gap.why]), gap);
  return [...gaps.values()];
};

/** Those that bear on a list as of one point. */
export const gapsAt = (engine: Engine, query: Scope & AsOf = {}): Gap[] => {
  const view = viewFor(engine, query);
  return view.gaps(findScope(view.org, query, true));
};

/** By id alone. Any gap may be why an id is unknown. */
export const gapsOnRecords = (engine: Engine, ids: readonly string[], at?: Point): Gap[] => {
  const view = viewAt(engine, at);
  if (view.org.atMost('gap') === 0) return [];
  const records = ids.flatMap((id) => usedRecordId(view.org, id) ?? []);
  return view.gaps(records.length < ids.length ? {} : { records });
};

/** Membership belongs to no object, so only the gaps that have none bear on it. */
export const gapsOnMembers = (engine: Engine, { at }: AsOf): Gap[] => viewAt(engine, at).gaps({ objects: [] });

/** Those that were open at any time in a period, which starts just before its first commit. */
export const gapsDuring = (engine: Engine, query: Scope & Range = {}): Gap[] => {
  const { from, to } = positionsIn(engine, query);
  const { org } = viewFor(engine, query);
  const objects = objectsIn(org, findScope(org, query, true));
  const readings = engine.kernel.readings((then) => gapsOn(then, objects), Math.min(from - 1, to), to);
  return allGapsIn(Array.from(readings, ([, gaps]) => gaps));
};

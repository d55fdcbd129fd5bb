import { quote } from '../../domain/codecs/shape';
import type { Org } from '../../domain/org';
import type { View } from '../../projections';
import { QueryError } from '../errors';
import type { Engine } from '../log/engine';
import type { AsOf, Point, Range, Scope } from '../questions';
import { parseTime, shortTime } from '../time';
import { findScope } from './subjects';

/** The time at which a point starts or ends; undefined if it is a position. */
export const timeOf = (point: Point, edge: 'start' | 'end'): string | undefined => {
  if (typeof point === 'number' && Number.isInteger(point) && point >= 0) return undefined;
  if (typeof point === 'string' && /^\d+$/.test(point)) return undefined;
  const text = typeof point === 'object' && !Number.isNaN(point.getTime()) ? point.toISOString() : String(point);
  const time = parseTime(text, edge);
  if (time !== undefined) return time;
  throw new QueryError('invalid', `${quote(text)} is neither a position nor an ISO date or time`);
};

const locate = (engine: Engine, point: Point, edge: 'start' | 'end'): number => {
  const time = timeOf(point, edge);
  if (time === undefined) return Number(point);
  const { timeline } = engine.kernel;
  if (edge === 'start') return timeline.lastWhere((at) => at < time) + 1;
  const position = timeline.lastWhere((at) => at <= time);
  // A commit that has yet to arrive may be dated at any time from that of the latest.
  return position < engine.position ? position : engine.present;
};

export const positionAt = (engine: Engine, point: Point | undefined): number => {
  const position = point === undefined ? engine.present : locate(engine, point, 'end');
  if (position <= engine.position) return position;
  throw new QueryError('invalid', `there is no position ${position}; the latest is ${engine.position}`);
};

export const viewAt = (engine: Engine, point: Point | undefined): View => engine.kernel.view(positionAt(engine, point));

/** A test of whether a user, record or object has been created yet; none if the organisation knows no such thing. */
const createdTest = (org: Org, scope: Scope): ((then: Org) => boolean) | undefined => {
  try {
    const { users = [], records = [], objects = [] } = findScope(org, scope, true);
    return (then) =>
      users.every((id) => then.user(id)) &&
      records.every((record) => then.objectOfId(record) !== undefined) &&
      objects.every((name) => then.object(name));
  } catch (error) {
    if (error instanceof QueryError) return undefined;
    throw error;
  }
};

/** The view that a question is asked of. If it names something that came only later, the error says when. */
export const viewFor = (engine: Engine, query: AsOf & Scope): View => {
  const { kernel } = engine;
  const position = positionAt(engine, query.at);
  const view = kernel.view(position);
  if (position === engine.position) return view;
  for (const kind of ['user', 'record', 'object'] as const) {
    for (const text of [query[kind] ?? []].flat()) {
      if (createdTest(view.org, { [kind]: text })) continue;
      const isCreated = createdTest(kernel.view(engine.position).org, { [kind]: text });
      if (!isCreated || isCreated(view.org)) continue;
      let [without, created] = [position, engine.position];
      while (created - without > 1) {
        const middle = (without + created) >>> 1;
        if (isCreated(kernel.view(middle).org)) created = middle;
        else without = middle;
      }
      const when = `position ${created}, ${shortTime(kernel.timeline.entry(created)?.at ?? '')}`;
      throw new QueryError(
        'not-found',
        `the ${kind} ${quote(text)} did not exist yet at position ${position}; the log first has it at ${when}`,
      );
    }
  }
  return view;
};

/** The positions of a range. `from` is past `to` when it holds no commit. */
export const positionsIn = (engine: Engine, { from, to, at }: Range): { from: number; to: number } => ({
  from: Math.max(1, from === undefined ? 1 : locate(engine, from, 'start')),
  to: Math.min(positionAt(engine, at), to === undefined ? Infinity : locate(engine, to, 'end')),
});

import type { Coverage } from '../answers';
import type { Engine } from '../log/engine';
import type { Point, Range } from '../questions';
import { shortTime } from '../time';
import { positionsIn, timeOf } from './points';

/** "covers 2026-01-05 09:00 UTC to 2026-03-01 17:30 UTC (positions 1 to 8)". */
export const coverageInWords = ({ kernel: { timeline }, position }: Engine): string => {
  const [first, last] = [timeline.entry(Math.min(1, position)), timeline.entry(position)];
  if (!first || !last) return 'holds no commits';
  return `covers ${shortTime(first.at)} to ${shortTime(last.at)} (positions 1 to ${position})`;
};

export const isReversed = ({ from, to }: Range): boolean => {
  if (from === undefined || to === undefined) return false;
  const [start, end] = [timeOf(from, 'start'), timeOf(to, 'end')];
  return start !== undefined && end !== undefined ? start > end : start === end && Number(from) > Number(to);
};

const lastPosition = (engine: Engine, to: Point | undefined): number => positionsIn(engine, { to }).to;

/**
 * The time that the log covers, and where a question reaches outside it. There an empty answer means that nothing is
 * recorded, and not that nothing happened.
 */
export const coverage = (engine: Engine, range: Range = {}): Coverage => {
  const { kernel, position } = engine;
  const [first = null, last = null] = [Math.min(1, position), position].map((each) => kernel.timeline.entry(each)?.at);
  const warn = (why: string): string[] => [`${why}: the log ${coverageInWords(engine)}`];
  const outside = (name: string, point: Point | undefined): string[] => {
    if (point === undefined) return [];
    const [start, end] = [timeOf(point, 'start'), timeOf(point, 'end')];
    const asked = `${name} ${typeof point === 'object' ? point.toISOString() : point}`;
    if (start === undefined ? Number(point) > position : start > (last ?? ''))
      return warn(`${asked} is after the last commit, and nothing later is recorded`);
    if (end !== undefined && end < (first ?? ''))
      return warn(`${asked} is before the first commit, and nothing earlier is recorded`);
    return [];
  };
  const warnings = (['from', 'to', 'at'] as const).flatMap((name) => outside(name, range[name]));
  const known = lastPosition(engine, range.at);
  if ((range.from ?? range.to) !== undefined && known < lastPosition(engine, range.to))
    warnings.push(...warn(`the answer stops at position ${known}, which "at" names, before the period ends`));
  // A time and a position are out of order if a commit lies between them.
  const ends = positionsIn(engine, { from: range.from, to: range.to });
  const isBackwards = isReversed(range) || (ends.to < engine.present && ends.from > ends.to + 1);
  return { first, last, warnings: isBackwards ? warn('the period ends before it starts') : warnings };
};

import { dayOf } from '../parts/wording';

/** A period, laid out from 0 to 1. */
export interface Axis {
  /** A time outside the period is at its nearer end. */
  readonly placeOf: (iso: string) => number;
  readonly ticks: readonly { readonly place: number; readonly label: string }[];
}

const [HOUR, DAY] = [3_600_000, 86_400_000];
const MONTH = 30.4 * DAY;
const STEPS = [HOUR, 3 * HOUR, 6 * HOUR, 12 * HOUR, DAY, 2 * DAY, 7 * DAY, 14 * DAY];

/** The round times from one on: hours or days while a step of them is long enough, and else the firsts of months. */
function* roundTimes(start: number, least: number): Generator<[time: number, label: string]> {
  const step = STEPS.find((each) => each >= least);
  for (let time = step && Math.ceil(start / step) * step; step && time !== undefined; time += step) {
    const iso = new Date(time).toISOString();
    yield [time, time % DAY === 0 ? dayOf(iso) : iso.slice(11, 16)];
  }
  const months = [1, 2, 3, 6].find((each) => each * MONTH >= least) ?? 12 * Math.ceil(least / (12 * MONTH));
  for (const date = new Date(`${new Date(start).toISOString().slice(0, 4)}-01-01`); ; ) {
    yield [date.getTime(), dayOf(date.toISOString()).slice(2)];
    date.setUTCMonth(date.getUTCMonth() + months);
  }
}

/** @param isOpen says that no end was asked for. Then it leaves room for what the last commit began. */
export const axisOf = (from: string, to: string, isOpen: boolean, mostTicks: number): Axis => {
  const start = Date.parse(from);
  const span = Math.max(HOUR, (Date.parse(to) - start) * (isOpen ? 1.08 : 1));
  const ticks: Axis['ticks'][number][] = [];
  for (const [time, label] of roundTimes(start, span / mostTicks)) {
    if (!(time <= start + span)) break;
    if (time >= start) ticks.push({ place: (time - start) / span, label });
  }
  return { ticks, placeOf: (iso) => Math.min(1, Math.max(0, (Date.parse(iso) - start) / span)) };
};

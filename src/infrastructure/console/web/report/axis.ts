import { dayOf } from '../parts/wording';

/** A period, laid out from 0 to 1. */
export interface Axis {
  /** A time outside the period is at its nearer end. */
  readonly placeOf: (iso: string) => number;
  readonly ticks: readonly { readonly place: number; readonly label: string }[];
}

const [MINUTE, DAY] = [60_000, 86_400_000];
const MONTH = 30.4 * DAY;
const STEPS = [1, 5, 15, 60, 180, 360, 720].map((n) => n * MINUTE).concat([1, 2, 7, 14].map((n) => n * DAY));

type Tick = readonly [time: number, label: string];

function* evenly(start: number, step: number): Generator<Tick> {
  for (let time = Math.ceil(start / step) * step; ; time += step) {
    const iso = new Date(time).toISOString();
    yield [time, time % DAY === 0 ? dayOf(iso) : iso.slice(11, 16)];
  }
}

function* firstsOfMonths(start: number, months: number): Generator<Tick> {
  const date = new Date(`${new Date(start).toISOString().slice(0, 4)}-01-01`);
  for (; ; date.setUTCMonth(date.getUTCMonth() + months))
    yield [date.getTime(), dayOf(date.toISOString()).replace('1 ', '')];
}

/** The round times from about `start` on, at least so far apart. */
const roundTimes = (start: number, least: number): Generator<Tick> => {
  const step = STEPS.find((each) => each >= least);
  const months = [1, 2, 3, 6].find((each) => each * MONTH >= least) ?? 12 * Math.ceil(least / (12 * MONTH));
  return step ? evenly(start, step) : firstsOfMonths(start, months);
};

/** @param isOpen says that no end was asked for. Then it leaves room for what the last commit began. */
export const axisOf = (from: string, to: string, isOpen: boolean, mostTicks: number): Axis => {
  const start = Date.parse(from);
  const span = (Date.parse(to) - start) * (isOpen ? 1.08 : 1);
  if (!(span > 0)) return { ticks: [{ place: 0, label: dayOf(from) }], placeOf: (iso) => Number(iso > from) };
  const ticks: Axis['ticks'][number][] = [];
  for (const [time, label] of roundTimes(start, span / mostTicks)) {
    if (!(time <= start + span)) break;
    if (time >= start) ticks.push({ place: (time - start) / span, label });
  }
  return { ticks, placeOf: (iso) => Math.min(1, Math.max(0, (Date.parse(iso) - start) / span)) };
};

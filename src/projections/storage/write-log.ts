import type { Arena } from './arena';
import type { Ints } from './ints';
import type { Span } from './moment';

/** Which rows each tick wrote. */
export class WriteLog {
  private readonly rows: Ints;
  /** Two cells for each tick that wrote any: the tick, and where its rows start. */
  private readonly ticks: Ints;

  constructor(arena: Arena) {
    this.rows = arena.ints();
    this.ticks = arena.ints();
  }

  add(tick: number, row: number): void {
    const { ticks, rows } = this;
    if (ticks.length === 0 || ticks.get(ticks.length - 2) !== tick) {
      ticks.push(tick);
      ticks.push(rows.length);
    }
    rows.push(row);
  }

  countWithin({ after, until }: Span): number {
    return Math.max(0, this.endOf(until) - this.endOf(after));
  }

  within(span: Span): number[] {
    const start = this.endOf(span.after);
    const rows = new Array<number>(this.countWithin(span));
    for (let index = 0; index < rows.length; index++) rows[index] = this.rows.get(start + index);
    return rows;
  }

  /** The last tick, up to the given one, that wrote; 0 if none did. */
  lastUpTo(tick: number): number {
    const count = this.countUpTo(tick);
    return count && this.ticks.get(count * 2 - 2);
  }

  /** Forgets the writes after a tick. */
  truncate(tick: number): void {
    this.rows.truncate(this.endOf(tick));
    this.ticks.truncate(this.countUpTo(tick) * 2);
  }

  private endOf(tick: number): number {
    const next = this.countUpTo(tick) * 2;
    return next < this.ticks.length ? this.ticks.get(next + 1) : this.rows.length;
  }

  private countUpTo(tick: number): number {
    let low = 0;
    let high = this.ticks.length / 2;
    if (high === 0 || this.ticks.get(high * 2 - 2) <= tick) return high;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.ticks.get(middle * 2) <= tick) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

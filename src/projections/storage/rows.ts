import type { Arena } from './arena';
import type { Ints } from './ints';
import { Moment, NEVER, type Span } from './moment';
import { WriteLog } from './write-log';

// A version starts with the tick that wrote it and the number of the version that it replaced.
const SINCE = 0;
const PREVIOUS = 1;
const HEADER = 2;

/**
 * Numbered rows of integers that never forget: a write keeps the row's earlier version, and a read is made as of a
 * moment. This is the one history mechanism; tables, groupings and relations are all built on it.
 */
export class Rows {
  private readonly stride: number;
  private readonly current: Ints;
  /** Replaced versions, numbered from 1. */
  private readonly past: Ints;
  /** For each replaced version, its depth and a shortcut to an older one (a skew-binary list: any is O(log n) away). */
  private readonly shortcuts: Ints;
  private readonly writes: WriteLog;

  constructor(
    private readonly arena: Arena,
    columns: number,
  ) {
    this.stride = HEADER + columns;
    this.current = arena.ints();
    this.past = arena.ints();
    this.shortcuts = arena.ints();
    this.writes = new WriteLog(arena);
    arena.onRewind((tick) => this.rewind(tick));
  }

  get(row: number, column: number, at: Moment): number {
    const start = row * this.stride;
    if (this.current.get(start + SINCE) <= at.tick) return this.current.get(start + HEADER + column);
    return this.past.get(this.versionAt(start, at) * this.stride + HEADER + column);
  }

  latest(row: number, column: number): number {
    return this.current.get(row * this.stride + HEADER + column);
  }

  set(row: number, column: number, value: number): void {
    if (this.latest(row, column) === value) return;
    const start = row * this.stride;
    const since = this.current.get(start + SINCE);
    if (since !== this.arena.tick) {
      if (since) this.current.set(start + PREVIOUS, this.retire(start));
      this.current.set(start + SINCE, this.arena.tick);
      this.writes.add(this.arena.tick, row);
    }
    this.current.set(start + HEADER + column, value);
  }

  /** The rows written in a span, once for each tick that wrote them. */
  written(span: Span): number[] {
    return this.writes.within(span);
  }

  countWritten(span: Span): number {
    return this.writes.countWithin(span);
  }

  /** Whether the row's latest version is of this tick. */
  wroteAt(row: number, tick: number): boolean {
    return this.current.get(row * this.stride + SINCE) === tick;
  }

  /** The last tick, up to the given one, that wrote any row; 0 if none did. */
  lastWrite(tick: number): number {
    return this.writes.lastUpTo(tick);
  }

  /** The highest row, up to the given one, that was ever written; 0 if none was. */
  lastWritten(row: number): number {
    while (row > 0 && !this.current.get(row * this.stride + SINCE)) row--;
    return row;
  }

  private rewind(tick: number): void {
    const { current, past, stride } = this;
    const at = new Moment(tick);
    for (const row of this.written({ after: tick, until: NEVER })) {
      const start = row * stride;
      if (current.get(start + SINCE) <= tick) continue;
      const version = this.versionAt(start, at);
      for (let cell = 0; cell < stride; cell++) current.set(start + cell, past.get(version * stride + cell));
    }
    this.writes.truncate(tick);
  }

  /** The replaced version that held at a moment. Version 0 is all zeros: the row before its first write. */
  private versionAt(start: number, at: Moment): number {
    const { past, stride } = this;
    let replacedAt = this.current.get(start + SINCE);
    let version = this.current.get(start + PREVIOUS);
    while (past.get(version * stride + SINCE) > at.tick) {
      replacedAt = past.get(version * stride + SINCE);
      const far = this.shortcut(version);
      version = past.get(far * stride + SINCE) > at.tick ? far : past.get(version * stride + PREVIOUS);
    }
    if (replacedAt < at.changesAt) at.changesAt = replacedAt;
    return version;
  }

  private retire(start: number): number {
    const version = Math.max(1, this.past.length / this.stride);
    for (let cell = 0; cell < this.stride; cell++) {
      this.past.set(version * this.stride + cell, this.current.get(start + cell));
    }
    const previous = this.current.get(start + PREVIOUS);
    const far = this.shortcut(previous);
    const farther = this.shortcut(far);
    const evenSteps = this.depth(previous) - this.depth(far) === this.depth(far) - this.depth(farther);
    this.shortcuts.set(version * 2, this.depth(previous) + 1);
    this.shortcuts.set(version * 2 + 1, evenSteps ? farther : previous);
    return version;
  }

  private depth(version: number): number {
    return this.shortcuts.get(version * 2);
  }

  private shortcut(version: number): number {
    return this.shortcuts.get(version * 2 + 1);
  }
}

import { Check } from '../access/check';
import { expandRule, NO_RECORD, setsIn } from '../access/expand';
import { candidatesFor, type Filter, sole } from '../access/lookup';
import { type RecordKind, Revision, Structure } from '../access/revision';
import { ALL_LIMITS, GRANTS } from '../access/rule';
import { accessOn } from '../access/shifts';
import type { Indexes } from '../indexes';
import { Maintained, State } from '../state/state';
import type { Timeline } from '../state/timeline';
import { Moment, NEVER } from '../storage/moment';

/** Looking at a commit costs about as much as reading this many records' grants. */
const RECORDS_FOR_A_COMMIT = 50;
const COMMITS_WORTH_SKIPPING = 8;

/**
 * Finds the next commit that can change an answer. Computing the answer reads only the facts that bear on it, and each
 * read notes when its fact next changes; the earliest of those is the next commit worth a look.
 */
class Lookahead {
  private structure: Structure | undefined;

  /** @param read reads all that the answer depends on. */
  constructor(
    private readonly history: History,
    private readonly read: (revision: Revision) => void,
  ) {}

  after(position: number): number {
    const { indexes, timeline } = this.history;
    const at = new Moment(timeline.tickOf(position));
    // A structure of its own has computed nothing yet, so all of its reads go through its moment.
    const structure = (this.structure ??= new Structure(new State(indexes.facts, new Moment(at.tick)), indexes));
    if (structure.state.at.changesAt > at.tick) this.read(new Revision(new State(indexes.facts, at), structure));
    const { changesAt } = structure.state.at;
    if (changesAt > at.tick) return timeline.positionOfTick(Math.min(at.changesAt, changesAt));
    // The structure was kept from an earlier look, and some fact that it has read has changed since.
    this.structure = undefined;
    return this.after(position);
  }
}

export interface History {
  readonly indexes: Indexes;
  readonly timeline: Timeline;
}

/** What a read gives at `from`, and at each later position up to `to` at which anything that it read has changed. */
export function* readings<T>(
  history: History,
  read: (revision: Revision) => T,
  from: number,
  to: number,
): Generator<readonly [position: number, value: T]> {
  let values: T[] = [];
  const lookahead = new Lookahead(history, (revision) => (values = [read(revision)]));
  for (let position = from; position <= to;) {
    const next = lookahead.after(position);
    for (const value of values) yield [position, value];
    position = next;
  }
}

/** A record may have thousands of shares, so each is read when it is written, and again only with a new structure. */
function* touchingRecord(history: History, id: string, from: number, to: number): Generator<number> {
  const { records, shares } = history.indexes.facts;
  const record = records.ids.find(id);
  const writes = shares.relation.writesOfLeft(record, history.timeline.tickOf(from - 1)).reverse();
  let lastKind: RecordKind | undefined;
  const lookahead = new Lookahead(history, (revision) => {
    const { at } = revision;
    const pairs: number[] = [];
    for (let next; (next = writes.at(-1)) && next.tick <= at.tick; writes.pop()) pairs.push(next.pair);
    at.changesAt = Math.min(at.changesAt, writes.at(-1)?.tick ?? NEVER);
    const kind = revision.kindOf(record);
    const shown = kind === lastKind ? revision.withShares({ record, pairs }) : revision;
    lastKind = kind;
    setsIn(accessOn(shown, record)).flatMap(({ grants }) => grants.map(({ audience }) => audience.users));
  });
  for (let position = lookahead.after(from - 1); position <= to; position = lookahead.after(position)) yield position;
}

/** Looking ahead costs a read of all that the user can see, so it is done only while the steps that it allows pay for it. */
function* touchingUser(history: History, user: string, from: number, to: number): Generator<number> {
  let records = 0;
  const lookahead = new Lookahead(history, (revision) => {
    records = 0;
    const [limits, number] = [new Check(revision, ALL_LIMITS), revision.facts.users.numberOf(user)];
    for (const record of candidatesFor(revision, [user])) {
      if (expandRule(revision, GRANTS, record) !== NO_RECORD) records++;
      limits.rank(number, record);
    }
  });
  for (let position = from - 1, credit = 0; position < to;) {
    const step = credit >= 0 && to - position >= COMMITS_WORTH_SKIPPING;
    const next = step ? lookahead.after(position) : position + 1;
    credit += (next - position) * RECORDS_FOR_A_COMMIT - (step ? records : 0);
    position = next;
    if (position <= to) yield position;
  }
}

/** The positions in a range, both ends included, that an audit has to look at. */
export function* positionsToAudit(
  history: History,
  { records, users }: Filter,
  from: number,
  to: number,
): Generator<number> {
  if (from > to) return;
  const [record, user] = [sole(records), sole(users)];
  if (record !== undefined) yield* touchingRecord(history, record, from, to);
  else if (records)
    yield* Int32Array.from(new Set(records.flatMap((id) => [...touchingRecord(history, id, from, to)]))).sort();
  else if (user !== undefined) yield* touchingUser(history, user, from, to);
  else for (let position = from; position <= to; position++) yield position;
}

/** From the commit that deferred maintenance to the one that resumed it, or null while it is open. */
export interface DeferralWindow {
  readonly of: 'groups' | 'rules';
  readonly from: number;
  readonly to: number | null;
}

/**
 * The deferral windows up to a position. It steps from one change of the settings to the next, whatever the length of
 * the log. A window that opens and closes inside one commit was never seen by anyone, and is left out.
 */
export const deferralWindows = ({ indexes: { facts }, timeline }: History, last: number): DeferralWindow[] => {
  const windows: DeferralWindow[] = [];
  const open = new Map<DeferralWindow['of'], { from: number; frozenAt: number }>();
  for (let position = 0; position <= last;) {
    const state = new State(facts, new Moment(timeline.tickOf(position)));
    for (const of of ['groups', 'rules'] as const) {
      const [{ frozenAt }, window] = [new Maintained(state, of), open.get(of)];
      if (frozenAt === (window?.frozenAt ?? null)) continue;
      if (window) windows.push({ of, from: window.from, to: position });
      if (frozenAt === null) open.delete(of);
      else open.set(of, { from: position, frozenAt });
    }
    position = timeline.positionOfTick(state.at.changesAt);
  }
  for (const [of, { from }] of open) windows.push({ of, from, to: null });
  return windows;
};

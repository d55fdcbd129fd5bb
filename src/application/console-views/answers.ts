import * as t from 'io-ts';
import { nullable } from '../../domain/codecs/primitives';
import { Level } from '../../domain/level';
import { Described, Explanation, Gaps, Limit, Path, ReportRow, StaleRule, Unknown } from '../answers';

// What the console's pages are told. The use cases take their types from these codecs, and the browser decodes with
// them, so this file is bundled and imports no more than it must.

const list = t.readonlyArray;

/** `name` is the id where the thing has none. */
export const Named = t.type({ id: t.string, name: t.string });
export type Named = t.TypeOf<typeof Named>;

export const Overview = t.type({
  position: t.number,
  latest: t.number,
  at: nullable(t.string),
  reason: nullable(t.string),
  groupsDeferred: t.boolean,
  rulesDeferred: t.boolean,
  counts: t.type({ roles: t.number, users: t.number, territories: t.number, rules: t.number, records: t.number }),
  objects: list(t.string),
  /** The time of the log's first commit. */
  first: nullable(t.string),
  gaps: Gaps,
});
export type Overview = t.TypeOf<typeof Overview>;

export const Latest = t.type({ position: t.number });

/** A pair to start from, for someone who has never seen the page. */
export const Example = nullable(t.type({ user: Named, record: Named }));
export type Example = t.TypeOf<typeof Example>;

/** A reason that is drawn, and the like ones that it stands for: how many, and the first of them in words. */
export const Lane = t.type({ ...Path.props, alike: t.type({ count: t.number, stories: list(t.string) }) });
export type Lane = t.TypeOf<typeof Lane>;

export const Why = t.type({
  ...Explanation.props,
  paths: list(Lane),
  /** `name` is that of the source. */
  limits: list(t.type({ ...Limit.props, name: nullable(t.string) })),
});
export type Why = t.TypeOf<typeof Why>;

/** A page of the users on a record, or of the records of a user, each with its strongest reason and any limit on it. */
export const Holdings = t.type({
  rows: list(t.type({ user: Described, record: Described, level: Level, story: t.string })),
  /** Null where counting would mean going through every record. */
  total: nullable(t.number),
  more: t.boolean,
  gaps: Gaps,
});
export type Holdings = t.TypeOf<typeof Holdings>;

export const TreeKind = t.keyof({ role: null, territory: null });
export type TreeKind = t.TypeOf<typeof TreeKind>;

export const Member = t.type({
  ...Named.props,
  active: t.boolean,
  frozen: t.boolean,
  records: t.number,
  skewed: t.boolean,
  /** Empty where there is none. */
  username: t.string,
});
export type Member = t.TypeOf<typeof Member>;

export const TreeNode = t.type({
  ...Named.props,
  parent: nullable(t.string),
  portal: t.boolean,
  users: list(Member),
  /** The records that a role's users own, or the accounts assigned to a territory. */
  records: t.number,
  skew: list(t.string),
});
export type TreeNode = t.TypeOf<typeof TreeNode>;

export const Tree = t.type({
  nodes: list(TreeNode),
  /** The internal users who could be given a role. */
  withoutRole: list(Member),
  /** All other users who are in no node. */
  outside: list(Member),
  /** The skew that belongs to no node, such as a queue's. */
  skewElsewhere: list(t.string),
});
export type Tree = t.TypeOf<typeof Tree>;

export const CommitTotals = t.type({
  position: t.number,
  at: t.string,
  actor: nullable(t.string),
  reason: nullable(t.string),
  events: list(t.string),
  gains: t.number,
  losses: t.number,
});
export type CommitTotals = t.TypeOf<typeof CommitTotals>;

/** From the commit that deferred maintenance to the one that resumed it, which is null while it is open. */
export const DeferralWindow = t.type({
  of: t.keyof({ groups: null, rules: null }),
  from: t.number,
  to: nullable(t.number),
});
export type DeferralWindow = t.TypeOf<typeof DeferralWindow>;

/** `earlier` is the position at which the stretch before this one ends. */
export const History = t.type({
  commits: list(CommitTotals),
  windows: list(DeferralWindow),
  earlier: nullable(t.number),
  gaps: Gaps,
});
export type History = t.TypeOf<typeof History>;

export const NamedChange = t.type({
  user: Named,
  record: Described,
  before: Level,
  after: Level,
  /** Whether `why` tells of a reason or of a limit, and whether that came or went. */
  how: t.keyof({ gained: null, lost: null, imposed: null, lifted: null }),
  why: t.string,
  /** The strongest reason that still holds after a fall. */
  still: nullable(t.string),
});
export type NamedChange = t.TypeOf<typeof NamedChange>;

const Tally = t.type({ user: Named, records: t.number });

/** A change of access: its totals, and a page of its pairs. */
export const Impact = t.type({
  /** Of the state before it. */
  position: t.number,
  gains: t.number,
  losses: t.number,
  users: t.number,
  records: t.number,
  largestGains: list(Tally),
  largestLosses: list(Tally),
  /** The records that it leaves with nobody who can edit them, and the names of the first few. */
  uneditable: t.type({ count: t.number, first: list(t.string) }),
  staleRules: list(StaleRule),
  /** The parts of a rehearsal whose effect can't be computed, and so is in no count. */
  unknown: list(Unknown),
  changes: list(NamedChange),
  gaps: Gaps,
});
export type Impact = t.TypeOf<typeof Impact>;

/** A row of the report, with its actors in words and the first of its reasons. */
export const Stretch = t.type({
  ...ReportRow.props,
  grantedBy: t.string,
  /** Where only two exports date its end, the earliest that it can have been. */
  toEarliest: nullable(t.string),
  moreReasons: t.number,
});
export type Stretch = t.TypeOf<typeof Stretch>;

/** A page of the report. `start` and `end` are the times of its period. */
export const Report = t.type({
  start: t.string,
  end: t.string,
  rows: list(Stretch),
  more: t.boolean,
  warnings: list(t.string),
  gaps: Gaps,
});
export type Report = t.TypeOf<typeof Report>;

/** The rows on a page of a table. */
export const PAGE_SIZE = 25;
export const COMMITS_IN_A_CHART = 60;

import * as t from 'io-ts';
import { Flag, Label, oneOf } from '../domain/codecs/primitives';
import { checked } from '../domain/codecs/shape';
import { GrantLevel, Level } from '../domain/level';
import { Locking } from '../domain/model';
import { described, options, satisfying, tagOf } from './arguments';

// What can be asked. The library's types, the command line's flags and HTTP's parameters all derive from these.

/** An id or a name. */
export const Text = checked('text', Label, (text) => (text === '' ? 'must not be empty' : null));

const Texts = t.readonlyArray(Text);

/** A filter's value: one, or any of a list. An empty list matches nothing. */
export type AnyOf = string | readonly string[];
export const AnyOf = new t.UnionType<[typeof Text, typeof Texts], AnyOf, AnyOf, unknown>(
  'text or a list of texts',
  (input): input is AnyOf => Text.is(input) || Texts.is(input),
  (input, context) => (Array.isArray(input) ? Texts : Text).validate(input, context),
  t.identity,
  [Text, Texts],
);

/** A point in the log: a position, or a time, as a `Date` or in ISO form. */
export type Point = number | string | Date;
export const Point = satisfying<Point>(
  'a position, a Date or ISO text',
  (input) => typeof input === 'number' || typeof input === 'string' || tagOf(input) === '[object Date]',
);

const point = (meaning: string) => described(Point, meaning, 'point');
const count = (meaning: string) => described(t.number, meaning, 'n');

const at = point('as of a position, an ISO time, or the end of a date (default: the latest)');
const user = described(AnyOf, 'only this user, by id or unique name');
const record = described(AnyOf, 'only this record, by id or unique name');
const object = described(AnyOf, 'only records of this object');
const principal = described(AnyOf, 'only this principal, such as role:CEO or group:Auditors');
const min = described(Level, 'only this level and above', 'level');
const from = point('the first position, time or date to include');
const to = point('the last position, time or date to include');
const names = described(Flag, 'add userName and recordName to each row');

export const AsOf = options({ at });
export type AsOf = t.TypeOf<typeof AsOf>;

export const Want = described(GrantLevel, 'say why the user lacks this level, and what would give it', 'level');

/** Both ends are included. A date alone is that whole day. */
export const Range = options({ from, to, at });
export type Range = t.TypeOf<typeof Range>;

/** Narrows a question to the pairs of some users, records or objects. */
export const Scope = options({ user, record, object });
export type Scope = t.TypeOf<typeof Scope>;

export const AccessQuery = options({ ...Scope.props, min, at, names });
export type AccessQuery = t.TypeOf<typeof AccessQuery>;

export const FilterQuery = options({
  min: described(GrantLevel, 'the level that is needed (default: Read)', 'level'),
  at,
});
export type FilterQuery = t.TypeOf<typeof FilterQuery>;

export const VisibleQuery = options({ object, min, at, names });
export type VisibleQuery = t.TypeOf<typeof VisibleQuery>;

export const SearchQuery = options({
  text: described(Label, 'words that the name or the id must hold, in any order, letter case and accents'),
  id: described(Text, 'look up this one id, which may be that of a deleted record'),
  deleted: described(Flag, 'also find deleted records, by the name that they last had'),
  at,
});
export type SearchQuery = t.TypeOf<typeof SearchQuery>;

export const MembersQuery = options({ principal, user, at });
export type MembersQuery = t.TypeOf<typeof MembersQuery>;

const table = described(oneOf({ explicit: null, implicit: null }), 'only one of the two tables');
export const SharesQuery = options({ record, object, principal, table, at });
export type SharesQuery = t.TypeOf<typeof SharesQuery>;

const only = described(
  oneOf({ gained: null, lost: null }),
  'only the pairs whose level rose, or only those where it fell',
);
export const AuditQuery = options({ ...Scope.props, ...Range.props, only, names });
export type AuditQuery = t.TypeOf<typeof AuditQuery>;

export const ReportQuery = options({ ...Scope.props, min, ...Range.props });
export type ReportQuery = t.TypeOf<typeof ReportQuery>;

export const ReviewQuery = options({
  since: point('count changes of role from this position, time or date (default: the start of the log)'),
  at,
});
export type ReviewQuery = t.TypeOf<typeof ReviewQuery>;

export const DiffQuery = options({
  ...Scope.props,
  from: point("before is as of this point (default: 0, or another store's latest)"),
  to: point('after is as of this point (default: the latest)'),
  names,
});
export type DiffQuery = t.TypeOf<typeof DiffQuery>;

export const PlanQuery = options({
  ...Scope.props,
  at,
  names,
  afterResume: described(Flag, 'in a maintenance window, list the changes as they will be once it closes'),
});
export type PlanQuery = t.TypeOf<typeof PlanQuery>;

export const RemainingQuery = options({
  since: point('for what remains: the position, time or date at which the changes were planned'),
  at,
});
export type RemainingQuery = t.TypeOf<typeof RemainingQuery>;

export const TemplateQuery = options({
  object: described(AnyOf, 'list the owners of the records of this object (default: Account)'),
  user: described(AnyOf, 'list only the records that this user owns, by id or unique name'),
  at,
});
export type TemplateQuery = t.TypeOf<typeof TemplateQuery>;

const Rate = checked('a number', t.number, (rate) => (rate > 0 && rate < Infinity ? null : 'must be a number above 0'));
export const WindowQuery = options({
  rowsPerSecond: described(Rate, 'count the rows rewritten, and time them at the rate of your sandbox', 'rate'),
  at,
});
export type WindowQuery = t.TypeOf<typeof WindowQuery>;

/** A finding is made when a figure is above its threshold. */
export const Thresholds = options({
  maxOwned: count('records of one object that one user or queue may own (default: 10000)'),
  maxPortalOwned: count('records that the users of one portal account may own (default: 10000)'),
  maxChildren: count('children that one record may have (default: 10000)'),
  maxRewritten: count('membership and share rows that one command may rewrite (default: 10000)'),
  maxDeferredHours: count('hours for which maintenance may stay deferred (default: 24)'),
});
export type Thresholds = t.TypeOf<typeof Thresholds>;

export const AdviceQuery = options({ ...Thresholds.props, at });
export type AdviceQuery = t.TypeOf<typeof AdviceQuery>;

export const ScheduleOptions = options({
  lanes: count('how many threads load side by side (default: 4)'),
  locking: described(Locking, "the kind of locking (default: the organisation's own setting)", 'mode'),
  at,
});
export type ScheduleOptions = t.TypeOf<typeof ScheduleOptions>;

export const ApplyOptions = options({ keepGoing: described(Flag, 'go on after a refusal') });
export type ApplyOptions = t.TypeOf<typeof ApplyOptions>;

export const ForkOptions = options({
  at,
  erase: described(AnyOf, 'leave out the name and fields of record:ID or user:ID', 'subject'),
  eraseList: described(Text, 'the same for each line of a file', 'file'),
});
export type ForkOptions = t.TypeOf<typeof ForkOptions>;

export const ReplayQuery = options({
  from,
  to,
  keepTimes: described(Flag, 'give each commit the time that it has in the source (default: now)'),
  ...ApplyOptions.props,
});
export type ReplayQuery = t.TypeOf<typeof ReplayQuery>;

/** Each count is the one that `status` reports afterwards. What is left out is in proportion to the rest. */
export const GenerateOptions = options({
  roles: count('roles, portal roles included (default: 50)'),
  users: count('users, portal users included (default: 200)'),
  records: count('records (default: 5000)'),
  seed: count('the same seed and sizes give the same commands (default: 1)'),
  groups: count('public groups (default: one for 10 roles)'),
  queues: count('queues (default: one for 100 roles)'),
  territories: count('territories (default: one for 4 roles)'),
  portals: count('portal accounts, of 3 roles and 3 users (default: one for 20 roles)'),
  ownerRules: count('owner-based rules (default: one for 5 roles, up to 200)'),
  criteriaRules: count('criteria-based rules (default: one for 10 roles, up to 50)'),
  profiles: count('profiles, of which each user gets one (default: 0)'),
  permissionSets: count('permission sets, every tenth of them a group (default: 0)'),
  restrictions: count('restriction rules (default: 0)'),
  junctions: count('records that have two parents (default: 0)'),
  lookups: count('records that a sharing set reaches through a lookup (default: 0)'),
  children: described(t.number, 'records that are children of accounts (default: 0.7)', 'fraction'),
  shared: described(t.number, 'records with a manual share or a team member (default: 0.02)', 'fraction'),
  /** Whether records have fields. Default: true. */
  fields: Flag,
  /** Up to so many accounts with one owner, children of one account, and records of one portal. True is a fifth. */
  skew: t.union([t.number, t.boolean], 'a number, true or false'),
});
export type GenerateOptions = t.TypeOf<typeof GenerateOptions>;

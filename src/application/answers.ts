import * as t from 'io-ts';
import { Cause, LimitCause, RowCause } from '../domain/causes';
import { nullable, oneOf } from '../domain/codecs/primitives';
import { checked } from '../domain/codecs/shape';
import { Command } from '../domain/commands';
import { Event } from '../domain/events';
import { GrantLevel, Level } from '../domain/level';
import { GapEffect } from '../domain/model';
import { WHY_STALE } from './planning/stale-wording';

// The shape of each row and answer. The library's types, the OpenAPI schemas and the columns of CSV all come from these
// codecs. The console decodes with them in the browser, so this file imports no use case.

export const Whole = checked('a whole number', t.number, (number) =>
  Number.isSafeInteger(number) && number >= 0 ? null : `${number} is not a whole number`,
);
const text = t.string;
const textOrNull = nullable(t.string);
const list = t.readonlyArray;

export type RowType<P extends t.Props> = t.InterfaceType<P, { readonly [K in keyof P]: t.TypeOf<P[K]> }>;

/** An object with these fields, whose order is that of its columns. */
export const row = <P extends t.Props>(fields: P): RowType<P> => t.type(fields);

export const columnsOf = <P extends t.Props>({ props }: RowType<P>): (keyof P & string)[] => Object.keys(props);

// Who has access, and why

/** One grant by which a user has access to a record. Fields that do not apply are null. */
export const Reason = row({
  cause: Cause,
  level: Level,
  principal: textOrNull,
  /** The rule's id, a share's reason, the account row's cause, the parent's id, the permission or the sharing set. */
  source: textOrNull,
  /** How the user comes to be in the principal, in words. */
  path: textOrNull,
});
export type Reason = t.TypeOf<typeof Reason>;

export const AccessRow = row({ user: text, record: text, level: Level });
export type AccessRow = t.TypeOf<typeof AccessRow>;

/** Something that leaves a user less than they are granted. */
export const Limit = row({
  cause: LimitCause,
  level: Level,
  /** The profile or the restriction. */
  source: textOrNull,
  story: text,
});
export type Limit = t.TypeOf<typeof Limit>;

/** Something that bears on access and that the log does not know. With no object, it bears on every record. */
export const Gap = row({ id: text, object: textOrNull, effect: GapEffect, why: text });
export type Gap = t.TypeOf<typeof Gap>;

/** The gaps that bear on what was asked. While there are any, real access may differ from the answer. */
export const Gaps = list(Gap);

const EFFECTS = { wider: 'may be wider', narrower: 'may be narrower', unknown: 'may differ' };

/** "real access to Case may be wider". */
export const effectInWords = ({ object, effect }: Gap): string =>
  `real access${object === null ? '' : ` to ${object}`} ${EFFECTS[effect]}`;

/** What `names` adds to a row. Where a user or a record has no name, its id stands in. */
export const Names = row({ userName: text, recordName: text });
export type Names = t.TypeOf<typeof Names>;
export type WithNames<R> = R & Partial<Names>;

export const Check = row({
  ...AccessRow.props,
  position: Whole,
  /** One for each grant above None, the highest first. `story` tells the whole of it in a sentence. */
  reasons: list(row({ ...Reason.props, story: text })),
  /** Each limit below the highest grant. */
  limits: list(Limit),
  gaps: Gaps,
});
export type Check = t.TypeOf<typeof Check>;

/** A change that was planned, and reaches the level. The counts are of the users and records that would gain anything. */
export const AccessOption = row({ story: text, commands: list(Command), users: Whole, records: Whole });
export type AccessOption = t.TypeOf<typeof AccessOption>;

/** A grant that all but reaches the user. */
export const NearMiss = row({
  cause: Cause,
  source: textOrNull,
  story: text,
  /** The narrowest change that makes up for it and reaches the level, if one was found. */
  option: nullable(AccessOption),
});

/** A check, and why it falls short of `want`. If it doesn't, the three lists after that are empty. */
export const WhyNot = row({
  ...Check.props,
  want: GrantLevel,
  /** Each limit below `want`, whether or not anything is granted. */
  blockedBy: list(Limit),
  nearMisses: list(NearMiss),
  options: list(AccessOption),
});
export type WhyNot = t.TypeOf<typeof WhyNot>;

/** The times of the log's first and last commits, and a sentence for each point of a question that lies outside them. */
export const Coverage = row({ first: textOrNull, last: textOrNull, warnings: list(text) });
export type Coverage = t.TypeOf<typeof Coverage>;

export const MemberRow = row({ principal: text, user: text, direct: t.boolean });
export type MemberRow = t.TypeOf<typeof MemberRow>;

export const ShareRow = row({
  record: text,
  principal: text,
  level: Level,
  cause: RowCause,
  source: textOrNull,
  bosses: t.boolean,
});
export type ShareRow = t.TypeOf<typeof ShareRow>;

/** A user, record, role or territory, as people know it. */
export const Described = row({
  id: text,
  /** The id, where it has no name. */
  name: text,
  /** Tells namesakes apart: a user's role, a record's object and owner. */
  detail: text,
});
export type Described = t.TypeOf<typeof Described>;

export const Searchable = oneOf({ user: null, record: null, role: null, territory: null });
export type Searchable = t.TypeOf<typeof Searchable>;

/** The best matches first. `more` says that there are others. */
export const Matches = row({ matches: list(Described), more: t.boolean });
export type Matches = t.TypeOf<typeof Matches>;

/** A box on a path from a user to a record. */
export const Hop = row({
  /** The words on the arrow that leads to it. */
  link: text,
  kind: oneOf({ user: null, role: null, territory: null, group: null, rule: null, grant: null, record: null }),
  caption: text,
  /** Null for a box that stands for no one thing. */
  id: textOrNull,
  name: text,
  detail: textOrNull,
});
export type Hop = t.TypeOf<typeof Hop>;

/** One reason. The hops lie between the user and the record; `link` is on the last arrow. */
export const Path = row({ level: Level, story: text, hops: list(Hop), link: text });
export type Path = t.TypeOf<typeof Path>;

/** A check, with each reason as a path, the highest first. */
export const Explanation = row({
  user: Described,
  active: t.boolean,
  record: Described,
  level: Level,
  position: Whole,
  paths: list(Path),
  frozen: t.boolean,
  limits: list(Limit),
  gaps: Gaps,
});
export type Explanation = t.TypeOf<typeof Explanation>;

// The log and its history

/** Built-in objects and portal roles are included. */
export const Counts = row({
  objects: Whole,
  roles: Whole,
  users: Whole,
  groups: Whole,
  queues: Whole,
  territories: Whole,
  rules: Whole,
  sharingSets: Whole,
  records: Whole,
});
export type Counts = t.TypeOf<typeof Counts>;

export const Status = row({
  position: Whole,
  /** Null at position 0. */
  at: textOrNull,
  groupsDeferred: t.boolean,
  rulesDeferred: t.boolean,
  counts: Counts,
  gaps: Gaps,
});
export type Status = t.TypeOf<typeof Status>;

export const LogRow = row({
  position: Whole,
  /** When it took effect. */
  at: text,
  /** When it was written. */
  recordedAt: text,
  actor: textOrNull,
  reason: textOrNull,
  id: textOrNull,
  events: list(Event),
  onBehalfOf: textOrNull,
  hash: text,
});
export type LogRow = t.TypeOf<typeof LogRow>;

/** A pair whose level differs between two points. */
export const AccessChange = row({ user: text, record: text, before: Level, after: Level });
export type AccessChange = t.TypeOf<typeof AccessChange>;

export const AuditRow = row({
  position: Whole,
  at: text,
  actor: textOrNull,
  reason: textOrNull,
  ...AccessChange.props,
  /** The types of the commit's events, each once. */
  events: list(text),
  gained: list(Reason),
  lost: list(Reason),
  /** The limits that a check lists only afterwards, and those that it listed only before. */
  imposed: list(Limit),
  lifted: list(Limit),
  /** Where access falls but does not end, the reasons that still hold. */
  remaining: list(Reason),
});
export type AuditRow = t.TypeOf<typeof AuditRow>;

/** A stretch of time in which a user had one level on a record, for the same reasons. Its ends may lie outside the period. */
export const ReportRow = row({
  user: text,
  userName: text,
  record: text,
  recordName: text,
  object: text,
  level: Level,
  from: text,
  /** Where only two exports date its start, the earliest that it can have been. */
  fromEarliest: textOrNull,
  /** Null while it lasts. */
  to: textOrNull,
  fromPosition: Whole,
  toPosition: nullable(Whole),
  /** The actors of the two commits. */
  grantedBy: textOrNull,
  endedBy: textOrNull,
  /** As they stood at its start. If a limit holds the level down, the first story says so. */
  reasons: Check.props.reasons,
});
export type ReportRow = t.TypeOf<typeof ReportRow>;

/** What a report or a review rests on. */
export const Cover = row({
  /** The last commit that was read, as `verify --head` takes it. */
  head: text,
  /** Those of the period, and the nearest on each side. `since` is the start of the time whose changes one shows. */
  exports: list(
    row({
      position: Whole,
      at: text,
      since: textOrNull,
      /** How many commits before it Salesforce's own records dated. */
      dated: Whole,
      partial: t.boolean,
      /** Whether rows of Salesforce's history could not be used. */
      unused: t.boolean,
      files: list(row({ path: text, sha256: text })),
    }),
  ),
  /** Those that bore on the question at any time in the period, each with the time at which it was cleared, if it was. */
  gaps: list(row({ ...Gap.props, cleared: textOrNull })),
  warnings: list(text),
});
export type Cover = t.TypeOf<typeof Cover>;

/** `put` adds a row, or replaces the one with its key. `delete` removes a row, and shows it as it was. */
const op = oneOf({ put: null, delete: null });

/** The key is all but `direct`. */
export const MemberChange = row({ op, ...MemberRow.props });
export type MemberChange = t.TypeOf<typeof MemberChange>;

/** The key is all but `level`. */
export const ShareChange = row({ op, ...ShareRow.props });
export type ShareChange = t.TypeOf<typeof ShareChange>;

// Rehearsals

export const UserTally = row({ user: text, records: Whole });
export type UserTally = t.TypeOf<typeof UserTally>;

export const StaleRule = row({ rule: text, why: oneOf(WHY_STALE) });
export type StaleRule = t.TypeOf<typeof StaleRule>;

/** A change whose effect on access can't be computed, and that is therefore in no count. */
export const Unknown = row({ subject: text, file: textOrNull, why: text });
export type Unknown = t.TypeOf<typeof Unknown>;

const Totals = row({
  /** The pairs whose level rises, and those whose level falls. */
  gains: Whole,
  losses: Whole,
  /** The users and the records that are in any such pair. */
  users: Whole,
  records: Whole,
  /** The ten users who gain on the most records, and the ten who lose on the most. */
  largestGains: list(UserTally),
  largestLosses: list(UserTally),
  /** The records that no active user can edit afterwards, and that somebody could or that are new; with the first ten. */
  uneditable: row({ count: Whole, first: list(text) }),
  /** The rules that are stale afterwards, and were not, or not for that reason. */
  staleRules: list(StaleRule),
});

/** A plan that leaves a maintenance window open has a second outcome: what it changes once the window closes. */
export const Summary = t.intersection([Totals, t.partial({ afterResume: Totals, unknown: list(Unknown) })]);
export type Summary = t.TypeOf<typeof Summary>;

/** Rows that Salesforce's layout would insert, delete or update. */
export const Rewrites = row({ members: Whole, shares: Whole });
export type Rewrites = t.TypeOf<typeof Rewrites>;

/** `seconds` is null without `rowsPerSecond`. */
export const WindowTotal = row({ ...Rewrites.props, rows: Whole, seconds: nullable(t.number) });
export type WindowTotal = t.TypeOf<typeof WindowTotal>;

/** A row of a workbook also has its `sheet`. */
export const CommandSize = t.intersection([
  row({ file: textOrNull, line: Whole, command: Command, atOnce: Rewrites, deferred: Rewrites }),
  t.partial({ sheet: text }),
]);
export type CommandSize = t.TypeOf<typeof CommandSize>;

export const WindowSize = row({
  /** Run as written, with the tables maintained after each command. */
  atOnce: WindowTotal,
  /** Run between the four markers. */
  deferred: WindowTotal,
  /** Each command, and last the two resumes, which do the work that was deferred. Those have line 0. */
  commands: list(CommandSize),
});
export type WindowSize = t.TypeOf<typeof WindowSize>;

/** Waves and lanes are counted from 1. A row has its `file` if there are several, and its `sheet` if that is a workbook. */
export const ScheduleRow = t.intersection([
  row({ wave: Whole, lane: Whole, line: Whole, command: Command }),
  t.partial({ file: text, sheet: text }),
]);
export type ScheduleRow = t.TypeOf<typeof ScheduleRow>;

/** A row of a file that has not taken effect. `command` is null for one that can no longer be read. */
export const RemainingRow = row({
  file: textOrNull,
  sheet: textOrNull,
  line: Whole,
  /** The name of what the row is about. */
  subject: textOrNull,
  wanted: text,
  now: text,
  command: nullable(Command),
});
export type RemainingRow = t.TypeOf<typeof RemainingRow>;

/** A step of a scenario. They are counted from 1. */
export const StepResult = row({ step: Whole, about: textOrNull, passed: t.boolean, mismatches: list(text) });
export type StepResult = t.TypeOf<typeof StepResult>;

const figures: t.Type<Readonly<Record<string, number>>> = t.record(text, t.number);

export const Finding = row({
  code: oneOf({
    'ownership-skew': null,
    'portal-skew': null,
    'parent-child-skew': null,
    'redundant-rule': null,
    'redundant-share': null,
    'stale-rule': null,
    'controlled-by-parent-candidate': null,
    'public-default-candidate': null,
    'deferral-left-open': null,
    'expensive-change': null,
    'overlapping-restrictions': null,
    'no-profile': null,
  }),
  /** The id of what it is about: a user's or a queue's principal, a record, a rule or an object. Else `maintenance` or `line N`. */
  subject: text,
  severity: oneOf({ high: null, medium: null, low: null }),
  message: text,
  fix: text,
  /** The numbers in the message, for programs. */
  figures,
  /** The fix as commands, where it takes no further choice; else empty. */
  commands: list(Command),
});
export type Finding = t.TypeOf<typeof Finding>;

/** Something about a user, for their manager to confirm or withdraw. */
export const ReviewFinding = row({
  manager: textOrNull,
  managerName: textOrNull,
  user: text,
  userName: text,
  code: oneOf({
    ...{ 'modify-all': null, 'view-all': null, 'locked-out-owner': null, 'locked-out-member': null },
    ...{ 'kept-share': null, 'kept-team': null, 'kept-membership': null },
    ...{ 'external-access': null, 'guest-access': null },
  }),
  /** The profile or permission set, the group's principal, or the object, where it is about one. */
  subject: textOrNull,
  message: text,
  figures,
  fix: textOrNull,
  /** The fix as commands, where it takes no further choice; else empty. */
  commands: list(Command),
});
export type ReviewFinding = t.TypeOf<typeof ReviewFinding>;

import * as t from 'io-ts';
import { nullable, oneOf } from '../../../domain/codecs/primitives';
import { Command } from '../../../domain/commands';
import { Event } from '../../../domain/events';
import { Level } from '../../../domain/level';
import { Whole } from '../routing/parameters';

// What the use cases answer. The compiler holds each controller to its codec, and the tests each response.

const text = t.string;
const optional = nullable(t.string);
const list = t.readonlyArray;

export const pageFields = <C extends t.Mixed>(
  row: C,
): { rows: t.ReadonlyArrayC<C>; next: typeof optional; position: typeof Whole } => ({
  rows: list(row),
  next: optional,
  position: Whole,
});

export const Committed = t.type({ status: oneOf({ committed: null, unchanged: null }), position: Whole });

const reason = { cause: text, level: Level, principal: optional, source: optional, path: optional };
export const Reason = t.type(reason);

export const Check = t.type({
  user: text,
  record: text,
  level: Level,
  position: Whole,
  reasons: list(t.type({ ...reason, story: text })),
});

export const AccessRow = t.type({ user: text, record: text, level: Level });
export const Count = t.type({ count: Whole, position: Whole });
export const MemberRow = t.type({ principal: text, user: text, direct: t.boolean });
export const ShareRow = t.type({
  record: text,
  principal: text,
  level: Level,
  cause: text,
  source: optional,
  bosses: t.boolean,
});

export const AccessChange = t.type({ user: text, record: text, before: Level, after: Level });

const commit = { position: Whole, at: text, actor: optional, reason: optional };

export const AuditRow = t.type({
  ...commit,
  ...AccessChange.props,
  events: list(text),
  gained: list(Reason),
  lost: list(Reason),
});

export const LogRow = t.type({
  ...commit,
  recordedAt: text,
  onBehalfOf: optional,
  id: optional,
  hash: text,
  events: list(Event),
});

const tallies = list(t.type({ user: text, records: Whole }));
export const Summary = t.type({
  gains: Whole,
  losses: Whole,
  users: Whole,
  records: Whole,
  largestGains: tallies,
  largestLosses: tallies,
  uneditable: t.type({ count: Whole, first: list(text) }),
  staleRules: list(t.type({ rule: text, why: text })),
});

export const Finding = t.type({
  code: text,
  subject: text,
  severity: oneOf({ high: null, medium: null, low: null }),
  message: text,
  fix: text,
  figures: t.record(text, t.number),
  commands: list(Command),
});

export const Status = t.type({
  position: Whole,
  at: optional,
  groupsDeferred: t.boolean,
  rulesDeferred: t.boolean,
  counts: t.type({
    objects: Whole,
    roles: Whole,
    users: Whole,
    groups: Whole,
    queues: Whole,
    territories: Whole,
    rules: Whole,
    sharingSets: Whole,
    records: Whole,
  }),
});

import * as t from 'io-ts';
import * as A from '../../../application/answers';
import { described } from '../../../application/arguments';
import { auditList } from '../../../application/audit/audit';
import { diff } from '../../../application/audit/diff';
import { logList } from '../../../application/audit/log';
import type { Engine } from '../../../application/log/engine';
import { whyNot } from '../../../application/planning/why-not';
import { check } from '../../../application/queries/check';
import { coverage } from '../../../application/queries/coverage';
import { explain } from '../../../application/queries/explain';
import { gapsAt, gapsDuring, gapsOnMembers } from '../../../application/queries/gaps';
import { accessList, countAccess, membersList, sharesList } from '../../../application/queries/lists';
import type { Pageable } from '../../../application/queries/paging';
import { positionAt } from '../../../application/queries/points';
import { search } from '../../../application/queries/search';
import { status } from '../../../application/queries/status';
import * as Q from '../../../application/questions';
import { Flag } from '../../../domain/codecs/primitives';
import { invalid } from '../problem';
import { parameters, type QueryType } from '../routing/inputs';
import { always, inWorker, type IsShort, job, onePage, onePass, type WorkerRoute } from '../work/job';
import { pageFields, PageRequest, type Paging, PAGING, withNames } from './paging';

// The routes of /v1 that read the log. Their parameters and rows are those of the use cases.

/** A commit weighs as much as it has events. */
const HEAVIEST_PAGE = 100_000;

/** Of each end of a period that lies outside the time that the log covers. */
const warnings = A.Coverage.props.warnings;

const gaps = A.Gaps;

const subject = described(Q.Text, 'an id, or a name that only one has');
const PAIR = { user: subject, record: subject };
export const CheckQuery = parameters(PAIR, { ...Q.AsOf.props, want: Q.Want });
export const slowCheck = job(
  __filename,
  'check',
  CheckQuery,
  (engine, { want, ...query }): A.Check | Promise<A.Check> =>
    want ? whyNot(engine, { ...query, want }) : check(engine, query.user, query.record, query),
  (query, org) => !query.want && onePage(query, org),
);

export const EXPLAIN = inWorker(
  __filename,
  {
    path: '/v1/explain',
    summary: 'A check, with each reason as a path from the user to the record',
    query: parameters(PAIR, Q.AsOf.props),
    response: A.Explanation,
  },
  explain,
  onePage,
);

export const SEARCH = inWorker(
  __filename,
  {
    path: '/v1/search',
    summary: 'The users, records, roles or territories that best match some words',
    query: parameters({ kind: A.Searchable }, Q.SearchQuery.props),
    response: A.Matches,
  },
  (engine, query) => search(engine, query.kind, query),
  (query, org) => query.kind !== 'record' || query.id !== undefined || onePass(query, org),
);

export const Count = t.type({ count: A.Whole, position: A.Whole, warnings, gaps });
export const AccessQuery = parameters(
  {},
  { ...Q.AccessQuery.props, count: described(Flag, 'only count the rows'), ...PAGING },
);
const ACCESS = inWorker(
  __filename,
  {
    path: '/v1/access',
    summary: 'Every pair of user and record above None, or with `count` their number',
    query: AccessQuery,
    response: t.union([t.type({ ...pageFields(withNames(A.AccessRow)), warnings, gaps }), Count]),
  },
  async (engine, given) => {
    const request = new PageRequest(engine, 'access', AccessQuery, given);
    const { query } = request;
    if (query.count && query.names) throw invalid('give count or names, not both');
    const caveats = { warnings: coverage(engine, query).warnings, gaps: gapsAt(engine, query) };
    if (query.count) return { count: countAccess(engine, query), position: positionAt(engine, query.at), ...caveats };
    return { ...(await request.page(accessList(engine, query))), ...caveats };
  },
  (query, org) =>
    query.count && query.record === undefined
      ? typeof query.user === 'string' && onePass(query, org)
      : onePage(query, org),
);

/** A route that pages the rows of a use case. A page ends early rather than hold rows that weigh over `HEAVIEST_PAGE`. */
const list = <Query extends Paging & Q.Range, R>(
  {
    name,
    summary,
    isShort,
  }: { readonly name: string; readonly summary: string; readonly isShort?: IsShort<NoInfer<Query>> },
  query: QueryType<Query>,
  row: t.Type<R>,
  rowsOf: (engine: Engine, query: Query) => Pageable<R>,
  gapsOf: (engine: Engine, query: Query) => A.Gap[],
  weightOf: (row: R) => number = () => 0,
): WorkerRoute =>
  inWorker(
    __filename,
    { path: `/v1/${name}`, summary, query, response: t.type({ ...pageFields(row), warnings, gaps }) },
    async (engine, given) => {
      const request = new PageRequest(engine, name, query, given);
      const gaps = gapsOf(engine, request.query);
      let room = HEAVIEST_PAGE;
      const page = await request.page(rowsOf(engine, request.query), undefined, (row) => (room -= weightOf(row)) >= 0);
      return { ...page, warnings: coverage(engine, request.query).warnings, gaps };
    },
    isShort,
  );

const MEMBERS = list(
  { name: 'members', summary: 'The group membership table', isShort: always },
  parameters({}, { ...Q.MembersQuery.props, ...PAGING }),
  A.MemberRow,
  membersList,
  gapsOnMembers,
);

const SHARES = list(
  {
    name: 'shares',
    summary: 'The explicit and implicit share tables',
    isShort: (query, org) => query.record !== undefined && onePage(query, org),
  },
  parameters({}, { ...Q.SharesQuery.props, ...PAGING }),
  A.ShareRow,
  sharesList,
  gapsAt,
);

const gained = described(Flag, 'only the pairs whose level rose');
const lost = described(Flag, 'only the pairs whose level fell');
const AUDIT = list(
  { name: 'audit', summary: 'Who gained and lost access, when, and why' },
  parameters({}, { ...Q.Scope.props, ...Q.Range.props, gained, lost, names: Q.AuditQuery.props.names, ...PAGING }),
  withNames(A.AuditRow),
  (engine, { gained, lost, ...query }) => {
    if (gained && lost) throw invalid('give gained or lost, not both');
    return auditList(engine, { ...query, only: gained ? 'gained' : lost ? 'lost' : undefined });
  },
  gapsDuring,
);

const LOG = list(
  { name: 'log', summary: 'The commits, with their events' },
  parameters({}, { ...Q.Range.props, ...PAGING }),
  A.LogRow,
  logList,
  gapsDuring,
  ({ events }) => events.length,
);

const DIFF_PARAMETERS = { ...Q.DiffQuery.props, ...PAGING };
/** The cursor keeps both ends as positions: a time past the last commit would move as the log grows. */
const PinnedDiff = parameters({}, { ...DIFF_PARAMETERS, before: A.Whole, after: A.Whole });
const DIFF = inWorker(
  __filename,
  {
    path: '/v1/diff',
    summary: 'How access differs between two points of the log',
    query: parameters({}, DIFF_PARAMETERS),
    response: t.type({
      from: A.Whole,
      to: A.Whole,
      summary: A.Summary,
      warnings,
      gaps,
      ...pageFields(withNames(A.AccessChange)),
    }),
  },
  async (engine, given) => {
    if (given.to !== undefined && given.at !== undefined) throw invalid('give to or at, not both');
    const ends = given.cursor === undefined && {
      before: positionAt(engine, given.from ?? 0),
      after: positionAt(engine, given.to ?? given.at),
    };
    const request = new PageRequest<t.TypeOf<typeof PinnedDiff>>(engine, 'diff', PinnedDiff, { ...given, ...ends });
    const { before: from = 0, after: to = 0, ...query } = request.query;
    const outcome = diff(engine, { ...query, from, to });
    const page = await (from <= to ? request.page(outcome.pages(), to) : request.pageOfAll(outcome.changes(), from));
    // A diff may run backwards, so its ends are no period.
    const outside = [{ from: query.from }, { to: query.to ?? query.at }].flatMap(
      (end) => coverage(engine, end).warnings,
    );
    return { from, to, summary: outcome.summary(), warnings: outside, gaps: outcome.gaps(), ...page };
  },
);

const STATUS = inWorker(
  __filename,
  {
    path: '/v1/status',
    summary: 'The position, the deferrals, and how many of each thing there are',
    query: parameters({}, Q.AsOf.props),
    response: A.Status,
  },
  status,
  always,
);

const COVERAGE = inWorker(
  __filename,
  {
    path: '/v1/coverage',
    summary: 'The time that the log covers, and where a period lies outside it',
    query: parameters({}, Q.Range.props),
    response: A.Coverage,
  },
  coverage,
  always,
);

export const QUESTIONS = [EXPLAIN, SEARCH, ACCESS, MEMBERS, SHARES, AUDIT, LOG, DIFF, STATUS, COVERAGE];

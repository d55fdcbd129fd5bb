import { text } from 'node:stream/consumers';
import * as t from 'io-ts';
import { AuditRow, columnsOf, Whole } from '../../application/answers';
import { audit } from '../../application/audit/audit';
import * as A from '../../application/console-views/answers';
import { example } from '../../application/console-views/example';
import { commitTotals, history } from '../../application/console-views/history';
import { holdings } from '../../application/console-views/holdings';
import { commitImpact } from '../../application/console-views/impact';
import { overview } from '../../application/console-views/overview';
import { stretches } from '../../application/console-views/stretches';
import { tree } from '../../application/console-views/trees';
import { why } from '../../application/console-views/why';
import { figure } from '../../application/figures';
import type { Engine } from '../../application/log/engine';
import { AsOf, Range, ReportQuery, Scope, Text } from '../../application/questions';
import { checked } from '../../domain/codecs/shape';
import { csvLines } from '../files/csv-lines';
import { reportWorkbook } from '../files/documents/save';
import { EXPLAIN, SEARCH } from '../http/api/questions';
import { invalid } from '../http/problem';
import { parameters, type QueryType } from '../http/routing/inputs';
import { always, inWorker, type IsShort, onePage, onePass, type WorkerRoute } from '../http/work/job';

// These routes serve the pages of the same version and nothing else, so they are not in the OpenAPI document. All run on
// worker threads, as long work unless they say that they are short.

export const page = checked('a page number', t.number, (page) =>
  Whole.is(page) && page > 0 ? null : 'pages count from 1',
);
const PointQuery = parameters({}, AsOf.props);
const RangeQuery = parameters({}, { ...Scope.props, ...Range.props });
export const ReasonsQuery = parameters({ user: Text, record: Text }, { ...AsOf.props, told: Whole });
export const HoldingsQuery = parameters({}, { user: Text, record: Text, ...AsOf.props, page });
const ImpactQuery = parameters({}, { ...Scope.props, ...AsOf.props, page });

const TOTALS = ['position', 'at', 'actor', 'reason', 'events', 'gains', 'losses'] as const;

/** A download is held in memory, here and in the browser. The command line streams any number. */
const MOST_CHANGES = 100_000;

const view = <Q, R>(
  name: string,
  query: QueryType<Q>,
  response: t.Type<R>,
  run: (engine: Engine, query: Q) => NoInfer<R> | Promise<NoInfer<R>>,
  isShort?: IsShort<NoInfer<Q>>,
): WorkerRoute => inWorker(__filename, { path: `/console/api/${name}`, query, response }, run, isShort);

/** Where the first release had a route that is now in /v1. */
const formerly = (name: string, { route, job }: WorkerRoute): WorkerRoute => ({
  route: { ...route, path: `/console/api/${name}`, summary: undefined },
  job,
});

export const CONSOLE_ROUTES: readonly WorkerRoute[] = [
  formerly('why', EXPLAIN),
  formerly('search', SEARCH),
  view('overview', PointQuery, A.Overview, overview, always),
  view('example', PointQuery, A.Example, example, onePass),
  view('reasons', ReasonsQuery, A.Why, why, onePage),
  view('holdings', HoldingsQuery, A.Holdings, holdings, onePage),
  view('tree', parameters({ kind: A.TreeKind }, AsOf.props), A.Tree, tree, onePass),
  view('history', parameters({}, { ...Scope.props, ...Range.props, until: Whole }), A.History, history),
  view('commit', ImpactQuery, A.Impact, commitImpact),
  view('report', parameters({}, { ...ReportQuery.props, page }), A.Report, stretches),
  view('report-xlsx', parameters({}, ReportQuery.props), t.string, async (engine, query) =>
    (await reportWorkbook(engine, query)).toString('base64'),
  ),
  view('history-csv', RangeQuery, t.string, (engine, query) =>
    text(csvLines([...commitTotals(engine, query)].reverse(), TOTALS)),
  ),
  view('audit-csv', RangeQuery, t.string, (engine, query) => {
    let changes = 0;
    for (const { gains, losses } of commitTotals(engine, query)) {
      if ((changes += gains + losses) <= MOST_CHANGES) continue;
      throw invalid(
        `That is over ${figure(MOST_CHANGES)} changes. Narrow the filters, or run: sharelog audit --format csv`,
      );
    }
    return text(csvLines(audit(engine, query), columnsOf(AuditRow)));
  }),
];

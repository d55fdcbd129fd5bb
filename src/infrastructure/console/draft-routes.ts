import * as t from 'io-ts';
import { ReviewFinding, Whole, WhyNot } from '../../application/answers';
import { Holdings, Overview, TreeKind, Why } from '../../application/console-views/answers';
import * as A from '../../application/console-views/draft-answers';
import { draftTree } from '../../application/console-views/draft-tree';
import { advice, advicePage, handover, remedy, reviewView } from '../../application/console-views/findings';
import { holdings } from '../../application/console-views/holdings';
import { overview } from '../../application/console-views/overview';
import { askOfDraft, commandsIn, rehearse, rehearsedChanges } from '../../application/console-views/rehearse';
import { since } from '../../application/console-views/since';
import { why } from '../../application/console-views/why';
import type { Engine } from '../../application/log/engine';
import { whyNot } from '../../application/planning/why-not';
import { AsOf, PlanQuery, ReviewQuery, Scope, Text, Want } from '../../application/questions';
import { Id } from '../../domain/codecs/primitives';
import { orRefuse } from '../http/problem';
import { jsonBody, parameters, QueryType, uploadBody, uploaded } from '../http/routing/inputs';
import { inWorker, type WorkerRoute } from '../http/work/job';
import { reporting } from './progress';
import { HoldingsQuery, page, ReasonsQuery } from './routes';

// The console's routes that try changes, or find some to try. Like those of routes.ts, they are private to it.

type Run<Q, R, B> = (engine: Engine, query: Q, body: B) => NoInfer<R> | Promise<NoInfer<R>>;

const DRAFT = { ...jsonBody(t.type({ commands: t.UnknownArray })), large: true };
const { at, afterResume } = PlanQuery.props;
const ticket = Id;

const finding = <Q, R>(
  name: string,
  query: QueryType<Q>,
  response: t.Type<R>,
  run: Run<Q, R, undefined>,
): WorkerRoute => inWorker(__filename, { path: `/console/api/${name}`, query, response }, run);

/** A route that is sent a draft's commands. */
const ofDraft = <Q, R>(
  name: string,
  query: QueryType<Q>,
  response: t.Type<R>,
  run: Run<Q, R, unknown[]>,
): WorkerRoute =>
  inWorker(__filename, { path: `/console/api/${name}`, query, body: DRAFT, response }, (engine, asked, { commands }) =>
    run(engine, asked, commands),
  );

/** One of the Why? page's questions, asked of the state that a draft would leave. */
const rehearsed = <Q extends AsOf, R>(
  name: string,
  { required, optional }: QueryType<Q>,
  response: t.Type<R>,
  run: (engine: Engine, query: Q) => NoInfer<R> | Promise<NoInfer<R>>,
): WorkerRoute =>
  ofDraft(
    `rehearsed/${name}`,
    new QueryType<Q & Pick<PlanQuery, 'afterResume'>>(required, { ...optional, afterResume }),
    response,
    async (engine, query, commands) =>
      orRefuse(await askOfDraft(engine, commands, query, (sandbox) => run(sandbox, { ...query, at: undefined }))),
  );

export const DRAFT_ROUTES: readonly WorkerRoute[] = [
  ofDraft('rehearsal', parameters({}, { ...Scope.props, at, page, ticket }), A.Rehearsed, (engine, query, commands) =>
    reporting(query.ticket, async (tell) => orRefuse(await rehearse(engine, commands, query, tell))),
  ),
  ofDraft(
    'changes',
    parameters({}, { user: Text, at, afterResume, page }),
    A.Changes,
    async (engine, query, commands) => orRefuse(await rehearsedChanges(engine, commands, query)),
  ),
  ofDraft('draft-tree', parameters({ kind: TreeKind }, { at }), A.DraftTree, (engine, query, commands) =>
    draftTree(engine, commands, query),
  ),
  ofDraft('since', parameters({ id: Id }, { at }), A.Since, (engine, query, commands) =>
    since(engine, commands, query),
  ),
  rehearsed('overview', parameters({}, { at }), Overview, overview),
  rehearsed('reasons', ReasonsQuery, Why, why),
  rehearsed('holdings', HoldingsQuery, Holdings, holdings),
  rehearsed('check', parameters({ user: Text, record: Text, want: Want }, { at }), WhyNot, whyNot),
  // The first `after` bytes are a draft's commands as JSON, and the rest is the file that follows them.
  inWorker(
    __filename,
    {
      path: '/console/api/upload',
      query: parameters({ name: Text }, { at, after: Whole }),
      body: uploadBody({}),
      response: A.Upload,
    },
    async (engine, { name, after = 0, ...query }, bytes) => {
      const earlier = after > 0 ? DRAFT.read(Buffer.from(bytes.subarray(0, after)), 'application/json').commands : [];
      const { source, ...about } = uploaded(bytes.subarray(after), undefined, name);
      return { ...orRefuse(await commandsIn(engine, earlier, source, query), about.warnings), ...about };
    },
  ),

  finding('findings', parameters({}, { at, ticket }), A.Advice, (engine, query) =>
    reporting(query.ticket, (tell) => advice(engine, query, tell)),
  ),
  // The first release's pages asked for their advice here.
  finding('advice', parameters({}, { code: Text, at, page }), t.UnknownRecord, advicePage),
  finding('review', parameters({}, { ...ReviewQuery.props, ticket }), A.Review, (engine, query) =>
    reporting(query.ticket, (tell) => reviewView(engine, query, tell)),
  ),
  finding(
    'remedy',
    parameters({ user: Text, code: ReviewFinding.props.code }, { subject: Text, ...ReviewQuery.props }),
    A.Remedy,
    remedy,
  ),
  finding('handover', parameters({ user: Text, heir: Text }, { at }), A.Remedy, handover),
];

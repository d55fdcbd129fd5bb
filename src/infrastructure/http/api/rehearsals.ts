import { hash } from 'node:crypto';
import * as t from 'io-ts';
import { advise, adviseOn } from '../../../application/advice/advise';
import * as A from '../../../application/answers';
import { described } from '../../../application/arguments';
import { CommitEnvelope } from '../../../application/commits/commit';
import type { Engine } from '../../../application/log/engine';
import { planAll } from '../../../application/planning/plan';
import { remaining } from '../../../application/planning/remaining/remaining';
import { inSandbox } from '../../../application/planning/sandbox';
import { runScenario } from '../../../application/planning/scenarios/run';
import { Scenario } from '../../../application/planning/scenarios/scenario';
import { schedule } from '../../../application/planning/schedule/schedule';
import { sizeWindow } from '../../../application/planning/window/size';
import { gapsAt } from '../../../application/queries/gaps';
import { positionAt } from '../../../application/queries/points';
import * as Q from '../../../application/questions';
import { shape } from '../../../domain/codecs/shape';
import { Command } from '../../../domain/commands';
import { orRefuse } from '../problem';
import { jsonBody, parameters, uploadBody, uploaded } from '../routing/inputs';
import { inWorker } from '../work/job';
import { type Paged, pageFields, PageRequest, PAGING, withNames } from './paging';

// The routes of /v1 that try changes and write nothing. Nothing is kept between pages: each sends its file again, and
// works on the same position.

/** A commit as documented. It is decoded in two steps, so that a refusal can say which command it was. */
export const Commit = shape({ commands: t.readonlyArray(Command) }, CommitEnvelope.optional);

const changeFile = uploadBody({
  'application/json': t.union([Commit, Command, t.readonlyArray(t.union([Commit, Command]))]),
  'application/jsonl': t.string,
  'text/csv': t.string,
  'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet': t.string,
});
const OF_A_FILE = { encoding: described(Q.Text, "the file's code page, if it cannot be detected"), ...PAGING };

/** Of a spreadsheet's rows that were passed over, and names that match nothing. */
const warnings = t.readonlyArray(t.string);

const gaps = A.Gaps;

const digestOf = (bytes: Uint8Array): string => hash('sha256', bytes);

const PlanQuery = parameters({}, { ...Q.PlanQuery.props, ...OF_A_FILE });
const PLAN = inWorker(
  __filename,
  {
    path: '/v1/plan',
    summary: 'What a change file or a spreadsheet would do to access; nothing is written',
    query: PlanQuery,
    body: changeFile,
    response: t.type({ summary: A.Summary, warnings, gaps, ...pageFields(withNames(A.AccessChange)) }),
  },
  async (engine, given, file) => {
    const request = new PageRequest(engine, `plan ${digestOf(file)}`, PlanQuery, given);
    const { source, warnings } = uploaded(file, request.query.encoding);
    const planned = await planAll(engine, [source], request.query, async (outcome) => ({
      summary: outcome.summary(),
      warnings,
      gaps: outcome.gaps(),
      ...(await request.page(outcome.listedFor(request.query).pages(), outcome.position)),
    }));
    return orRefuse(planned, warnings);
  },
);

const WindowQuery = parameters({}, { ...Q.WindowQuery.props, ...OF_A_FILE });
const WINDOW = inWorker(
  __filename,
  {
    path: '/v1/window',
    summary: 'The rows that Salesforce would rewrite for some changes, run at once and run deferred',
    query: WindowQuery,
    body: changeFile,
    response: t.type({ atOnce: A.WindowTotal, deferred: A.WindowTotal, warnings, gaps, ...pageFields(A.CommandSize) }),
  },
  (engine, given, file) => {
    const request = new PageRequest(engine, `window ${digestOf(file)}`, WindowQuery, given);
    const { at, encoding, rowsPerSecond } = request.query;
    const { source, warnings } = uploaded(file, encoding);
    return inSandbox(engine, at, async (sandbox) => {
      const { commands, ...totals } = orRefuse(await sizeWindow(sandbox, [source], { rowsPerSecond }), warnings);
      return { ...totals, warnings, gaps: gapsAt(sandbox), ...(await request.pageOfAll(commands, sandbox.position)) };
    });
  },
);

const ScheduleQuery = parameters({}, { ...Q.ScheduleOptions.props, ...OF_A_FILE });
const SCHEDULE = inWorker(
  __filename,
  {
    path: '/v1/schedule',
    summary: 'Some changes in waves and lanes, which Salesforce can load in parallel without lock errors',
    query: ScheduleQuery,
    body: changeFile,
    response: t.type({ warnings, gaps, ...pageFields(A.ScheduleRow) }),
  },
  (engine, given, file) => {
    const request = new PageRequest(engine, `schedule ${digestOf(file)}`, ScheduleQuery, given);
    const { at, encoding, lanes, locking } = request.query;
    const { source, warnings } = uploaded(file, encoding);
    return inSandbox(engine, at, async (sandbox) => {
      const load = orRefuse(await schedule(sandbox, [source], { lanes, locking }), warnings);
      return { warnings, gaps: gapsAt(sandbox), ...(await request.pageOfAll(load.rows(), sandbox.position)) };
    });
  },
);

const RemainingQuery = parameters({}, { ...Q.RemainingQuery.props, ...OF_A_FILE });
const REMAINING = inWorker(
  __filename,
  {
    path: '/v1/remaining',
    summary: 'The rows of a change file or a spreadsheet that have not taken effect',
    query: RemainingQuery,
    body: changeFile,
    response: t.type({ changes: A.Whole, warnings, ...pageFields(A.RemainingRow) }),
  },
  async (engine, given, file) => {
    const request = new PageRequest(engine, `remaining ${digestOf(file)}`, RemainingQuery, given);
    const { source, warnings } = uploaded(file, request.query.encoding);
    const left = orRefuse(await remaining(engine, [source], request.query), warnings);
    const page = await request.pageOfAll(left.rows, left.position);
    return { changes: left.changes, warnings: [...warnings, ...left.warnings], ...page };
  },
);

const TEST = inWorker(
  __filename,
  {
    path: '/v1/test',
    summary: 'Whether access is as a scenario expects, on top of this organisation',
    query: parameters({}, Q.AsOf.props),
    body: jsonBody(Scenario),
    response: t.type({ passed: t.boolean, steps: t.readonlyArray(A.StepResult), gaps }),
  },
  async (engine, query, scenario) => {
    const steps = await runScenario(engine, scenario, query);
    return { passed: steps.every(({ passed }) => passed), steps, gaps: gapsAt(engine, query) };
  },
);

/** `clock` is the time that the first page was asked as of: whether a deferral is overdue must not change between pages. */
const TimedQuery = parameters({}, { ...Q.AdviceQuery.props, ...OF_A_FILE, clock: Q.Point });

const advicePage = (
  engine: Engine,
  query: t.TypeOf<typeof TimedQuery>,
  bytes?: Uint8Array,
): Promise<Paged<A.Finding> & { warnings: string[]; gaps: A.Gap[] }> => {
  const [now, latest] = [new Date().toISOString(), engine.kernel.timeline.entry(engine.position)?.at ?? ''];
  const given = query.cursor === undefined ? { ...query, clock: query.at ?? (now > latest ? now : latest) } : query;
  const request = new PageRequest(engine, `advice ${bytes ? digestOf(bytes) : ''}`, TimedQuery, given);
  const { at, clock, encoding, ...thresholds } = request.query;
  const file = bytes && uploaded(bytes, encoding);
  return inSandbox(engine, at, async (sandbox) => {
    const asked = { ...thresholds, at: clock };
    const position = positionAt(sandbox, clock);
    const findings = file
      ? orRefuse(await adviseOn(sandbox, [file.source], asked), file.warnings)
      : await advise(sandbox, asked);
    return {
      warnings: file?.warnings ?? [],
      gaps: gapsAt(sandbox, { at: position }),
      ...(await request.pageOfAll(findings, position)),
    };
  });
};

const ADVISE = { path: '/v1/advise', response: t.type({ warnings, gaps, ...pageFields(A.Finding) }) };
const ADVICE = inWorker(
  __filename,
  { ...ADVISE, summary: 'Advice on the organisation', query: parameters({}, { ...Q.AdviceQuery.props, ...PAGING }) },
  (engine, query) => advicePage(engine, query),
);
const FILE_ADVICE = inWorker(
  __filename,
  {
    ...ADVISE,
    summary: 'Advice on a change file or a spreadsheet, and on the organisation as it would leave it',
    query: parameters({}, { ...Q.AdviceQuery.props, ...OF_A_FILE }),
    body: changeFile,
  },
  advicePage,
);

export const REHEARSALS = [PLAN, WINDOW, SCHEDULE, REMAINING, TEST, ADVICE, FILE_ADVICE];

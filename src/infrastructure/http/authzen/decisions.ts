import * as E from 'fp-ts/Either';
import * as t from 'io-ts';
import type { AccessRow, Gap } from '../../../application/answers';
import type { Engine } from '../../../application/log/engine';
import { level } from '../../../application/queries/check';
import { accessList } from '../../../application/queries/lists';
import { viewAt } from '../../../application/queries/points';
import { recordWithId, userWithId } from '../../../application/queries/subjects';
import { decode } from '../../../domain/codecs/decode';
import { type Level, RANK } from '../../../domain/level';
import type { Org } from '../../../domain/org';
import { PageRequest, type Paging, PAGING } from '../api/paging';
import { type Caller, gapsFor } from '../callers/credentials';
import { MOST_EVALUATIONS } from '../limits';
import { invalid } from '../problem';
import { accept, parameters } from '../routing/inputs';
import { always, job } from '../work/job';
import { type Actions, type Decision, type Entity, Evaluation, type Evaluations, type GapContext } from './messages';

const USER = 'user';

/** The level that each action needs. */
const ACTIONS: ReadonlyMap<string, Level> = new Map([
  ['read', 'Read'],
  ['edit', 'Edit'],
  ['write', 'Edit'],
  ['delete', 'All'],
  ['transfer', 'All'],
  ['share', 'All'],
]);

const isRecord = (org: Org, { type, id }: Entity): boolean => recordWithId(org, id)?.object === type;

/** By ids only: a name is chosen by people, and must not stand in for another's id. */
const rankOf = (engine: Engine, subject: Entity, resource: Entity, at?: Paging['at']): number =>
  subject.type === USER && isRecord(viewAt(engine, at).org, resource)
    ? RANK[level(engine, subject.id, resource.id, at)]
    : RANK.None;

/** By the type alone, so that they are the same whether or not the record exists: a gap may be why it does not. */
const gapsOnType = (engine: Engine, type: string, at?: Paging['at']): Gap[] => {
  const view = viewAt(engine, at);
  return view.gaps({ objects: view.org.object(type) ? [type] : [] });
};

const contextOf = (gaps: readonly Gap[]): GapContext => (gaps.length > 0 ? { context: { gaps } } : {});

export const evaluate = (engine: Engine, caller: Caller, { subject, action, resource }: Evaluation): Decision => {
  const needed = ACTIONS.get(action.name);
  const decision = needed !== undefined && rankOf(engine, subject, resource) >= RANK[needed];
  return { decision, ...contextOf(gapsFor(caller, gapsOnType(engine, resource.type))) };
};

/** An item of a batch takes the parts that it leaves out from the request. */
const evaluateItem = (
  engine: Engine,
  caller: Caller,
  { subject, action, resource }: Evaluations,
  item: unknown,
): Decision => {
  const whole = t.UnknownRecord.is(item)
    ? { subject: item.subject ?? subject, action: item.action ?? action, resource: item.resource ?? resource }
    : item;
  const evaluation = Evaluation.is(whole) ? E.right(whole) : decode(Evaluation, whole);
  if (E.isRight(evaluation)) return evaluate(engine, caller, evaluation.right);
  return { decision: false, context: { error: { status: 400, message: evaluation.left } } };
};

/** The decision after which no more are made. */
const LAST = { execute_all: undefined, deny_on_first_deny: false, permit_on_first_permit: true };

/** All as of one position. Without a list, the request is a single evaluation. */
export const evaluateAll = (
  engine: Engine,
  caller: Caller,
  request: Evaluations,
): { evaluations: Decision[] } | Decision => {
  if (!request.evaluations?.length) return evaluate(engine, caller, accept(Evaluation, request));
  if (request.evaluations.length > MOST_EVALUATIONS) throw invalid(`send at most ${MOST_EVALUATIONS} evaluations`);
  const last = LAST[request.options?.evaluations_semantic ?? 'execute_all'];
  const evaluations: Decision[] = [];
  for (const item of request.evaluations) {
    const result = evaluateItem(engine, caller, request, item);
    evaluations.push(result);
    if (result.decision === last) break;
  }
  return { evaluations };
};

/** With a user it finds records, and with a record users. */
const Search = parameters(
  { subjectType: t.string, action: t.string, object: t.string },
  { user: t.string, record: t.string, ...PAGING },
);

export const search = job(
  __filename,
  'search',
  Search,
  async (engine, given) => {
    const request = new PageRequest(engine, given.user === undefined ? 'subjects' : 'resources', Search, given);
    const { subjectType, action, object, user, record, at } = request.query;
    const { org } = viewAt(engine, at);
    const min = ACTIONS.get(action);
    // The list would take a name for an id, and refuse what does not exist; here both find nothing.
    const exists =
      user === undefined
        ? isRecord(org, { type: object, id: record ?? '' })
        : userWithId(org, user) !== undefined && org.object(object) !== undefined;
    const { rows, next } = await (exists && min && subjectType === USER
      ? request.page(accessList(engine, { user, record, object, min, at }))
      : request.pageOfAll<AccessRow>([]));
    return {
      page: { next_token: next ?? '', count: rows.length },
      results: rows.map((row) =>
        user === undefined ? { type: USER, id: row.user } : { type: object, id: row.record },
      ),
      ...contextOf(gapsOnType(engine, object, at)),
    };
  },
  always,
);

const ActionSearch = parameters({ subjectType: t.string, user: t.string, object: t.string, record: t.string }, PAGING);

/** It is one check, so it needs no worker. */
export const searchActions = async (
  engine: Engine,
  caller: Caller,
  given: t.TypeOf<typeof ActionSearch>,
): Promise<t.TypeOf<typeof Actions>> => {
  const request = new PageRequest(engine, 'actions', ActionSearch, given);
  const { subjectType, user, object, record, at } = request.query;
  const rank = rankOf(engine, { type: subjectType, id: user }, { type: object, id: record }, at);
  const permitted = [...ACTIONS].flatMap(([name, needed]) => (rank >= RANK[needed] ? [{ name }] : []));
  const { rows, next } = await request.pageOfAll(permitted);
  return {
    page: { next_token: next ?? '', count: rows.length },
    results: rows,
    ...contextOf(gapsFor(caller, gapsOnType(engine, object, at))),
  };
};

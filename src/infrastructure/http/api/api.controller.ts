import { Controller, Inject } from '@nestjs/common';
import * as t from 'io-ts';
import { Check, Gaps, Whole, WhyNot } from '../../../application/answers';
import { described } from '../../../application/arguments';
import { commit } from '../../../application/commits/apply';
import { CommitEnvelope } from '../../../application/commits/commit';
import { Engine } from '../../../application/log/engine';
import { check, filter, level } from '../../../application/queries/check';
import { gapsOnRecords } from '../../../application/queries/gaps';
import { positionAt, viewAt } from '../../../application/queries/points';
import { recordWithId, userWithId } from '../../../application/queries/subjects';
import { AsOf, FilterQuery, Text } from '../../../application/questions';
import { oneOf } from '../../../domain/codecs/primitives';
import { shape } from '../../../domain/codecs/shape';
import { notFound } from '../../../domain/decision';
import { gapsFor, may } from '../callers/credentials';
import { invalid, Problem, refusal } from '../problem';
import { lacking } from '../routing/gate';
import { jsonBody, parameters } from '../routing/inputs';
import { type Answer, type Call, route, Serves } from '../routing/route';
import { Workers } from '../work/workers';
import { CheckQuery, slowCheck } from './questions';
import { Commit } from './rehearsals';

/** Looking for a name, or for near matches, reads every record. Up to so many, that is no long work. */
const QUICKLY_SEARCHED = 10_000;

const CHECK = route({
  method: 'GET',
  path: '/v1/check',
  scope: 'check',
  summary: "A user's level on a record, and why; with `want`, which needs the scope `read`, why not more",
  query: CheckQuery,
  response: t.union([WhyNot, Check]),
  frequent: true,
});

const FILTER = route({
  method: 'POST',
  path: '/v1/filter',
  scope: 'check',
  summary: 'Those of some records that a user can see, by their ids and in the order given',
  query: parameters({}, FilterQuery.props),
  body: jsonBody(shape({ user: t.string, records: t.readonlyArray(t.string) }, {})),
  response: t.type({ records: t.readonlyArray(t.string), position: Whole, gaps: Gaps }),
  frequent: true,
});

const LEVEL = route({
  method: 'GET',
  path: '/v1/level',
  scope: 'check',
  summary: "A user's level on a record and no more, for guarding a request. Whatever does not exist has None",
  query: parameters({ user: described(Text, 'an id'), record: described(Text, 'an id') }, AsOf.props),
  response: t.type({ level: Check.props.level, position: Whole, gaps: Gaps }),
  frequent: true,
});

export const Committed = t.type({ status: oneOf({ committed: null, unchanged: null }), position: Whole });

const COMMIT = route({
  method: 'POST',
  path: '/v1/commits',
  scope: 'write',
  summary: 'Write one commit, all or nothing',
  query: parameters({}, {}),
  body: { ...jsonBody(CommitEnvelope), content: { 'application/json': Commit }, large: true },
  response: Committed,
});

/** The routes of /v1 that the main thread answers. */
@Controller()
export class ApiController {
  @Inject(Engine) private readonly engine!: Engine;
  @Inject(Workers) private readonly workers!: Workers;

  @Serves(CHECK)
  check({ query, caller, reply }: Call<typeof CHECK>): Answer<typeof CHECK> | Promise<Answer<typeof CHECK>> {
    if (query.want) {
      // Near misses and options tell of rules, groups, fields and other users.
      if (!may(caller, 'read')) throw lacking('read');
      return this.workers.run(slowCheck, query, reply);
    }
    const { org } = viewAt(this.engine, query.at);
    const missing = !userWithId(org, query.user) ? 'user' : !recordWithId(org, query.record) && 'record';
    if (missing) {
      // Names and near matches would let a token that may only check list the organisation.
      if (!may(caller, 'read')) throw new Problem(404, 'not-found', notFound(missing, query[missing]).message);
      if (org.countRecords() > QUICKLY_SEARCHED) return this.workers.run(slowCheck, query, reply);
    }
    const answer = check(this.engine, query.user, query.record, query);
    return { ...answer, gaps: gapsFor(caller, answer.gaps) };
  }

  @Serves(FILTER)
  filter({ query, body: { user, records }, caller }: Call<typeof FILTER>): Answer<typeof FILTER> {
    const { engine } = this;
    const position = positionAt(engine, query.at);
    return {
      records: filter(engine, user, records, query),
      position,
      gaps: gapsFor(caller, gapsOnRecords(engine, records, position)),
    };
  }

  @Serves(LEVEL)
  level({ query: { user, record, at }, caller }: Call<typeof LEVEL>): Answer<typeof LEVEL> {
    const { engine } = this;
    const position = positionAt(engine, at);
    return {
      level: level(engine, user, record, position),
      position,
      gaps: gapsFor(caller, gapsOnRecords(engine, [record], position)),
    };
  }

  @Serves(COMMIT)
  async commit({ body, caller }: Call<typeof COMMIT>): Promise<Answer<typeof COMMIT>> {
    const { actor, onBehalfOf } = body;
    if (actor != null && onBehalfOf != null && actor !== caller.name && actor !== onBehalfOf) {
      throw invalid('give actor or onBehalfOf, not both: the log names the caller, and one more');
    }
    const result = await commit(this.engine, { ...body, actor: caller.name, onBehalfOf: onBehalfOf ?? actor });
    if (result.error) throw refusal(result.error);
    return { status: result.status, position: result.position };
  }
}

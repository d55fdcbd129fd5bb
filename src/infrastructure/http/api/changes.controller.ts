import { Controller, Inject } from '@nestjs/common';
import * as t from 'io-ts';
import { Engine } from '../../../application/engine';
import { commit } from '../../../application/writing/apply';
import { CommitEnvelope } from '../../../application/writing/commit';
import { invalid, refusal } from '../problem';
import { jsonBody } from '../routing/bodies';
import { parameters } from '../routing/parameters';
import { type Answer, type Call, route, Serves } from '../routing/route';
import { Workers } from '../work/workers';
import { AccessChange, Committed, pageFields, Summary } from './answers';
import { changeFileBody, Commit } from './change-upload';
import { planPage } from './plan-job';
import { PlanQuery } from './queries';

const COMMIT = route({
  method: 'POST',
  path: '/v1/commits',
  scope: 'write',
  summary: 'Write one commit, all or nothing',
  query: parameters({}, {}),
  body: { ...jsonBody(CommitEnvelope), content: { 'application/json': Commit }, large: true },
  response: Committed,
});

const PLAN = route({
  method: 'POST',
  path: '/v1/plan',
  scope: 'read',
  summary: 'What a change file would do to access; nothing is written',
  query: PlanQuery,
  body: changeFileBody,
  response: t.type({ summary: Summary, ...pageFields(AccessChange) }),
});

@Controller()
export class ChangesController {
  @Inject(Engine) private readonly engine!: Engine;
  @Inject(Workers) private readonly workers!: Workers;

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

  @Serves(PLAN)
  plan({ query, body, reply }: Call<typeof PLAN>): Promise<Answer<typeof PLAN>> {
    return this.workers.run(planPage, { query, body }, reply);
  }
}

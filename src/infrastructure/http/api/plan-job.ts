import { hash } from 'node:crypto';
import * as E from 'fp-ts/Either';
import * as t from 'io-ts';
import { changesList } from '../../../application/paging/lists';
import { plan } from '../../../application/plan/plan';
import { refusal } from '../problem';
import { Upload } from '../routing/bodies';
import { job } from '../work/job';
import { changesOf } from './change-upload';
import { PageRequest } from './cursor';
import { PlanQuery } from './queries';

const Input = t.type({ query: PlanQuery, body: Upload });

/** Nothing is kept between pages: each sends the file again, and plans it on the same position. */
export const planPage = job(__filename, 'plan', Input, async (engine, { query, body }) => {
  const request = new PageRequest(engine, `plan ${hash('sha256', body.bytes)}`, PlanQuery, query);
  const planned = await plan(engine, changesOf(body), request.query, async (outcome) => ({
    summary: outcome.summary(),
    ...(await request.page(changesList(outcome), outcome.position)),
  }));
  if (E.isLeft(planned)) throw refusal(planned.left);
  return planned.right;
});

import type { ServerResponse } from 'node:http';
import { type ArgumentsHost, Catch, type ExceptionFilter, HttpException, Inject } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Logger } from 'pino';
import { messageOf } from '../../../application/errors';
import { sendNoSuchPage, wantsPage } from '../../console/pages.controller';
import { invalid, Problem, PROBLEM_JSON, problemOf } from '../problem';
import { LOGGER, Settings } from '../settings';

/** A URL that cannot be decoded fails before it has a route, and so outside Nest. */
export const refuseUrl = (response: ServerResponse): void =>
  void response
    .writeHead(400, { 'content-type': PROBLEM_JSON })
    .end(JSON.stringify(invalid('the URL is malformed').body));

/** What Nest and Fastify refuse before a controller is called. */
const ofFramework = (error: HttpException, { method, routeOptions }: FastifyRequest, prefix: string): Problem => {
  const status = error.getStatus();
  if (status === 404)
    return new Problem(404, 'no-route', `no route takes this ${method}; ${prefix}/openapi.json lists them`);
  if (status === 413) return new Problem(413, 'too-large', `the body is over ${routeOptions.bodyLimit} bytes`);
  return new Problem(status, 'invalid', error.message);
};

const send = (reply: FastifyReply, { status, headers, body }: Problem): void =>
  void reply
    .code(status)
    .headers(headers)
    .type(PROBLEM_JSON)
    .send(Buffer.from(JSON.stringify(body)));

/**
 * Every failure leaves as `application/problem+json`, but for a browser's visit to an unknown address. The cause of an
 * unexpected one goes to the log alone.
 */
@Catch()
export class ProblemFilter implements ExceptionFilter {
  @Inject(LOGGER) private readonly log!: Logger;
  @Inject(Settings) private readonly settings!: Settings;

  catch(error: unknown, host: ArgumentsHost): void {
    const reply = host.switchToHttp().getResponse<FastifyReply>();
    const problem = this.tell(error, reply.request);
    if (problem.body.code === 'no-route' && wantsPage(reply.request))
      sendNoSuchPage(reply, this.settings).catch(() => send(reply, problem));
    else send(reply, problem);
  }

  tell(error: unknown, request: FastifyRequest): Problem {
    const problem =
      error instanceof HttpException ? ofFramework(error, request, this.settings.prefix) : problemOf(error);
    if (problem) return problem;
    // The stack alone: an error's other fields may hold whatever its thrower had at hand.
    const cause = error instanceof Error ? error.stack : messageOf(error);
    this.log.error({ route: request.routeOptions.url, cause }, 'a request failed');
    return new Problem(500, 'internal', "the cause is in the service's log");
  }
}

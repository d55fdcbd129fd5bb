import { type ArgumentsHost, Catch, type ExceptionFilter, HttpException } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Logger } from 'pino';
import { Problem, PROBLEM_JSON, problemOf } from '../problem';

export const sendProblem = (reply: FastifyReply, { status, headers, body }: Problem): void =>
  void reply
    .code(status)
    .headers(headers)
    .type(PROBLEM_JSON)
    .send(Buffer.from(JSON.stringify(body)));

/** What Nest and Fastify refuse before a controller is called. */
const ofFramework = (error: HttpException, { method, routeOptions }: FastifyRequest): Problem => {
  const status = error.getStatus();
  if (status === 404) return new Problem(404, 'no-route', `no route takes this ${method}; /openapi.json lists them`);
  if (status === 413) return new Problem(413, 'too-large', `the body is over ${routeOptions.bodyLimit} bytes`);
  return new Problem(status, 'invalid', error.message);
};

/** Every failure leaves as `application/problem+json`. The cause of an unexpected one goes to the log alone. */
@Catch()
export class ProblemFilter implements ExceptionFilter {
  constructor(private readonly log: Logger) {}

  catch(error: unknown, host: ArgumentsHost): void {
    const http = host.switchToHttp();
    const request = http.getRequest<FastifyRequest>();
    const problem = error instanceof HttpException ? ofFramework(error, request) : problemOf(error);
    if (!problem) this.log.error({ err: error, route: request.routeOptions.url }, 'a request failed');
    sendProblem(http.getResponse(), problem ?? new Problem(500, 'internal', "the cause is in the service's log"));
  }
}

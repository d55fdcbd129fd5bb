import type { FastifyInstance, FastifyReply, FastifyRequest, RouteOptions } from 'fastify';
import * as t from 'io-ts';
import type { Authenticator } from '../callers/authenticator';
import { type Caller, may } from '../callers/caller';
import { RateLimiter } from '../callers/rate-limiter';
import { type Limits, SMALL_BODY_BYTES } from '../limits';
import { Problem } from '../problem';
import type { Replica } from '../replica';
import { positionIn } from './parameters';
import type { Route } from './route';

type Done = (error?: Error) => void;

const unknownCaller = ({ headers }: FastifyRequest): Problem =>
  headers.authorization === undefined
    ? new Problem(401, 'unauthenticated', 'send a token, as Authorization: Bearer …', { 'www-authenticate': 'Bearer' })
    : new Problem(401, 'unauthenticated', 'the token is not valid', {
        'www-authenticate': 'Bearer error="invalid_token"',
      });

const lacking = (scope: string): Problem =>
  new Problem(403, 'forbidden', `this needs a token with the scope ${scope}`, {
    'www-authenticate': `Bearer error="insufficient_scope", scope="${scope}"`,
  });

/**
 * Stands before every route, however it was added, and before a byte of the body is read. A route that declares no
 * scope lets nobody in.
 */
export class Gate {
  /** The declared routes, in the order in which they were added. */
  readonly routes = new Set<Route>();
  private readonly callers = new RateLimiter(this.limits.rate);
  private readonly strangers = new RateLimiter(this.limits.rate);

  constructor(
    private readonly authenticator: Authenticator,
    private readonly replica: Replica,
    private readonly limits: Limits,
  ) {}

  guard(server: FastifyInstance): void {
    server.decorateRequest('caller', null);
    server.addHook('onRoute', (options) => this.enclose(options));
  }

  private enclose(options: RouteOptions): void {
    const route = options.config?.route;
    if (route) this.routes.add(route);
    options.bodyLimit = route?.body?.large ? this.limits.bodyBytes : SMALL_BODY_BYTES;
    if (route?.scope === 'public') return;
    // A known token is let in without a promise: this is on the path of every check.
    options.onRequest = (request: FastifyRequest, _: FastifyReply, done: Done): void => {
      const caller = this.authenticator.identify(request.headers.authorization);
      const waiting =
        caller instanceof Promise
          ? caller.then((verified) => this.admit(route, request, verified))
          : this.admit(route, request, caller);
      if (waiting) waiting.then(() => done(), done);
      else done();
    };
  }

  private admit(route: Route | undefined, request: FastifyRequest, caller?: Caller): Promise<void> | undefined {
    if (!caller) {
      this.strangers.count(request.ip);
      throw unknownCaller(request);
    }
    request.caller = caller;
    this.callers.count(caller.name);
    if (!route) throw new Problem(403, 'forbidden', 'this route declares no scope, so nobody may use it');
    if (route.scope !== 'any' && route.scope !== 'public' && !may(caller, route.scope)) throw lacking(route.scope);
    if (this.replica.failure && route.scope !== 'any') throw this.replica.failure;
    const position = t.UnknownRecord.is(request.query) ? request.query.minPosition : undefined;
    return position === undefined ? undefined : this.replica.reach(positionIn('minPosition', position));
  }
}

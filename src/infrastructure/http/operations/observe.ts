import type { FastifyInstance } from 'fastify';
import type { Logger } from 'pino';
import type { Metrics } from './metrics';

const LONGEST_ID = 200;

/**
 * Counts and logs each request. A line names the route, never the URL, a header or the body: so a secret stays out of
 * the log wherever a caller puts it.
 */
export const observe = (server: FastifyInstance, log: Logger, metrics: Metrics): void => {
  server.addHook('onRequest', (request, reply, done) => {
    const id = request.headers['x-request-id'];
    if (id !== undefined) void reply.header('x-request-id', id);
    void reply.header('cache-control', 'no-store').header('x-content-type-options', 'nosniff');
    done();
  });
  server.addHook('onResponse', (request, reply, done) => {
    const { url: route = 'none', config } = request.routeOptions;
    const { statusCode: status, elapsedTime } = reply;
    metrics.requests.observe({ route, status }, elapsedTime / 1000);
    const level = status >= 500 ? 'warn' : status < 400 && config.route?.frequent ? 'debug' : 'info';
    if (log.isLevelEnabled(level)) {
      const { method, caller, ip, headers } = request;
      const requestId = headers['x-request-id']?.slice(0, LONGEST_ID);
      const ms = Math.round(elapsedTime * 10) / 10;
      log[level]({ method, route, status, ms, caller: caller?.name, ip, requestId }, 'request');
    }
    done();
  });
};

import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { Controller, Inject } from '@nestjs/common';
import Database from 'better-sqlite3';
import * as TE from 'fp-ts/TaskEither';
import * as t from 'io-ts';
import { Sharelog, StoreError } from '../../../dist';
import { buildDemo } from '../../../dist/application/generate/demo';
import { RateLimiter } from '../../../dist/infrastructure/http/routing/gate';
import { route, Serves } from '../../../dist/infrastructure/http/routing/route';
import { Workers } from '../../../dist/infrastructure/http/work/workers';
import { scratch } from '../../support/cli';
import { eventually } from '../../support/eventually';
import { endless, fail, hold, whichThread } from './holding-job';
import { accounts, type Node, problem, startNode, TOKENS } from './served';

const { path } = scratch();

@Controller()
class Jobs {
  @Inject(Workers) workers!: Workers;

  @Serves(route({ method: 'GET', path: '/hold', scope: 'read', response: t.unknown }))
  hold({ reply }) {
    return this.workers.run(hold, path('job'), reply);
  }

  @Serves(route({ method: 'GET', path: '/endless', scope: 'read', response: t.unknown }))
  endless({ reply }) {
    return this.workers.run(endless, path('job'), reply);
  }

  @Serves(route({ method: 'GET', path: '/thread', scope: 'read', response: t.unknown }))
  thread({ reply, request }) {
    return this.workers.run(whichThread, 'fail' in request.query, reply);
  }

  @Serves(route({ method: 'GET', path: '/fail', scope: 'read', response: t.unknown }))
  fail({ reply }) {
    return this.workers.run(fail, 'an inner detail', reply);
  }
}

async function withNode(limits: object, test: (node: Node) => Promise<void>) {
  const node = await startNode(path('log.db'), { limits }, [Jobs]);
  await buildDemo(node.log.engine);
  await test(node).finally(node.close);
}

const held = () => eventually(() => existsSync(path('job.held')));
const free = () => writeFileSync(path('job.free'), '');
const CHECK = '/v1/check?user=sam&record=acme';
const LONG = '/v1/audit?record=acme';
const SHARE = { type: 'ShareRecord', record: 'acme', to: 'user:sam', level: 'Read' } as const;

const SHORT_READS = [
  '/v1/access?user=bob&limit=50',
  '/v1/access?user=bob&count',
  '/v1/explain?user=bob&record=acme',
  '/v1/search?kind=record&text=ac',
  '/v1/members',
  '/v1/shares?record=acme',
  '/v1/status',
  '/v1/coverage',
  '/console/api/overview',
  '/console/api/holdings?record=acme',
  '/console/api/tree?kind=role',
];

it('answers a short read on the main thread only while its own is loading, far behind or being replaced', () =>
  withNode({}, async ({ ask, commit, store }) => {
    const read = async () => (await ask('/thread')).body;
    const warm = () => eventually(async () => !(await read()).isMainThread);
    expect(await read()).toEqual({ isMainThread: true, position: 8 });
    await warm();
    const other = await Sharelog.open(store);
    await other.commit({ commands: [SHARE] }).finally(() => other.close());
    expect((await ask('/thread?minPosition=9')).body).toEqual({ isMainThread: false, position: 9 });
    await commit(...accounts(1001, 'user:sam'));
    expect(await read()).toEqual({ isMainThread: true, position: 10 });
    await warm();
    expect((await ask('/thread?fail')).status).toBe(500);
    expect(await read()).toEqual({ isMainThread: true, position: 10 });
    await warm();
  }));

describe('while a plan is in progress', () => {
  it('checks, lists and commits go on, and see nothing of it', () =>
    withNode({}, async ({ ask, commit }) => {
      const planning = ask('/hold');
      await held();
      expect((await ask(CHECK)).body.level).toBe('None');
      expect((await ask('/v1/access?user=sam&record=acme')).body.rows).toEqual([]);
      await commit(SHARE);
      expect((await ask(CHECK)).body.level).toBe('Read');
      free();
      expect((await planning).status).toBe(200);
    }));

  it('short reads go on, though it holds the only thread for long work', () =>
    withNode({ workers: 1 }, async ({ ask }) => {
      const planning = ask('/hold');
      await held();
      for (const read of SHORT_READS) expect([read, (await ask(read)).status]).toEqual([read, 200]);
      free();
      await planning;
    }));

  it('only so many long requests wait', () =>
    withNode({ workers: 1 }, async ({ ask }) => {
      const planning = ask('/hold');
      await held();
      const waiting = Array.from({ length: 101 }, () => ask(LONG));
      expect(await Promise.race(waiting)).toMatchObject(problem(503, 'busy'));
      expect((await ask(CHECK)).status).toBe(200);
      free();
      expect((await Promise.all([planning, ...waiting])).filter(({ status }) => status === 200)).toHaveLength(101);
    }));

  it('it is stopped at the time limit, and its thread is replaced', () =>
    withNode({ workers: 1, workSeconds: 3 }, async ({ ask }) => {
      expect(await ask('/hold')).toMatchObject(problem(503, 'too-slow', '3 s'));
      await eventually(async () => (await ask(LONG)).status === 200);
    }));

  it('it is stopped once nobody has waited for it for a while', () =>
    withNode({ workers: 1 }, async ({ ask, send }) => {
      const leave = new AbortController();
      const planning = send('/hold', { signal: leave.signal }).catch(() => undefined);
      await held();
      leave.abort();
      await planning;
      expect((await ask(LONG)).status).toBe(200);
    }));

  it('it may stop by itself when its caller leaves, and so keep its thread', () =>
    withNode({ workers: 1 }, async ({ ask, send }) => {
      const leave = new AbortController();
      const working = send('/endless', { signal: leave.signal }).catch(() => undefined);
      await held();
      leave.abort();
      await working;
      expect((await ask(LONG)).status).toBe(200);
      expect(existsSync(path('job.stopped'))).toBe(true);
    }));

  it('a shutdown takes no new connection, and lets it finish', () =>
    withNode({}, async ({ ask, stop, server }) => {
      const planning = ask('/hold');
      await held();
      const stopping = stop();
      await eventually(() => !server.server.listening);
      free();
      expect((await planning).status).toBe(200);
      await stopping;
      await expect(ask('/healthz')).rejects.toThrow();
    }));
});

it('does not wait at a shutdown for a connection that has asked nothing', () =>
  withNode({}, async ({ stop, server: { server }, url }) => {
    const giveUp = jest.spyOn(server, 'closeAllConnections');
    const silent = connect(Number(new URL(url).port), '127.0.0.1');
    await once(server, 'connection');
    await Promise.all([stop(), once(silent, 'close')]);
    expect(giveUp).not.toHaveBeenCalled();
  }));

it('tells the cause of its own fault to the log, and not to the caller', () =>
  withNode({}, async ({ ask, lines }) => {
    expect(await ask('/fail')).toMatchObject(problem(500, 'internal', /^the cause is in the service's log$/));
    expect(lines.join('')).toContain('an inner detail');
  }));

it('goes on with the requests that waited behind a thread that failed', () =>
  withNode({ workers: 1 }, async ({ ask }) => {
    const answers = await Promise.all(['/fail', LONG, '/fail', LONG].map((route) => ask(route)));
    expect(answers.map(({ status }) => status)).toEqual([500, 200, 500, 200]);
  }));

it('refuses a body past its limit, and a stranger before that', () =>
  withNode({ bodyBytes: 1000 }, async ({ ask }) => {
    const body = { reason: 'x'.repeat(1000), commands: [] };
    for (const route of ['/v1/commits', '/v1/plan']) {
      expect(await ask(route, { body })).toMatchObject(problem(413, 'too-large', '1000 bytes'));
      expect((await ask(route, { body, token: null })).status).toBe(401);
    }
  }));

it("limits each caller's rate apart, and strangers' too", () =>
  withNode({ rate: 3 }, async ({ ask }) => {
    for (const token of [TOKENS.check, 'wrong']) {
      const answers = await Promise.all(Array.from({ length: 30 }, () => ask(CHECK, { token })));
      const refused = answers.find(({ status }) => status === 429);
      expect(refused).toMatchObject(problem(429, 'rate-limited', '3 requests a second'));
      expect(refused?.headers.get('retry-after')).toBe('1');
    }
    expect((await ask(CHECK)).status).toBe(200);
  }));

it("refills a caller's allowance evenly, up to one second's worth", () => {
  const limiter = new RateLimiter(4);
  const admitted = (now: number) => {
    for (let count = 0; ; count++) {
      try {
        limiter.count('caller', now);
      } catch {
        return count;
      }
    }
  };
  expect([0, 100, 500, 60_000].map(admitted)).toEqual([4, 0, 2, 4]);
});

it("follows another process's writes, and waits briefly for minPosition", () =>
  withNode({}, async ({ ask, store }) => {
    const other = await Sharelog.open(store);
    const waiting = ask(`${CHECK}&minPosition=9`);
    await other.commit({ commands: [SHARE] });
    expect((await waiting).body).toMatchObject({ level: 'Read', position: 9 });
    await other.commit({ commands: [{ ...SHARE, level: 'Edit' }] }).finally(() => other.close());
    await eventually(async () => (await ask(CHECK)).body.level === 'Edit');
    expect(await ask(`${CHECK}&minPosition=11`)).toMatchObject(problem(503, 'behind', 'this node is at 10'));
  }));

it('stops answering, and is not ready, once the log holds a commit that it cannot read', () =>
  withNode({}, async ({ ask, store }) => {
    expect((await ask('/readyz', { token: null })).status).toBe(200);
    new Database(store).exec("INSERT INTO commits VALUES (9, 'no hash', '{}')").close();
    await eventually(async () => (await ask('/readyz', { token: null })).status === 503);
    expect(await ask(CHECK)).toMatchObject(problem(503, 'store-damaged', 'position 9'));
    expect((await ask('/healthz', { token: null })).status).toBe(200);
    expect((await ask('/metrics')).body).toMatch(/^sharelog_following 0$/m);
  }));

it('counts requests by route and status', () =>
  withNode({}, async ({ ask }) => {
    for (const route of [CHECK, CHECK, '/v1/check', '/nothing']) await ask(route);
    const { body } = await ask('/metrics');
    expect(body).toContain('sharelog_http_request_duration_seconds_count{route="/v1/check",status="200"} 2');
    expect(body).toContain('sharelog_http_request_duration_seconds_count{route="none",status="404"} 1');
    expect(body).toMatch(/^sharelog_position 8$/m);
  }));

it('answers nothing past a bound on staleness, until its store is back', async () => {
  const { ask, log, close } = await startNode(path('log.db'), { maxStalenessSeconds: 0.2 });
  try {
    await buildDemo(log.engine);
    const holds = jest.spyOn(log.engine.store, 'holds').mockReturnValue(TE.left(new StoreError('unavailable', 'gone')));
    await eventually(async () => (await ask(CHECK)).status !== 200);
    for (const url of [CHECK, '/v1/access']) expect(await ask(url)).toMatchObject(problem(503, 'store-unavailable'));
    holds.mockRestore();
    await eventually(async () => (await ask(CHECK)).status === 200);
  } finally {
    await close();
  }
});

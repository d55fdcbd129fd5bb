import { Controller, Get } from '@nestjs/common';
import { problem, served, TOKENS } from './served';

@Controller()
class Forgetful {
  @Get('/forgotten')
  forgotten() {
    return 'secret';
  }
}

const node = served(undefined, [Forgetful]);

/** Every method and path that the router has, read from its own tree and not from any declaration. */
function routes() {
  const stems: string[] = [];
  const lines = node.server.printRoutes({ commonPrefix: false }).split('\n');
  return lines.flatMap((line) => {
    const [, indent = '', piece, methods = ''] = /^(.*?)[├└]── (\S+)(?: \((.*)\))?$/.exec(line) ?? [];
    if (piece === undefined) return [];
    stems.splice(indent.length / 4, Infinity, piece);
    const path = stems
      .join('')
      .replace(/:\w+|\*/g, 'x')
      .replace(/^\/?/, '/');
    return methods.split(', ').flatMap((method) => (method ? [{ method, path }] : []));
  });
}

const OPEN = ['/healthz', '/readyz', '/openapi.json', '/.well-known/authzen-configuration'];
const isStatic = (path: string) =>
  !/^\/(v1\/|access\/|metrics|console\/api\/|forgotten)/.test(path) && !OPEN.includes(path);

/** The tokens that may use a route. Whatever is not listed needs `read`. */
const admitted = (path: string): string[] =>
  ({
    '/metrics': ['check', 'read', 'write'],
    '/v1/commits': ['write'],
    '/v1/level': ['check', 'read'],
    '/v1/check': ['check', 'read'],
    '/v1/filter': ['check', 'read'],
    '/access/v1/evaluation': ['check', 'read'],
    '/access/v1/evaluations': ['check', 'read'],
    '/access/v1/search/action': ['check', 'read'],
    '/forgotten': [],
  })[path] ?? ['read'];

async function statusOf(method: string, path: string, token: string | null) {
  const response = await node.send(path, { method, token, body: method === 'POST' ? {} : undefined });
  await response.body?.cancel();
  return response.status;
}

describe('walking the router', () => {
  it('finds every documented route', () => {
    expect(routes().map(({ path }) => path)).toEqual(expect.arrayContaining(Object.keys(node.document.paths)));
  });

  it('lets a stranger read health, the two documents and static files, and nothing else', async () => {
    for (const { method, path } of routes()) {
      if (isStatic(path)) {
        expect(method).toMatch(/GET|HEAD/);
        const response = await node.send(path, { method, token: null });
        if (response.ok) expect(response.headers.get('content-type')).not.toMatch(/json|csv/);
        continue;
      }
      for (const token of [null, 'wrong', TOKENS.admin.slice(0, -1), `${TOKENS.admin}x`]) {
        expect([method, path, await statusOf(method, path, token)]).toEqual([
          method,
          path,
          OPEN.includes(path) ? 200 : 401,
        ]);
      }
    }
  });

  it('admits each scope where it belongs, and refuses it everywhere else', async () => {
    for (const { method, path } of routes().filter(({ path }) => !isStatic(path) && !OPEN.includes(path))) {
      const passed: string[] = [];
      for (const scope of ['check', 'read', 'write']) {
        const status = await statusOf(method, path, TOKENS[scope]);
        expect(`${path} ${status}`).toMatch(/ (200|400|403|404|422)$/);
        if (status !== 403) passed.push(scope);
      }
      expect([method, path, passed]).toEqual([method, path, admitted(path)]);
    }
  });
});

it('refuses even an administrator a route that declares no scope', async () => {
  expect(await node.ask('/forgotten')).toMatchObject(problem(403, 'forbidden', 'declares no scope'));
});

it('says how to authenticate, and which scope is lacking', async () => {
  const stranger = await node.ask('/v1/status', { token: null });
  expect(stranger).toMatchObject(problem(401, 'unauthenticated', 'Authorization: Bearer'));
  expect(stranger.headers.get('www-authenticate')).toBe('Bearer');
  expect(await node.ask('/v1/status', { token: TOKENS.check })).toMatchObject(problem(403, 'forbidden', 'scope read'));
});

it('takes a token only from the header, with the scheme in any letter case', async () => {
  const withHeader = (authorization: string) => node.ask('/metrics', { headers: { authorization } });
  expect((await withHeader(`bearer ${TOKENS.admin}`)).status).toBe(200);
  expect((await withHeader(`Basic ${TOKENS.admin}`)).status).toBe(401);
  expect((await withHeader(TOKENS.admin)).status).toBe(401);
  expect((await node.ask(`/metrics?access_token=${TOKENS.admin}`, { token: null })).status).toBe(401);
});

it('guards a route however its path is spelt', async () => {
  expect((await node.ask('/v1/st%61tus', { token: null })).status).toBe(401);
  expect(await node.ask('/v1/status/', { token: null })).toMatchObject(problem(404, 'no-route'));
  expect(await node.ask('/v1/%zz', { token: null })).toMatchObject(problem(400, 'invalid', 'URL'));
});

it('tells a token that may only check neither names nor near matches', async () => {
  const ask = (query: string) => node.ask(`/v1/check?${query}`, { token: TOKENS.check });
  expect((await ask('user=marc&record=acme')).body.level).toBe('All');
  expect(await ask('user=marc&record=Acme')).toMatchObject(problem(404, 'not-found', /^there is no record "Acme"$/));
  expect(await ask('user=mark&record=acme')).toMatchObject(problem(404, 'not-found', /^there is no user "mark"$/));
});

it('logs each request with its caller, and no secret wherever it was put', async () => {
  await node.ask(`/v1/check?user=${TOKENS.read}&token=${TOKENS.read}`, { headers: { 'x-request-id': 'r-1' } });
  await node.ask(`/${TOKENS.read}`, { headers: { cookie: TOKENS.read } });
  await node.ask('/v1/commits', { body: `{"token": ${TOKENS.write}` });
  await node.ask('/v1/status', { token: 'secret-wrong' });
  const metrics = await node.ask('/metrics');
  expect(node.lines.map((line) => JSON.parse(line))).toContainEqual(
    expect.objectContaining({ level: 'info', route: '/v1/check', status: 400, caller: 'admin', requestId: 'r-1' }),
  );
  expect(node.lines.join('') + metrics.body).not.toContain('secret-');
});

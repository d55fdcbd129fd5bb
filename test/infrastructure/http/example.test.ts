import { NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import * as TE from 'fp-ts/TaskEither';
import { Sharelog, StoreError } from '../../../dist';
import { buildDemo } from '../../../dist/application/generate/demo';
import { AppModule } from '../../../examples/nest/app.module';
import { scratch } from '../../support/cli';
import { eventually } from '../../support/eventually';

const { path } = scratch();

it("guards the example application's routes, also after another process has written", async () => {
  const log = await Sharelog.open((process.env.SHARELOG_STORE = path('demo.db')), { create: true });
  await buildDemo(log.engine);
  const app = await NestFactory.create<NestFastifyApplication>(AppModule, new FastifyAdapter(), { logger: false });
  await app.init();
  const ask = (method: 'GET' | 'PUT', url: string, user?: string) =>
    app.inject({ method, url: `/records/${url}`, headers: user ? { 'x-user': user } : {} });
  try {
    expect((await ask('GET', 'acme')).statusCode).toBe(403);
    expect((await ask('GET', 'acme', 'sam')).statusCode).toBe(404);
    expect((await ask('PUT', 'acme/readers/sam', 'bob')).statusCode).toBe(403);
    expect((await ask('PUT', 'acme/readers/nobody', 'maria')).statusCode).toBe(422);
    expect((await ask('PUT', 'acme/readers/sam', 'maria')).json()).toEqual({ position: 9 });
    expect((await ask('GET', 'acme', 'sam')).json()).toMatchObject({ level: 'Read' });
    expect((await app.inject({ url: '/accounts' })).statusCode).toBe(401);
    const listed = await app.inject({ url: '/accounts', headers: { 'x-user': 'sam' } });
    expect(listed.json()).toContainEqual({ record: 'acme', level: 'Read' });
    await log.commit({ commands: [{ type: 'UnshareRecord', record: 'acme', to: 'user:sam' }] });
    await eventually(async () => (await ask('GET', 'acme', 'sam')).statusCode === 404);
    const { engine } = app.get(Sharelog);
    jest.spyOn(engine.store, 'holds').mockReturnValue(TE.left(new StoreError('unavailable', 'gone')));
    await engine.settle();
    engine.currentAt -= 11_000;
    expect((await ask('GET', 'acme', 'maria')).statusCode).toBe(503);
  } finally {
    delete process.env.SHARELOG_STORE;
    await Promise.all([app.close(), log.close()]);
  }
});

import { NestFactory } from '@nestjs/core';
import * as TE from 'fp-ts/TaskEither';
import { advise, diff, Sharelog, StoreError } from '../../../src';
import { SharelogModule } from '../../../src/nest';
import { scratch } from '../../support/cli';
import { eventually } from '../../support/eventually';

const { path } = scratch();
const SHARE = { type: 'ShareRecord', record: 'acme', to: 'user:eve', level: 'Edit' } as const;
const REVOKE = { commands: [{ type: 'UnshareRecord', record: 'acme', to: 'user:eve' }] } as const;

let writer: Sharelog;
let log: Sharelog;
let warnings: jest.SpyInstance;
beforeEach(async () => {
  warnings = jest.spyOn(process, 'emitWarning').mockImplementation();
  writer = await Sharelog.open(path('log.db'), { create: true });
  await writer.apply([
    { type: 'CreateUser', id: 'owner' },
    { type: 'CreateUser', id: 'eve' },
    { type: 'CreateRecord', id: 'acme', object: 'Account', owner: 'user:owner' },
    { commands: [SHARE] },
  ]);
  log = await Sharelog.open(path('log.db'), { follow: true, maxStalenessSeconds: 0.2 });
});
afterEach(() => (jest.restoreAllMocks(), Promise.all([log.close(), writer.close()])));

/** The level, or why there is none. */
const answer = () => {
  try {
    return log.level('eve', 'acme');
  } catch (error) {
    return error.code;
  }
};

it('takes in what others write, in the Nest module too', async () => {
  const module = SharelogModule.forRoot({ store: path('log.db'), follow: true });
  const app = await NestFactory.createApplicationContext(module, { logger: false });
  await writer.commit(REVOKE);
  await eventually(() => answer() === 'None' && app.get(Sharelog).position === 3);
  expect(app.get(Sharelog).level('eve', 'acme')).toBe('None');
  await app.close();
});

it('says nothing of the present while the store is lost, and recovers by itself', async () => {
  const holds = jest.spyOn(log.engine.store, 'holds').mockReturnValue(TE.left(new StoreError('unavailable', 'gone')));
  await eventually(() => answer() === 'unavailable' && warnings.mock.calls.length > 0);
  await writer.commit(REVOKE);
  const questions = [
    ...(['level', 'check', 'explain'] as const).map((name) => () => log[name]('eve', 'acme')),
    ...(['access', 'countAccess', 'members', 'shares', 'audit', 'gaps', 'auditGaps'] as const).map(
      (name) => () => log[name](),
    ),
    ...(['report', 'cover', 'review', 'log', 'coverage', 'status'] as const).map((name) => () => log[name]()),
    () => log.visible('eve'),
    () => log.search('user'),
    () => log.level('eve', 'acme', { at: new Date() }),
    () => diff(log, { from: 1 }),
    () => advise(log),
  ];
  for (const ask of questions) await expect((async () => ask())()).rejects.toThrow('gone');
  expect(() => log.status()).toThrow(/more than 0.2 s behind .*: gone/);
  expect(log.level('eve', 'acme', { at: 2 })).toBe('Edit');
  expect(warnings.mock.calls).toEqual([['gone', 'SharelogWarning']]);

  holds.mockRestore();
  await eventually(() => answer() !== 'unavailable');
  expect(answer()).toBe('None');
});

it('is held up by long work of its own only if others write meanwhile', async () => {
  await log.engine.exclusively(async () => {
    const began = performance.now();
    await eventually(() => performance.now() > began + 300 && answer() === 'Edit');
    await writer.commit(REVOKE);
    await eventually(() => answer() === 'unavailable');
  });
  await eventually(() => answer() !== 'unavailable');
  expect(answer()).toBe('None');
});

it('says that it was closed, once that has left it behind', async () => {
  await log.close();
  await eventually(() => answer() === 'unavailable');
  expect(() => log.status()).toThrow('the log was closed');
});

it('stops answering at a commit that it cannot read', async () => {
  await writer.engine.store.append({ position: 3, header: '{}', hash: 'wrong', events: [], commands: [] })();
  await eventually(() => answer() === 'damaged');
  expect(warnings).toHaveBeenCalledTimes(1);
});

it.each([
  [{ maxStalenessSeconds: 5 }, 'needs follow'],
  [{ follow: true, maxStalenessSeconds: 0 }, 'from 0.1'],
  [{ follow: true, maxStalenessSeconds: NaN }, 'from 0.1'],
])('refuses %j', (options, why) => expect(Sharelog.open(path('log.db'), options)).rejects.toThrow(why));

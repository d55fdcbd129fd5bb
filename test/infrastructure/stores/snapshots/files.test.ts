import { copyFileSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { generate, Sharelog, verify } from '../../../../src';
import { commit } from '../../../../src/application/commits/apply';
import { Engine } from '../../../../src/application/log/engine';
import { Snapshots } from '../../../../src/application/log/snapshots';
import { eventually } from '../../../support/eventually';
import { orThrow } from '../../../../src/application/errors';
import { closeEngine, openEngine } from '../../../../src/infrastructure/stores/open-engine';
import { SnapshotFile } from '../../../../src/infrastructure/stores/snapshots/snapshot-file';
import { scratch } from '../../../support/cli';

const { path } = scratch();
const snapshot = () => path('log.db.snapshot');
const answers = (log: Sharelog) => [
  log.status(),
  [...log.shares({ object: 'Case' })].length,
  [...log.audit({ from: 2 })],
];

async function write(name: string, seed: number) {
  const log = await Sharelog.open(path(name), { create: true });
  await log.apply(generate({ records: 10_000, seed }));
  await log.apply([
    { type: 'CreateUser', id: 'late' },
    { type: 'CreateRecord', id: 'new', object: 'Case', owner: 'user:late' },
  ]);
  const said = answers(log);
  await log.close();
  return said;
}

/** What the store answers, and whether it had to read the whole log to do so. */
async function reopen() {
  let events = 0;
  const engine = await openEngine(path('log.db'), false, { onProgress: (count) => (events = count) });
  const said = answers(new Sharelog(engine));
  await closeEngine(engine);
  return { said, replayed: events > 10_000 };
}

const FILES = ['log.db', 'log.db.snapshot'];
let said;
let written: Buffer[];

/** The store is written once, and each later test gets a copy. */
beforeEach(async () => {
  if (written) return FILES.forEach((name, nth) => writeFileSync(path(name), written[nth]));
  said = await write('log.db', 1);
  written = FILES.map((name) => readFileSync(path(name)));
});

it('is taken without being asked, keeps history readable, and is caught up from', async () => {
  expect(await reopen()).toEqual({ said, replayed: false });
  const log = await Sharelog.open(path('log.db'));
  await log.commit({ commands: [{ type: 'DeleteRecord', id: 'new' }] });
  const later = answers(log);
  await log.close();
  expect(await reopen()).toEqual({ said: later, replayed: false });
});

it('is taken while the log is open, by a writer and by a follower, so that a crash leaves little to replay', async () => {
  const accounts = (prefix: string) => ({
    commands: Array.from({ length: 10_000 }, (_, n) => ({
      type: 'CreateRecord',
      id: prefix + n,
      object: 'Case',
      owner: 'user:late',
    })),
  });
  const isAt = async (log: Sharelog) =>
    (await Snapshots.engineOn(log.engine.store, new SnapshotFile(snapshot()))).position === log.position;
  const writer = await Sharelog.open(path('log.db'));
  for (const prefix of ['a', 'b']) await writer.commit(accounts(prefix));
  await eventually(() => isAt(writer));

  const follower = await Sharelog.open(path('log.db'), { follow: true });
  await commit(new Engine(writer.engine.store, writer.engine.kernel), accounts('c'));
  await eventually(() => follower.position === 5 && isAt(follower));
  expect(await verify(path('log.db'))).toMatchObject({ ok: true, position: 5 });
  await Promise.all([writer.close(), follower.close()]);
});

it('is not changed by what is written while it is saved', async () => {
  const log = await Sharelog.open(path('log.db'));
  const image = log.engine.kernel.image();
  const before = Buffer.concat(image);
  await log.apply([
    { type: 'DeleteRecord', id: 'new' },
    { type: 'CreateUser', id: 'later' },
  ]);
  expect([log.position, Buffer.concat(image).equals(before)]).toEqual([3, true]);
  await log.close();
});

it('is rebuilt when it is missing, damaged, outdated or of another log', async () => {
  rmSync(snapshot());
  await reopen();
  const whole = readFileSync(snapshot());
  const flipped = (at: number) => Buffer.from(whole).fill(whole[at] ^ 1, at, at + 1);
  await write('other.db', 2);
  for (const spoil of [
    () => rmSync(snapshot()),
    () => writeFileSync(snapshot(), ''),
    () => writeFileSync(snapshot(), whole.subarray(0, -1)),
    () => writeFileSync(snapshot(), flipped(whole.length >> 1)),
    () => writeFileSync(snapshot(), flipped(whole.indexOf('image ') + 6)),
    () => copyFileSync(path('other.db.snapshot'), snapshot()),
  ]) {
    spoil();
    expect(await reopen()).toEqual({ said, replayed: true });
    expect(readFileSync(snapshot()).equals(whole)).toBe(true);
  }
});

it('does not outlive its log', async () => {
  rmSync(path('log.db'));
  const log = await Sharelog.open(path('log.db'), { create: true });
  expect([existsSync(snapshot()), log.position]).toEqual([true, 0]);
  await log.close();
});

it('is no loss when it cannot be written', async () => {
  rmSync(snapshot());
  mkdirSync(snapshot());
  expect(await reopen()).toEqual({ said, replayed: true });
});

it('reads back a snapshot with as many sections as ten million records have', async () => {
  const file = new SnapshotFile(path('wide.snapshot'));
  const image = Array.from({ length: 8_000 }, (_, index) => Buffer.from(String(index)));
  await file.save(image)();
  expect((await orThrow(file.load())).join()).toBe(image.join());
});

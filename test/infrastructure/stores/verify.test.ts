import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import Database from 'better-sqlite3';
import { Engine } from '../../../src/application/log/engine';
import { sha256 } from '../../../src/application/log/header';
import { Sharelog } from '../../../src/index';
import { verify } from '../../../src/infrastructure/library/verify';
import { SnapshotFile } from '../../../src/infrastructure/stores/snapshots/snapshot-file';
import { scratch } from '../../support/cli';
import { opener } from './commits';
import { addRole, both, demoIn, editActor, expectRestored, namesTampering, rehash } from './tampering';

const { path } = scratch();
const open = opener();

const inSqlite = (store: string, sql: string) =>
  void new Database(store)
    .function('hash_of', (text) => sha256(text))
    .exec(sql)
    .close();

describe('tampering in SQLite', () => namesTampering(() => path('log.db'), inSqlite));

describe('a head that was kept elsewhere', () => {
  it('is found in a log that has grown since', async () => {
    const { store, head, hash } = await demoIn(path('log.db'));
    await addRole(store, 'Later');
    for (const kept of [head, hash, `${head.toUpperCase()}\r\n`])
      expect(await verify(store, { head: kept })).toMatchObject({ ok: true, position: 9 });
    expect(await verify(store, { head: `7:${hash}` })).toMatchObject({ ok: false, badPosition: 7 });
    expect(await verify(store, { head: `0:${hash}` })).toMatchObject({ ok: false });
  });

  it('shows a tail that was cut off, which the chain alone cannot', async () => {
    const { store, head, hash } = await demoIn(path('log.db'));
    inSqlite(store, both('DELETE FROM @ WHERE position > 6'));
    expect(await verify(store)).toMatchObject({ ok: true, position: 6 });
    expect(await verify(store, { head })).toMatchObject({
      ok: false,
      badPosition: 7,
      error: expect.stringContaining('cut off'),
    });
    expect(await verify(store, { head: hash })).toMatchObject({ ok: false, badPosition: null });
  });

  it('shows a last commit that was rewritten', async () => {
    const { store, head } = await demoIn(path('log.db'));
    inSqlite(store, `${editActor(8)}; ${rehash(8)}`);
    expect(await verify(store, { head })).toMatchObject({ ok: false, badPosition: 8 });
  });
});

it('finds a snapshot that differs from the log, though it names the right hash', async () => {
  const { store } = await demoIn(path('log.db'));
  const engine = new Engine(await open(store));
  const snapshot = new SnapshotFile(`${store}.snapshot`);
  await engine.catchUp({ until: 7 });
  await snapshot.save(engine.kernel.image())();
  expect(await verify(store)).toMatchObject({ ok: true });
  for await (const { header, hash } of engine.store.read(7)) await engine.publish(JSON.parse(header), hash, []);
  await snapshot.save(engine.kernel.image())();
  expect(await verify(store)).toMatchObject({
    ok: false,
    badPosition: 8,
    error: expect.stringContaining(`delete ${snapshot.path}`),
  });
});

it.each(['DROP TABLE pages', 'DROP TABLE commits', 'ALTER TABLE pages DROP lines', 'ALTER TABLE commits DROP header'])(
  'finds a file damaged after %s',
  async (sql) => {
    const { store } = await demoIn(path('log.db'));
    inSqlite(store, sql);
    expect(await verify(store)).toMatchObject({ ok: false, badPosition: 1, error: expect.stringContaining('damaged') });
  },
);

it('never passes a file with a flipped byte in its commits', async () => {
  const { store } = await demoIn(path('log.db'));
  const bytes = readFileSync(store);
  for (const text of ['Globex renewal', 'Close the window', 'WestToServices']) {
    const copy = Buffer.from(bytes);
    copy[copy.lastIndexOf(text)]! ^= 1;
    writeFileSync(path('flipped.db'), copy);
    expect(await verify(path('flipped.db'))).toMatchObject({ ok: false });
  }
  writeFileSync(path('short.db'), bytes.subarray(0, bytes.length / 2));
  expect(await verify(path('short.db'))).toMatchObject({ ok: false, badPosition: 1 });
});

describe('backup and restore', () => {
  it("by SQLite's own backup, while the store is open", async () => {
    await open(path('log.db'));
    const { store, head } = await demoIn(path('log.db'));
    inSqlite(store, `VACUUM INTO '${path('backup.db')}'`);
    copyFileSync(path('backup.db'), path('restored.db'));
    await expectRestored(path('restored.db'), head);
  });

  it('a node that ran on through a restore does not write on what it remembers', async () => {
    const { store } = await demoIn(path('log.db'));
    const stale = await Sharelog.open(store);
    stale.engine.onLoss = undefined;
    inSqlite(store, both('DELETE FROM @ WHERE position = 8'));
    await addRole(store, 'Restored');
    const again = await stale.commit({ commands: [{ type: 'CreateRole', id: 'Restored' }] });
    expect(again).toMatchObject({ status: 'refused' });
    expect(await stale.commit({ commands: [{ type: 'CreateRole', id: 'Next' }] })).toMatchObject({ position: 9 });
    await stale.close();
    expect(await verify(store)).toMatchObject({ ok: true, position: 9 });
  });
});

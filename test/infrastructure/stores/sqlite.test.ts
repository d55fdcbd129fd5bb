import { readFileSync, statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import Database from 'better-sqlite3';
import { scratch } from '../../support/cli';
import { append, appendAll, chain, commitAfter, expectLog, opener } from './commits';
import { lastingStoreContract } from './contract';
import { sqliteFiles } from './sqlite-files';

const { path, file } = scratch();
const open = opener();

lastingStoreContract(sqliteFiles(path));

it('leaves alone a file that is something else', async () => {
  new Database(path('other.db')).exec('CREATE TABLE commits (x)').close();
  for (const location of [path('other.db'), file('notes.txt', 'Dear diary,\n'.repeat(100))]) {
    const before = readFileSync(location);
    await expect(open(location)).rejects.toThrow('is not a sharelog store');
    expect(readFileSync(location).equals(before)).toBe(true);
  }
});

it('waits for a locked file without stopping the process, and is read meanwhile', async () => {
  const [store, commits] = [await open(path('log.db')), chain(1)];
  const locker = new Database(path('log.db')).exec('BEGIN IMMEDIATE');
  const appending = append(store, commits[0]!);
  await sleep(30);
  await expectLog(store, []);
  locker.close();
  expect(await appending).toBe('appended');
  await expectLog(store, commits);
});

it('hides a large commit from its own readers until it is whole, and moves it into the file', async () => {
  const store = await open(path('log.db'));
  const large = commitAfter(undefined, Array(200).fill(JSON.stringify('x'.repeat(50_000))));
  const [next, appending] = [commitAfter(large), appendAll(store, [large])];
  const other = new Database(path('log.db'));
  const committed = other.prepare('SELECT count(*) FROM commits').pluck();
  for (; committed.get() === 0; await sleep(1)) await expectLog(store, []);
  await Promise.all([appending, appendAll(store, [next])]);
  other.close();
  expect(statSync(path('log.db')).size).toBeGreaterThan(10_000_000);
  await expectLog(store, [large, next]);
});

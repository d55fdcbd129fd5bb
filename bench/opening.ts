import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { generate, Sharelog } from '../dist';
import { generatedId } from '../dist/application/generate/names';
import { both, duration, inScratchFolder, inTurns, report, timed } from './measure';
import { LARGE, load, sized } from './organisations';

// Loading an organisation, replaying its log, and opening it from a snapshot.

const [USER, RECORD] = [generatedId('user', 0), generatedId('Account', 7)];

async function build(path: string, records: number) {
  const log = await Sharelog.open(path, { create: true });
  const time = await timed(() => load(log, generate({ ...LARGE, records }), false));
  const level = log.level(USER, RECORD);
  await log.close();
  return { path, time, level };
}

function* pagesOf(path: string) {
  const db = new Database(path, { readonly: true });
  yield* db.prepare<[], string>("SELECT lines FROM pages WHERE kind = 'events'").pluck().iterate();
  db.close();
}

function readAndParse(path: string) {
  for (const page of pagesOf(path)) for (const line of page.split('\n')) if (line) JSON.parse(line);
}

/** The least that a replay can do: check the log's hash, and be able to find each record's owner. */
function barestReplay(path: string) {
  const [hash, owners] = [createHash('sha256'), new Map<string, string>()];
  for (const page of pagesOf(path)) {
    hash.update(page);
    for (const line of page.split('\n')) {
      const event = line && JSON.parse(line);
      if (event.type === 'RecordCreated') owners.set(event.id, event.owner);
    }
  }
}

void inScratchFolder(async (folder) => {
  await build(join(folder, 'warm-up.db'), sized(20_000));
  const small = await build(join(folder, 'small.db'), sized(100_000));
  const large = await build(join(folder, 'large.db'), sized(1_000_000));
  report(`load ${sized(1_000_000)} records ÷ a tenth of them`, both(large.time, small.time), large.time / small.time, {
    atMost: 12,
  });

  const open = (snapshots: string) => async () => {
    process.env.SHARELOG_SNAPSHOTS = snapshots;
    const log = await Sharelog.open(large.path);
    assert.equal(log.level(USER, RECORD), large.level);
    await log.close();
  };
  const [parse, barest, replay, reopen] = await inTurns(
    3,
    () => readAndParse(large.path),
    () => barestReplay(large.path),
    open('off'),
    open(''),
  );
  report('speed of replay ÷ speed of only reading and parsing', both(replay, parse), parse / replay);
  console.log(
    `the same, for a replay that only hashes and fills one Map: ${(parse / barest).toPrecision(2)}; ${duration(barest)}`,
  );
  report('replay ÷ reopening from a snapshot', both(replay, reopen), replay / reopen, { atLeast: 10 });

  const check =
    ({ path, level }: typeof small) =>
    () => {
      const args = [join(__dirname, '../dist/main.js'), 'check', USER, RECORD, '--store', path, '--format', 'json'];
      assert.equal(JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' })).level, level);
    };
  const [coldLarge, coldSmall] = await inTurns(5, check(large), check(small));
  report(
    'a cold `sharelog check` ÷ the same at a tenth of the records',
    both(coldLarge, coldSmall),
    coldLarge / coldSmall,
    { atMost: 3 },
  );
});

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { generate, Sharelog } from '../dist';
import { generatedId } from '../dist/application/generate/names';
import { duration, inScratchFolder, inTurns, report, timed } from './measure';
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

function readAndParse(path: string) {
  const db = new Database(path, { readonly: true });
  for (const lines of db.prepare<[], string>("SELECT lines FROM pages WHERE kind = 'events'").pluck().iterate()) {
    for (const line of lines.split('\n')) if (line) JSON.parse(line);
  }
  db.close();
}

void inScratchFolder(async (folder) => {
  await build(join(folder, 'warm-up.db'), sized(20_000));
  const small = await build(join(folder, 'small.db'), sized(100_000));
  const large = await build(join(folder, 'large.db'), sized(1_000_000));
  const both = (a: number, b: number) => `${duration(a)} and ${duration(b)}`;
  report(`load ${sized(1_000_000)} records ÷ a tenth of them`, both(large.time, small.time), large.time / small.time, {
    atMost: 12,
  });

  const open = (snapshots: string) => async () => {
    process.env.SHARELOG_SNAPSHOTS = snapshots;
    const log = await Sharelog.open(large.path);
    assert.equal(log.level(USER, RECORD), large.level);
    await log.close();
  };
  const [parse, replay, reopen] = await inTurns(3, () => readAndParse(large.path), open('off'), open(''));
  report('speed of replay ÷ speed of only reading and parsing', both(replay, parse), parse / replay, { atLeast: 0.5 });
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

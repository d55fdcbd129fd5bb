import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import Database from 'better-sqlite3';
import { type Command, Sharelog } from '../dist';
import { Postgres } from '../test/support/postgres';
import { HAS_POSTGRES, POSTGRES_NEEDED } from '../test/support/postgres-programs';
import { Proxy } from '../test/system/stores/proxy';
import { both, inScratchFolder, inTurns, median, report, timed, TINY } from './measure';
import { generated, pairs, sized } from './organisations';

// Writing while others write, check and refresh, and reopening after a crash.

const ROUNDS = TINY ? 1 : 3;
const LATENCY_MS = 5;

let made = 0;
const accounts = (count: number, owner: string): Command[] =>
  Array.from({ length: count }, () => ({
    type: 'CreateRecord',
    id: `bench-${process.pid}-${made++}`,
    object: 'Account',
    owner: `user:${owner}`,
    fields: { Tier: made % 2 ? 'gold' : 'silver' },
  }));

const write = async (log: Sharelog, commands: Command[]) => {
  const { status, error } = await log.commit({ commands });
  assert.equal(status, 'committed', error?.message);
};

/** Writes 100,000 commits: fifty at a time, but for the last so many. */
async function fill(store: string, owner: string, singly: number) {
  const log = await Sharelog.open(store, { create: true });
  await write(log, [{ type: 'CreateUser', id: owner }]);
  while (log.position <= sized(100_000)) {
    const length = log.position <= sized(100_000) - singly ? 50 : 1;
    await Promise.all(Array.from({ length }, () => write(log, accounts(1, owner))));
  }
  process.kill(process.pid, 'SIGKILL');
}

/** What other processes do. Those that work `beside` this one say when they have begun. */
const OTHERS: Record<string, (store: string, owner: string) => Promise<void>> = {
  async steady(store, owner) {
    const log = await Sharelog.open(store);
    process.send?.('begun');
    for (;;) await Promise.all([write(log, accounts(1, owner)), sleep(100)]);
  },
  async locker(store) {
    const db = new Database(store).exec('BEGIN IMMEDIATE');
    process.send?.('begun');
    await sleep(TINY ? 100 : 2000);
    db.close();
  },
  flatOut: (store, owner) => fill(store, owner, 0),
  oneByOne: (store, owner) => fill(store, owner, sized(5_000)),
};

const start = (...args: string[]) => fork(__filename, ['--as', ...args, ...(TINY ? ['--tiny'] : [])]);

async function beside<T>(other: string, store: string, owner: string, work: () => Promise<T>) {
  const child = start(other, store, owner);
  const ended = once(child, 'exit');
  await Promise.race([once(child, 'message'), ended.then(() => assert.fail(`${other} has ended`))]);
  return work().finally(() => (child.kill('SIGKILL'), ended));
}

const organisation = async (store: string) =>
  generated({ records: sized(200_000) }, await Sharelog.open(store, { create: true }));

async function groups(store: string, owner: string) {
  const log = await Sharelog.open(store);
  const before = log.position;
  const each = TINY ? 1 : 20;
  const writers = (count: number) => () =>
    Promise.all(
      Array.from({ length: count }, async () => {
        for (let n = 0; n < each; n++) await write(log, accounts(1, owner));
      }),
    );
  const [one, many] = await inTurns(ROUNDS, writers(1), writers(32));
  assert.equal(log.position, before + ROUNDS * 33 * each);
  const detail = `${Math.round((32_000 * each) / many)} and ${Math.round((1000 * each) / one)} a second`;
  report(`commits with ${LATENCY_MS} ms of latency, 32 writers ÷ one`, detail, (32 * one) / many, { atLeast: 10 });

  const refreshes = (count: number) => () => Promise.all(Array.from({ length: count }, () => log.refresh()));
  // As requests do, each comes in a turn of the event loop of its own.
  const apart = async () => {
    const calls: Promise<void>[] = [];
    while (calls.push(log.refresh()) < 200) await new Promise(setImmediate);
    await Promise.all(calls);
  };
  const [single, together, spread] = await inTurns(5 * ROUNDS, refreshes(1), refreshes(200), apart);
  report('200 concurrent `refresh()` calls ÷ one', both(together, single), together / single, { atMost: 3 });
  report('the same, each from a task of its own', both(spread, single), spread / single, { atMost: 3 });
  await log.close();
}

async function fairness(kind: string, log: Sharelog, store: string, owner: string) {
  const large = async () => {
    const times: number[] = [];
    for (let round = 0; round < ROUNDS; round++) {
      await sleep(TINY ? 0 : 250);
      const commands = accounts(sized(20_000), owner);
      times.push(await timed(() => write(log, commands)));
    }
    return median(times);
  };
  const quiet = await large();
  const busy = await beside('steady', store, owner, large);
  const work = `${kind}: a commit of ${sized(20_000)} commands while another node writes 10 a second ÷ alone`;
  report(work, both(busy, quiet), busy / quiet, { atMost: 3 });
}

/** Checks in every turn of the event loop while the work runs. */
async function waits(work: string, log: Sharelog, [user, record]: [string, string], run: () => Promise<unknown>) {
  const level = log.level(user, record);
  let [longest, last, running] = [0, performance.now(), true];
  const [whole] = await Promise.all([
    timed(run).finally(() => (running = false)),
    (async () => {
      do {
        await new Promise(setImmediate);
        assert.equal(log.level(user, record), level);
        longest = Math.max(longest, -last + (last = performance.now()));
      } while (running);
    })(),
  ]);
  report(`the longest wait of a check ÷ ${work}`, both(longest, whole), longest / whole, { atMost: 0.05 });
}

async function responsiveness(kind: string, org: Awaited<ReturnType<typeof organisation>>, store: string) {
  const { log, users } = org;
  const [pair, other] = [pairs(org, 1)[0], await Sharelog.open(store)];
  const onBoth = async (work: string, commands: Command[]) => {
    await waits(`${work} on ${kind}`, log, pair, () => write(log, commands));
    await waits('the same, on a node that catches up', other, pair, () => other.refresh());
    assert.equal(other.position, log.position);
  };
  await onBoth(`a commit of ${sized(100_000)} commands`, accounts(sized(100_000), users[0]));
  const rule = (value: string): Command => ({
    type: 'SaveRule',
    id: 'bench',
    object: 'Account',
    criteria: [{ field: 'Tier', op: 'equals', value }],
    to: 'role:bench',
    level: 'Read',
  });
  await write(log, [{ type: 'CreateRole', id: 'bench' }, rule('gold')]);
  await other.refresh();
  await onBoth("a criteria rule's edit", [rule('silver')]);
  await other.close();
  return pair;
}

async function onSqlite(folder: string) {
  const store = join(folder, 'org.db');
  const org = await organisation(store);
  const [log, owner] = [org.log, org.users[0]];
  const pair = await responsiveness('SQLite', org, store);
  await beside('locker', store, owner, () =>
    waits('a commit that waits for a locked file', log, pair, () => write(log, accounts(1, owner))),
  );
  await fairness('SQLite', log, store, owner);
  await log.close();
}

async function onPostgres() {
  if (!HAS_POSTGRES) return console.log(`SKIPPED: the rest needs ${POSTGRES_NEEDED}`);
  const server = await new Postgres().create();
  const proxy = await new Proxy(server.port).start();
  proxy.delayMs = LATENCY_MS;
  try {
    const org = await organisation(server.url());
    await responsiveness('PostgreSQL', org, server.url());
    await fairness('PostgreSQL', org.log, server.url(), org.users[0]);
    await org.log.close();
    await groups(proxy.route(server.url()), org.users[0]);
  } finally {
    proxy.stop();
    await server.destroy();
  }
}

async function afterACrash(folder: string, writer: string, how: string) {
  const [killed, store] = [join(folder, `${writer}.db`), join(folder, 'reopened.db')];
  await once(start(writer, killed, 'owner'), 'exit');
  const reopen = async () => {
    const began = performance.now();
    const log = await Sharelog.open(store);
    const time = performance.now() - began;
    assert.equal(log.status().position, sized(100_000) + 1);
    await log.close();
    return time;
  };
  const [crashed, clean]: number[][] = [[], []];
  for (let round = 0; round < 2 * ROUNDS - 1; round++) {
    for (const suffix of ['', '-wal', '.snapshot']) {
      rmSync(store + suffix, { force: true });
      if (existsSync(killed + suffix)) copyFileSync(killed + suffix, store + suffix);
    }
    crashed.push(await reopen());
    clean.push(await reopen());
  }
  const work = `reopening after \`kill -9\` at ${sized(100_000)} commits, written ${how}, ÷ after a clean stop`;
  report(work, both(median(crashed), median(clean)), median(crashed) / median(clean), { atMost: 3 });
}

const [flag, other, store, owner] = process.argv.slice(2);
if (flag === '--as') void OTHERS[other](store, owner);
else
  void inScratchFolder(async (folder) => {
    process.env.XDG_CACHE_HOME = folder;
    await onSqlite(folder);
    await afterACrash(folder, 'oneByOne', 'one by one');
    await afterACrash(folder, 'flatOut', 'by 50 writers flat out');
    await onPostgres();
  });

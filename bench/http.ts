import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Command, Sharelog } from '../dist';
import { connection, latencies, probe, throughput } from './http/load';
import { duration, inScratchFolder, median, report, timed, TINY } from './measure';
import { generated, pairs, sized } from './organisations';

const RECORDS = sized(300_000);
const TRANSFERS = sized(50_000);
const CONNECTIONS = 32;
const ROUNDS = TINY ? 1 : 7;
const ROUND_MS = TINY ? 200 : 1000;
const TOKEN = 'benchmark';
const BEARER = `Authorization: Bearer ${TOKEN}\r\n`;

const p99 = (times: number[]) => times.toSorted((a, b) => a - b)[Math.floor(times.length * 0.99)];

/** Writes the store, and works out in this process what the service must answer. */
async function prepare(store: string) {
  const organisation = await generated({ records: RECORDS }, await Sharelog.open(store, { create: true }));
  const { log, users, records } = organisation;
  const checks = pairs(organisation, TINY ? 200 : 5000).map(([user, record]) =>
    probe(
      `/v1/check?${new URLSearchParams({ user, record })}`,
      `"level":"${log.level(user, record)}","position"`,
      BEARER,
    ),
  );
  const accounts = records.filter((id) => log.engine.kernel.latest.record(id)?.object === 'Account');
  const transfers = accounts
    .slice(-TRANSFERS)
    .map((id, n): Command => ({ type: 'TransferRecord', id, owner: `user:${users[n % (users.length >> 1)]}` }));
  const planned = await log.plan(transfers, { limit: 0 });
  assert(planned.status === 'planned', planned.error?.message);
  await log.close();
  return { checks, file: Buffer.from(JSON.stringify({ commands: transfers })), summary: planned.summary };
}

async function measure(url: URL, { checks, file, summary }: Awaited<ReturnType<typeof prepare>>) {
  const connections = await Promise.all(Array.from({ length: CONNECTIONS }, () => connection(Number(url.port))));
  const empty = [probe('/healthz', '"ok"')];
  const [emptyRates, checkRates]: number[][] = [[], []];
  for (const probes of [empty, checks]) await throughput(connections, probes, 3 * ROUND_MS);
  for (let round = 0; round < ROUNDS; round++) {
    emptyRates.push(await throughput(connections, empty, ROUND_MS));
    checkRates.push(await throughput(connections, checks, ROUND_MS));
  }
  report(
    'authenticated checks a second ÷ requests to the empty route /healthz',
    `${Math.round(median(checkRates))} and ${Math.round(median(emptyRates))}, ${RECORDS} records, ${CONNECTIONS} connections`,
    median(checkRates.map((rate, round) => rate / emptyRates[round])),
    { atLeast: 0.7 },
  );

  const plan = async () => {
    const headers = { authorization: `Bearer ${TOKEN}` };
    const response = await fetch(new URL('/v1/plan', url), { method: 'POST', headers, body: file });
    assert.deepEqual((await response.json()).summary, summary);
  };
  const [idle, busy, planTimes]: number[][] = [[], [], []];
  for (let round = 0; round < Math.ceil(ROUNDS / 2); round++) {
    // The first plan also starts a worker and loads the store into it, which counts.
    const planning = timed(plan);
    busy.push(...(await latencies(connections, checks, planning)));
    planTimes.push(await planning);
    idle.push(...(await latencies(connections, checks, sleep(Math.min(await planning, 5000)))));
  }
  report(
    `99th percentile of a check during a plan of ${TRANSFERS} transfers ÷ idle`,
    `${duration(p99(busy))} and ${duration(p99(idle))}; the plan changes ${summary.gains + summary.losses} pairs and takes ${duration(median(planTimes))}`,
    p99(busy) / p99(idle),
    { atMost: 5 },
  );
  for (const { close } of connections) close();
}

void inScratchFolder(async (folder) => {
  const store = join(folder, 'bench.db');
  const work = await prepare(store);
  const main = join(__dirname, '../dist/main.js');
  const service = spawn(process.execPath, [main, 'serve', '--store', store, '--port', '0', '--rate-limit', '1000000'], {
    env: { ...process.env, SHARELOG_TOKEN: TOKEN },
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  process.once('exit', () => service.kill());
  const ended = once(service, 'exit');
  try {
    const [greeting] = await Promise.race([once(service.stdout, 'data'), ended]);
    await measure(new URL(/http:\S+/.exec(String(greeting))?.[0] ?? 'the service did not start'), work);
  } finally {
    service.kill();
    await ended;
  }
});

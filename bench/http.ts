import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Command, Sharelog } from '../dist';
import { type Connection, connection, latencies, probe, throughput } from './http/load';
import { both, duration, inScratchFolder, median, report, timed, TINY } from './measure';
import { generated, pairs, sized } from './organisations';

const RECORDS = sized(300_000);
const TRANSFERS = sized(50_000);
const CONNECTIONS = 32;
const ROUNDS = TINY ? 1 : 7;
const ROUND_MS = TINY ? 200 : 1000;
const TOKEN = 'benchmark';
const HEADERS = { authorization: `Bearer ${TOKEN}` };
const BEARER = `Authorization: Bearer ${TOKEN}\r\n`;

const p99 = (times: number[]) => times.toSorted((a, b) => a - b)[Math.floor(times.length * 0.99)];

/** Writes the store, and works out in this process what the service must answer. */
async function prepare(store: string) {
  const organisation = await generated({ records: RECORDS }, await Sharelog.open(store, { create: true }));
  const { log, users, records } = organisation;
  const asked = pairs(organisation, TINY ? 200 : 5000);
  const [checks, levels] = ['check', 'level'].map((route) =>
    asked.map(([user, record]) =>
      probe(
        `/v1/${route}?${new URLSearchParams({ user, record })}`,
        `"level":"${log.level(user, record)}","position"`,
        BEARER,
      ),
    ),
  );
  const pages = asked.slice(0, 100).map(([user]) => {
    const rows: unknown[] = [];
    for (const row of log.access({ user })) if (rows.push(row) === 50) break;
    return probe(`/v1/access?${new URLSearchParams({ user, limit: '50' })}`, `"rows":${JSON.stringify(rows)}`, BEARER);
  });
  const accounts = records.filter((id) => log.engine.kernel.latest.record(id)?.object === 'Account');
  const transfers = accounts
    .slice(-TRANSFERS)
    .map((id, n): Command => ({ type: 'TransferRecord', id, owner: `user:${users[n % (users.length >> 1)]}` }));
  const planned = await log.plan(transfers, { limit: 0 });
  assert(planned.status === 'planned', planned.error?.message);
  await log.close();
  return {
    checks,
    levels,
    pages,
    file: Buffer.from(JSON.stringify({ commands: transfers })),
    summary: planned.summary,
  };
}

type Work = Awaited<ReturnType<typeof prepare>>;

async function rates(connections: Connection[], { checks, levels }: Work) {
  const routes = [[probe('/healthz', '"ok"')], levels, checks].map((probes) => ({ probes, rates: [] as number[] }));
  for (const { probes } of routes) await throughput(connections, probes, 3 * ROUND_MS);
  for (let round = 0; round < ROUNDS; round++)
    for (const { probes, rates } of routes) rates.push(await throughput(connections, probes, ROUND_MS));
  const [empty, alone, told] = routes.map(({ rates }) => rates);
  for (const [what, rates, atLeast] of [
    ['for the level alone', alone, 0.8],
    ['with reasons', told, 0.7],
  ] as const) {
    report(
      `authenticated checks a second, ${what} ÷ requests to the empty route /healthz`,
      `${Math.round(median(rates))} and ${Math.round(median(empty))}, ${RECORDS} records, ${CONNECTIONS} connections`,
      median(rates.map((rate, round) => rate / empty[round])),
      { atLeast },
    );
  }
}

/** The audits look through the whole load for a loss, and find none. */
async function shortReads(url: URL, { send }: Connection, { pages }: Work) {
  const first = await timed(() => send(pages[0]));
  const audit = async () => {
    const response = await fetch(new URL('/v1/audit?lost&object=Case', url), { headers: HEADERS });
    assert.deepEqual((await response.json()).rows, []);
  };
  /** The mean time of a page, as a median would hide the few that wait. */
  const read = async (during: Promise<unknown>) => {
    let [count, sum, isOver] = [0, 0, false];
    const over = during.finally(() => (isOver = true));
    for (; !isOver; count++) {
      sum += await timed(() => send(pages[count % pages.length]));
      await sleep(2);
    }
    await over;
    return sum / count;
  };
  await read(sleep(3 * ROUND_MS));
  const start = performance.now();
  const busy = await read(Promise.all([audit(), audit()]));
  const audits = performance.now() - start;
  const idle = await read(sleep(3 * ROUND_MS));
  report(
    'a page of 50 while two long audits run ÷ idle',
    `${both(busy, idle)}; the audits take ${duration(audits)}`,
    busy / idle,
    { atMost: 5 },
  );
  console.log(`the first page after the service has started: ${duration(first)}`);
}

async function checksDuringPlan(url: URL, connections: Connection[], { checks, file, summary }: Work) {
  const plan = async () => {
    const response = await fetch(new URL('/v1/plan', url), { method: 'POST', headers: HEADERS, body: file });
    assert.deepEqual((await response.json()).summary, summary);
  };
  const [idle, busy, planTimes]: number[][] = [[], [], []];
  for (let round = 0; round < Math.ceil(ROUNDS / 2); round++) {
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
}

async function measure(url: URL, work: Work) {
  const connections = await Promise.all(Array.from({ length: CONNECTIONS }, () => connection(Number(url.port))));
  await rates(connections, work);
  await shortReads(url, connections[0], work);
  await checksDuringPlan(url, connections, work);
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

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client } from 'pg';
import { generate, Sharelog, sync } from '../dist';
import { Postgres } from '../test/support/postgres';
import { duration, inTurns, report, TINY } from './measure';

// "The 50 most recently updated that I can see", in PostgreSQL: the documented query against the two plain ones.

const SIZE = TINY ? { roles: 12, users: 30, records: 600 } : { roles: 2_000, users: 7_000, records: 200_000 };
const NEWEST = 'ORDER BY updated_at DESC, id DESC';
const QUERIES = [
  readFileSync(join(__dirname, '../examples/application/list-page.sql'), 'utf8'),
  `SELECT id FROM opportunity JOIN record_access ON record = id WHERE user_id = $1 ${NEWEST} LIMIT 50`,
  `SELECT id FROM opportunity
   WHERE (SELECT level FROM record_access WHERE user_id = $1 AND record = id) IS NOT NULL ${NEWEST} LIMIT 50`,
];

async function measure(client: Client, log: Sharelog) {
  const ids = async (sql: string, ...values: string[]) =>
    (await client.query<{ id: string }>(sql, values)).rows.map(({ id }) => id);
  await client.query(`CREATE TABLE opportunity AS
    SELECT record AS id, hashtext(record) AS updated_at FROM sync_record WHERE object = 'Opportunity';
    ALTER TABLE opportunity ADD PRIMARY KEY (id); CREATE INDEX ON opportunity (updated_at, id)`);
  await client.query('VACUUM ANALYZE');
  const newest = await ids(`SELECT id FROM opportunity ${NEWEST}`);
  const users = await ids(`SELECT user_id AS id FROM group_membership JOIN (
      SELECT principal, count(*) FROM explicit_share WHERE object = 'Opportunity' GROUP BY principal
    ) AS shares USING (principal) GROUP BY user_id ORDER BY sum(count), user_id`);

  for (const [who, place] of Object.entries({ 'a rep': 0.5, 'a middle manager': 0.99, 'the top manager': 1 })) {
    const user = users[Math.floor(place * (users.length - 1))] ?? '';
    const seen = log.filter(user, newest);
    const asking = QUERIES.map((sql) => async () => assert.deepEqual(await ids(sql, user), seen.slice(0, 50)));
    const [ours = NaN, ...plain] = await inTurns(TINY ? 1 : 3, ...asking);
    report(
      `the documented page ÷ the better plain form, for ${who}`,
      `${duration(ours)}; joining and testing take ${plain.map(duration).join(' and ')}; sees ${seen.length} of ${newest.length}`,
      ours / Math.min(...plain),
      { atMost: 5 },
    );
  }
}

void (async () => {
  const log = Sharelog.inMemory();
  await log.apply(generate(SIZE));
  const server = await new Postgres({ shared_buffers: '1GB', random_page_cost: 1.1, jit: 'off' }).create();
  const client = new Client(server.url());
  try {
    await sync(log, server.url());
    await client.connect();
    await measure(client, log);
  } finally {
    await client.end();
    await server.destroy();
  }
})();

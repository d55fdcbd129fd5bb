import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Pool } from 'pg';
import { generate, Sharelog, sync } from '../../dist';
import { eventually } from '../support/eventually';
import { describePostgres } from '../support/postgres';

const EXAMPLE = join(__dirname, '../../examples/application');
const { SCHEMA, enqueue, inTransaction, relay } = jest.requireActual(join(EXAMPLE, 'outbox.js'));

describePostgres('the examples for an application', (server) => {
  let pool: Pool, url: string;
  const rows = async (sql, values?) => (await pool.query(sql, values)).rows;
  beforeEach(async () => void (pool = new Pool({ connectionString: (url = await server.database()) })));
  afterEach(() => pool.end());

  describe('the outbox', () => {
    const USERS = ['ann', 'bob', 'cy'];
    let log: Sharelog;
    const transfer = (owner: string, fail = false) =>
      inTransaction(pool, async (client) => {
        await client.query("UPDATE deal SET owner = $1 WHERE id = 'deal'", [owner]);
        await enqueue(client, { commands: [{ type: 'TransferRecord', id: 'deal', owner: `user:${owner}` }] });
        if (fail) throw new Error('rolled back');
      });
    const readers = () => Array.from(log.access({ record: 'deal' }), ({ user }) => user);

    beforeEach(async () => {
      await pool.query(`${SCHEMA}; CREATE TABLE deal AS SELECT 'deal' AS id, 'ann' AS owner`);
      log = await Sharelog.open(url, { create: true });
      await log.apply([
        ...USERS.map((id) => ({ type: 'CreateUser', id })),
        { type: 'CreateRecord', id: 'deal', object: 'Opportunity', owner: 'user:ann' },
      ]);
    });
    afterEach(() => log.close());

    it('relays only what was committed', async () => {
      await transfer('bob');
      await expect(transfer('cy', true)).rejects.toThrow('rolled back');
      expect([await relay(pool, log), readers(), await rows('TABLE sharing_outbox')]).toEqual([[], ['bob'], []]);
    });

    it('applies a commit once, if the relay dies after sending it', async () => {
      await transfer('bob');
      const dying = { commit: (commit) => log.commit(commit).then(() => Promise.reject(new Error('died'))) };
      await expect(relay(pool, dying)).rejects.toThrow('died');
      await log.commit({ commands: [{ type: 'TransferRecord', id: 'deal', owner: 'user:cy' }] });
      expect([await relay(pool, log), readers(), await rows('TABLE sharing_outbox')]).toEqual([[], ['cy'], []]);
    });

    it('leaves its log with the commits that another node relayed', async () => {
      const other = await Sharelog.open(url);
      await transfer('bob');
      await relay(pool, other).finally(() => other.close());
      expect([await relay(pool, log), readers()]).toEqual([[], ['bob']]);
    });

    it('fails, and loses nothing, if its connection is cut while it waits for the log', async () => {
      await transfer('bob');
      const cutting = {
        async commit(commit) {
          await rows(`SELECT pg_terminate_backend(pid) FROM pg_stat_activity
            WHERE datname = current_database() AND state = 'idle in transaction'`);
          await eventually(async () => (await rows('TABLE sharing_outbox FOR UPDATE SKIP LOCKED')).length > 0);
          return log.commit(commit);
        },
      };
      await expect(relay(pool, cutting)).rejects.toThrow(/not queryable|terminat/);
      expect([await relay(pool, log), readers(), log.position]).toEqual([[], ['bob'], 2]);
    });

    it('does not call a transaction done that the server rolled back', async () => {
      const careless = inTransaction(pool, async (client) => {
        await enqueue(client, { commands: [{ type: 'FreezeUser', id: 'ann' }] });
        await client.query('SELECT 1 / 0').catch(() => undefined);
      });
      await expect(careless).rejects.toThrow('rolled back');
    });

    it('keeps a refused commit, and goes on', async () => {
      await transfer('nobody');
      await transfer('cy');
      expect(await relay(pool, log)).toMatchObject([{ error: { code: 'not-found' } }]);
      expect(readers()).toEqual(['cy']);
      expect(await rows('TABLE sharing_outbox')).toMatchObject([{ refusal: expect.stringContaining('nobody') }]);
    });

    it('ends as the table does, with writers and relays on two nodes', async () => {
      const other = await Sharelog.open(url);
      const writes = Array.from({ length: 30 }, (_, n) =>
        transfer(USERS[n % 3]).then(() => relay(pool, n % 2 ? log : other)),
      );
      expect((await Promise.all(writes)).flat()).toEqual([]);
      await Promise.all([other.close(), log.refresh()]);
      expect([log.position, readers()]).toEqual([31, [(await rows('TABLE deal'))[0].owner]]);
    });
  });

  it('lists the page that the log gives, for those who see little and those who see much', async () => {
    const log = Sharelog.inMemory();
    await log.apply(generate({ roles: 12, users: 30, records: 1500 }));
    await sync(log, url);
    await pool.query(`CREATE TABLE opportunity AS
      SELECT record AS id, hashtext(record) % 100 AS updated_at FROM sync_record WHERE object = 'Opportunity';
      ANALYZE; ALTER ROLE CURRENT_USER SET jit = off; SET jit = off`);
    const newest = (await rows('SELECT id FROM opportunity ORDER BY updated_at DESC, id DESC')).map(({ id }) => id);
    const sizes = new Set();
    for (const { user_id: user } of [...(await rows('TABLE sync_user')), { user_id: 'nobody' }]) {
      const page = await rows(readFileSync(join(EXAMPLE, 'list-page.sql'), 'utf8'), [user]);
      expect(page.map(({ id }) => id)).toEqual(log.filter(user, newest).slice(0, 50));
      sizes.add(page.length === 50 ? 'full' : page.length > 0 ? 'short' : 'empty');
    }
    expect(sizes).toEqual(new Set(['full', 'short', 'empty']));
  });
});

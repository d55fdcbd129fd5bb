import { inspect } from 'node:util';
import { Client } from 'pg';
import { type OpenOptions, Sharelog } from '../../../src';
import { commit } from '../../../src/application/commits/apply';
import { orThrow } from '../../../src/application/errors';
import { Engine } from '../../../src/application/log/engine';
import { eventually } from '../../support/eventually';
import { describePostgres, PASSWORD, query } from '../../support/postgres';
import {
  append,
  appendAll,
  chain,
  commitAfter,
  expectLog,
  interrupted,
  largeAfter,
  never,
  opener,
} from '../../infrastructure/stores/commits';
import { wholeContract } from './crash-contract';
import { proxies } from './proxy';
import { serverContract, withTimeout } from './server-contract';

const role = (id: string) => ({ commands: [{ type: 'CreateRole', id }] }) as const;

describePostgres('the PostgreSQL store', (server) => {
  const open = opener();
  const proxyTo = proxies();

  let logs = 0;
  const location = async () => `${server.url()}?schema=log${++logs}`;
  const schemaOf = (url: string) => new URL(url).searchParams.get('schema');

  wholeContract({
    location,
    async footprint(url) {
      const sql = `SELECT sum(pg_total_relation_size(oid)) FROM pg_class WHERE relnamespace = to_regnamespace($1) AND relkind = 'r'`;
      return Number((await query(url, sql, [schemaOf(url)]))[0].sum);
    },
    async withFormat(url, format) {
      await open(url);
      await query(url, `UPDATE ${schemaOf(url)}.format SET version = ${format}`);
    },
  });

  serverContract({ server, location });

  describe('the reply to COMMIT is lost', () => {
    it('asks the log, and finds the commit there once', async () => {
      const [url, proxy, commits] = [await location(), await proxyTo(server.port), chain(1)];
      const store = await open(proxy.route(url));
      let lost = 0;
      proxy.loseReplyTo = (sent) => sent.includes('COMMIT\0') && ++lost === 1;
      await appendAll(store, commits);
      expect(lost).toBe(2);
      await expectLog(store, commits);
    });

    it('tells each commit of a group its own position', async () => {
      const proxy = await proxyTo(server.port);
      const engine = new Engine(await open(proxy.route(await location())));
      let sent = 0;
      proxy.loseReplyTo = (bytes) => bytes.includes('COMMIT\0') && ++sent === 1;
      const results = await Promise.all(['a', 'b', 'a', 'c'].map((id) => commit(engine, role(id))));
      expect([results.map(({ position }) => position), sent]).toEqual([[1, 2, null, 3], 2]);
      expect(await orThrow(engine.store.head())).toBe(3);
    });

    it('says that it does not know, if the server stays away', async () => {
      const proxy = await proxyTo(server.port);
      const store = await open(withTimeout(proxy.route(await location()), 1.5));
      let gone = false;
      proxy.loseReplyTo = (sent) => (gone ||= sent.includes('COMMIT\0'));
      await expect(append(store, commitAfter())).rejects.toThrow('position 1 may or may not have been written');
    });
  });

  it('writes nothing of a group whose first position goes to an older sharelog, which takes no lock', async () => {
    const url = await server.database();
    const [store, older, theirs] = [await open(url), new Client(url), commitAfter(undefined, [], [])];
    await older.connect();
    await older.query('BEGIN');
    await older.query('INSERT INTO sharelog.commits VALUES (1, $1, $2)', [theirs.hash, theirs.header]);
    const ours = orThrow(store.appendAll(chain(3)));
    await eventually(
      async () => (await query(url, `SELECT FROM pg_stat_activity WHERE wait_event_type = 'Lock'`)).length > 0,
    );
    await older.query('COMMIT').finally(() => older.end());
    expect(await ours).toBe('overtaken');
    await expectLog(store, [theirs]);
  });

  it('writes nothing of a commit for which there is no room', async () => {
    const url = await server.database();
    const store = await open(url);
    await query(
      url,
      `CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END';
     CREATE TRIGGER no_room BEFORE INSERT ON sharelog.pages FOR EACH ROW WHEN (NEW.page = 5) EXECUTE FUNCTION no_room()`,
    );
    await expect(append(store, largeAfter())).rejects.toThrow('disk_full');
    const commits = chain(1);
    await appendAll(store, commits);
    await expectLog(store, commits);
  });

  it('waits for the disk even where the server would not', async () => {
    const url = await server.database();
    const store = await open(`${url}?options=${encodeURIComponent('-c synchronous_commit=off')}`);
    await query(url, `ALTER TABLE sharelog.commits ADD durable text DEFAULT current_setting('synchronous_commit')`);
    await appendAll(store, chain(1));
    expect(await query(url, 'SELECT durable FROM sharelog.commits')).toEqual([{ durable: 'on' }]);
  });

  it('lets others go on when a writer freezes in the middle of a commit', async () => {
    const url = withTimeout(await location(), 1);
    const [frozen, other, commits] = [await open(url), await open(url), chain(1)];
    await expect(
      append(
        frozen,
        interrupted(largeAfter(), () => appendAll(other, commits)),
      ),
    ).rejects.toMatchObject({ code: 'unavailable' });
    await expectLog(other, commits);
  });

  it('needs only SELECT and INSERT', async () => {
    const url = await server.database();
    await open(url);
    await query(
      url,
      `CREATE ROLE writer LOGIN PASSWORD 'p@ss/word'; GRANT USAGE ON SCHEMA sharelog TO writer;
     GRANT SELECT, INSERT ON ALL TABLES IN SCHEMA sharelog TO writer`,
    );
    const [store, commits] = [await open(url.replace(`sharelog:${PASSWORD}`, 'writer:p%40ss%2Fword')), chain(2)];
    await appendAll(store, commits);
    await expectLog(store, commits);
  });

  describe('logs on one server', () => {
    it('share a pool, so that 200 can be followed, and closing some leaves the others alone', async () => {
      const url = await server.database();
      const all = (options: OpenOptions) =>
        Promise.all(Array.from({ length: 200 }, (_, n) => Sharelog.open(`${url}?schema=t${n}`, options)));
      const connections = async () =>
        (
          await query(
            url,
            `SELECT FROM pg_stat_activity WHERE datname = current_database() AND application_name = 'sharelog'`,
          )
        ).length;
      const writers = await all({ create: true });
      const followers = await all({ follow: true });
      try {
        await Promise.all(writers.map((log) => log.commit(role('a'))));
        await eventually(() => followers.every((log) => log.position === 1));
        expect(await connections()).toBeLessThanOrEqual(12);

        await Promise.all(followers.slice(1).flatMap((log) => [log.close(), log.close()]));
        await expect(followers[1]!.refresh()).rejects.toThrow('the store is closed');
        await writers[0]!.commit(role('b'));
        await eventually(() => followers[0]!.position === 2);
      } finally {
        await Promise.all([...writers, ...followers].map((log) => log.close()));
      }
      await eventually(async () => (await connections()) === 0);
    });

    it('go on hearing a channel that another has left', async () => {
      const url = await location();
      const [leaving, staying, commits] = [await open(url), await open(url), chain(2)];
      await appendAll(staying, commits.slice(0, 1));
      await Promise.all([leaving, staying].map((store) => store.waitForCommit(0, never)()));
      const waiting = orThrow(staying.waitForCommit(1, never));
      await leaving.close()();
      await appendAll(staying, commits.slice(1));
      await expect(waiting).resolves.toBeUndefined();
    });

    it('are read while more writers wait than there are connections', async () => {
      const url = await location();
      const [store, other, large] = [await open(url), await open(await location()), largeAfter()];
      let rivals: Promise<string>[] = [];
      const meanwhile = async () => {
        rivals = Array.from({ length: 20 }, () => append(store, commitAfter()));
        const waiting = `SELECT FROM pg_stat_activity WHERE wait_event_type = 'Lock'`;
        await eventually(async () => (await query(url, waiting)).length >= 7);
        expect(await orThrow(other.head())).toBe(0);
      };
      await appendAll(store, [interrupted(large, meanwhile)]);
      expect(await Promise.all(rivals)).toEqual(Array(20).fill('overtaken'));
    });
  });

  describe('opening', () => {
    it('names a wrong password without showing it, wherever in the URL it stands', async () => {
      const urls = [
        server.url().replace(PASSWORD, 'wr0ng'),
        `${server.url().replace(`:${PASSWORD}`, '')}?password=wr0ng`,
      ];
      for (const url of urls) {
        const error = await open(url).catch((error) => error);
        expect(error.message).toContain('password authentication failed');
        expect(inspect(error, { depth: 10, showHidden: true })).not.toContain('wr0ng');
      }
    });

    it('does not create a database', () =>
      expect(open(server.url('absent'))).rejects.toThrow('create the database first'));

    it("refuses a schema that holds someone else's table of the same name", async () => {
      const url = await server.database();
      await query(url, 'CREATE TABLE pages (title text)');
      await expect(open(`${url}?schema=public`)).rejects.toThrow('is not a sharelog store');
    });

    it('refuses an encoding that cannot hold every name', async () => {
      await query(server.url(), `CREATE DATABASE latin ENCODING 'LATIN1' TEMPLATE template0`);
      await expect(open(server.url('latin'))).rejects.toThrow('use UTF8');
    });
  });
});

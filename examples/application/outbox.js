// Keeps a PostgreSQL database and a log in step. A change to your tables and the commit that goes with it are saved in
// one transaction, and a relay then takes the commit to the log. See docs/application.md.

const SCHEMA = `
  CREATE TABLE IF NOT EXISTS sharing_outbox (
    place bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    id uuid NOT NULL DEFAULT gen_random_uuid(),
    commit json NOT NULL,
    refusal text
  );
  CREATE INDEX IF NOT EXISTS sharing_outbox_waiting ON sharing_outbox (place) WHERE refusal IS NULL`;

/**
 * @template T
 * @param {import('pg').Pool} pool
 * @param {(client: import('pg').PoolClient) => Promise<T>} work
 */
async function inTransaction(pool, work) {
  const client = await pool.connect();
  // A lost connection fails the next statement. Unheard, its event would also end the process.
  const ignore = () => {};
  client.on('error', ignore);
  try {
    await client.query('BEGIN');
    const result = await work(client);
    const { command } = await client.query('COMMIT');
    if (command !== 'COMMIT') throw new Error('the transaction was rolled back, as one of its statements had failed');
    client.off('error', ignore).release();
    return result;
  } catch (error) {
    // Closing the connection rolls back, whatever state it is in.
    client.release(true);
    throw error;
  }
}

/**
 * Call it in your transaction, after writing the rows that it is about. Their locks then give two changes of one
 * thing the same order in the outbox as in your tables.
 * @param {import('pg').PoolClient} client
 * @param {Omit<import('sharelog').Commit, 'id'>} commit
 */
async function enqueue(client, commit) {
  await client.query('INSERT INTO sharing_outbox (commit) VALUES ($1)', [JSON.stringify(commit)]);
}

/**
 * Takes every waiting commit to the log, oldest first, and gives those that it refused. Any number of relays may run.
 * Afterwards `log` has all that was accepted, whichever of them sent it.
 * @param {import('pg').Pool} pool
 * @param {import('sharelog').Sharelog} log
 */
async function relay(pool, log) {
  const refused = [];
  const relayOne = async (client) => {
    // Not SKIP LOCKED: a second relay must wait, or it could overtake the first.
    const { rows } = await client.query(
      'SELECT * FROM sharing_outbox WHERE refusal IS NULL ORDER BY place LIMIT 1 FOR UPDATE',
    );
    if (rows.length === 0) return false;
    const [{ place, id, commit }] = rows;
    // After a crash just below, the commit is sent again. The log knows its id, and does not apply it twice.
    const { error } = await log.commit({ ...commit, id });
    if (error) {
      await client.query('UPDATE sharing_outbox SET refusal = $2 WHERE place = $1', [place, error.message]);
      refused.push({ id, commit, error });
    } else await client.query('DELETE FROM sharing_outbox WHERE place = $1', [place]);
    return true;
  };
  while (await inTransaction(pool, relayOne));
  // Another process's relay may have taken the caller's commit.
  await log.refresh();
  return refused;
}

module.exports = { SCHEMA, enqueue, inTransaction, relay };

// Keeps, in a SQLite file of its own, how many records each user can see.
//
//   node examples/projection/record-counts.js sharelog.db counts.db
//
// Run it again and it reads only the new commits. Changes and checkpoint are saved in one transaction, so a crash at any
// moment counts nothing twice.
const Database = require('better-sqlite3');
const { consume, Sharelog } = require('sharelog');

/** @returns {import('sharelog').Projection<'access'>} */
function recordCounts(db) {
  db.exec(`
    CREATE TABLE IF NOT EXISTS record_count (user_id TEXT PRIMARY KEY, records INTEGER NOT NULL);
    CREATE TABLE IF NOT EXISTS checkpoint (id INTEGER PRIMARY KEY, position INTEGER NOT NULL, hash TEXT NOT NULL)`);
  const add = db.prepare(
    'INSERT INTO record_count VALUES (?, ?) ON CONFLICT DO UPDATE SET records = records + excluded.records',
  );
  return {
    load: () => db.prepare('SELECT position, hash FROM checkpoint').get(),
    apply({ changes }) {
      if (!db.inTransaction) db.exec('BEGIN');
      for (const { user, before, after } of changes) {
        if (before === 'None') add.run(user, 1);
        if (after === 'None') add.run(user, -1);
      }
    },
    save({ position, hash }) {
      db.prepare('REPLACE INTO checkpoint VALUES (1, ?, ?)').run(position, hash);
      db.exec('COMMIT');
    },
  };
}

async function main(store, file) {
  const log = await Sharelog.open(store);
  const db = new Database(file);
  try {
    console.log(`Counted up to position ${await consume(log, 'access', recordCounts(db))}.`);
  } finally {
    db.close();
    await log.close();
  }
}

const [store = 'sharelog.db', file = 'counts.db'] = process.argv.slice(2);
main(store, file).catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});

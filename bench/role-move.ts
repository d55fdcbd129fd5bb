import assert from 'node:assert/strict';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { type AccessChange, feed, sync, type SyncResult } from '../dist';
import { generatedId } from '../dist/application/generate/names';
import { duration, inScratchFolder, report, timed } from './measure';
import { generated, sized } from './organisations';

// One of the two divisions under the top moves under the other, which gives a few users much of the organisation.

void inScratchFolder(async (folder) => {
  const { log } = await generated({ records: sized(200_000) });
  const target = join(folder, 'tables.db');
  const synced = async () => {
    let result: SyncResult | undefined;
    const time = await timed(async () => (result = await sync(log, target, { workers: 2 })));
    assert(result);
    return { time, rows: result.added + result.removed };
  };
  const first = await synced();
  await log.apply([{ type: 'MoveRole', id: generatedId('role', 2), parent: generatedId('role', 1) }]);
  const changes: AccessChange[] = [];
  const time = await timed(async () => {
    for await (const line of feed(log, 'access', { after: log.position - 1 })) changes.push(...line.changes);
  });
  const moved = await synced();

  const db = new Database(target, { readonly: true });
  const stored = db.prepare('SELECT level FROM record_access WHERE user_id = ? AND record = ?').pluck();
  assert(changes.length > 0);
  for (const { user, record, before, after } of changes.filter(
    (_, index) => index % Math.ceil(changes.length / 50) === 0,
  )) {
    assert.deepEqual([before, after], [log.level(user, record, { at: log.position - 1 }), log.level(user, record)]);
    assert.equal(stored.get(user, record) ?? 'None', after);
  }
  db.close();

  const told = ({ time, rows }: typeof first) => `${rows} rows in ${duration(time)}`;
  for (const [what, work] of [
    ['sync', moved],
    ['feed access', { time, rows: changes.length }],
  ] as const) {
    const ratio = work.time / work.rows / (first.time / first.rows);
    report(`\`${what}\` of a role's move ÷ a first sync, for each row`, `${told(work)} and ${told(first)}`, ratio, {
      atMost: 3,
    });
  }
});

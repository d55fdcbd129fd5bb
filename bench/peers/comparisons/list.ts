import assert from 'node:assert/strict';
import type { AccessRow, Sharelog } from '../../../dist';
import { both, duration, inTurns, report } from '../../measure';
import { generated } from '../../organisations';
import { LEVELS } from '../facts';
import { COMMON, sameList, type Sides } from './sides';

const PAGE = 100;
const ROUNDS = 21;

function firstPage(log: Sharelog, user: string) {
  const page = [];
  for (const row of log.access({ user })) if (page.push(row) === PAGE) break;
  return page;
}

/** Reads each row once and keeps none, as a response or an export does. */
async function rowByRow({ log, tables, records }: Sides, user: string) {
  let expected = 0;
  await tables.stream(user, (record, rank) => (expected += record.length + LEVELS[rank].length));
  const [ours, postgres] = await inTurns(
    ROUNDS,
    () => {
      let sum = 0;
      for (const { record, level } of log.access({ user })) sum += record.length + level.length;
      assert.equal(sum, expected);
    },
    async () => {
      let sum = 0;
      await tables.stream(user, (record, rank) => (sum += record.length + LEVELS[rank].length));
      assert.equal(sum, expected);
    },
  );
  const what = `PostgreSQL's list of a top manager's ${records.length} records, row by row ÷ ours`;
  report(what, both(postgres, ours), postgres / ours, { atLeast: 10 });
}

async function collected({ log, tables }: Sides, user: string, rows: AccessRow[]) {
  function* known() {
    for (const { record, level } of rows) yield { user, record, level };
  }
  const [ours, postgres, least] = await inTurns(
    ROUNDS,
    () => [...log.access({ user })],
    () => tables.list(user),
    () => [...known()],
  );
  const detail = `${both(postgres, ours)}; only collecting so many rows that are known takes ${duration(least)}`;
  report('the same, collected into an array', detail, postgres / ours);
}

export async function list(sides: Sides) {
  const { log, records } = sides;
  const [top] = sides.users;
  // This comes first, as V8 decides from the first lists whether to make rows in its young generation or its old one.
  await rowByRow(sides, top);
  const rows = await sameList(sides, top);
  assert.equal(rows.length, records.length);
  await collected(sides, top, rows);

  // The larger organisation starts with the same accounts, so it has the same first page.
  const logs = [(await generated({ ...COMMON, records: 10 * records.length })).log, log];
  for (const each of logs) assert.deepEqual(firstPage(each, top), rows.slice(0, PAGE));
  const [large, small] = await inTurns(1001, ...logs.map((each) => () => firstPage(each, top)));
  report(
    `first page of ${PAGE} at ${10 * records.length} records ÷ at ${records.length}`,
    both(large, small),
    large / small,
    { atMost: 1.5 },
  );
}

import assert from 'node:assert/strict';
import type { Sharelog } from '../../../dist';
import { duration, inTurns, report } from '../../measure';
import { generated } from '../../organisations';
import { COMMON, sameList, type Sides } from './sides';

const PAGE = 100;

function firstPage(log: Sharelog, user: string) {
  const page = [];
  for (const row of log.access({ user })) if (page.push(row) === PAGE) break;
  return page;
}

export async function list(sides: Sides) {
  const {
    log,
    tables,
    records,
    users: [top],
  } = sides;
  const rows = await sameList(sides, top);
  const [ours, postgres] = await inTurns(
    11,
    () => [...log.access({ user: top })],
    () => tables.list(top),
  );
  report(
    `PostgreSQL's list of a top manager's ${rows.length} records ÷ ours`,
    `${duration(postgres)} and ${duration(ours)}`,
    postgres / ours,
    { atLeast: 10 },
  );

  // The larger organisation starts with the same accounts, so it has the same first page.
  const logs = [(await generated({ ...COMMON, records: 10 * records.length })).log, log];
  for (const each of logs) assert.deepEqual(firstPage(each, top), rows.slice(0, PAGE));
  const [large, small] = await inTurns(1001, ...logs.map((each) => () => firstPage(each, top)));
  report(
    `first page of ${PAGE} at ${10 * records.length} records ÷ at ${records.length}`,
    `${duration(large)} and ${duration(small)}`,
    large / small,
    { atMost: 1.5 },
  );
}

import { RANK } from '../../domain/level';
import type { User } from '../../domain/model';
import type { View } from '../../projections';
import type { AccessRow } from '../answers';
import { QueryError } from '../errors';
import type { Engine } from '../log/engine';
import { describeRecord, describeUser } from '../queries/names';
import { viewAt } from '../queries/points';
import { findRecord, findUser } from '../queries/subjects';
import type { AsOf } from '../questions';
import { type Holdings, PAGE_SIZE } from './answers';

export interface HoldingsQuery extends AsOf {
  readonly user?: string | undefined;
  readonly record?: string | undefined;
  readonly page?: number | undefined;
}

const holding = (view: View, { user, record, level }: AccessRow): Holdings['rows'][number] => ({
  user: describeUser(view.org, findUser(view.org, user)),
  record: describeRecord(view.org, record),
  level,
  story:
    view.limits(user, record).find((limit) => limit.level === level)?.story ??
    view.untoldReasons(user, record)[0]?.story() ??
    '',
});

/** The highest level first. */
const usersOn = (view: View, record: string, skipped: number): Omit<Holdings, 'gaps'> => {
  const holders = [...view.access({ records: [record] })].sort((a, b) => RANK[b.level] - RANK[a.level]);
  const rows = holders.slice(skipped, skipped + PAGE_SIZE).map((row) => holding(view, row));
  return { rows, total: holders.length, more: holders.length > skipped + PAGE_SIZE };
};

const recordsOf = (view: View, user: User, skipped: number): Omit<Holdings, 'gaps'> => {
  const rows: Holdings['rows'][number][] = [];
  let total = 0;
  for (const row of view.access({ users: [user.id] })) {
    if (rows.length === PAGE_SIZE) return { rows, total: null, more: true };
    if (total++ >= skipped) rows.push(holding(view, row));
  }
  return { rows, total, more: false };
};

/** Who has access to a record or, without one, what a user has access to. */
export const holdings = (engine: Engine, { user, record, page = 1, at }: HoldingsQuery): Holdings => {
  const view = viewAt(engine, at);
  const skipped = (page - 1) * PAGE_SIZE;
  if (record !== undefined) {
    const id = findRecord(view.org, record);
    return { ...usersOn(view, id, skipped), gaps: view.gaps({ records: [id] }) };
  }
  if (user !== undefined) return { ...recordsOf(view, findUser(view.org, user), skipped), gaps: view.gaps() };
  throw new QueryError('invalid', 'give a user or a record');
};

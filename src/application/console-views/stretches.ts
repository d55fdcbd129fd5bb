import type { ReportRow } from '../answers';
import { periodOf, timeAt } from '../audit/cover';
import { actorsInWords, report, reportCover } from '../audit/report';
import { earliestTime } from '../import/exports';
import type { Engine } from '../log/engine';
import { namedUser } from '../queries/names';
import { viewFor } from '../queries/points';
import type { ReportQuery } from '../questions';
import { PAGE_SIZE, type Report, type Stretch } from './answers';

const REASONS_TOLD = 3;

/** One page of the report, with what its cover warns of. */
export const stretches = async (
  engine: Engine,
  { page = 1, ...query }: ReportQuery & { readonly page?: number | undefined },
): Promise<Report> => {
  const { warnings, gaps } = await reportCover(engine, query);
  const { org } = viewFor(engine, query);
  const by = actorsInWords(engine, org);
  const inWords = (row: ReportRow): Stretch => ({
    ...row,
    userName: namedUser(org, row.user).name,
    grantedBy: by(row.fromPosition, row.grantedBy),
    endedBy: row.toPosition === null ? null : by(row.toPosition, row.endedBy),
    toEarliest: earliestTime(engine, row.toPosition ?? 0),
    reasons: row.reasons.slice(0, REASONS_TOLD),
    moreReasons: Math.max(0, row.reasons.length - REASONS_TOLD),
  });
  const rows: Stretch[] = [];
  let toSkip = (page - 1) * PAGE_SIZE;
  for (const row of report(engine, query)) if (toSkip-- <= 0 && rows.push(inWords(row)) > PAGE_SIZE) break;
  const {
    first,
    last,
    start = timeAt(engine, Math.max(1, first)),
    end = timeAt(engine, last),
  } = periodOf(engine, query);
  return { start, end, rows: rows.slice(0, PAGE_SIZE), more: rows.length > PAGE_SIZE, warnings, gaps };
};

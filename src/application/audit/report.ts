import { RANK } from '../../domain/level';
import { memo } from '../../domain/memo';
import { labelOf, recordLabel } from '../../domain/names';
import type { Org } from '../../domain/org';
import type { AccessStretch } from '../../projections';
import type { Cover, ReportRow } from '../answers';
import { earliestTime, exportPositions } from '../import/exports';
import type { Engine } from '../log/engine';
import { byRecord, type SyncPageable } from '../queries/paging';
import { viewFor } from '../queries/points';
import { findScope } from '../queries/subjects';
import type { ReportQuery } from '../questions';
import { type AuditPeriod, coverOf, periodOf } from './cover';

/** The export after a period, if the changes that it shows can have happened within the period. */
const straddlingExport = (engine: Engine, { last, head, end }: AuditPeriod): number | undefined => {
  const next = exportPositions(engine).find((position) => position > last && position <= head);
  const earliest = next === undefined ? null : earliestTime(engine, next);
  return earliest !== null && end !== undefined && earliest < end ? next : undefined;
};

/** A limit's story is that of the highest reason, and then what holds it down. */
const told = ({ reasons, limits }: AccessStretch): ReportRow['reasons'] =>
  reasons.map((reason, index) =>
    index === 0 && limits.length > 0 ? { ...reason, story: limits.map(({ story }) => story).join('; ') } : reason,
  );

/** Each stretch of access that overlaps a period, or that may, since only two exports date its start. */
export const reportList = (engine: Engine, query: ReportQuery): SyncPageable<ReportRow> => {
  const { kernel } = engine;
  const view = viewFor(engine, query);
  const { org } = view;
  const filter = findScope(org, query, true);
  const period = periodOf(engine, query);
  const straddling = straddlingExport(engine, period);
  const commitAt = memo((position: number) => {
    const { at = '', actor = null } = kernel.timeline.entry(position) ?? {};
    return { at, actor, earliest: earliestTime(engine, position) };
  });
  return byRecord(view, function* (first) {
    if (period.isEmpty) return;
    for (const stretch of kernel.stretches({ ...filter, first }, { ...period, last: straddling ?? period.last })) {
      const { user, record, level, from, to } = stretch;
      if (RANK[level] < RANK[query.min ?? 'Read'] || (from > period.last && from !== straddling)) continue;
      const [start, end] = [commitAt(from), to === null ? undefined : commitAt(to)];
      yield {
        user,
        userName: labelOf(org, 'user', user),
        record,
        recordName: recordLabel(org, record),
        object: org.objectOfId(record) ?? '',
        level,
        from: start.at,
        fromEarliest: start.earliest,
        to: end?.at ?? null,
        fromPosition: from,
        toPosition: to,
        grantedBy: start.actor,
        endedBy: end?.actor ?? null,
        reasons: told(stretch),
      };
    }
  });
};

export const report = (engine: Engine, query: ReportQuery = {}): Generator<ReportRow> =>
  reportList(engine, query).from([]);

/** Who made the change of a commit. Whoever imported an export did not. */
export const actorsInWords = (engine: Engine, org: Org): ((position: number, actor: string | null) => string) => {
  const exports = new Set(exportPositions(engine));
  return (position, actor) => {
    if (exports.has(position)) return earliestTime(engine, position) ? 'Not known' : 'Before the log began';
    return actor === null ? 'Not recorded' : labelOf(org, 'user', actor);
  };
};

export const reportCover = async (engine: Engine, query: ReportQuery = {}): Promise<Cover> => {
  const { org } = viewFor(engine, query);
  const { records, objects } = findScope(org, query, true);
  const ofRecords = records?.flatMap((id) => org.objectOfId(id) ?? []).filter((it) => objects?.includes(it) ?? true);
  return coverOf(engine, query, ofRecords ?? objects);
};

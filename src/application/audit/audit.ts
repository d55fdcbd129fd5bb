import { Auditor } from '../../projections';
import type { AuditRow, WithNames } from '../answers';
import type { Engine } from '../log/engine';
import { withNames } from '../queries/names';
import type { SyncPageable } from '../queries/paging';
import { positionsIn, viewFor } from '../queries/points';
import { findScope } from '../queries/subjects';
import type { AuditQuery } from '../questions';
import { isGain, reasonsChanged } from './why';

/** For each commit, each pair whose level it changed, and why. */
export const auditList = (engine: Engine, query: AuditQuery): SyncPageable<WithNames<AuditRow>> => {
  const { kernel } = engine;
  const { from, to } = positionsIn(engine, query);
  const view = viewFor(engine, query);
  const filter = findScope(view.org, query, true);
  function* rows([start = from, first]: readonly number[]): Generator<AuditRow> {
    const auditor = new Auditor(filter);
    for (const position of kernel.positionsToAudit(filter, Math.max(from, start), to)) {
      const { at = '', actor = null, reason = null, events = [] } = kernel.timeline.entry(position) ?? {};
      for (const [change, views] of auditor.changes(kernel.around(position), position === start ? first : undefined)) {
        if (query.only !== undefined && query.only !== (isGain(change) ? 'gained' : 'lost')) continue;
        yield { position, at, actor, reason, ...change, events, ...reasonsChanged(views, change) };
      }
    }
  }
  return {
    from: (group) => (query.names ? withNames(rows(group), () => view.org) : rows(group)),
    groupOf: ({ position, record }) => [position, view.placeOf(record)],
  };
};

export const audit = (engine: Engine, query: AuditQuery = {}): Generator<WithNames<AuditRow>> =>
  auditList(engine, query).from([]);

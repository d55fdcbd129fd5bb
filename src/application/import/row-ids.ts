import { LIMITS } from '../../domain/limits';
import type { Org, RowKey } from '../../domain/org';
import { type Principal, rolePrincipals, territoryPrincipals } from '../../domain/principal';
import { groupKey, type IdTable, isNews, seatKey } from '../../domain/salesforce-ids';
import type { Changes } from './changes';
import type { RowIds } from './exported-org';

const linksTo = (org: Org, principal: Principal): RowKey[] => [
  groupKey(principal),
  ...org.membersOf(principal).map((to): RowKey => ({ table: 'GroupMember', of: principal, to })),
  ...org.listsHolding(principal).map((of): RowKey => ({ table: 'GroupMember', of, to: principal })),
  ...org.sharesTo(principal).map(({ record, share }) => seatKey(record, share)),
];

/** The rows that went with a thing, if Salesforce has deleted it and made a namesake. */
function dependents(org: Org, table: IdTable, of: string): RowKey[] {
  const links = (principals: Principal[]): RowKey[] => principals.flatMap((principal) => linksTo(org, principal));
  if (table === 'Group') return links([of]);
  if (table === 'UserRole') return links(rolePrincipals(of));
  if (table === 'Territory2') {
    const table = 'ObjectTerritory2Association';
    const accounts = org.assignmentsTo(of).map(({ account }): RowKey => ({ table, of: account, to: of }));
    return [...links(territoryPrincipals(of)), ...accounts];
  }
  if (table !== 'PermissionSet' && table !== 'PermissionSetGroup') return [];
  const holders = org.all('user').filter(({ sets }) => sets.includes(of));
  return holders.map(({ id }): RowKey => ({ table: 'PermissionSetAssignment', of: id, to: of }));
}

/** Notes the Ids that the store lacks or has otherwise, once it has the things themselves. */
export function saveIds(changes: Changes, ids: RowIds): void {
  const { org } = changes;
  const stale = [...ids.tables].flatMap(([table, rows]) =>
    [...rows.values()].flatMap(({ of, ids: [id] }) => {
      const [stored = id] = org.idsOf({ table, of });
      return stored === id ? [] : dependents(org, table, of);
    }),
  );
  for (const key of stale) ids.forget(key);

  for (const [table, rows] of [...ids.tables].sort(([a], [b]) => (a < b ? -1 : 1))) {
    // Sorted, so that the order of a file's rows leaves no mark on the log.
    const news = [...rows].filter(([, row]) => isNews(org, table, row)).sort(([a], [b]) => (a < b ? -1 : 1));
    for (let start = 0; start < news.length; start += LIMITS.listLength) {
      const page = news.slice(start, start + LIMITS.listLength);
      const rows = page.map(([, { of, to, reason, ids }]) => ({ of, to, reason: reason ?? undefined, ids }));
      changes.run({ file: `${table}.csv`, id: 'Id' }, { type: 'NoteIds', table, rows });
    }
  }
}

/** One kind of ground: where its rows come from, and their user, record and level. */
interface Ground {
  readonly user: string;
  readonly record: string;
  readonly level: string;
  readonly from: string;
  /** What must hold of the ancestor `a` for the ground to pass down to the records that it controls. */
  readonly passesDownIf?: string;
}

const ofRows = (table: string): Ground => ({
  user: 'm.user_id',
  record: 's.record',
  level: 's.level',
  from: `${table} s JOIN group_membership m ON m.principal = s.principal AND (m.direct OR s.bosses)`,
});

const GROUNDS: readonly Ground[] = [
  ofRows('explicit_share'),
  ofRows('implicit_share'),
  {
    user: 'u.user_id',
    record: 'r.record',
    level: 'd.level',
    from: 'sync_record r JOIN sync_default d ON d.object = r.object AND r.lone_owner IS NULL JOIN sync_user u ON u.kind = d.kind',
  },
  {
    user: 'p.user_id',
    record: 'r.record',
    level: 'p.level',
    from: 'sync_record r JOIN sync_permission p ON p.object = r.object',
    passesDownIf: 'a.permissions',
  },
  {
    user: 'm.user_id',
    record: 'r.record',
    level: "CAST('All' AS text)",
    from: 'sync_record r JOIN group_membership m ON m.principal = r.lone_owner AND m.direct',
  },
  {
    user: 'm.user_id',
    record: 'r.record',
    level: 'm.level',
    from: "sync_record r JOIN sync_mapping m ON m.value = r.record AND m.field = 'id' AND m.object = r.object",
  },
  {
    user: 'm.user_id',
    record: 'f.record',
    level: 'm.level',
    from: 'sync_field f JOIN sync_mapping m ON m.value = f.value AND m.field = f.field AND m.object = f.object',
  },
];

/** Each ground is spelled out for a record itself and for those it controls: planners push a filter into flat joins. */
const branches = ({ user, record, level, from, passesDownIf }: Ground): string[] => [
  `SELECT ${user} AS user_id, ${record} AS record, ${level} AS level FROM ${from}`,
  `SELECT ${user}, a.record, ${level} FROM ${from} JOIN sync_ancestor a ON a.ancestor = ${record}${passesDownIf ? ` AND ${passesDownIf}` : ''}`,
];

/**
 * The same in SQLite and PostgreSQL. All, Edit and Read are in alphabetical order, so the least is the highest. It takes
 * a window: SQLite would not push a filter down through GROUP BY, and would work out all access for every query.
 */
export const RECORD_ACCESS = `CREATE VIEW record_access AS
SELECT DISTINCT user_id, record, min(level) OVER (PARTITION BY user_id, record) AS level FROM (
  ${GROUNDS.flatMap(branches).join('\n  UNION ALL\n  ')}
) AS grounds
WHERE EXISTS (SELECT 1 FROM sync_user active WHERE active.user_id = grounds.user_id)`;

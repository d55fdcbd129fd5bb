import { levelOfRank, RANK } from '../../domain/level';
import type { SharingObject } from '../../domain/model';
import { hasRows } from '../../domain/objects/defaults';
import { type Denial, type Lead, nearMiss } from '../access/denial';
import { lowestOf, NOTHING, type Through, through, toParent } from '../access/expression';
import { allOf, leadsOf, rankUnder } from '../access/leads';
import type { RecordKind, Revision, Structure } from '../access/revision';
import { type Combination, compile, highest, type Source } from '../access/source';
import { joinsOf, lowestOfWays } from '../access/sql';
import type { Join, SqlRow, SupportingTable } from '../access/sql-tables';
import { arrow, type Stretch, type Telling } from '../access/wording';
import { memo, weakMemo } from '../storage/cached';
import { permissions } from './permissions';

/** One way from a record to a parent that controls it. */
interface Link {
  readonly target: Through['target'];
  readonly editWithRead: boolean;
}

/** None unless the record is controlled by its parent. A junction has two. */
const linksOf = weakMemo(({ hasRows, hasParent, object: { editWithRead, secondParent } }: RecordKind): Link[] => {
  if (hasRows || !hasParent) return [];
  if (!secondParent) return [{ target: toParent, editWithRead }];
  const toSecond: Through['target'] = ({ indexes: { lookups }, facts, at }, record) => {
    const named = lookups.recordNamedBy(lookups.entryOf(record, secondParent.field, at));
    return named && facts.records.objectOf(named) === secondParent.object && facts.records.exists(named, at)
      ? named
      : 0;
  };
  return [
    { target: toParent, editWithRead },
    { target: toSecond, editWithRead: secondParent.editWithRead },
  ];
});

/** A permission on accounts never reaches the contacts that they control. */
const inheritsPermissions = ({ id, inheritPermissions }: SharingObject): boolean =>
  inheritPermissions && id !== 'Contact';

/** Those whom `editWithRead` is for. */
const allButGuests = weakMemo((structure: Structure) =>
  structure.everyoneBut(
    ({ kind }) => kind === 'guest',
    () => structure.state.usersBy('kind', 'guest'),
  ),
);

/** Each way up from a record: its ancestors, each with whether a permission on it counts, and whether Read there is Edit. */
const waysUp = (revision: Revision, start: number): SqlRow[][] => {
  const ways: SqlRow[][] = [];
  const pending = [{ record: start, editWithRead: false, rows: new Array<SqlRow>() }];
  for (const { record, editWithRead, rows } of pending) {
    const kind = revision.kindOf(record);
    if (!kind || linksOf(kind).length === 0) ways.push(rows);
    else
      for (const link of linksOf(kind)) {
        const next = { record: link.target(revision, record), editWithRead: editWithRead || link.editWithRead };
        const row = next.record
          ? [[revision.facts.records.ids.get(next.record), inheritsPermissions(kind.object), next.editWithRead]]
          : [];
        pending.push({ ...next, rows: [...rows, ...row] });
      }
  }
  return ways;
};

const ANCESTORS: SupportingTable = {
  // A record has what it gets along each of its `ways` up, and of those the lowest. Only a junction has more than one.
  name: 'sync_ancestor',
  columns: {
    record: 'text',
    way: 'text',
    ways: 'text',
    ancestor: 'text',
    permissions: 'boolean',
    edit_with_read: 'boolean',
  },
  indexes: [['record'], ['ancestor']],
  ofRecord: (revision, record, kind) =>
    (linksOf(kind).length > 0 ? waysUp(revision, record) : []).flatMap((rows, way, { length }) =>
      rows.map((row) => [revision.facts.records.ids.get(record), String(way), String(length), ...row]),
    ),
};

/** Each join is spelled out again for the records below, as planners push a filter only into flat joins. */
const passedDown = (own: Combination): Join => {
  const selects = joinsOf(own).map((join) => {
    const level = `CASE WHEN a.edit_with_read AND ${join.level} = 'Read' AND e.kind <> 'guest' THEN 'Edit' ELSE ${join.level} END`;
    const condition = joinsOf(permissions).includes(join) ? ' AND a.permissions' : '';
    return `SELECT ${join.user} AS user_id, a.record, a.way, a.ways, ${level} AS level
    FROM ${join.from} JOIN sync_ancestor a ON a.ancestor = ${join.record}${condition}
    JOIN sync_user e ON e.user_id = ${join.user}`;
  });
  const from = `(${lowestOfWays(selects)}) AS inherited WHERE inherited.complete`;
  return { user: 'inherited.user_id', record: 'inherited.record', level: 'inherited.level', from };
};

/** For each parent, the user's strongest reason on it that counts. */
const reasonsOnParents = (it: Telling): Telling[] => {
  const kind = it.revision.kindOf(it.number);
  if (!kind) return [];
  const counts = ({ grant }: Telling): boolean => grant.cause !== 'Permission' || inheritsPermissions(kind.object);
  return linksOf(kind).flatMap(({ target }) => it.reasonsOn(target(it.revision, it.number)).find(counts) ?? []);
};

const tellParents = (it: Telling): string => {
  const reasons = reasonsOnParents(it);
  // A limit on a parent does not pass down, so the user need not have there what comes through it.
  const each = reasons.map(
    (on) => `${on.record}, on which ${it.user} ${on.isLimited ? 'is granted' : 'has'} ${on.level}`,
  );
  const raised = reasons.filter(({ grant }) => grant.rank < it.grant.rank).map(({ record }) => record);
  const parents = each.length === 1 ? `its parent, ${each.join('')}` : `two parents: ${each.join(', and ')}`;
  const ending =
    raised.length > 0
      ? `; Read on ${raised.join(' and ')} is enough to edit ${it.record}`
      : reasons.some(({ level }) => level !== reasons[0]?.level)
        ? '; the lower counts'
        : '';
  return `${it.record} is controlled by ${parents}${ending}`;
};

/** A junction is drawn through the parent that gives less. */
const drawParents = (it: Telling): Stretch => {
  const [weakest] = reasonsOnParents(it).sort((a, b) => a.grant.rank - b.grant.rank);
  return weakest ? weakest.onward(weakest.picture(), 'controls') : arrow('has access to the parent of');
};

/** What a user lacks on one parent, where `rule` is what counts there. */
const missedParent = (it: Denial, { target, editWithRead }: Link, rule: Combination): Lead[] => {
  const { record, name, want, kind } = it;
  const needed = editWithRead && want === 'Edit' && it.user.kind !== 'guest' ? 'Read' : want;
  const parent = it.on(target(it.revision, it.number), needed);
  if (!parent) {
    const { field = '', object = '' } = kind.object.secondParent ?? {};
    return [nearMiss('Parent', null, `${record} needs a second parent, but its ${field} names no ${object}`)];
  }
  const level = levelOfRank(rankUnder(rule, parent));
  if (RANK[level] >= RANK[needed]) return [{ remedies: [] }];
  const has = level === 'None' ? `nothing opens that to ${name}` : `${name} is granted only ${level} there`;
  const isUnreached = !inheritsPermissions(kind.object) && rankUnder(permissions, parent) > RANK[level];
  const clause = isUnreached ? `${name}'s permission on ${parent.object} doesn't reach ${it.object}` : has;
  return [
    nearMiss('Parent', parent.id, `${record} is controlled by ${parent.record}, but ${clause}`),
    ...leadsOf(rule, parent),
  ];
};

/** Adds to a record's own grants what it gets from the parent that controls it, or the lower of what two such give. */
export const alsoThroughParents = (own: Combination): Combination => {
  const parents: Source = {
    grants: (kind) => {
      if (linksOf(kind).length === 0) return NOTHING;
      const there = memo((parent: RecordKind) => compile(passedTo(kind), parent));
      return lowestOf(
        linksOf(kind).map((link) =>
          through('All', link.target, there, link.editWithRead ? allButGuests(kind.structure) : null),
        ),
      );
    },

    followers: ({ state, facts, indexes, at }) => {
      const controlledBy = memo((object: string) => {
        const controlled = state.all('object').filter(({ id }) => !hasRows(state, id));
        return {
          children: controlled.filter(({ parent }) => parent === object).map(({ id }) => id),
          fields: controlled.flatMap(({ secondParent }) => (secondParent?.object === object ? secondParent.field : [])),
        };
      });
      return (record) => {
        const { children, fields } = controlledBy(facts.records.objectOf(record));
        const below = state.childrenAmong(record, children);
        return fields.length === 0
          ? below
          : below.concat(...fields.map((it) => indexes.lookups.recordsWith(it, facts.records.ids.get(record), at)));
      };
    },

    // A record that gets another parent of either sort has been written, and its followers are found with it.
    touched: () => undefined,

    summary: ({ state, facts }, record) => ({ cause: 'Parent', source: facts.records.ids.get(state.parentOf(record)) }),

    wording: { Parent: { story: tellParents, draw: drawParents } },

    nearMisses: (it) =>
      linksOf(it.kind).length === 0
        ? []
        : allOf(linksOf(it.kind).map((link) => missedParent(it, link, passedTo(it.kind)))),

    sql: { tables: [ANCESTORS], joins: [passedDown(own)] },
  };
  const all = highest(...own.of, parents);
  const allButPermissions = highest(...all.of.filter((source) => source !== permissions));
  const passedTo = ({ object }: RecordKind): Combination => (inheritsPermissions(object) ? all : allButPermissions);
  return all;
};

import { IS_PRIVATE } from '../../domain/fields-read';
import { hasOwnerAccess } from '../../domain/objects/defaults';
import { type Principal, userIn } from '../../domain/principal';
import { userBehind } from '../../domain/references';
import { type Denial, type Lead, nearMiss, type Remedy, remedy } from '../access/denial';
import { BY_CLASS, grants, NOTHING } from '../access/expression';
import type { Grant } from '../access/grants';
import type { RecordKind } from '../access/revision';
import type { Source } from '../access/source';
import { SHARE_TABLES, type SupportingTable } from '../access/sql-tables';
import { arrow } from '../access/wording';
import { countsForBosses } from '../group-membership/bosses';
import { memo, weakMemo } from '../storage/cached';

/** A record with no rows still has its owner if it has no parent, or if its object has `ownerAccess`. */
const hasOwnerWithoutRow = ({ hasRows, hasParent, object }: RecordKind): boolean =>
  !hasRows && (!hasParent || hasOwnerAccess(object));

/** The owner has All. So have the owner's bosses, as with any row: see group-membership/bosses.ts. */
export const ownerRow = weakMemo((kind: RecordKind) =>
  memo((owner: Principal): Grant => {
    const { structure } = kind;
    const { state } = structure;
    const childAccess = state.role(userBehind(state, owner)?.role ?? '')?.childAccess ?? {};
    return structure.row('Owner', owner, 'All', { bosses: countsForBosses(kind), childAccess });
  }),
);

const transferring = ({ id, record, name, principal: owner }: Denial): Remedy[] =>
  remedy('some records', `make ${name} the owner of ${record}`, { type: 'TransferRecord', id, owner, keepTeam: true });

const missedOwner = (it: Denial): Lead[] => {
  const { name, record, object, owner, kind } = it;
  const owns = `${it.label(owner)} owns ${record}`;
  const miss = (...[clause, remedies]: ReturnType<Denial['outside']>): Lead[] => [
    nearMiss('Owner', null, `${owns}, but ${clause}`, remedies),
  ];
  if (!kind.hasRows && !hasOwnerWithoutRow(kind))
    return owner === it.principal ? miss('owning a record that is controlled by its parent gives nothing') : [];
  if (kind.structure.membership.of(owner).all.has(it.userNumber)) {
    if (!kind.hasRows && !kind.hasParent) return miss("a record with no parent is its owner's alone");
    const story = `turn on Grant Access Using Hierarchies for ${object}`;
    return miss(
      `${object} doesn't grant access using hierarchies, so being above the owner gives ${name} nothing`,
      remedy('every record', story, { type: 'SaveObject', id: object, hierarchy: true }),
    );
  }
  if (userIn(owner) === null) return miss(...it.outside(owner));
  const when = it.org.deferred.groups ? ', as it was when maintenance was deferred' : '';
  return countsForBosses(kind) ? miss(`${name} isn't above them in the role hierarchy${when}`, transferring(it)) : [];
};

const missedAsPrivate = ({ id, record }: Denial): Lead =>
  nearMiss(
    'Owner',
    null,
    `${record} is private, so no default, rule, share or team opens it`,
    remedy('one record', `untick Private on ${record}`, { type: 'UpdateRecord', id, fields: { [IS_PRIVATE]: false } }),
  );

/** Every record. It has an `owner` here only if that has access without a row. A private one is not `shared`. */
const RECORDS: SupportingTable = {
  name: 'sync_record',
  columns: { record: 'text', object: 'text', shared: 'boolean', owner: 'text or null', bosses: 'boolean' },
  indexes: [['record', 'object'], ['object'], ['owner']],
  ofRecord: ({ facts: { records }, at }, record, kind) => {
    const owner = hasOwnerWithoutRow(kind) ? records.ownerOf(record, at) : null;
    return [[records.ids.get(record), kind.object.id, !kind.isPrivate, owner, owner !== null && countsForBosses(kind)]];
  },
};

export const ownership: Source = {
  grants: (kind) => {
    if (!kind.hasRows && !hasOwnerWithoutRow(kind)) return NOTHING;
    const [{ classes }, rowOf] = [kind.structure.indexes, ownerRow(kind)];
    return grants('All', BY_CLASS, (shareClass) => [rowOf(classes.get(shareClass).owner)]);
  },

  naming: (found, principals) => principals.forEach((principal) => found.rowsOwnedBy(principal)),
  mayName: ({ indexes }, principal) => indexes.classes.ownedBy(principal).length > 0,

  // A record's class also says what the rules match, so this stands for every grant that is kept by class.
  touched: (change) => change.rowsWrittenOn(change.indexes.classes.records.written(change.span)),

  wording: {
    Owner: { story: (it) => it.about(`owns ${it.record}`), draw: () => arrow('owns') },
  },

  nearMisses: (it) => [
    ...(it.kind.isPrivate ? [missedAsPrivate(it)] : []),
    ...missedOwner(it),
    { remedies: transferring(it) },
  ],

  sql: {
    tables: [RECORDS],
    joins: [
      SHARE_TABLES.explicit.join,
      {
        user: 'm.user_id',
        record: 'r.record',
        level: "CAST('All' AS text)",
        from: 'sync_record r JOIN group_membership m ON m.principal = r.owner AND (m.direct OR r.bosses)',
      },
    ],
  },
};

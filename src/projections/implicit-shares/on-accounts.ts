import { isAccountChild, RANK } from '../../domain/level';
import { boundedCache } from '../../domain/memo';
import { hasOwnerAccess, hasRows, opensItsAccount } from '../../domain/objects/defaults';
import { expandRule } from '../access/expand';
import { type Expression, grants, NOTHING, type Visitor } from '../access/expression';
import { distinct, type Grant, GrantCache, GrantSet } from '../access/grants';
import type { RecordKind, Revision, Structure } from '../access/revision';
import { highest, type Source } from '../access/source';
import { rowsIn } from '../access/sql-tables';
import { box, type Stretch, type Telling } from '../access/wording';
import { EXPLICIT_SHARES, grantsOfClass } from '../explicit-shares/table';
import { lazy, memo, weakMemo } from '../storage/cached';
import type { Moment } from '../storage/moment';
import type { Relation } from '../storage/relation';
import { accountOf } from './child-counts';
import { shareGroups } from './share-groups';

// Whoever has a row on a contact, opportunity or case may read its account, and so may the owner of a child that has
// `ownerAccess`. Only counts are stored: see child-counts.ts.

const CHILD_ROWS = highest(EXPLICIT_SHARES, shareGroups);

/** Merging an account's rows costs about as much as this many visits, so it is done once that many have been paid for. */
const VISITS_FOR_A_MERGE = 16;

/** An account may have a million children. If none of this many is behind a row, a picture says "a child" and names none. */
const CHILDREN_TRIED = 5000;

const visitCounts = (counts: Relation, account: number, at: Moment, visitor: Visitor, cache: GrantCache): void => {
  for (let pair = counts.firstOf(account, at); pair && visitor.floor < RANK.Read; pair = counts.nextOf(pair, at))
    visitor.take(cache, counts.right(pair));
};

const parentRows = (structure: Structure): Expression => {
  const { state, indexes } = structure;
  const { children } = indexes;
  const rowFrom = memo((origin: Grant) => {
    const cause = origin.cause === 'ShareGroup' ? 'ShareGroupParent' : 'ImplicitParent';
    return structure.row(cause, origin.principal ?? '', 'Read', { bosses: true, origin });
  });
  const rowsOn = memo((kind: RecordKind) => grantsOfClass(opensItsAccount(kind.object) ? CHILD_ROWS : highest(), kind));
  const byClass = new GrantCache((child) => rowsOn(structure.kindOfClass(child))(child).map((row) => rowFrom(row)));
  // Many children's shares can stand behind one of these rows, so it has no one origin.
  const byGrantee = new GrantCache((grantee) => {
    const { object, principal } = children.grantees.get(grantee);
    return hasRows(state, object) ? [structure.row('ImplicitParent', principal, 'Read', { bosses: true })] : [];
  });

  // The skewed-account cache: for an account with children of many owners, its rows as one set, until they change.
  const skewed = new Map<number, { version: number; visits: number; rows: () => GrantSet }>();
  const allRows = (account: number, at: Moment): (() => GrantSet) =>
    lazy(() => {
      const rows = [
        ...children.byClass.rights(account, at).flatMap((key) => byClass.get(key).grants),
        ...children.byGrantee.rights(account, at).flatMap((key) => byGrantee.get(key).grants),
      ];
      return GrantSet.of(distinct(rows, ({ principal }) => principal ?? ''));
    });
  const merged = ({ at }: Revision, account: number): GrantSet | undefined => {
    const version = children.skewVersion(account, at);
    if (!version) return undefined;
    let known = skewed.get(account);
    if (known?.version !== version) skewed.set(account, (known = { version, visits: 0, rows: allRows(account, at) }));
    return ++known.visits < VISITS_FOR_A_MERGE ? undefined : known.rows();
  };

  return grants('Read', (revision, account, _, visitor) => {
    const rows = visitor.ranksOnly ? merged(revision, account) : undefined;
    if (rows) return visitor.add(rows);
    visitCounts(children.byClass, account, revision.at, visitor, byClass);
    visitCounts(children.byGrantee, account, revision.at, visitor, byGrantee);
  });
};

const ACCOUNTS_REMEMBERED = 16;

/** For what each of an account's rows needs in order to be told. A user can have thousands of them. */
const perAccount = <V extends object>(compute: (revision: Revision, account: number) => V): ((it: Telling) => V) => {
  const cacheOf = weakMemo<Revision, (key: string, compute: () => V) => V>(() => boundedCache(ACCOUNTS_REMEMBERED));
  return ({ revision, number }) => cacheOf(revision)(String(number), () => compute(revision, number));
};

/** Those who own a child that is no contact, opportunity or case. */
const ownersOfOthers = perAccount(({ structure, indexes, at }, account): ReadonlySet<Grant['principal']> => {
  const others = indexes.children.byClass.rights(account, at).filter((child) => {
    const { object } = structure.kindOfClass(child);
    return !isAccountChild(object.id) && hasOwnerAccess(object);
  });
  return new Set(others.map((child) => indexes.classes.get(child).owner));
});

type ChildRow = readonly [child: number, row: Grant];

/** For each principal, the first child of an account that has a row for it. The children are read once, and only as needed. */
const childrenBehind = perAccount((revision, account) => {
  const { state } = revision;
  const objects = state
    .all('object')
    .filter(opensItsAccount)
    .map(({ id }) => id);
  const unread = state.childrenAmong(account, objects).slice(0, CHILDREN_TRIED).reverse();
  const found = new Map<Grant['principal'], ChildRow>();
  return (principal: Grant['principal']): ChildRow | undefined => {
    for (let child; !found.has(principal) && (child = unread.pop());) {
      for (const row of expandRule(revision, EXPLICIT_SHARES, child).sets.flatMap(({ grants }) => grants))
        if (!found.has(row.principal)) found.set(row.principal, [child, row]);
    }
    return found.get(principal);
  };
});

const drawThroughChild = (it: Telling): Stretch => {
  const behind = childrenBehind(it)(it.grant.principal);
  if (!behind) return box('has access to', 'Child record', 'A contact, opportunity or case', 'belongs to');
  const onChild = it.of(...behind);
  return onChild.onward(onChild.stretch(), 'belongs to');
};

export const implicitOnAccounts: Source = {
  grants: ({ structure, object }) => (object.id === 'Account' ? parentRows(structure) : NOTHING),

  // A write to one child reaches the account only if a count leaves or reaches zero, which `touched` sees.
  implicitRowTargets:
    ({ state }) =>
    (record, written) => {
      const account = written ? 0 : accountOf(state, record);
      return account ? [account] : [];
    },

  touched: (change) => change.records(change.indexes.children.changedAccounts(change.states)),

  wording: {
    ImplicitParent: {
      story: (it) =>
        it.about(
          `has access to ${it.grant.origin?.cause === 'Owner' && ownersOfOthers(it).has(it.grant.principal) ? 'a record under' : 'a contact, opportunity or case of'} ${it.record}`,
        ),
      draw: drawThroughChild,
    },
    ShareGroupParent: {
      story: (it) => it.about(`gets ${it.record}, as a high-volume user of that sharing set owns a child of it`),
      draw: () => box('gets records of', 'Owner', 'A high-volume user', 'owns a child of'),
    },
  },

  sql: rowsIn('implicit'),
};

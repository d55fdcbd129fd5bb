import { ACCOUNT_CHILDREN, type AccountChild, type ChildAccess, isAccountChild, RANK } from '../../domain/level';
import type { Role } from '../../domain/model';
import type { Org } from '../../domain/org';
import { idsOfKind, type Principal, userPrincipal } from '../../domain/principal';
import { userBehind } from '../../domain/references';
import { type Denial, type Lead, nearMiss, remedy } from '../access/denial';
import { expand } from '../access/expand';
import { type Expression, grants, highestOf, leavesOf, NOTHING, through, toParent } from '../access/expression';
import type { Grant } from '../access/grants';
import { RecordSet } from '../access/record-set';
import type { Structure } from '../access/revision';
import { compile, type Source } from '../access/source';
import { rowsIn } from '../access/sql-tables';
import { arrow } from '../access/wording';
import { ownerRow } from '../explicit-shares/ownership';
import { EXPLICIT_SHARES } from '../explicit-shares/table';
import { hierarchyChanges } from '../group-membership/changes';
import { principalLabel } from '../group-membership/principal-kinds';
import { differ } from '../state/state';
import { memo, weakMemo } from '../storage/cached';

// What an account's explicit rows give on its contacts, opportunities and cases. Nothing is stored for it.

interface Grantee {
  readonly principal: Principal;
  readonly childAccess: ChildAccess;
  readonly bosses: boolean;
}

const isEmpty = (childAccess: ChildAccess = {}): boolean => Object.keys(childAccess).length === 0;

/** Each principal that gets something on the children from one of the account's rows, and what. */
const granteesIn = weakMemo(({ state }: Structure) => {
  const rolesAbove = memo((role: string | null) =>
    state
      .roleAndAbove(role)
      .slice(1)
      .map((id): Grantee => ({
        principal: `role:${id}`,
        childAccess: state.role(id)?.childAccess ?? {},
        bosses: false,
      }))
      .filter(({ childAccess }) => !isEmpty(childAccess)),
  );
  return ({ principal, cause, childAccess }: Grant): Grantee[] => {
    // With `ownRole`, each of the owner's bosses gets what their own role says, and not what the owner's does.
    const bosses = cause !== 'Owner' || state.settings.bossChildAccess === 'ownerRole';
    const own = principal === null || isEmpty(childAccess) ? [] : [{ principal, childAccess, bosses }];
    return bosses ? own : [...own, ...rolesAbove(userBehind(state, principal ?? '')?.role ?? null)];
  };
});

/** An expression for the account, whose grants are those on its children of one object. */
const onChildren = weakMemo((structure: Structure) =>
  memo((object: AccountChild): Expression => {
    const grantees = granteesIn(structure);
    // Many classes of accounts have the row of one owner, or of one rule.
    const following = memo((origin: Grant) =>
      grantees(origin).flatMap(({ principal, childAccess: { [object]: level }, bosses }) =>
        level ? structure.row('ImplicitChild', principal, level, { source: origin.cause, bosses, origin }) : [],
      ),
    );
    const rowsFrom = (origins: readonly Grant[]): Grant[] => {
      const rows: Grant[] = [];
      for (const origin of origins) for (const row of following(origin)) rows.push(row);
      return rows;
    };
    const explicit = leavesOf(compile(EXPLICIT_SHARES, structure.accounts));
    return highestOf(explicit.map(({ keys, cache }) => grants('Edit', keys, (key) => rowsFrom(cache.get(key).grants))));
  }),
);

const givesOnChildren = (role: Role | undefined): boolean => !isEmpty(role?.childAccess);

const usersIn = (org: Org, roles: Iterable<string>): Principal[] =>
  [...roles].flatMap((role) => org.usersIn(role)).map(({ id }) => userPrincipal(id));

/** Where an account's row has its access to children from. */
const settingOf = (it: Denial, { cause, source, principal }: Grant): string => {
  if (cause === 'Rule') return `the rule ${source ?? ''}`;
  if (cause === 'Territory') return it.label(principal);
  return cause === 'Team' ? 'its team' : 'a manual share';
};

/** The user's rows on the account that give too little on this child, and others' that give enough. */
const missedOnAccount = (it: Denial, account: Denial, child: AccountChild): Lead[] =>
  account.rows('Owner', 'Rule', 'Manual', 'Team', 'Territory').flatMap((row) => {
    const { org, name, want } = it;
    const where = `${account.record}, the account of ${it.record}`;
    const principal = row.principal ?? '';
    const isOwner = row.cause === 'Owner';
    const bossOrOwner = org.settings.bossChildAccess === 'ownRole' ? it.user : userBehind(org, principal);
    const role = isOwner ? org.role(bossOrOwner?.role ?? '') : undefined;
    const level = (isOwner ? role?.childAccess : row.childAccess)?.[child] ?? 'None';
    const isEnough = RANK[level] >= RANK[want];
    if (it.holds(row) && !isEnough) {
      const how = isOwner
        ? `${principal === it.principal ? 'owns' : 'is above the owner of'} ${where}`
        : `has access to ${where}, through ${settingOf(it, row)}`;
      const giver = role ? it.label(`role:${role.id}`) : 'that';
      const story = `${name} ${how}, but ${giver} gives ${level === 'None' ? 'nothing' : `only ${level}`} on an account's ${child} records`;
      if (!role || want === 'All') return nearMiss('ImplicitChild', row.cause, story);
      const raise = {
        type: 'SetRoleChildAccess',
        id: role.id,
        childAccess: { ...role.childAccess, [child]: want },
      } as const;
      return nearMiss(
        'ImplicitChild',
        row.cause,
        story,
        remedy('some records', `give ${giver} ${want} on its accounts' ${child} records`, raise),
      );
    }
    if (it.holds(row) || !isEnough || userBehind(org, principal)) return [];
    const [clause, remedies] = it.outside(principal);
    return nearMiss(
      'ImplicitChild',
      row.cause,
      `${where}, is open to ${it.label(principal)}, children included, but ${clause}`,
      remedies,
    );
  });

export const implicitOnChildren: Source = {
  grants: ({ structure, object: { id }, isShared, hasParent }) => {
    if (!isShared || !hasParent || !isAccountChild(id)) return NOTHING;
    const onAccount = onChildren(structure)(id);
    return through('Edit', toParent, () => onAccount);
  },

  implicitRowTargets: (revision) => {
    const { facts, at, structure, state } = revision;
    const done = new RecordSet(facts.records.ids.size);
    const onEach = ACCOUNT_CHILDREN.map((child) => onChildren(structure)(child));
    return (record) => {
      if (facts.records.objectOf(record) !== 'Account' || !done.add(record)) return [];
      const gives = (onChild: Expression): boolean => expand(revision, onChild, record).sets.length > 0;
      return facts.records.parents.hasMembers(record, at) && onEach.some(gives)
        ? state.childrenAmong(record, ACCOUNT_CHILDREN)
        : [];
    };
  },

  // The other rows are found through the account's. Only the role of an owner's boss has none there.
  naming: (found, principals) => {
    const { state } = found;
    if (state.settings.bossChildAccess !== 'ownRole') return;
    const roles = idsOfKind('role', principals).filter((id) => givesOnChildren(state.role(id)));
    const below = state.rolesAndBelow(roles.flatMap((id) => state.rolesUnder(id)));
    for (const owner of usersIn(state, below)) found.rowsOwnedBy(owner, 'Account');
  },
  mayName: ({ state }, principal) => idsOfKind('role', [principal]).some((id) => givesOnChildren(state.role(id))),

  touched: (change) => {
    const { facts, states, structures, span } = change;
    const { classes } = change.indexes;
    if (!change.restructured) return;
    if (differ(states, ({ settings }) => settings.bossChildAccess))
      change.rowsWrittenOn([...facts.records.all(states[1].at, 'Account')]);
    const regranted = facts.roles.written(span).filter((id) => differ(states, (org) => org.role(id)?.childAccess));
    const owners = [
      ...hierarchyChanges(states).users.map(userPrincipal),
      ...states.flatMap((org) => usersIn(org, org.rolesAndBelow(regranted))),
    ];
    for (const owner of new Set(owners)) {
      const given = (structure: Structure): unknown => granteesIn(structure)(ownerRow(structure.accounts)(owner));
      const owned = classes.ownedBy(owner).filter((shareClass) => classes.get(shareClass).object === 'Account');
      if (owned.length === 0 || !differ(structures, given)) continue;
      // One side will do, as an account with another owner, or a child with another account, was written itself.
      for (const account of owned.flatMap((shareClass) => classes.records.members(shareClass, states[1].at)))
        for (const child of states[1].childrenAmong(account, ACCOUNT_CHILDREN)) change.implied.add(child);
    }
  },

  wording: {
    ImplicitChild: {
      story: (it) => {
        const { principal, origin } = it.grant;
        const account = `${it.parent}, the account of ${it.record}`;
        if (origin?.principal !== principal) return `${it.path}, which is above the owner of ${account}`;
        if (origin.cause === 'Rule')
          return `${it.opening}a rule shares ${account}, with ${principalLabel(it.org, principal ?? '')}, children included`;
        return `${it.of(it.org.parentOf(it.number), { ...origin, source: null }).story()}, the account of ${it.record}`;
      },
      draw: (it) => {
        const { principal, origin } = it.grant;
        const account = it.of(it.org.parentOf(it.number), origin ?? it.grant);
        const stretch = origin?.principal === principal ? account.stretch() : arrow('is above the owner of');
        return account.onward(stretch, 'is the account of');
      },
    },
  },

  nearMisses: (it) => {
    const account = it.on(it.revision.state.parentOf(it.number));
    return account && it.kind.isShared && isAccountChild(it.object) ? missedOnAccount(it, account, it.object) : [];
  },

  sql: rowsIn('implicit'),
};

import { type Level, levelOfRank, RANK } from '../../domain/level';
import type { User } from '../../domain/model';
import { labelOf } from '../../domain/names';
import { constant, type Expression, NO_LIMIT } from '../access/expression';
import { type Audience, grant } from '../access/grants';
import type { Structure } from '../access/revision';
import type { Source } from '../access/source';
import { OBJECT_OF_GRANTED } from '../access/sql-tables';
import { givingAbility, PermissionSets, setsOf, usersWithOtherSets } from '../other-grants/permission-sets';
import { lazy, memo, weakMemo } from '../storage/cached';

/** What each level takes. All means "may do everything", so an owner who may not delete has Edit. */
const NEEDS = [
  { level: 'All', ability: 'delete' },
  { level: 'Edit', ability: 'edit' },
  { level: 'Read', ability: 'read' },
] as const;

/** For an object, the highest rank that each set allows. */
const ranksOfSets = weakMemo((structure: Structure) =>
  memo((object: string) =>
    memo((set: string): number => {
      const abilities = PermissionSets.of(structure).abilitiesOn(object)(set);
      return RANK[NEEDS.find(({ ability }) => abilities.includes(ability))?.level ?? 'None'];
    }),
  ),
);

/** What a user's sets allow on an object together. */
const allowedOn = (structure: Structure, object: string): ((user: User) => Level) => {
  const rankOf = ranksOfSets(structure)(object);
  return ({ profile, sets }) =>
    profile === null ? 'All' : levelOfRank(sets.reduce((rank, set) => Math.max(rank, rankOf(set)), rankOf(profile)));
};

const onObject = weakMemo((structure: Structure) =>
  memo((object: string): Expression => {
    const { state } = structure;
    if (state.atMost('permission set') === 0) return NO_LIMIT;
    const allowedTo = allowedOn(structure, object);
    const byLevel = lazy(() => {
      const users = new Map<Level, User[]>(NEEDS.map(({ level }) => [level, []]));
      for (const user of state.all('user')) users.get(allowedTo(user))?.push(user);
      return users;
    });
    const allowed = (level: Level): Audience =>
      structure.usersWho(
        (user) => allowedTo(user) === level,
        () => byLevel().get(level) ?? [],
      );
    return constant(NEEDS.map(({ level }) => grant('Profile', level, allowed(level))));
  }),
);

/** Stands, in SQL, for the profile of a user who has none. It allows everything. */
const NO_PROFILE = '';

/** A user who has a profile may do only what it, or one of their permission sets, allows on the object. */
export const profiles: Source = {
  grants: ({ structure, object }) => onObject(structure)(object.id),

  touched: (change) => {
    const users = usersWithOtherSets(change).filter((id) => change.concerns(id) && change.states[0].user(id));
    for (const [object, limited] of change.differences(
      users,
      (structure, user, { id }) => allowedOn(structure, id)(user),
      'All',
    ))
      change.limitOn(object, limited);
  },

  limits: ({ org, user, name, object, level }) => {
    const { ability = 'read' } = NEEDS.findLast((need) => RANK[need.level] > RANK[level]) ?? {};
    const profile = `${name}'s profile ${labelOf(org, 'permission set', user.profile ?? '')}`;
    const clause =
      user.sets.length === 0
        ? `${profile} can't ${ability} ${object}`
        : `neither ${profile} nor any permission set of theirs can ${ability} ${object}`;
    return [{ cause: 'Profile', source: user.profile, clause }];
  },

  nearMisses: (it) =>
    NEEDS.filter(({ level }) => level === it.want).flatMap(({ ability }) =>
      givingAbility(it, ability, `the ${ability} permission`, 'some records'),
    ),

  sql: {
    tables: [
      {
        name: 'sync_holding',
        columns: { user_id: 'text', permission_set: 'text' },
        indexes: [['user_id', 'permission_set']],
        ofUser: (_, user) => (user.profile === null ? [NO_PROFILE] : setsOf(user)).map((set) => [user.id, set]),
      },
      {
        name: 'sync_ability',
        columns: { object: 'text', permission_set: 'text', level: 'text' },
        indexes: [['object', 'permission_set']],
        ofObject: ({ state, structure }, { id: object }) => [
          [object, NO_PROFILE, 'All'],
          ...state
            .all('permission set')
            .map(({ id }) => [object, id, levelOfRank(ranksOfSets(structure)(object)(id))])
            .filter(([, , level]) => level !== 'None'),
        ],
      },
    ],
    touchedObjects: ({ facts, span, states }) =>
      facts.permissionSets.written(span).length > 0 ? states[1].all('object').map(({ id }) => id) : [],
    // As a join, it would go through all of the object's sets and not the user's few.
    allows: (level) =>
      `EXISTS (SELECT 1 FROM sync_holding h WHERE h.user_id = granted.user_id AND '${level}' >= (
  SELECT a.level FROM sync_ability a WHERE a.object = ${OBJECT_OF_GRANTED} AND a.permission_set = h.permission_set))`,
  },
};

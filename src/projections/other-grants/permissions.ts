import type { Level } from '../../domain/level';
import type { User } from '../../domain/model';
import { nearMiss, remedy } from '../access/denial';
import { constant, type Expression } from '../access/expression';
import { grant } from '../access/grants';
import type { Structure } from '../access/revision';
import type { Source } from '../access/source';
import { OBJECT_OF_GRANTED } from '../access/sql-tables';
import { box, type Telling } from '../access/wording';
import { memo, weakMemo } from '../storage/cached';
import { givingAbility, PermissionSets, setInWords, setsOf, usersWithOtherSets } from './permission-sets';

const PERMISSIONS = [
  { name: 'modifyAll', level: 'All', label: 'Modify All' },
  { name: 'viewAll', level: 'Read', label: 'View All' },
] as const;

const covers = (objects: readonly string[], object: string): boolean =>
  objects.includes('*') || objects.includes(object);

const levelOfSet = (structure: Structure, set: string, object: string): Level =>
  PERMISSIONS.find(({ name }) => PermissionSets.of(structure).abilitiesOn(object)(set).includes(name))?.level ?? 'None';

/** A guest never has one. */
const levelOf = (structure: Structure, user: User, object: string): Level => {
  const ofSets = user.kind === 'guest' ? [] : setsOf(user).map((set) => levelOfSet(structure, set, object));
  return PERMISSIONS.find(({ name, level }) => covers(user[name], object) || ofSets.includes(level))?.level ?? 'None';
};

const onObject = weakMemo((structure: Structure) =>
  memo((object: string): Expression => {
    const { state } = structure;
    const privileged = state.privilegedUsers();
    const inOwnRight = PERMISSIONS.flatMap(({ name, level }) => {
      const holders = privileged.filter((user) => covers(user[name], object));
      return holders.length === 0
        ? []
        : grant(
            'Permission',
            level,
            structure.audienceOf(() => holders),
            { source: name },
          );
    });
    const fromSets = state.all('permission set').flatMap(({ id }) => {
      const level = levelOfSet(structure, id, object);
      if (level === 'None') return [];
      const holders = structure.usersWho(
        (user) => user.kind !== 'guest' && setsOf(user).includes(id),
        () => PermissionSets.of(structure).holdersOf(id),
      );
      return grant('Permission', level, holders, { source: id });
    });
    return constant([...inOwnRight, ...fromSets]);
  }),
);

/** The objects on which one profile or set gives View All, and Modify All. With no `set`, a user has them in their own right. */
export interface HeldPermissions extends Readonly<Record<'viewAll' | 'modifyAll', readonly string[]>> {
  readonly set: string | null;
  /** The set, in words. */
  readonly origin: string | null;
}

export const permissionsHeld = (structure: Structure, user: User): HeldPermissions[] =>
  [null, ...new Set(setsOf(user))].flatMap((set) => {
    const alone = { ...user, profile: set, sets: [], ...(set !== null && { viewAll: [], modifyAll: [] }) };
    const on = (level: Level): string[] =>
      structure.state.all('object').flatMap(({ id }) => (levelOf(structure, alone, id) === level ? id : []));
    const [viewAll, modifyAll] = [on('Read'), on('All')];
    const origin = set === null ? null : setInWords(structure.state, user, set);
    return viewAll.length + modifyAll.length === 0 ? [] : { set, origin, viewAll, modifyAll };
  });

const inWords = ({ level, object }: Telling): string =>
  `${PERMISSIONS.find((it) => it.level === level)?.label ?? ''} on ${object}`;

/** Null for a permission that the user has in their own right. */
const originInWords = ({ org, userId, grant: { source } }: Telling): string | null => {
  const user = org.user(userId);
  return user && source !== null && setsOf(user).includes(source) ? setInWords(org, user, source) : null;
};

/** View All and Modify All, which open every record of an object. */
export const permissions: Source = {
  grants: ({ structure, object }) => onObject(structure)(object.id),

  openTo: (found, user) => {
    for (const { id } of found.state.all('object'))
      if (levelOf(found.revision.structure, user, id) !== 'None') found.object(id);
  },

  touched: (change) => {
    const users = usersWithOtherSets(change).filter(change.concerns);
    for (const [object] of change.differences(users, (structure, user, { id }) => levelOf(structure, user, id), 'None'))
      change.object(object);
  },

  wording: {
    Permission: {
      story: (it) => [`${it.user} has ${inWords(it)}`, originInWords(it) ?? []].flat().join(', from '),
      draw: (it) => {
        const origin = originInWords(it);
        const { hops, link } = box('has', 'Permission', inWords(it));
        return { hops: hops.map((hop) => ({ ...hop, detail: origin && `From ${origin}` })), link };
      },
    },
  },

  nearMisses: (it) => {
    const { org, user, name, object, kind } = it;
    if (user.kind === 'guest') return [];
    const { name: ability, label } = PERMISSIONS[it.want === 'Read' ? 1 : 0];
    const misses = setsOf(user)
      .filter((set) => PermissionSets.of(kind.structure).mutes(set, object, ability))
      .map((set) =>
        nearMiss(
          'Permission',
          set,
          `${setInWords(org, user, set)} would give ${name} ${label} on ${object}, but mutes it`,
        ),
      );
    if (levelOf(kind.structure, user, object) === 'Read')
      misses.push(nearMiss('Permission', null, `${name} has View All on ${object}, but that gives only Read`));
    if (org.atMost('permission set') > 0) return [...misses, ...givingAbility(it, ability, label, 'every record')];
    const { id, viewAll, modifyAll } = user;
    const command = { type: 'SetPermissions', id, viewAll, modifyAll, [ability]: [...user[ability], object] } as const;
    return [...misses, { remedies: remedy('every record', `give ${name} ${label} on ${object}`, command) }];
  },

  sql: {
    tables: [
      {
        name: 'sync_permission',
        columns: { user_id: 'text', object: 'text', level: 'text' },
        indexes: [['user_id', 'object'], ['object']],
        ofUser: ({ state, structure }, user) =>
          (user.viewAll.length + user.modifyAll.length + setsOf(user).length > 0 ? state.all('object') : [])
            .map(({ id }) => [user.id, id, levelOf(structure, user, id)])
            .filter(([, , level]) => level !== 'None'),
      },
    ],
    touchedUsers: (change) => {
      const { facts, span, states } = change;
      const hasNewObject = facts.objects.written(span).some((id) => !states[0].object(id));
      return hasNewObject ? states[1].all('user').map(({ id }) => id) : usersWithOtherSets(change);
    },
    joins: [
      {
        user: 'p.user_id',
        record: 'r.record',
        level: 'p.level',
        from: 'sync_record r JOIN sync_permission p ON p.object = r.object',
      },
    ],
    allows: (level) =>
      `EXISTS (SELECT 1 FROM sync_permission p WHERE p.user_id = granted.user_id AND p.object = ${OBJECT_OF_GRANTED} AND p.level <= '${level}')`,
  },
};

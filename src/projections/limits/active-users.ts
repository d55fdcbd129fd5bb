import { isLockedOut, NEW_USER, type User } from '../../domain/model';
import { remedy } from '../access/denial';
import { constant, type Expression, NO_LIMIT } from '../access/expression';
import { allowOnly } from '../access/grants';
import type { Structure } from '../access/revision';
import type { Source } from '../access/source';
import { differ } from '../state/state';
import { weakMemo } from '../storage/cached';

const lockingOut = (isOut: (user: User) => boolean): Source['grants'] => {
  const expression = weakMemo((structure: Structure): Expression => {
    const { facts, at } = structure.state;
    const lockedOut = facts.usersWhoAre.lockedOut(at);
    return lockedOut.some(isOut) ? constant([allowOnly(structure.everyoneBut(isOut, () => lockedOut))]) : NO_LIMIT;
  });
  return ({ structure }) => expression(structure);
};

/** A user who is inactive or frozen has nothing, whatever they are granted. */
export const activeUsers: Source = {
  grants: lockingOut(isLockedOut),

  touched: (change) => {
    const switched = change
      .users()
      .filter((id) => differ(change.states, (org) => isLockedOut(org.user(id) ?? NEW_USER)));
    for (const id of switched) change.found[1].user(id);
  },

  limits: ({ user, name }) => [
    {
      cause: user.active ? 'Frozen' : 'Inactive',
      source: null,
      clause: `${name} is ${user.active ? 'frozen' : 'inactive'}`,
    },
  ],

  nearMisses: ({ user: { id, active, frozen }, name }) => [
    {
      remedies: [
        ...(active ? [] : remedy('some records', `activate ${name}`, { type: 'ActivateUser', id })),
        ...(frozen ? remedy('some records', `unfreeze ${name}`, { type: 'UnfreezeUser', id }) : []),
      ],
    },
  ],

  sql: {
    tables: [
      {
        name: 'sync_user',
        columns: { user_id: 'text', kind: 'text' },
        indexes: [['user_id'], ['kind']],
        ofUser: (_, { id, kind }) => [[id, kind]],
      },
    ],
    allows: () => 'EXISTS (SELECT 1 FROM sync_user active WHERE active.user_id = granted.user_id)',
  },
};

/** The same, if nobody were frozen. */
export const activeEvenIfFrozen: Source = { ...activeUsers, grants: lockingOut(({ active }) => !active) };

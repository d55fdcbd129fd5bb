import { keysOf } from '../../domain/codecs/primitives';
import { type Level, RANK } from '../../domain/level';
import type { SharingObject, UserKind } from '../../domain/model';
import { DEFAULT_LEVEL } from '../../domain/objects/defaults';
import { nearMiss, remedy } from '../access/denial';
import { constant } from '../access/expression';
import { grant } from '../access/grants';
import type { Structure } from '../access/revision';
import type { Source } from '../access/source';
import { box } from '../access/wording';
import { memo, weakMemo } from '../storage/cached';

const KINDS_UNDER = { default: ['internal'], externalDefault: ['partner', 'customer', 'highVolume'] } as const;
const SETTINGS = keysOf(KINDS_UNDER);

/** No default is for guests. */
const levelFor = (kind: UserKind, object: SharingObject): Level =>
  kind === 'guest' ? 'None' : DEFAULT_LEVEL[kind === 'internal' ? object.default : object.externalDefault];

/** For each level, the narrowest default that gives it, and Salesforce's name for that. */
const GIVING = {
  Read: ['Read', 'Public Read Only'],
  Edit: ['ReadWrite', 'Public Read/Write'],
  All: ['FullAccess', 'Public Full Access'],
} as const;

const audiences = weakMemo((structure: Structure) =>
  memo((setting: keyof typeof KINDS_UNDER) => {
    const kinds: readonly UserKind[] = KINDS_UNDER[setting];
    return structure.usersWho(
      ({ kind }) => kinds.includes(kind),
      () => kinds.flatMap((kind) => structure.state.usersBy('kind', kind)),
    );
  }),
);

/** An object's organisation-wide defaults. */
export const defaults: Source = {
  grants: ({ structure, object, isShared }) =>
    constant(
      isShared ? SETTINGS.map((it) => grant('Default', DEFAULT_LEVEL[object[it]], audiences(structure)(it))) : [],
    ),

  openTo: (found, { kind }) => {
    for (const object of found.state.all('object')) if (levelFor(kind, object) !== 'None') found.object(object.id);
  },

  touched: (change) => {
    for (const [object] of change.differences(change.users(), (_, { kind }, it) => levelFor(kind, it), 'None'))
      change.object(object);
  },

  wording: {
    Default: {
      story: ({ org, userId, user, object, level }) =>
        `the ${org.user(userId)?.kind === 'internal' ? 'organisation-wide' : 'external'} default of ${object} gives ${user} ${level}`,
      draw: ({ object }) => box('falls under', 'Default', `Default of ${object}`),
    },
  },

  nearMisses: ({ kind: { object, isShared }, user: { kind }, name, want }) => {
    if (!isShared || kind === 'guest') return [];
    const { id } = object;
    const [setting, label] = GIVING[want];
    const internal = DEFAULT_LEVEL[object.default];
    const both = { type: 'SaveObject', id, default: setting } as const;
    if (kind === 'internal')
      return [{ remedies: remedy('every record', `set the organisation-wide default of ${id} to ${label}`, both) }];
    // The external default can be no wider than the internal one.
    if (RANK[internal] < RANK[want]) {
      const story = `set the internal and external defaults of ${id} to ${label}`;
      return [{ remedies: remedy('every record', story, { ...both, externalDefault: setting }) }];
    }
    const widen = { type: 'SaveObject', id, externalDefault: setting } as const;
    const story = `the default of ${id} gives internal users ${internal}, but ${name} is external, and the external default gives ${levelFor(kind, object)}`;
    return [
      nearMiss('Default', null, story, remedy('every record', `set the external default of ${id} to ${label}`, widen)),
    ];
  },

  sql: {
    tables: [
      {
        name: 'sync_default',
        columns: { object: 'text', kind: 'text', level: 'text' },
        indexes: [['object', 'kind'], ['kind']],
        ofObject: (_, object) =>
          SETTINGS.flatMap((setting) => KINDS_UNDER[setting])
            .map((kind) => [object.id, kind, levelFor(kind, object)])
            .filter(([, , level]) => level !== 'None'),
      },
    ],
    joins: [
      {
        user: 'u.user_id',
        record: 'r.record',
        level: 'd.level',
        from: 'sync_record r JOIN sync_default d ON d.object = r.object AND r.shared AND r.owner IS NULL JOIN sync_user u ON u.kind = d.kind',
      },
    ],
  },
};

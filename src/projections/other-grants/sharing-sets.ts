import { type Level, RANK } from '../../domain/level';
import type { Mapping, SharingSet, User } from '../../domain/model';
import type { Org } from '../../domain/org';
import { namesOf, type Path } from '../../domain/paths';
import type { Value } from '../../domain/restrictions/restriction';
import type { Candidates, Change } from '../access/candidates';
import { type Denial, type Lead, nearMiss, remedy } from '../access/denial';
import { highestOf } from '../access/expression';
import { grant } from '../access/grants';
import type { Structure } from '../access/revision';
import type { Source } from '../access/source';
import { arrow, box } from '../access/wording';
import { inSql, RecordPath, UserPath } from '../paths/paths';
import { differ } from '../state/state';
import { memo, weakMemo } from '../storage/cached';

/** A mapping of a sharing set or, with no set, the one by which a high-volume user may read their own account. */
interface Mapped {
  readonly set: string | null;
  readonly object: string;
  readonly level: Level;
  readonly user: UserPath;
  readonly record: RecordPath;
  readonly isForPortals: boolean;
}

const mapped = (set: string | null, { object, level, user, record }: Mapping): Mapped => ({
  ...{ set, object, level, user: new UserPath(user), record: new RecordPath(record, record === 'OwnerId') },
  isForPortals: user === 'account' || user === 'contact',
});

const OWN_ACCOUNT = mapped(null, { object: 'Account', user: 'account', record: 'id', level: 'Read' });

const isFor = ({ set }: Mapped, user: User): boolean =>
  set === null ? user.kind === 'highVolume' : user.sharingSet === set;

const ofSet = weakMemo(({ id, mappings }: SharingSet) => mappings.map((mapping) => mapped(id, mapping)));

const mappingsOf = (org: Org, user: User): Mapped[] => {
  const set = org.sharingSet(user.sharingSet ?? '');
  return [OWN_ACCOUNT, ...(set ? ofSet(set) : [])].filter((mapping) => isFor(mapping, user));
};

const mappingsIn = weakMemo(({ state }: Structure) => [
  OWN_ACCOUNT,
  ...state.all('sharing set').flatMap((set) => ofSet(set)),
]);

/** The paths that sync stores for an object's records. Their ids it has anyway. */
const pathsOn = weakMemo((structure: Structure) =>
  memo((object: string) =>
    mappingsIn(structure).flatMap((it) =>
      it.object === object && it.record.name !== OWN_ACCOUNT.record.name ? it.record : [],
    ),
  ),
);

const findRecords = (found: Candidates, user: User): void => {
  const { revision } = found;
  for (const mapping of mappingsOf(found.state, user)) {
    const values = mapping.user.valuesOf(revision, user);
    for (const record of mapping.record.recordsMeeting(revision, mapping.object, values)) found.record(record);
  }
};

/** The users for whom some mapping may have another user's side than it had. */
const remappedUsers = (change: Change): string[] => {
  const { facts, span, states, structures } = change;
  const ofEditedSets = facts.sharingSets
    .written(span)
    .flatMap((set) => states.flatMap((org) => org.usersBy('sharingSet', set)));
  const throughPaths = mappingsIn(structures[1]).flatMap(({ user }) => user.changedUsers(change));
  return [...new Set([...ofEditedSets.map(({ id }) => id), ...throughPaths])];
};

const pathInWords = (org: Org, whose: string, path: Path, values: readonly Value[]): string => {
  const told = new Set(values.map((value) => (typeof value === 'string' && org.nameOfRecord(value)) || String(value)));
  return `${whose}'s ${namesOf(path).join('.')} is ${[...told].join(' or ') || 'blank'}`;
};

/** A mapping misses narrowly if just one of its set, its level and its paths is wrong. */
const missedMapping = (it: Denial, set: string, mapping: Mapping): Lead[] => {
  const { revision, org, user, name, record } = it;
  const paths = mapped(set, mapping);
  const [ours, theirs] = [paths.user.valuesOf(revision, user), paths.record.valuesOf(revision, it.number)];
  const meets = ours.some((value) => theirs.includes(value));
  const [isTheirs, isEnough] = [isFor(paths, user), RANK[mapping.level] >= RANK[it.want]];
  if ([meets, isTheirs, isEnough].filter((holds) => !holds).length !== 1) return [];
  const would = `the sharing set ${set} would give ${record} to ${name}, but`;
  if (!meets) {
    const sides = [pathInWords(org, record, mapping.record, theirs), pathInWords(org, name, mapping.user, ours)];
    return [nearMiss('SharingSet', set, `${would} ${sides.join(' and ')}`)];
  }
  if (isTheirs)
    return [
      nearMiss('SharingSet', set, `the sharing set ${set} gives ${record} to ${name}, but only with ${mapping.level}`),
    ];
  const giving = remedy('some records', `give ${name} the sharing set ${set}`, {
    type: 'UpdateUser',
    id: user.id,
    sharingSet: set,
  });
  return [nearMiss('SharingSet', set, `${would} ${name} doesn't have that set`, giving)];
};

/** Portal users get the records whose path meets theirs: most often, those that point at their account or contact. */
export const sharingSets: Source = {
  grants: ({ structure, object, isPrivate }) =>
    highestOf(
      mappingsIn(structure)
        .filter((mapping) => mapping.object === object.id && !isPrivate)
        .map((mapping) =>
          mapping.record.grants({
            top: mapping.level,
            isStructural: mapping.user.isStructural,
            isForPortals: mapping.isForPortals,
            of: (revision, values) => {
              const users = mapping.user.usersMeeting(revision, values).filter((user) => isFor(mapping, user));
              return users.length === 0
                ? []
                : [
                    grant(
                      'SharingSet',
                      mapping.level,
                      structure.audienceOf(() => users),
                      { source: mapping.set },
                    ),
                  ];
            },
          }),
        ),
    ),

  openTo: findRecords,

  touched: (change) => {
    const { structures } = change;
    for (const { record, object } of mappingsIn(structures[1])) record.touched(change, object);
    for (const id of remappedUsers(change).filter(change.concerns)) {
      for (const found of change.found)
        for (const user of [found.state.user(id) ?? []].flat()) findRecords(found, user);
    }
    if (change.facts.sharingSets.written(change.span).length === 0) return;
    for (const { id } of change.states[1].all('object')) {
      if (differ(structures, (structure) => [...new Set(pathsOn(structure)(id).map(({ name }) => name))].sort()))
        change.object(id);
    }
  },

  wording: {
    SharingSet: {
      story: ({ user, record, grant: { source } }) =>
        source === null
          ? `${user} is a high-volume user of ${record}`
          : `the sharing set ${source} gives ${record} to ${user}`,
      draw: ({ grant: { source } }) => (source === null ? arrow('is a user of') : box('has', 'Sharing set', source)),
    },
  },

  nearMisses: (it) =>
    (it.user.account === null || it.kind.isPrivate ? [] : it.org.all('sharing set')).flatMap(({ id, mappings }) =>
      mappings.filter(({ object }) => object === it.object).flatMap((mapping) => missedMapping(it, id, mapping)),
    ),

  sql: {
    tables: [
      {
        // The user's side: they have `level` where the record's `path` leads to `value`.
        name: 'sync_mapping',
        columns: { user_id: 'text', object: 'text', path: 'text', value: 'text', level: 'text' },
        indexes: [['user_id'], ['value']],
        ofUser: (revision, user) =>
          mappingsOf(revision.state, user).flatMap((it) =>
            it.user.valuesOf(revision, user).map((value) => [user.id, it.object, ...inSql(it.record, value), it.level]),
          ),
      },
      {
        // The record's side.
        name: 'sync_field',
        columns: { record: 'text', object: 'text', path: 'text', value: 'text' },
        indexes: [['record'], ['value']],
        ofRecord: (revision, record, { object, isPrivate }) =>
          (isPrivate ? [] : pathsOn(revision.structure)(object.id)).flatMap((path) =>
            path
              .valuesOf(revision, record)
              .map((value) => [revision.facts.records.ids.get(record), object.id, ...inSql(path, value)]),
          ),
      },
    ],
    touchedUsers: remappedUsers,
    joins: [
      {
        user: 'm.user_id',
        record: 'r.record',
        level: 'm.level',
        from: `sync_record r JOIN sync_mapping m ON m.value = r.record AND m.path = '${OWN_ACCOUNT.record.name}' AND m.object = r.object AND r.shared`,
      },
      {
        user: 'm.user_id',
        record: 'f.record',
        level: 'm.level',
        from: 'sync_field f JOIN sync_mapping m ON m.value = f.value AND m.path = f.path AND m.object = f.object',
      },
    ],
  },
};

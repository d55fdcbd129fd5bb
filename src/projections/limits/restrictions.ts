import { RANK } from '../../domain/level';
import type { User } from '../../domain/model';
import { fieldAt, namesOf, type Path } from '../../domain/paths';
import type { Restriction, Value } from '../../domain/restrictions/restriction';
import type { Change } from '../access/candidates';
import { type Denial, type Lead, remedy } from '../access/denial';
import { type Expression, grants, highestOf, lowestOf } from '../access/expression';
import { allowOnly, type Audience, type Grant } from '../access/grants';
import { allOf } from '../access/leads';
import type { Revision, Structure } from '../access/revision';
import type { Source } from '../access/source';
import { OBJECT_OF_GRANTED } from '../access/sql-tables';
import { PermissionSets, usersWithOtherSets } from '../other-grants/permission-sets';
import { cacheFor, inSql, RecordPath, UserPath } from '../paths/paths';
import { differ } from '../state/state';
import { weakMemo } from '../storage/cached';

/** A restriction, ready to be read. */
class Restricting {
  static readonly of = weakMemo((restriction: Restriction) => new Restricting(restriction));

  readonly id = this.restriction.id;
  readonly object = this.restriction.object;
  readonly record = new RecordPath(this.restriction.keep.record);
  /** The path in `when`, and the one in `keep`. */
  private readonly when: UserPath | undefined;
  private readonly user: UserPath | undefined;

  private constructor(readonly restriction: Restriction) {
    const { when, keep } = restriction;
    this.when = when && 'user' in when ? new UserPath(when.user) : undefined;
    this.user = 'user' in keep ? new UserPath(keep.user) : undefined;
  }

  appliesTo(revision: Revision, user: User): boolean {
    const { when } = this.restriction;
    if (when === null) return true;
    if ('permission' in when)
      return PermissionSets.of(revision.structure).hasCustom(user, when.permission) === when.held;
    return this.when?.valuesOf(revision, user).some((value) => when.in.includes(value)) === true;
  }

  /** The values that a record's path must meet for a user; null if the restriction is not for them. */
  wantedBy(revision: Revision, user: User): Value[] | null {
    const { keep } = this.restriction;
    if (!this.appliesTo(revision, user)) return null;
    return this.user?.valuesOf(revision, user) ?? ('in' in keep ? [...keep.in] : []);
  }

  /** It lets in the users whom it is not for, and on each record those who keep it. */
  readonly expression = weakMemo((structure: Structure): Expression => {
    const { keep, when } = this.restriction;
    const letIn = (audience: Audience): Grant[] => [allowOnly(audience)];
    const everyone = letIn(
      structure.everyoneBut(
        () => false,
        () => [],
      ),
    );
    const exempt = cacheFor(this.when?.isStructural ?? true, (revision) =>
      letIn(
        structure.everyoneBut(
          (user) => this.appliesTo(revision, user),
          () => this.candidates(revision),
        ),
      ),
    );
    const keepers = this.record.grants({
      top: 'All',
      isStructural: this.user?.isStructural ?? true,
      of: (revision, values) => {
        if ('in' in keep) return values.some((value) => keep.in.includes(value)) ? everyone : [];
        const users = this.user?.usersMeeting(revision, values) ?? [];
        return users.length === 0 ? [] : letIn(structure.audienceOf(() => users));
      },
    });
    return when
      ? highestOf([grants('All', (revision, _, __, visitor) => visitor.take(exempt(revision), 0)), keepers])
      : keepers;
  });

  /** None is needed where the record is kept. Where it isn't, another remedy may see to that, as a new owner can. */
  remediesFor(it: Denial): Lead[] {
    const { revision, id, record, user } = it;
    const wanted = this.wantedBy(revision, user);
    if (wanted === null || this.record.valuesOf(revision, it.number).some((value) => wanted.includes(value)))
      return [{ remedies: [] }];
    const [field, [value]] = [fieldAt(this.restriction.keep.record), wanted];
    const setting =
      field === undefined || value === undefined
        ? undefined
        : remedy('one record', `set ${field} to ${String(value)} on ${record}`, {
            type: 'UpdateRecord',
            id,
            fields: { [field]: value },
          });
    const deleting = remedy('every record', `delete the restriction ${this.id}`, {
      type: 'DeleteRestriction',
      id: this.id,
    });
    return [[], setting, deleting].map((remedies) => ({ remedies }));
  }

  /** The users for whom it may want something else than it did. */
  changedUsers(change: Change): string[] {
    return [
      ...usersWithOtherSets(change),
      ...[this.when, this.user].flatMap((path) => path?.changedUsers(change) ?? []),
    ];
  }

  /** The users whom it is for, and perhaps more. */
  private candidates(revision: Revision): User[] {
    const { when } = this.restriction;
    if (when && 'in' in when) return this.when?.usersMeeting(revision, when.in) ?? [];
    return revision.structure.state.all('user');
  }
}

const restrictionsIn = weakMemo(({ state }: Structure) => state.all('restriction').map((it) => Restricting.of(it)));

const restrictionsOn = (structure: Structure, object: string): Restricting[] =>
  restrictionsIn(structure).filter((it) => it.object === object);

/** The restrictions that are for a user, whichever records they keep. */
export const restrictionsFor = (revision: Revision, user: User): Restriction[] =>
  restrictionsIn(revision.structure).flatMap((it) => (it.appliesTo(revision, user) ? it.restriction : []));

const editedObjects = ({ facts, span, states }: Change): string[] =>
  facts.restrictions.written(span).flatMap((id) => states.flatMap((org) => org.find('restriction', id)?.object ?? []));

const NAMES_IN_WORDS = new Map([
  ['OwnerId', 'owner'],
  ['ManagerId', 'manager'],
  ['relatedAccounts', 'related accounts'],
]);

/** "owner's role". */
const pathInWords = (path: Path): string =>
  namesOf(path)
    .map((name) => NAMES_IN_WORDS.get(name) ?? name)
    .join("'s ");

/** It names fields and never their values, which whoever asks may have no right to see. */
const whyNotKept = ({ keep }: Restriction, name: string): string => {
  if ('in' in keep) return `because of the record's ${pathInWords(keep.record)}`;
  const own = pathInWords(keep.user);
  return `as the record's ${pathInWords(keep.record)} ${own === 'id' ? `is not ${name}` : `does not match ${name}'s ${own}`}`;
};

/** Each restriction of an object hides, from the users whom it is for, the records that they do not keep. */
export const restrictions: Source = {
  grants: ({ structure, object }) =>
    lowestOf(restrictionsOn(structure, object.id).map((it) => it.expression(structure))),

  touched: (change) => {
    for (const object of editedObjects(change)) change.object(object);
    for (const restriction of restrictionsIn(change.structures[1])) {
      restriction.record.touched(change, restriction.object);
      const users = [...new Set(restriction.changedUsers(change))].filter((id) => {
        const wanted = (revision: Revision): unknown =>
          [revision.state.user(id) ?? []].flat().map((user) => restriction.wantedBy(revision, user));
        return change.concerns(id) && change.states[0].user(id) && differ(change.revisions, wanted);
      });
      change.limitOn(restriction.object, users);
    }
  },

  limits: ({ revision: { structure }, name, record, object, level, rankBy }) =>
    restrictionsOn(structure, object)
      .filter((it) => rankBy(it.expression(structure)) === RANK.None)
      .map(({ id, restriction }) => {
        const effect = level === 'None' ? `hides ${record} from ${name}` : `leaves ${name} only what View All gives`;
        const clause = `the restriction rule ${id} ${effect}, ${whyNotKept(restriction, name)}`;
        return { cause: 'Restriction', source: id, clause };
      }),

  nearMisses: (it) => allOf(restrictionsOn(it.kind.structure, it.object).map((each) => each.remediesFor(it))),

  // A user must pass as many restrictions as the object has, so a row that is missing can only take access away.
  sql: {
    tables: [
      {
        name: 'sync_restricted',
        columns: { object: 'text', restrictions: 'text' },
        indexes: [['object']],
        ofObject: ({ structure }, { id }) => [[id, String(restrictionsOn(structure, id).length)]],
      },
      {
        // The user passes a restriction where the record's `path` leads to `value`, or everywhere if those are null.
        name: 'sync_pass',
        columns: { user_id: 'text', object: 'text', restriction: 'text', path: 'text or null', value: 'text or null' },
        indexes: [['user_id', 'object']],
        ofUser: (revision, user) =>
          restrictionsIn(revision.structure).flatMap((it) =>
            (it.wantedBy(revision, user)?.map((value) => inSql(it.record, value)) ?? [[null, null]]).map((where) => [
              user.id,
              it.object,
              it.id,
              ...where,
            ]),
          ),
      },
      {
        name: 'sync_kept',
        columns: { record: 'text', path: 'text', value: 'text' },
        indexes: [['record']],
        ofRecord: (revision, record, { object }) =>
          restrictionsOn(revision.structure, object.id).flatMap(({ record: path }) =>
            path
              .valuesOf(revision, record)
              .map((value) => [revision.facts.records.ids.get(record), ...inSql(path, value)]),
          ),
      },
    ],
    touchedObjects: editedObjects,
    touchedUsers: (change) =>
      editedObjects(change).length > 0
        ? change.states[1].all('user').map(({ id }) => id)
        : restrictionsIn(change.structures[1]).flatMap((it) => it.changedUsers(change)),
    allows:
      () => `EXISTS (SELECT 1 FROM sync_restricted x WHERE x.object = ${OBJECT_OF_GRANTED} AND (x.restrictions = '0' OR x.restrictions = (
  SELECT CAST(count(DISTINCT p.restriction) AS text) FROM sync_pass p WHERE p.user_id = granted.user_id AND p.object = x.object
  AND (p.path IS NULL OR EXISTS (SELECT 1 FROM sync_kept k WHERE k.record = granted.record AND k.path = p.path AND k.value = p.value)))))`,
  },
};

import type { Level } from '../../domain/level';
import type { User } from '../../domain/model';
import { leadsToUser, namesOf, type Path } from '../../domain/paths';
import type { Value } from '../../domain/restrictions/restriction';
import type { Change } from '../access/candidates';
import { type Grants, grants } from '../access/expression';
import { type Grant, GrantCache } from '../access/grants';
import type { Revision } from '../access/revision';
import { differ } from '../state/state';
import { weakMemo } from '../storage/cached';
import {
  fieldStep,
  givesRecords,
  type RecordStep,
  recordStep,
  RELATED_ACCOUNTS,
  usersWith,
  userValues,
  valuesOfKey,
} from './steps';

// Paths lead from a user or a record to values. Sharing sets and restrictions both ask where two of them meet.

const isText = (value: Value): value is string => typeof value === 'string';

/** The second name of a path. It is read from the record whose id the first gave or, failing that, from the user. */
class SecondStep {
  readonly ofRecord: RecordStep | undefined;

  constructor(
    first: string,
    readonly name: string,
  ) {
    this.ofRecord = leadsToUser(first) ? undefined : recordStep(name);
  }

  valuesFrom(revision: Revision, id: Value): Value[] {
    const record = this.ofRecord && isText(id) ? revision.state.numberOf(id) : 0;
    return this.ofRecord && record
      ? valuesOfKey(revision, this.ofRecord, this.ofRecord.keyOf(revision, record))
      : this.valuesFromUser(revision, id);
  }

  valuesFromUser({ structure, state }: Revision, id: Value): Value[] {
    const user = isText(id) ? structure.state.user(id) : undefined;
    return user ? userValues(state, user, this.name) : [];
  }

  /** The ids from which it leads to a value, and perhaps a few more. */
  startsFor(revision: Revision, value: Value): string[] {
    const records = this.ofRecord?.recordsWith(revision, value) ?? [];
    return [
      ...records.map((record) => revision.facts.records.ids.get(record)),
      ...usersWith(revision, this.name, value).map(({ id }) => id),
    ];
  }

  /** The ids from which it leads to other values than it did. */
  changedStarts(change: Change): string[] {
    const { facts, span, revisions } = change;
    const records = this.ofRecord ? [...facts.records.written(span), ...facts.records.parents.written(span)] : [];
    const ids = new Set([...records.map((record) => facts.records.ids.get(record)), ...writtenUsers(change)]);
    return [...ids].filter((id) => differ(revisions, (revision) => this.valuesFrom(revision, id)));
  }
}

/** The users who were written, or whose contact's relations were. */
const writtenUsers = (change: Change): string[] => {
  const { facts, span, states } = change;
  const contacts = change.recordsWrittenIn(facts.relations).map((contact) => facts.records.ids.get(contact));
  const related = contacts.flatMap((id) => states.flatMap((org) => org.usersBy('contact', id)));
  return [...facts.users.written(span), ...related.map(({ id }) => id)];
};

export class UserPath {
  private readonly first: string;
  private readonly second: SecondStep | undefined;
  /** Whether it reads nothing but users, so that what it gives lasts as long as the structure. */
  readonly isStructural: boolean;

  constructor(path: Path) {
    const [first = '', second] = namesOf(path);
    this.first = first;
    this.second = second === undefined ? undefined : new SecondStep(first, second);
    this.isStructural = !namesOf(path).includes(RELATED_ACCOUNTS) && !this.second?.ofRecord;
  }

  valuesOf(revision: Revision, user: User): Value[] {
    const { second } = this;
    const values = userValues(revision.state, user, this.first);
    return second ? values.flatMap((id) => second.valuesFrom(revision, id)) : values;
  }

  usersMeeting(revision: Revision, values: readonly Value[]): User[] {
    const { second } = this;
    const firsts = second ? values.flatMap((value) => second.startsFor(revision, value)) : values;
    const users = new Set(firsts.flatMap((value) => usersWith(revision, this.first, value)));
    return [...users].filter((user) => this.valuesOf(revision, user).some((value) => values.includes(value)));
  }

  /** The users from whom it may lead to other values than it did. */
  changedUsers(change: Change): string[] {
    const starts = this.second?.changedStarts(change) ?? [];
    const through = change.revisions.flatMap((revision) => starts.flatMap((id) => usersWith(revision, this.first, id)));
    return [...writtenUsers(change), ...through.map(({ id }) => id)];
  }
}

/** The grants that go with some values. It may read the revision, but only the structure if it is to last. */
export interface GrantsOfValues {
  readonly top: Level;
  readonly isStructural: boolean;
  /** Whether only a user's own account or contact can give any. */
  readonly isForPortals?: boolean;
  of(revision: Revision, values: readonly Value[]): Grant[];
}

export class RecordPath {
  /** The same for equal paths. */
  readonly name: string;
  private readonly first: RecordStep;
  private readonly second: SecondStep | undefined;

  /** @param isField reads a plain name as a field, even if it is `OwnerId`. */
  constructor(path: Path, isField = false) {
    const [first = '', second] = namesOf(path);
    this.name = JSON.stringify(isField ? first : namesOf(path));
    this.first = isField ? fieldStep(first) : recordStep(first);
    this.second = second === undefined ? undefined : new SecondStep(first, second);
  }

  valuesOf(revision: Revision, record: number): Value[] {
    const { first, second } = this;
    const values = valuesOfKey(revision, first, first.keyOf(revision, record));
    return second ? values.flatMap((id) => second.valuesFrom(revision, id)) : values;
  }

  /** The records of an object from which it leads to any of these values, and perhaps a few more. */
  recordsMeeting(revision: Revision, object: string, values: readonly Value[]): number[] {
    const { second } = this;
    return this.recordsWithFirst(
      revision,
      object,
      second ? values.flatMap((value) => second.startsFor(revision, value)) : values,
    );
  }

  /** Adds the records of an object whose looked-up value has changed. Those that were written are found anyway. */
  touched(change: Change, object: string): void {
    const starts = this.second?.changedStarts(change) ?? [];
    for (const found of change.found)
      for (const record of this.recordsWithFirst(found.revision, object, starts)) found.record(record);
  }

  /** Each record gets the grants of its values. They are cached by the key at which the path ends. */
  grants(given: GrantsOfValues): Grants {
    const { first, second } = this;
    const last = second ? second.ofRecord : first;
    const atRecord = cacheFor(given.isStructural, (revision, key) =>
      given.of(revision, last ? valuesOfKey(revision, last, key) : []),
    );
    const atUser = cacheFor(given.isStructural && second?.name !== RELATED_ACCOUNTS, (revision, key) =>
      given.of(
        revision,
        valuesOfKey(revision, first, key).flatMap((id) => second?.valuesFromUser(revision, id) ?? []),
      ),
    );
    const needsUsers = given.isForPortals === true && last !== undefined && givesRecords(last);
    return grants(given.top, (revision, record, _, visitor) => {
      let key = first.keyOf(revision, record);
      if (key && second) {
        const next = last ? first.recordNamedBy(revision, key) : 0;
        if (!last || !next || !revision.classOf(next)) return visitor.take(atUser(revision), key);
        key = last.keyOf(revision, next);
      }
      if (key && (!needsUsers || revision.indexes.lookups.hasUsers(key))) visitor.take(atRecord(revision), key);
    });
  }

  private recordsWithFirst(revision: Revision, object: string, values: readonly Value[]): number[] {
    const records = [...new Set(values)].flatMap((value) => this.first.recordsWith(revision, value));
    return records.filter((record) => revision.facts.records.objectOf(record) === object);
  }
}

/** A cache that lasts as long as the structure, or else a new one for each revision. */
export const cacheFor = (
  lasts: boolean,
  compute: (revision: Revision, key: number) => Grant[],
): ((revision: Revision) => GrantCache) => {
  const ofRevision = weakMemo((revision: Revision) => new GrantCache((key) => compute(revision, key)));
  let lasting: GrantCache | undefined;
  return lasts ? (revision) => (lasting ??= ofRevision(revision)) : ofRevision;
};

/** A value as two columns of text. Values are equal only with the same type, so the type goes with the path's name. */
export const inSql = ({ name }: RecordPath, value: Value): [path: string, value: string] => [
  isText(value) ? name : `${name} as ${typeof value}`,
  String(value),
];

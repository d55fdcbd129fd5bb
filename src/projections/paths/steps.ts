import { isBlank } from '../../domain/criteria/criterion';
import type { User } from '../../domain/model';
import type { Org } from '../../domain/org';
import { userIn, userPrincipal } from '../../domain/principal';
import { fieldOf } from '../../domain/records/fields';
import type { Value } from '../../domain/restrictions/restriction';
import type { Revision, Structure } from '../access/revision';
import { memo, weakMemo } from '../storage/cached';

// One name of a path, read forwards from a record or a user to values, and backwards from a value. Nothing is stored
// for a whole path, so changing a field that many records look up writes that field alone.

/** One name, as it is read from a record. Its value is known by a key, so that a check makes no text. */
export interface RecordStep {
  /** 0 if it has no value. */
  keyOf(revision: Revision, record: number): number;
  valueOf(revision: Revision, key: number): Value | null;
  /** The record, existing or not, whose id is the key's value; else 0. */
  recordNamedBy(revision: Revision, key: number): number;
  /** Every record that has this value, and perhaps a few more. */
  recordsWith(revision: Revision, value: Value): readonly number[];
}

const numberOf = ({ state }: Revision, value: Value): number => (typeof value === 'string' ? state.numberOf(value) : 0);

const ID: RecordStep = {
  keyOf: (_, record) => record,
  valueOf: ({ facts }, record) => facts.records.ids.get(record),
  recordNamedBy: (_, record) => record,
  recordsWith: (revision, value) => [numberOf(revision, value)].filter(Boolean),
};

const PARENT: RecordStep = {
  ...ID,
  keyOf: ({ state }, record) => state.parentOf(record),
  recordsWith: (revision, value) => revision.facts.records.parents.members(numberOf(revision, value), revision.at),
};

const OWNER: RecordStep = {
  keyOf: (revision, record) => revision.indexes.classes.ownerOf(revision.classOf(record)),
  valueOf: ({ facts }, owner) => userIn(facts.records.owners.get(owner)),
  recordNamedBy: () => 0,
  recordsWith: ({ indexes: { classes }, at }, value) =>
    classes.ownedBy(userPrincipal(String(value))).flatMap((shareClass) => classes.records.members(shareClass, at)),
};

export const fieldStep = (field: string): RecordStep => ({
  keyOf: ({ indexes, at }, record) => indexes.lookups.entryOf(record, field, at),
  valueOf: ({ indexes }, entry) => indexes.lookups.valueOf(entry),
  recordNamedBy: ({ indexes }, entry) => indexes.lookups.recordNamedBy(entry),
  recordsWith: ({ indexes, at }, value) => indexes.lookups.recordsWith(field, value, at),
});

export const recordStep = (name: string): RecordStep =>
  name === 'id' ? ID : name === 'parent' ? PARENT : name === 'OwnerId' ? OWNER : fieldStep(name);

/** Whether a step's keys are the numbers of records. */
export const givesRecords = (step: RecordStep): boolean => step === ID || step === PARENT;

export const valuesOfKey = (revision: Revision, step: RecordStep, key: number): Value[] =>
  key ? [step.valueOf(revision, key) ?? []].flat() : [];

const isIndexed = (name: string): name is 'role' | 'profile' | 'account' | 'contact' =>
  name === 'role' || name === 'profile' || name === 'account' || name === 'contact';

/** The one name of a user that reads a fact outside the structure. */
export const RELATED_ACCOUNTS = 'relatedAccounts';

export const userValues = (org: Org, user: User, name: string): Value[] => {
  if (name === RELATED_ACCOUNTS)
    return [user.account ?? [], ...org.relationsOf(user.contact ?? '').map(({ account }) => account)].flat();
  const value = name === 'id' || isIndexed(name) ? user[name] : fieldOf(user.fields, name);
  return isBlank(value) ? [] : [value];
};

const usersByField = weakMemo(({ state }: Structure) =>
  memo((name: string) => {
    const users = new Map<Value, User[]>();
    for (const user of state.all('user')) {
      for (const value of userValues(state, user, name)) if (!users.get(value)?.push(user)) users.set(value, [user]);
    }
    return users;
  }),
);

/** Every user who has this value, and perhaps a few more. */
export const usersWith = ({ structure, state }: Revision, name: string, value: Value): User[] => {
  const [org, id] = [structure.state, String(value)];
  if (name === 'id') return [org.user(id) ?? []].flat();
  if (isIndexed(name)) return org.usersBy(name, id);
  if (name !== RELATED_ACCOUNTS) return usersByField(structure)(name).get(value) ?? [];
  return [
    ...org.usersBy('account', id),
    ...state.relationsOf(id).flatMap(({ contact }) => org.usersBy('contact', contact)),
  ];
};

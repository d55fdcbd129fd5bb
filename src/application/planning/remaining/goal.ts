import type { Kind } from '../../../domain/decision';
import { ACCOUNT_CHILDREN, type ChildAccess, RANK } from '../../../domain/level';
import { labelOf, roleLabel } from '../../../domain/names';
import { DEFAULT_LEVEL } from '../../../domain/objects/defaults';
import type { Org } from '../../../domain/org';
import { partsOf, type Principal } from '../../../domain/principal';
import { fieldOf, type Fields } from '../../../domain/records/fields';
import { principalLabel } from '../../../projections';

// A goal is one fact that a command is meant to leave behind, with how to look it up and how to say it.

export interface Thing {
  readonly kind: Kind;
  readonly id: string;
}

export interface Goal {
  /** Undefined for the organisation as a whole. */
  readonly of?: Thing | undefined;
  /** With `of`, it says which goal a later one replaces. */
  readonly aspect: string;
  readonly wanted: unknown;
  readonly read: (org: Org) => unknown;
  /** The other things that it names. It ends when one of them is deleted. */
  readonly names?: readonly Thing[];
  /** A value in words, such as "owner Maria". */
  readonly say: (value: unknown, org: Org) => string;
  /** Where more than the same value will do. */
  readonly isMet?: (value: unknown, org: Org) => boolean;
  /** It is that something is not there, which also holds once the things that it names are gone. */
  readonly isAbsence?: boolean;
  /** It is a share of this kind, which a transfer takes away. */
  readonly endsOnTransfer?: 'Manual' | 'Team' | undefined;
}

export const lookUp = (org: Org, { kind, id }: Thing): object | undefined =>
  kind === 'record' ? org.record(id) : org.find(kind, id);

export const thingLabel = (org: Org, { kind, id }: Thing): string => {
  if (kind === 'role') return roleLabel(org, id);
  if (kind === 'record') return org.nameOfRecord(id) || id;
  const isNamed =
    kind === 'user' || kind === 'territory' || kind === 'group' || kind === 'queue' || kind === 'permission set';
  return isNamed ? labelOf(org, kind, id) : id;
};

export const behind = (principal: Principal): Thing[] => {
  const { thing, id } = partsOf(principal);
  return thing === null ? [] : [{ kind: thing, id }];
};

export const whom = (org: Org, principal: Principal): string =>
  org.has(principal) ? principalLabel(org, principal) : principal;

const inWords = (aspect: string): string => aspect.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
export const shown = (value: unknown): string =>
  value == null ? '(none)' : typeof value === 'string' ? value : JSON.stringify(value);

/** The properties that hold an id, and of what. A parent is of its child's kind. */
const REFERENCES: Partial<Record<string, Kind | 'principal'>> = {
  ...{ role: 'role', account: 'record', contact: 'record', profile: 'permission set', sharingSet: 'sharing set' },
  ...{ owner: 'principal', to: 'principal', ownedBy: 'principal', assignedTo: 'principal' },
};

export const property = (of: Thing, aspect: string, wanted: unknown): Goal => {
  const kind = aspect === 'parent' ? of.kind : REFERENCES[aspect];
  const label = (id: string, org: Org): string =>
    kind === undefined ? id : kind === 'principal' ? whom(org, id) : thingLabel(org, { kind, id });
  return {
    ...{ of, aspect, wanted },
    read: (org): unknown =>
      of.kind === 'record' && aspect === 'name' ? org.nameOfRecord(of.id) : Reflect.get(lookUp(org, of) ?? {}, aspect),
    names: typeof wanted !== 'string' || !kind ? [] : kind === 'principal' ? behind(wanted) : [{ kind, id: wanted }],
    say: (value, org) =>
      `${aspect === 'to' ? 'shared with' : inWords(aspect)} ${typeof value === 'string' ? label(value, org) : shown(value)}`,
  };
};

export const properties = (of: Thing, values: object): Goal[] =>
  Object.entries(values).flatMap(([aspect, wanted]) => (wanted === undefined ? [] : property(of, aspect, wanted)));

/** Where null, like a missing field, asks for nothing. */
export const given = (values: object): object =>
  Object.fromEntries(Object.entries(values).filter(([, value]) => value != null));

export const EXISTS = 'exists';

export const exists = (of: Thing, wanted: boolean): Goal => ({
  ...{ of, aspect: EXISTS, wanted, isAbsence: !wanted },
  read: (org) => lookUp(org, of) !== undefined,
  say: (value) => (value ? 'exists' : 'deleted'),
});

export const made = (of: Thing, values: object): Goal[] => [exists(of, true), ...properties(of, values)];

export const state = (id: string, aspect: 'active' | 'frozen', wanted: boolean): Goal[] => [
  { ...property({ kind: 'user', id }, aspect, wanted), say: (value) => (value ? aspect : `not ${aspect}`) },
];

/** An export has text where a command may have had a number. */
export const fieldGoals = (of: Thing, fields: Fields | null | undefined): Goal[] =>
  Object.entries(fields ?? {}).map(([name, wanted]) => ({
    ...{ of, aspect: `field ${name}`, wanted },
    read: (org) => fieldOf((of.kind === 'user' ? org.user(of.id)?.fields : org.fieldsOf(of.id)) ?? {}, name),
    say: (value) => `${name} ${shown(value)}`,
    isMet: (value) => shown(value === '' ? null : value) === shown(wanted === '' ? null : wanted),
  }));

/** Salesforce stores no level below an object's default, and none for contacts that follow their account. */
export const childGoals = (
  about: Pick<Goal, 'of' | 'names' | 'endsOnTransfer'> & { readonly aspect?: string },
  access: ChildAccess | null | undefined,
  read: (org: Org) => { readonly childAccess: ChildAccess } | undefined,
): Goal[] =>
  ACCOUNT_CHILDREN.map((child) => ({
    ...{ ...about, aspect: `${about.aspect ?? ''} ${child} access`, wanted: access?.[child] ?? 'None' },
    read: (org) => read(org)?.childAccess[child] ?? 'None',
    say: (value) => `${child} access ${shown(value)}`,
    isMet: (_, org) => {
      const least = org.object(child)?.default ?? 'Private';
      const [found, wanted] = [read(org)?.childAccess, access].map((each) =>
        Math.max(RANK[each?.[child] ?? 'None'], Math.min(RANK[DEFAULT_LEVEL[least]], RANK.Edit)),
      );
      return least === 'ControlledByParent' || found === wanted;
    },
  }));

export const withChildAccess = (
  kind: 'role' | 'territory' | 'rule',
  id: string,
  access: ChildAccess | null | undefined,
): Goal[] => childGoals({ of: { kind, id } }, access, (org) => org.find(kind, id));

/** That a thing is tied to a principal or to another thing, or is not. */
export const link = (
  of: Thing | undefined,
  verb: string,
  other: Principal | Thing,
  wanted: boolean,
  read: Goal['read'],
): Goal[] => [
  {
    ...{ of, aspect: `${verb} ${typeof other === 'string' ? other : other.id}`, wanted, read, isAbsence: !wanted },
    names: typeof other === 'string' ? behind(other) : [other],
    say: (value, org) =>
      `${value ? '' : 'not '}${verb} ${typeof other === 'string' ? whom(org, other) : thingLabel(org, other)}`,
  },
];

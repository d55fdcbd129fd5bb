import { alternativesOf, type Criterion } from '../../domain/criteria/criterion';
import type { Gap, Mapping, SharingObject } from '../../domain/model';
import type { Org } from '../../domain/org';
import { leadsToUser, namesOf, type Path } from '../../domain/paths';
import type { Restriction } from '../../domain/restrictions/restriction';

/** What the id of every gap that an import notes starts with. */
export const GAP_PREFIX = 'import:';

/** Salesforce's sense of the word: a standard object has no suffix such as `__c`. */
export const isCustom = (object: string): boolean => object.includes('__');

/** A field of a record or of a user that access to the object `on` depends on. */
export interface FieldUse {
  readonly by: 'rule' | 'territory' | 'sharingSet' | 'restriction' | 'object';
  readonly id: string;
  readonly on: string;
  /** Null after a lookup, `via`, as the store doesn't know where it leads. The field is then kept wherever it is found. */
  readonly object: string | null;
  readonly via?: { readonly object: string; readonly field: string };
  readonly field: string;
  readonly as: 'text' | 'number' | 'boolean' | 'date';
}

const isDay = (value: unknown): boolean => typeof value === 'string' && /^\d{4}-\d\d-\d\d$/.test(value);

export const usesOf = (by: FieldUse['by'], id: string, object: string, criteria: readonly Criterion[]): FieldUse[] =>
  criteria.map(({ field, value }) => {
    const types = alternativesOf(value).map((alternative) => typeof alternative);
    const textual = alternativesOf(value).some(isDay) ? 'date' : 'text';
    const as = types.includes('number') ? 'number' : types.includes('boolean') ? 'boolean' : textual;
    return { by, id, on: object, object, field, as };
  });

const LEADS_TO = new Map([
  ['account', 'Account'],
  ['relatedAccounts', 'Account'],
  ['contact', 'Contact'],
]);
const NO_FIELD = new Set(['id', 'parent', 'OwnerId', 'role', 'profile', ...LEADS_TO.keys()]);

function usesOfPath(use: Pick<FieldUse, 'by' | 'id' | 'on' | 'as'>, start: string, path: Path): FieldUse[] {
  const [first = '', second] = namesOf(path);
  const uses: FieldUse[] = [{ ...use, object: start, field: first, as: second === undefined ? use.as : 'text' }];
  if (first === 'relatedAccounts') uses.push({ ...use, object: 'AccountContactRelation', field: 'AccountId' });
  if (second !== undefined) {
    const object = leadsToUser(first) ? 'User' : (LEADS_TO.get(first) ?? null);
    uses.push({ ...use, object, via: { object: start, field: first }, field: second });
  }
  return uses.filter(({ field }) => !NO_FIELD.has(field));
}

export const usesOfMappings = (id: string, mappings: readonly Mapping[]): FieldUse[] =>
  mappings.flatMap(({ object, user, record }) => {
    const use = { by: 'sharingSet', id, on: object, as: 'text' } as const;
    return [...usesOfPath(use, object, record), ...usesOfPath(use, 'User', user)];
  });

export function usesOfRestriction({ id, object, when, keep }: Restriction): FieldUse[] {
  return [when ?? [], keep].flat().flatMap((side) => {
    const values = 'in' in side ? side.in : [];
    const isFlag = values.length > 0 && values.every((value) => value === 'true' || value === 'false');
    const use = {
      by: 'restriction',
      id,
      on: object,
      as: isFlag ? 'boolean' : values.some(isDay) ? 'date' : 'text',
    } as const;
    return [
      ...('record' in side ? usesOfPath(use, object, side.record) : []),
      ...('user' in side ? usesOfPath(use, 'User', side.user) : []),
    ];
  });
}

export const usesOfObject = ({
  id,
  secondParent,
}: {
  id: string;
  secondParent?: SharingObject['secondParent'] | undefined;
}): FieldUse[] => (secondParent ? usesOfPath({ by: 'object', id, on: id, as: 'text' }, id, secondParent.field) : []);

export const hasRecords = (org: Org, object: string): boolean =>
  org.records(object)[Symbol.iterator]().next().done !== true;

/** What a reader of exports needs to know of the store: files name things in their own spelling, or not by id at all. */
export class Known {
  readonly objects: ReadonlyMap<string, { readonly parent: string | undefined; readonly controlledByParent: boolean }>;
  readonly uses: readonly FieldUse[];
  readonly hasSharingSets: boolean;
  private readonly heldFields = new Map<string, ReadonlySet<string>>();

  constructor(readonly org: Org) {
    this.objects = new Map(
      org
        .all('object')
        .map((object) => [
          object.id,
          { parent: object.parent ?? undefined, controlledByParent: object.default === 'ControlledByParent' },
        ]),
    );
    this.hasSharingSets = org.all('sharing set').length > 0;
    this.uses = [
      ...org.all('rule').flatMap(({ id, object, condition }) => usesOf('rule', id, object, condition?.criteria ?? [])),
      ...org
        .all('territory')
        .flatMap(({ id, rules }) => rules.flatMap(({ criteria }) => usesOf('territory', id, 'Account', criteria))),
      ...org.all('sharing set').flatMap(({ id, mappings }) => usesOfMappings(id, mappings)),
      ...org.all('restriction').flatMap(usesOfRestriction),
      ...org.all('object').flatMap(usesOfObject),
    ];
  }

  /** The name of each thing, by its id. */
  names(kind: 'role' | 'group' | 'queue' | 'territory'): ReadonlyMap<string, string | undefined> {
    return new Map(this.org.all(kind).map(({ id, name }) => [id, name ?? undefined]));
  }

  /** The fields that the object's records, or the users, hold. */
  fields(object: string): ReadonlySet<string> {
    const held = this.heldFields.get(object);
    if (held !== undefined) return held;
    const fields = new Set<string>();
    for (const { id } of this.org.records(object)) for (const field in this.org.fieldsOf(id)) fields.add(field);
    if (object === 'User') for (const user of this.org.all('user')) for (const field in user.fields) fields.add(field);
    this.heldFields.set(object, fields);
    return fields;
  }

  /** Whether anything in the store has a value for a field. */
  holds(object: string, field: string): boolean {
    const { org } = this;
    return object === 'AccountContactRelation'
      ? org.all('user').some(({ contact }) => contact !== null && org.relationsOf(contact).length > 0)
      : this.fields(object).has(field);
  }

  gap(key: string): Gap | undefined {
    return this.org.find('gap', GAP_PREFIX + key);
  }

  hasGap(key: string): boolean {
    return this.gap(key) !== undefined;
  }

  hasProfiles(): boolean {
    return this.org.all('user').some(({ profile }) => profile !== null);
  }

  isProfile(set: string): boolean {
    return this.org.usersBy('profile', set).length > 0;
  }

  hasUser(id: string): boolean {
    return this.org.user(id) !== undefined;
  }

  hasPortalUsers(): boolean {
    return this.org.all('user').some(({ account }) => account !== null);
  }

  objectOf(record: string): string | undefined {
    return this.org.record(record)?.object;
  }
}

/** Which objects have records. Ask only once the records are imported. */
export class Census {
  private readonly now = new Map<string, boolean>();

  constructor(
    private readonly before: Org,
    private readonly changes: { readonly org: Org },
  ) {}

  had(object: string): boolean {
    return hasRecords(this.before, object);
  }

  has(object: string): boolean {
    const has = this.now.get(object) ?? hasRecords(this.changes.org, object);
    this.now.set(object, has);
    return has;
  }

  /** An object with no records has no gaps, unless no object has any, and the data is still to come. */
  matters(object: string): boolean {
    const { org } = this.changes;
    return org.object(object) !== undefined && (this.has(object) || org.countRecords() === 0);
  }

  /** Whether earlier imports have kept no gaps for an object that now needs them. */
  wasOverlooked(object: string): boolean {
    return this.before.countRecords() > 0 && !this.had(object) && this.has(object);
  }
}

import { alternativesOf, type Criterion } from '../../domain/criteria/criterion';
import { matcherOf } from '../../domain/criteria/matching';
import { reachable } from '../../domain/graph';
import { ACCOUNT_CHILDREN, type ChildAccess } from '../../domain/level';
import type { PermissionSet } from '../../domain/model';
import type { Org, Things } from '../../domain/org';
import type { Abilities, Ability } from '../../domain/permissions/abilities';
import { partsOf, type Principal } from '../../domain/principal';
import { fieldOf } from '../../domain/records/fields';
import type { Unknown } from '../answers';
import { someOf } from '../figures';
import {
  type FieldUse,
  GAP_PREFIX,
  hasRecords,
  isCustom,
  Known,
  usesOf,
  usesOfMappings,
  usesOfObject,
  usesOfRestriction,
} from '../import/known';
import { same } from '../import/three-way';

// An imported store is only what was exported. Where a change rests on something else, "no change" would be a guess.

/** Why the effect of a change can't be computed. Empty if it can. */
type Doubts = readonly string[];
type Check<K extends keyof Things> = (was: Things[K] | undefined, is: Things[K] | undefined, id: string) => Doubts;

const when = (condition: boolean, why: string): Doubts => (condition ? [why] : []);
const both = <T>(was: T | undefined, is: T | undefined): T[] => [was, is].filter((it) => it !== undefined);
const FORMS = { number: /^-?\d+(\.\d+)?$/, boolean: /^(true|false|0|1)$/i, date: /^\d{4}-\d\d-\d\d/ };
const RECORD_TYPE_ID = /^012\w{12}(\w{3})?$/;

/** With no gap to say so, a store in which nobody holds any set but a profile may still never have had the table. */
export const knowsHolders = (known: Known): boolean =>
  !['assignments', 'PermissionSetAssignment.csv', 'PermissionSet.csv'].some((gap) => known.hasGap(gap)) &&
  known.org.all('user').some(({ sets }) => sets.some((of) => known.org.idsOf({ table: 'Profile', of }).length === 0));

/** The users who have a set as their profile, by assignment, or through a group. */
export const holdersOf = (org: Org, id: string): Things['user'][] => {
  const groups = org.all('permission set').flatMap((set) => (set.includes.includes(id) ? [set.id] : []));
  return org
    .all('user')
    .filter(({ profile, sets }) => [id, ...groups].some((it) => it === profile || sets.includes(it)));
};

/** By object, the abilities that only one side has. */
export const abilitiesChanged = (was: Abilities = {}, is: Abilities = {}): Map<string, Ability[]> => {
  const [before, after] = [new Map(Object.entries(was)), new Map(Object.entries(is))];
  const changed = [...new Set([...before.keys(), ...after.keys()])].map((object) => {
    const [had = [], has = []] = [before.get(object), after.get(object)];
    return [object, [...had, ...has].filter((it) => had.includes(it) !== has.includes(it))] as const;
  });
  return new Map(changed.filter(([, abilities]) => abilities.length > 0));
};

class Inquiry {
  private readonly known = new Known(this.after);

  constructor(
    private readonly before: Org,
    private readonly after: Org,
  ) {}

  all(): Unknown[] {
    const { before, after } = this;
    return [
      ...this.of('object', (was, is, id) => [
        ...this.records([id]),
        ...when(was !== undefined && was.parent !== is?.parent, "its records' new parents were never exported"),
        ...when(
          isCustom(id) && was?.default === 'ControlledByParent' && is?.default !== was.default,
          'it is no longer a detail, and the owners that its records get are not known',
        ),
        ...this.fields(is ? usesOfObject(is) : []),
      ]),
      ...this.of('role', (was, is) => [
        ...this.gaps('lacks:User.UserRoleId', 'UserRole.csv', 'owners'),
        ...this.children(was?.childAccess, is?.childAccess ?? was?.childAccess),
      ]),
      ...this.of('group', (was, _, id) => (was ? this.members([`group:${id}`]) : [])),
      ...this.of('queue', (was, _, id) => (was ? this.members([`queue:${id}`]) : [])),
      ...this.of('territory', (was, is, id) => [
        ...this.records(['Account']),
        ...this.members([`territory:${id}`]),
        ...this.children(was?.childAccess, is?.childAccess),
        ...this.fields((is?.rules ?? []).flatMap(({ criteria }) => usesOf('territory', id, 'Account', criteria))),
        ...(same(was?.rules, is?.rules) ? [] : both(was, is))
          .flatMap(({ rules }) => rules.flatMap(({ criteria }) => criteria))
          .flatMap((criterion) => this.letterCase(criterion)),
      ]),
      ...this.of('rule', (was, is, id) =>
        both(was, is).flatMap(({ object, to, ownedBy, assignedTo, condition }) => [
          ...this.records([object]),
          ...this.children(was?.childAccess, is?.childAccess),
          ...this.members([to, ownedBy ?? assignedTo ?? []].flat()),
          ...this.fields(usesOf('rule', id, object, condition?.criteria ?? [])),
        ]),
      ),
      ...this.of('sharing set', (was, is, id) => {
        const mappings = both(was, is)
          .flatMap((set) => set.mappings)
          .filter((it) => ![was, is].every((set) => set?.mappings.some((other) => same(it, other))));
        return [
          ...this.records(mappings.map(({ object }) => object)),
          ...this.fields(usesOfMappings(id, mappings)),
          ...this.gaps('sharing-set-users', 'sharing-set-profiles'),
        ];
      }),
      ...this.of('restriction', (was, is, id) =>
        both(was, is).flatMap((restriction) => [
          ...this.records([restriction.object]),
          ...this.fields(usesOfRestriction(restriction)),
          ...this.gaps(`restriction:${id}`, `letter-case:${id}`),
        ]),
      ),
      ...this.of('permission set', (was, is, id) => this.permissions(was, is, id)),
      ...(before.settings.portalCaseAccess === after.settings.portalCaseAccess
        ? []
        : this.told('the sharing settings', [
            ...this.records(['Case']),
            ...this.fields([{ by: 'object', id: 'Case', on: 'Case', object: 'Case', field: 'ContactId', as: 'text' }]),
          ])),
    ];
  }

  /** The things of a kind that differ in more than their names. */
  private of<K extends keyof Things>(kind: K, check: Check<K>): Unknown[] {
    const { before, after } = this;
    const isPortalRole = (id: string): boolean => kind === 'role' && id.includes('/');
    const ids = new Set([...before.all(kind), ...after.all(kind)].flatMap(({ id }) => (isPortalRole(id) ? [] : id)));
    return [...ids].flatMap((id) => {
      const [was, is] = [before.find(kind, id), after.find(kind, id)];
      const joined = kind === 'group' || kind === 'queue' ? this.membersChanged(`${kind}:${id}`) : [];
      const isSame = same(was && { ...was, name: null }, is && { ...is, name: null });
      if (isSame && joined.length === 0) return [];
      return this.told(`${kind} ${id}`, [...(isSame ? [] : check(was, is, id)), ...this.members(joined)]);
    });
  }

  private told(subject: string, doubts: Doubts): Unknown[] {
    const { before, after } = this;
    const lacking = before.atMost('user') === 0 && after.atMost('user') === 0 ? 'users' : 'records';
    const isBare = lacking === 'users' || before.countRecords() + after.countRecords() === 0;
    return [...new Set(isBare ? [`the store has no ${lacking}`] : doubts)].map((why) => ({ subject, file: null, why }));
  }

  private membersChanged(list: Principal): Principal[] {
    const [had, has] = [new Set(this.before.membersOf(list)), new Set(this.after.membersOf(list))];
    return [...had, ...has].filter((member) => had.has(member) !== has.has(member));
  }

  private gaps(...keys: string[]): Doubts {
    return keys.flatMap((key) => this.known.gap(key)?.why ?? []);
  }

  /** An object that the change itself creates has no records to export. */
  private records(objects: readonly string[]): Doubts {
    const { before, after } = this;
    const empty = [...new Set(objects)].filter((id) => before.object(id) && !hasRecords(after, id));
    return when(empty.length > 0, `the store has no records of ${someOf(empty)}`);
  }

  private children(was: ChildAccess | undefined, is: ChildAccess | undefined): Doubts {
    return this.records(ACCOUNT_CHILDREN.filter((child) => was?.[child] !== is?.[child]));
  }

  private fields(uses: readonly FieldUse[]): Doubts {
    const { after, known } = this;
    return uses.flatMap(({ on, object, via, field, as }) => {
      if (field === 'OwnerId' || !hasRecords(after, on)) return [];
      const places = object === null ? ['User', ...known.objects.keys()] : [object];
      if (!places.some((place) => known.holds(place, field)))
        return `"${field}" has no value on any ${object ?? 'related record'} in the store: export that column`;
      if (field === 'RecordTypeId' && this.valueOf(object, field, (text) => RECORD_TYPE_ID.test(text)))
        return `the store has the record types of ${on} by Id, not by name: export RecordType`;
      // An import rewrites a spreadsheet's dates and numbers only in a field whose type it knows.
      const misfit = as !== 'text' && this.valueOf(object, field, (text) => !FORMS[as].test(text));
      if (misfit)
        return `"${field}" is compared as a ${as}, but the store has "${misfit}": import it with its metadata`;
      return this.gaps(`column:${on}:${via?.field ?? object ?? ''}.${field}`);
    });
  }

  /** The model minds letter case, as sharing rules do. Salesforce does not promise that of assignment rules. */
  private letterCase(criterion: Criterion): Doubts {
    const { field, value } = criterion;
    const small = <T>(it: T): T | string => (typeof it === 'string' ? it.toLowerCase() : it);
    if (!alternativesOf(value).some((it) => typeof it === 'string' && it.toLowerCase() !== it.toUpperCase())) return [];
    const exact = matcherOf({ criteria: [criterion] });
    const loose = matcherOf({ criteria: [{ ...criterion, value: alternativesOf(value).map(small) }] });
    const odd = this.valueOf('Account', field, (text) => exact(() => text) !== loose(() => small(text)));
    return when(odd !== undefined, `whether "${odd ?? ''}" matches its rule on "${field}" depends on letter case`);
  }

  /** The first value of a field that passes a test. */
  private valueOf(object: string | null, field: string, test: (text: string) => boolean): string | undefined {
    for (const { id } of object === null ? [] : this.after.records(object)) {
      const text = String(fieldOf(this.after.fieldsOf(id), field) ?? '');
      if (text !== '' && test(text)) return text;
    }
    return undefined;
  }

  /** Whether the store can say who is in some principals. */
  private members(principals: readonly Principal[]): Doubts {
    const { after, before } = this;
    const hasAny = (kind: 'group' | 'queue' | 'territory'): boolean =>
      before.all(kind).some(({ id }) => before.membersOf(`${kind}:${id}`).length > 0);
    return [...reachable(principals, (principal) => after.membersOf(principal))].flatMap((principal) => {
      const { thing, id } = partsOf(principal);
      if (thing === 'role') return this.gaps(`role:${id}`, 'lacks:User.UserRoleId', 'UserRole.csv');
      if (thing !== 'group' && thing !== 'queue' && thing !== 'territory') return [];
      const table = thing === 'territory' ? 'UserTerritory2Association' : 'GroupMember';
      const gaps = this.gaps(`${thing}:${id}`, `missing:${table}`, `${table}.csv`);
      const isUnheard = gaps.length === 0 && after.membersOf(principal).length === 0 && !hasAny(thing);
      return [...gaps, ...when(isUnheard, `no ${thing} in the store has a member: export ${table}`)];
    });
  }

  private hasSkippedRestriction(): boolean {
    return this.after.all('gap').some(({ id }) => id.startsWith(`${GAP_PREFIX}restrictionRules:`));
  }

  private permissions(was: PermissionSet | undefined, is: PermissionSet | undefined, id: string): Doubts {
    const { before, after, known } = this;
    const holders = [...holdersOf(before, id), ...holdersOf(after, id)];
    if (was === undefined && holders.length === 0) return this.gaps(`activation:${id}`);
    const isProfile = (of: string): boolean => after.idsOf({ table: 'Profile', of }).length > 0;
    const included = (org: Org, set: PermissionSet | undefined, other: PermissionSet | undefined): Abilities[] =>
      (set?.includes ?? [])
        .filter((member) => !other?.includes.includes(member))
        .map((member) => org.find('permission set', member)?.objects ?? {});
    const changed = [
      abilitiesChanged(was?.objects, is?.objects),
      abilitiesChanged(was?.mutes, is?.mutes),
      ...[...included(before, was, is), ...included(after, is, was)].map((objects) => abilitiesChanged(objects)),
    ].flatMap((abilities) => [...abilities]);
    const objects = holders.length === 0 ? [] : changed.map(([object]) => object);
    const isAboutLimit = changed.some(([, abilities]) => abilities.some((it) => !it.endsWith('All')));
    return [
      ...when(
        was !== undefined && !known.isProfile(id) && !knowsHolders(known),
        'the store does not know who holds it: export PermissionSet and PermissionSetAssignment',
      ),
      ...when(
        isProfile(id) &&
          after.all('user').some((it) => it.active && !it.system && it.profile === null && !it.sets.some(isProfile)),
        "the store does not know every user's profile: export User with ProfileId",
      ),
      ...when(
        isAboutLimit && holders.some(({ profile }) => profile === null),
        'some who hold it have no profile in the store, so their object permissions are not known',
      ),
      ...when(
        holders.length > 0 && !same(was?.custom ?? [], is?.custom ?? []) && this.hasSkippedRestriction(),
        'a restriction rule that the import could not read may test its custom permissions',
      ),
      ...this.gaps(`activation:${id}`, 'own-permissions', ...objects.map((object) => `abilities:${object}`)),
      ...after.all('permission set').flatMap((it) => (it.includes.includes(id) ? this.gaps(`sum:${it.id}`) : [])),
      ...this.records(objects),
    ];
  }
}

/** The changes between two states of an imported organisation whose effect the store has too little to compute. */
export const unknownBetween = (before: Org, after: Org): Unknown[] => new Inquiry(before, after).all();

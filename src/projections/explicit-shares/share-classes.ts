import * as t from 'io-ts';
import { nullable } from '../../domain/codecs/primitives';
import { fieldReader, matcherOf } from '../../domain/criteria/matching';
import type { Arena } from '../../domain/history/arena';
import { NamedChains } from '../../domain/history/chains';
import { Grouping } from '../../domain/history/grouping';
import type { Moment } from '../../domain/history/moment';
import { Catalog } from '../../domain/history/names';
import { isOutsider, type Rule } from '../../domain/model';
import type { Org } from '../../domain/org';
import type { Principal } from '../../domain/principal';
import { userBehind } from '../../domain/references';
import { type Both, spanOf } from '../group-membership/changes';
import { Maintained } from '../maintained';
import { memo } from '../memo';

/** What the sharing rules last saw of a record. It lags behind the record only while rules are deferred. */
const RuleBasis = t.type({
  owner: t.string,
  /** The criteria-based rules that matched, by id, sorted. */
  criteria: t.readonlyArray(t.string),
});
type RuleBasis = t.TypeOf<typeof RuleBasis>;

/** All that a record's `Owner` row, and its owner-based and criteria-based `Rule` rows, depend on in the record. */
const ShareClass = t.type({
  object: t.string,
  owner: t.string,
  /** Null when the rules have not seen the record: it came, or got its account, while they were deferred. */
  basis: nullable(RuleBasis),
});
export type ShareClass = Readonly<t.TypeOf<typeof ShareClass>>;

const matchingRules = (org: Org, record: number, owner: Principal, rules: readonly Rule[]): string[] => {
  if (rules.length === 0) return [];
  const fields = fieldReader(org.facts.records.fieldsOf(record, org.at), owner);
  const user = userBehind(org, owner);
  const outsider = user !== undefined && isOutsider(user);
  return rules
    .filter(
      ({ condition }) => condition && (condition.includeRecordsOwnedByAll || !outsider) && matcherOf(condition)(fields),
    )
    .map(({ id }) => id);
};

const criteriaOf = (rule: Rule | undefined): string =>
  JSON.stringify(rule?.condition ? [rule.object, rule.condition] : null);

/**
 * Sorts records into classes that have the same rows. A class names an owner, never the owner's role or groups, so
 * moving a user or a role changes nothing here.
 */
export class ShareClasses {
  readonly records: Grouping;
  private readonly classes: Catalog<ShareClass>;
  private readonly byOwner: NamedChains;
  private readonly byRule: NamedChains;

  constructor(arena: Arena) {
    this.records = new Grouping(arena);
    this.classes = new Catalog(arena, ShareClass);
    this.byOwner = new NamedChains(arena);
    this.byRule = new NamedChains(arena);
  }

  get(number: number): ShareClass {
    return this.classes.get(number);
  }

  /** Undefined if there is no such record. */
  of(record: number, at: Moment): ShareClass | undefined {
    const number = this.records.keyOf(record, at);
    return number ? this.classes.get(number) : undefined;
  }

  /** The classes that have this owner, now or in the eyes of the rules. */
  ownedBy(owner: Principal): number[] {
    return this.byOwner.items(owner);
  }

  matching(rule: string): number[] {
    return this.byRule.items(rule);
  }

  /** Catches up with one tick. */
  project(orgs: Both<Org>): void {
    const [before, after] = orgs;
    const rules = new Maintained(after, after.globals.rulesFrozenAt);
    if (rules.frozenAt === null)
      return this.maintain([new Maintained(before, before.globals.rulesFrozenAt).org, after]);
    const { records } = after.facts;
    for (const record of records.written(spanOf(orgs))) {
      const seen = rules.covers(records.bornAt(record, after.at));
      this.place(after, record, () => (seen ? (this.of(record, after.at)?.basis ?? null) : null));
    }
  }

  /** Shows the rules every record that changed since they last looked, and every record to each rule that did. */
  private maintain(orgs: Both<Org>): void {
    const [, org] = orgs;
    const { facts, at } = org;
    const span = spanOf(orgs);
    const criteriaRules = memo((object: string) => facts.rulesByObject(object, at).filter((rule) => rule.condition));
    for (const record of [...facts.records.written(span), ...facts.records.parents.written(span)]) {
      this.place(org, record, (object, owner) =>
        object === 'Contact' && !facts.records.parents.keyOf(record, at)
          ? null
          : { owner, criteria: matchingRules(org, record, owner, criteriaRules(object)).sort() },
      );
    }

    const edited = facts.rules.written(span).filter((id) => criteriaOf(orgs[0].rule(id)) !== criteriaOf(org.rule(id)));
    const objects = new Set(orgs.flatMap((side) => edited.flatMap((id) => side.rule(id)?.object ?? [])));
    for (const object of objects) this.rematch(org, object, new Set(edited), criteriaRules(object));
  }

  private rematch(org: Org, object: string, edited: ReadonlySet<string>, rules: readonly Rule[]): void {
    const fresh = rules.filter(({ id }) => edited.has(id));
    for (const record of org.facts.records.all(org.at, object)) {
      const basis = this.of(record, org.at)?.basis;
      if (!basis) continue;
      const kept = basis.criteria.filter((id) => !edited.has(id));
      const criteria = [...kept, ...matchingRules(org, record, basis.owner, fresh)].sort();
      this.place(org, record, () => ({ owner: basis.owner, criteria }));
    }
  }

  private place(org: Org, record: number, basisOf: (object: string, owner: Principal) => RuleBasis | null): void {
    const { records } = org.facts;
    if (!records.exists(record, org.at)) return this.records.set(record, 0);
    const object = records.objectOf(record);
    const owner = records.ownerOf(record, org.at);
    this.records.set(record, this.intern({ object, owner, basis: basisOf(object, owner) }));
  }

  private intern(shareClass: ShareClass): number {
    const { object, owner, basis } = shareClass;
    const key = JSON.stringify([object, owner, basis?.owner, basis?.criteria]);
    const known = this.classes.find(key);
    if (known) return known;
    const number = this.classes.intern(key, shareClass);
    for (const principal of new Set([owner, basis?.owner ?? owner])) this.byOwner.add(principal, number);
    for (const rule of basis?.criteria ?? []) this.byRule.add(rule, number);
    return number;
  }
}

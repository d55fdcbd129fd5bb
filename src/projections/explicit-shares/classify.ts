import { fieldReader, isTrue, matcherOf } from '../../domain/criteria/matching';
import { IS_PRIVATE } from '../../domain/fields-read';
import { memo } from '../../domain/memo';
import { isOutsider, type Rule } from '../../domain/model';
import { userPrincipal } from '../../domain/principal';
import { userBehind } from '../../domain/references';
import { type Both, Maintained, spanOf, type State } from '../state/state';
import { inSlices, type Sliced } from '../storage/slices';
import type { ShareClasses } from './share-classes';

/** Tells which of these rules a record matches by criteria. Records that match the same ones get the same list. */
const matcherOfRules = (org: State, rules: readonly Rule[]): ((record: number) => readonly string[]) => {
  const { records } = org.facts;
  const tests = rules.flatMap(({ id, condition }) =>
    condition ? [{ id, condition, matches: matcherOf(condition) }] : [],
  );
  const lists = memo((indexes: string) =>
    Array.from(indexes.matchAll(/\d+/g), ([index]) => tests[Number(index)]?.id ?? ''),
  );
  return (record) => {
    if (tests.length === 0) return lists('');
    const owner = records.ownerOf(record, org.at);
    const fields = fieldReader(records.fieldsOf(record, org.at), owner);
    let indexes = '';
    tests.forEach(({ condition, matches }, index) => {
      if (!matches(fields)) return;
      const user = condition.includeRecordsOwnedByAll ? undefined : userBehind(org, owner);
      if (!user || !(isOutsider(user) || user.system)) indexes += `${index},`;
    });
    return lists(indexes);
  };
};

const criteriaOf = (rule: Rule | undefined): string =>
  JSON.stringify(rule?.condition ? [rule.object, rule.condition] : null);

/** Tells whether a record is a private opportunity. */
const privacyIn = ({ facts: { records }, at, settings }: State): ((record: number) => boolean) =>
  settings.privateOpportunities
    ? (record) => records.objectOf(record) === 'Opportunity' && isTrue(records.fieldsOf(record, at), IS_PRIVATE)
    : () => false;

/** Every opportunity, if they have just begun or ceased to be able to be private. */
const opportunitiesSince = (states: readonly State[], now: State): Iterable<number> =>
  states.some(({ settings }) => settings.privateOpportunities !== now.settings.privateOpportunities)
    ? now.facts.records.all(now.at, 'Opportunity')
    : [];

/** Matches every record that changed since the rules last looked, and some others. */
function* reclassifyWritten(classes: ShareClasses, orgs: Both<State>, others: Iterable<number>): Sliced {
  const [, org] = orgs;
  const { facts, at } = org;
  const { records } = facts;
  const matcherOn = memo((object: string) => matcherOfRules(org, facts.rulesBy.object(object, at)));
  const matchSet = memo((rules: readonly string[]) => classes.matchSet(rules));
  const isPrivate = privacyIn(org);
  const classifyOne = (record: number): void => {
    const object = records.objectOf(record);
    const hasNoRows = !records.exists(record, at) || (object === 'Contact' && !records.parents.keyOf(record, at));
    const isItPrivate = isPrivate(record);
    classes.place(record, isItPrivate, hasNoRows || isItPrivate ? 0 : matchSet(matcherOn(object)(record)), at);
  };
  yield* inSlices(records.written(spanOf(orgs)), classifyOne);
  yield* inSlices(records.parents.written(spanOf(orgs)), (record) => {
    if (!records.wroteAt(record, at.tick)) classifyOne(record);
  });
  yield* inSlices(others, classifyOne);
  // Some rules leave out the records of system users.
  for (const id of facts.users.written(spanOf(orgs))) {
    const was = orgs[0].user(id);
    if (was && was.system !== org.user(id)?.system)
      yield* inSlices(
        classes.ownedBy(userPrincipal(id)).flatMap((it) => classes.records.members(it, at)),
        classifyOne,
      );
  }
}

/** Matches every record of an object against each of its rules whose criteria changed. */
function* reclassifyForEditedRules(classes: ShareClasses, orgs: Both<State>): Sliced {
  const [before, org] = orgs;
  const { facts, at } = org;
  const edited = facts.rules
    .written(spanOf(orgs))
    .filter((id) => criteriaOf(before.rule(id)) !== criteriaOf(org.rule(id)));
  for (const object of new Set(orgs.flatMap((side) => edited.flatMap((id) => side.rule(id)?.object ?? [])))) {
    const matching = matcherOfRules(
      org,
      facts.rulesBy.object(object, at).filter(({ id }) => edited.includes(id)),
    );
    const merged = memo((kept: readonly string[]) =>
      memo((fresh: readonly string[]) => classes.matchSet([...kept.filter((id) => !edited.includes(id)), ...fresh])),
    );
    yield* inSlices(facts.records.all(at, object), (record) => {
      const lastSeen = facts.records.wroteAt(record, at.tick) ? null : classes.of(record, at)?.lastSeen;
      if (lastSeen) classes.place(record, false, merged(lastSeen.criteria)(matching(record)), at);
    });
  }
}

/** Brings the classes up to date with one tick. On resuming, that includes all that happened in the window. */
export function* classify(classes: ShareClasses, [before, after]: Both<State>): Sliced {
  const rules = new Maintained(after, 'rules');
  if (rules.frozenAt === null) {
    const sinceLastSeen: Both<State> = [new Maintained(before, 'rules').state, after];
    yield* reclassifyWritten(classes, sinceLastSeen, opportunitiesSince([sinceLastSeen[0], before], after));
    yield* reclassifyForEditedRules(classes, sinceLastSeen);
    return;
  }
  const { records } = after.facts;
  const span = spanOf([before, after]);
  const isPrivate = privacyIn(after);
  const touched = [...records.written(span), ...records.parents.written(span), ...opportunitiesSince([before], after)];
  yield* inSlices(touched, (record) => {
    if (rules.covers(records.bornAt(record, after.at))) classes.placeUnseen(record, isPrivate(record), after.at);
    else classes.place(record, isPrivate(record), 0, after.at);
  });
}

import { alternativesOf, type Op } from '../../domain/criteria/criterion';
import { fieldReader, unmetCriteria } from '../../domain/criteria/matching';
import { reachable } from '../../domain/graph';
import { RANK } from '../../domain/level';
import { isOutsider, type Rule } from '../../domain/model';
import { hasRows } from '../../domain/objects/defaults';
import type { Org } from '../../domain/org';
import { partsOf, type Principal, userPrincipal } from '../../domain/principal';
import { userBehind } from '../../domain/references';
import type { Candidates, Change } from '../access/candidates';
import { type Denial, type Lead, nearMiss, type Remedy, remedy, RESUME } from '../access/denial';
import { BY_CLASS, grants, NOTHING } from '../access/expression';
import type { Grant } from '../access/grants';
import type { RecordKind, Structure } from '../access/revision';
import type { Source } from '../access/source';
import { rowsIn } from '../access/sql-tables';
import { valueInWords } from '../access/wording';
import { countsForBosses } from '../group-membership/bosses';
import { hierarchyChanges } from '../group-membership/changes';
import { containers, directMembers, principalLabel } from '../group-membership/principal-kinds';
import { type Both, differ, mapBoth, spanOf, type State } from '../state/state';
import { lazy, memo, weakMemo } from '../storage/cached';

// Sharing rules. They read the facts as they were when rules were last maintained, which is now unless they are deferred.

/** Gives the owner-based rules, of every object, that match an owner's records. */
export const ownerRules = (org: Org): ((owner: Principal) => Rule[]) => {
  const ownedBy = (source: Principal): Rule[] => org.rulesBy('ownedBy', source);
  // Most users are in just what the others of their role are in.
  const known = new Map<string, () => Rule[]>();
  return memo((owner) => {
    if (!userBehind(org, owner)) return ownedBy(owner);
    const around = containers(org, owner);
    const key = JSON.stringify(around);
    // `ownedBy: queue:Q` means the queue's own records, not those of its members.
    const sources = (): Principal[] =>
      [...reachable(around, (it) => containers(org, it))].filter((it) => partsOf(it).kind !== 'queue');
    const shared = known.get(key) ?? lazy(() => sources().flatMap(ownedBy));
    known.set(key, shared);
    return [...ownedBy(owner), ...shared()];
  });
};

const ownerRulesIn = weakMemo(({ rules }: Structure) => ownerRules(rules.state));

/** The row that a rule gives the records of a kind that it matches. A frozen row goes with its principal. */
export const ruleRows = weakMemo((kind: RecordKind) =>
  memo((rule: Rule | undefined): Grant[] => {
    const { structure, object } = kind;
    if (rule?.object !== object.id || !structure.rules.survives(rule.to)) return [];
    const { id: source, to, level, childAccess } = rule;
    return [structure.row('Rule', to, level, { source, childAccess, bosses: countsForBosses(kind) })];
  }),
);

/** The records that a rule matches. */
const findMatches = (found: Candidates, { id, object, ownedBy, assignedTo }: Rule): void => {
  const { seenByRules, indexes } = found.revision;
  if (assignedTo !== null) found.rowsAssignedTo(seenByRules, seenByRules.territoriesIn(assignedTo));
  else if (ownedBy === null) for (const shareClass of indexes.classes.matching(id)) found.rowsOfClass(shareClass);
  else if (partsOf(ownedBy).kind === 'queue') found.rowsOwnedBy(ownedBy, object);
  else for (const user of directMembers(seenByRules, [ownedBy])) found.rowsOwnedBy(userPrincipal(user.id), object);
};

/** The rules that were edited, or that came to count or ceased to. On resuming, that covers the whole window. */
const changedRules = ({ facts, states, structures }: Change, seen: Both<State>): string[] => {
  const span = spanOf(seen);
  const frozen = states.some(({ deferred }) => deferred.rules) ? seen[0].all('rule') : [];
  const others = [
    ...facts.objects.written(span).flatMap((object) => seen[1].rulesBy('object', object)),
    ...frozen.filter(({ to }) => differ(structures, ({ rules }) => rules.survives(to))),
  ];
  return [...facts.rules.written(span), ...others.map(({ id }) => id)];
};

const OPS: Record<Op, string> = {
  equals: 'is',
  notEqual: 'is not',
  lessThan: '<',
  greaterThan: '>',
  lessOrEqual: '≤',
  greaterOrEqual: '≥',
  contains: 'contains',
  notContain: 'does not contain',
  startsWith: 'starts with',
  includes: 'includes',
  excludes: 'excludes',
};

/** Which records a rule shares: "Industry is Banking", "Owned by the role West Rep". */
const ruleInWords = (org: Org, { ownedBy, assignedTo, condition }: Rule): string => {
  if (ownedBy !== null) return `Owned by ${principalLabel(org, ownedBy)}`;
  if (assignedTo !== null) return `Assigned to ${principalLabel(org, assignedTo)}`;
  const tests = (condition?.criteria ?? []).map(({ field, op, value }) => {
    const values = alternativesOf(value).map(valueInWords);
    return `${field} ${OPS[op]} ${values.length > 1 ? `(${values.join(', ')})` : values.join('')}`;
  });
  return condition?.logic?.replace(/\d+/g, (number) => tests[Number(number) - 1] ?? number) ?? tests.join(' AND ');
};

/** Why a rule has no row on a record. If it matches the facts as they are, it can only be waiting to be run. */
const mismatch = (it: Denial, rule: Rule): [clause: string, remedies?: Remedy[] | undefined] => {
  const { org, id, record, owner } = it;
  const { ownedBy, assignedTo, condition } = rule;
  if (ownedBy !== null && !ownerRules(org)(owner).some((each) => each.id === rule.id))
    return [`it shares the records of ${it.label(ownedBy)}, and ${it.label(owner)} owns ${record}`];
  if (assignedTo !== null) {
    const covered = new Set(org.territoriesIn(assignedTo));
    if (!org.assignmentsOf(id).some(({ territory }) => covered.has(territory)))
      return [`${record} isn't assigned to ${it.label(assignedTo)}`];
  }
  const field = fieldReader(org.fieldsOf(id), owner);
  const unmet = condition ? unmetCriteria(condition, field) : [];
  if (unmet.length > 0) {
    const facts = new Set(unmet.map((each) => `${each.field} is ${valueInWords(field(each.field))}`));
    const wanted = unmet.map((each) => [each.field, alternativesOf(each.value)[0] ?? null] as const);
    const story = `set ${wanted.map(([name, value]) => `${name} to ${valueInWords(value)}`).join(' and ')} on ${record}`;
    const canBeSet = unmet.every((each) => each.op === 'equals' && each.field !== 'OwnerId');
    return [
      `${[...facts].join(' and ')} (it shares where ${ruleInWords(org, rule)})`,
      canBeSet
        ? remedy('some records', story, { type: 'UpdateRecord', id, fields: Object.fromEntries(wanted) })
        : undefined,
    ];
  }
  const user = condition?.includeRecordsOwnedByAll === false ? userBehind(org, owner) : undefined;
  return user && (isOutsider(user) || user.system)
    ? [`it leaves out the records of high-volume, guest and system users, and ${it.label(owner)} owns ${record}`]
    : ['sharing rules are deferred', RESUME];
};

/** The rules that would give the user enough, and do not match the record. */
const unmatchedRules = (it: Denial): Lead[] => {
  const { structure, object, isShared } = it.kind;
  const matching = new Set(it.rows('Rule').map(({ source }) => source));
  return (isShared ? it.org.rulesBy('object', object.id) : []).flatMap((rule) => {
    const { id, to, level } = rule;
    const row = structure.row('Rule', to, level, { bosses: countsForBosses(it.kind) });
    if (matching.has(id) || row.rank < RANK[it.want] || !it.holds(row)) return [];
    const [clause, remedies] = mismatch(it, rule);
    return nearMiss('Rule', id, `the rule ${id} would share ${it.record} with ${it.name}, but ${clause}`, remedies);
  });
};

const raising = ({ org, want: level }: Denial, id: string): Remedy[] | undefined => {
  const rule = org.rule(id);
  if (!rule) return undefined;
  const { object, to, childAccess, ownedBy, assignedTo, condition } = rule;
  const records = condition ?? (ownedBy === null ? { assignedTo } : { ownedBy });
  const command = { type: 'SaveRule', id, object, to, level, childAccess, ...records } as const;
  return remedy('some records', `raise the rule ${id} to ${level}`, command);
};

/** Its grants are those of owner-based and criteria-based rules. territories.ts has the rows of the third sort. */
export const sharingRules: Source = {
  grants: (kind) => {
    const { structure, object } = kind;
    const seen = structure.rules.state;
    if (!kind.isShared || !hasRows(seen, object.id)) return NOTHING;
    const rowsOf = ruleRows(kind);
    // There are far fewer owners, and sets of criteria, than classes.
    const ofOwner = memo((owner: Principal) => ownerRulesIn(structure)(owner).flatMap((rule) => rowsOf(rule)));
    const ofCriteria = memo((rules: readonly string[]) => rules.flatMap((id) => rowsOf(seen.rule(id))));
    return grants('All', BY_CLASS, (shareClass) => {
      const { lastSeen } = structure.indexes.classes.get(shareClass);
      return lastSeen ? [...ofOwner(lastSeen.owner), ...ofCriteria(lastSeen.criteria)] : [];
    });
  },

  naming: (found, principals) => {
    for (const to of principals)
      for (const rule of found.revision.seenByRules.rulesBy('to', to)) findMatches(found, rule);
  },
  mayName: ({ seenByRules }, principal) => seenByRules.rulesBy('to', principal).length > 0,

  touched: (change) => {
    if (!change.restructured) return;
    const seen = mapBoth(change.revisions, ({ seenByRules }) => seenByRules);
    const rules = changedRules(change, seen);
    for (const found of change.found) {
      for (const rule of rules.flatMap((id) => found.revision.seenByRules.rule(id) ?? [])) findMatches(found, rule);
    }
    for (const owner of hierarchyChanges(seen).users.map(userPrincipal)) {
      if (change.indexes.classes.ownedBy(owner).length === 0) continue;
      const [was, is] = mapBoth(change.structures, (structure) => new Set(ownerRulesIn(structure)(owner)));
      const switched = [...was, ...is].filter((rule) => was.has(rule) !== is.has(rule));
      for (const found of change.found) for (const { object } of switched) found.rowsOwnedBy(owner, object);
    }
  },

  wording: {
    Rule: {
      story: ({ opening, record, org, grant: { source, principal } }) =>
        `${opening}the rule ${source ?? ''} shares ${record} with ${principalLabel(org, principal ?? '')}`,
      draw: ({ revision: { seenByRules }, grant: { source } }) => {
        const id = source ?? '';
        const rule = seenByRules.rule(id);
        const detail = rule ? ruleInWords(seenByRules, rule) : null;
        return {
          hops: [{ link: 'gets', kind: 'rule', caption: 'Sharing rule', id, name: id, detail }],
          link: 'shares',
        };
      },
    },
  },

  nearMisses: (it) => [
    ...unmatchedRules(it),
    ...it.nearRows(
      'Rule',
      ({ source, principal }) => `the rule ${source ?? ''} shares ${it.record} with ${it.label(principal)}`,
      ({ source }) => raising(it, source ?? ''),
    ),
  ],

  sql: rowsIn('explicit'),
};

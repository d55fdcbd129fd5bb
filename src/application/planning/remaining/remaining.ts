import * as E from 'fp-ts/Either';
import { decode } from '../../../domain/codecs/decode';
import { quote } from '../../../domain/codecs/shape';
import { Command } from '../../../domain/commands';
import { notFound } from '../../../domain/decision';
import type { Rule, Seat } from '../../../domain/model';
import type { Org } from '../../../domain/org';
import type { Principal } from '../../../domain/principal';
import { ruleOf } from '../../../domain/rules/decisions';
import type { RemainingRow } from '../../answers';
import { isCommit } from '../../commits/apply';
import { CommitEnvelope, type CommitError } from '../../commits/commit';
import { type Place, placeOf } from '../../commits/place';
import { blamedOn, type ChangeSource, type Hindsight } from '../../commits/sources';
import { QueryError } from '../../errors';
import { counted, figure, listed } from '../../figures';
import type { Engine } from '../../log/engine';
import { positionAt } from '../../queries/points';
import type { RemainingQuery } from '../../questions';
import { MOST_STEPS } from '../window/steps';
import { EXISTS, type Goal, lookUp, property, type Thing, thingLabel, whom } from './goal';
import { goalsOf } from './goals-of';
import { teamOf, Transfers } from './transfers';

export interface Remaining {
  /** The position that was looked at. */
  readonly position: number;
  /** How many changes the files hold. */
  readonly changes: number;
  /** In the order of the files. */
  readonly rows: readonly RemainingRow[];
  /** What could not be told. */
  readonly warnings: readonly string[];
}

type Origin = Pick<RemainingRow, 'file' | 'sheet' | 'line'> & { readonly source: number };
type Wish = Origin & { readonly command: Command };

interface Reading {
  readonly wishes: Wish[];
  /** The rows that no longer say what they want, as with a name that two things now have. */
  readonly unread: (Origin & RemainingRow)[];
  /** The names in spreadsheets that match nothing. */
  readonly unknown: Set<string>;
}

const commandsIn = (value: unknown): E.Either<string, readonly Command[]> =>
  E.flatMap(isCommit(value) ? decode(CommitEnvelope, value) : E.right({ commands: [value] }), ({ commands }) =>
    E.traverseArray((command: unknown) => decode(Command, command))(commands),
  );

const read = async (
  sources: readonly ChangeSource[],
  org: Org,
  earlier?: Org,
): Promise<E.Either<CommitError, Reading>> => {
  const reading: Reading = { wishes: [], unread: [], unknown: new Set() };
  const rules = new Map<string, Rule>();
  for (const [index, source] of sources.entries()) {
    const originOf = ({ sheet, line }: Place): Origin => ({
      source: index,
      file: source.name ?? null,
      sheet: sheet ?? null,
      line,
    });
    const hindsight: Hindsight = {
      earlier,
      rules,
      onUnknown: (name) => reading.unknown.add(name),
      onBadRow: (place, wanted, why) =>
        reading.unread.push({ ...originOf(place), subject: null, wanted, now: `cannot tell: ${why}`, command: null }),
    };
    for await (const change of source.read(org, hindsight)) {
      const tooMany = reading.wishes.length >= MOST_STEPS;
      const commands = tooMany
        ? E.left(`there are over ${figure(MOST_STEPS)} commands; split them`)
        : commandsIn(change.value);
      if (E.isLeft(commands))
        return E.left(blamedOn(source, { code: 'invalid', message: `${placeOf(change)}: ${commands.left}` }));
      for (const command of commands.right) {
        reading.wishes.push({ ...originOf(change), command });
        if (command.type === 'SaveRule') rules.set(command.id, ruleOf(command));
      }
    }
  }
  return E.right(reading);
};

const keyOf = (thing: Thing | undefined): string => (thing ? `${thing.kind}:${thing.id}` : '');
const keyOfGoal = ({ of, aspect }: Goal): string => `${keyOf(of)}\n${aspect}`;
const isSame = (a: unknown, b: unknown): boolean => a === b || JSON.stringify(a ?? null) === JSON.stringify(b ?? null);

interface Standing {
  readonly wish: Wish;
  readonly goal: Goal;
  /** It is about a child that the wish's transfer takes along. */
  readonly isChild: boolean;
}

/** A child that has gone elsewhere since, or to another parent, is ordinary business. */
const childGoal = (id: string, parent: string, owner: Principal, left: readonly Principal[]): Goal => ({
  ...property({ kind: 'record', id }, 'owner', owner),
  isAbsence: true,
  isMet: (found, org) => found === owner || !left.some((each) => each === found) || org.record(id)?.parent !== parent,
});

/** A load keeps or drops a team by rows of its own, which can fail when the transfer doesn't. */
const teamGoal = (id: string, { cause, to, reason }: Seat, owner: Principal, stays: boolean): Goal => {
  const [of, seat] = [{ kind: 'record', id } as const, { cause, to, reason }];
  return {
    ...{ of, aspect: JSON.stringify(seat), wanted: stays, isAbsence: true, endsOnTransfer: stays ? 'Team' : undefined },
    read: (org) => org.shareOf(id, seat) !== undefined,
    say: (value, org) => `${whom(org, to)} ${value === true ? 'on' : 'off'} the team of ${thingLabel(org, of)}`,
    // With another owner, either the transfer is listed or the record has moved on.
    isMet: (found, org) => found === stays || org.record(id)?.owner !== owner,
  };
};

/** The goals that no later change replaces or does away with. */
const standingGoals = (org: Org, wishes: readonly Wish[], transfers: Transfers): Standing[] => {
  const goals = new Map<string, Standing & { readonly at: number }>();
  /** When each thing is last deleted, or the shares of a record are last dropped. */
  const ended = new Map<string, number>();
  const needsHistory = wishes.some(
    ({ command }) =>
      command.type === 'ShareRecord' ||
      command.type === 'SetTeamMember' ||
      (command.type === 'TransferRecord' &&
        (Boolean(command.withChildren) || command.keepTeam === true || teamOf(org, command.id).length > 0)),
  );
  for (const [at, wish] of wishes.entries()) {
    const { command } = wish;
    const set = (goal: Goal, isChild = false): void => {
      const key = keyOfGoal(goal);
      // An edit of a rule repeats the parts that it leaves alone, and those are still the earlier row's.
      const earlier = command.type === 'SaveRule' ? goals.get(key) : undefined;
      goals.set(key, {
        at,
        goal,
        isChild,
        wish: earlier && isSame(earlier.goal.wanted, goal.wanted) ? earlier.wish : wish,
      });
      if (goal.aspect === EXISTS && goal.isAbsence) ended.set(keyOf(goal.of), at);
    };
    for (const goal of goalsOf(command)) set(goal);
    transfers.note(command);
    if (command.type === 'DeleteRecord' && command.cascade)
      for (const id of transfers.familyOf(command.id)) ended.set(keyOf({ kind: 'record', id }), at);
    if (command.type !== 'TransferRecord' || !needsHistory) continue;
    for (const { id, left, team } of transfers.follow(command)) {
      if (id !== command.id) set(childGoal(id, command.id, command.owner, left), true);
      for (const goal of team.map((seat) => teamGoal(id, seat, command.owner, command.keepTeam === true))) {
        const earlier = goals.get(keyOfGoal(goal));
        const isDecided = ended.has(`Team:${id}`) || (earlier && earlier.wish.command.type !== 'TransferRecord');
        if (!command.keepTeam || !isDecided) set(goal);
      }
      for (const cause of command.keepTeam ? ['Manual'] : ['Manual', 'Team']) ended.set(`${cause}:${id}`, at);
    }
  }
  const endOf = (thing: Thing | undefined): number => ended.get(keyOf(thing)) ?? 0;
  return [...goals.values()].filter(({ at, goal: { of, names = [], endsOnTransfer } }) => {
    const dropped = endsOnTransfer && ended.get(`${endsOnTransfer}:${of?.id ?? ''}`);
    return at >= Math.max(dropped ?? 0, endOf(of), ...names.map(endOf));
  });
};

/** What is there in place of a goal, or undefined if it is met. */
const shortfall = (org: Org, goal: Goal, unknown: ReadonlySet<string>): string | undefined => {
  const missing = [goal.of ?? [], goal.names ?? []].flat().find((thing) => !lookUp(org, thing));
  if (missing) {
    const isName = unknown.has(missing.id);
    if (goal.isAbsence && !isName) return undefined;
    const why = isName
      ? `no ${missing.kind} is called ${quote(missing.id)}`
      : notFound(missing.kind, missing.id).message;
    return missing === goal.of || goal.isAbsence ? why : `${goal.say(goal.read(org), org)}, and ${why}`;
  }
  const found = goal.read(org);
  return (goal.isMet?.(found, org) ?? isSame(found, goal.wanted)) ? undefined : goal.say(found, org);
};

const CHILDREN_SHOWN = 5;

const rowOf = (
  org: Org,
  wish: Wish,
  unmet: readonly (Standing & { readonly now: string })[],
): Origin & RemainingRow => {
  const { command, ...origin } = wish;
  const [first] = goalsOf(command);
  const label = (thing: Thing | undefined): string => (thing ? thingLabel(org, thing) : '');
  const all = unmet.filter(({ isChild }) => !isChild);
  // Of something that is not there, its parts that were left at nothing are no news.
  const own = all.filter(
    ({ goal }) =>
      all[0]?.goal.aspect !== EXISTS || !/^(None|true|null)$/.test(String(goal.wanted)) || goal.aspect === EXISTS,
  );
  const children = unmet.filter(({ isChild }) => isChild);
  const [wanted, now] = [own.map(({ goal }) => goal.say(goal.wanted, org)), [...new Set(own.map((each) => each.now))]];
  if (first && children.length > 0) {
    const some = children.slice(0, CHILDREN_SHOWN).map(({ goal, now }) => `${label(goal.of)} (${now})`);
    wanted.push(`children with ${first.say(first.wanted, org)}`);
    now.push(
      `${counted(children.length, 'child', 'children')} left behind: ${some.join(', ')}${children.length > some.length ? ', …' : ''}`,
    );
  }
  return {
    ...origin,
    subject: first?.of ? label(first.of) : null,
    wanted: wanted.join('; '),
    now: now.join('; '),
    command,
  };
};

/** The rows of some files that have not taken effect, judged by what each was to leave behind. Writes nothing. */
export const remaining = async (
  engine: Engine,
  sources: readonly ChangeSource[],
  query: RemainingQuery = {},
): Promise<E.Either<CommitError, Remaining>> => {
  const { kernel } = engine;
  const position = positionAt(engine, query.at);
  const since = query.since === undefined ? undefined : positionAt(engine, query.since);
  if (since !== undefined && since > position)
    throw new QueryError('invalid', `since is position ${since}, which is after position ${position}`);
  const { org } = kernel.view(position);
  const reading = await read(sources, org, since === undefined ? undefined : kernel.view(since).org);
  if (E.isLeft(reading)) return reading;
  const { wishes, unread, unknown } = reading.right;

  const owners = new Map<string, Principal[]>();
  for (const { command } of wishes)
    if (command.type === 'TransferRecord' && !owners.get(command.id)?.push(command.owner))
      owners.set(command.id, [command.owner]);
  const transfers = new Transfers(kernel, position, since, (id) => owners.get(id) ?? []);
  const unmet = new Map<Wish, (Standing & { now: string })[]>();
  for (const standing of standingGoals(org, wishes, transfers)) {
    const now = shortfall(org, standing.goal, unknown);
    if (now !== undefined && !unmet.get(standing.wish)?.push({ ...standing, now }))
      unmet.set(standing.wish, [{ ...standing, now }]);
  }

  const rows = [
    ...unread,
    ...wishes.flatMap((wish) => (unmet.has(wish) ? rowOf(org, wish, unmet.get(wish) ?? []) : [])),
  ]
    .sort((a, b) => a.source - b.source || (a.sheet ?? '').localeCompare(b.sheet ?? '', 'en') || a.line - b.line)
    .map(({ source, ...row }) => row);
  const untold = [...transfers.untold].map((id) => quote(thingLabel(org, { kind: 'record', id })));
  const warnings = [
    untold.length > 0 &&
      `this log does not show who owned ${listed(untold)} before, so whether their children moved cannot be told. Some have other owners`,
    unknown.size > 0 &&
      since === undefined &&
      'some names match nothing now. If they were changed, say since when: they are then looked up as they were',
  ].filter((warning) => warning !== false);
  return E.right({ position, changes: wishes.length + unread.length, rows, warnings });
};

import type { Command } from '../../domain/commands';
import type { Org } from '../../domain/org';
import { userWithRole } from '../../domain/names';
import { Comparison, type Filter } from '../../projections';
import type { UserTally } from '../answers';
import { commit } from '../commits/apply';
import { counted } from '../figures';
import type { Engine } from '../log/engine';
import type { Point } from '../questions';
import { inSandbox } from './sandbox';
import { changesTo, nameOf, type Subject, subjectOf } from './subjects';
import { CLOSING, isMarker } from './window/markers';
import { MOST_STEPS } from './window/steps';

/** One changed thing, and what it does to access on top of the things before it. */
export interface Impact {
  readonly subject: string;
  /** What is done to it, in words. */
  readonly changes: readonly string[];
  /** Users by name and role, those with the most records first. */
  readonly gained: readonly UserTally[];
  readonly lost: readonly UserTally[];
}

/** Each costs a comparison. */
const MOST_IMPACTS = 200;

/** With too many things, those of the more numerous kinds are taken together, and in the end all that are neighbours. */
const POOLED: readonly ((kind: Subject['kind']) => boolean)[] = [
  () => false,
  (kind) => kind === 'record',
  (kind) => kind === 'record' || kind === 'user',
  () => true,
];

const isBookkeeping = ({ type }: Command): boolean => /^Note|^ClearGap$/.test(type);

/** Neighbouring commands about one thing, or one kind of thing. */
function runsOf(commands: readonly Command[]): Command[][] {
  let starts: number[] = [];
  for (const isPooled of POOLED) {
    const keys = commands.map(subjectOf).map((it) => (isPooled(it.kind) ? it.kind : nameOf(it)));
    starts = keys.flatMap((key, at) => (key === keys[at - 1] ? [] : at));
    if (starts.length <= MOST_IMPACTS) break;
  }
  return starts.slice(0, MOST_IMPACTS).map((start, at, kept) => commands.slice(start, kept[at + 1]));
}

function inWords(run: readonly Command[], before: Org, after: Org): Pick<Impact, 'subject' | 'changes'> {
  const subjects = new Map(run.map(subjectOf).map((it) => [nameOf(it), it]));
  const [first] = subjects.values();
  if (first !== undefined && subjects.size === 1) return changesTo(first, before, after, run);
  const types = new Map<string, number>();
  for (const { type } of run) types.set(type, (types.get(type) ?? 0) + 1);
  const isOneKind = [...subjects.values()].every(({ kind }) => kind === first?.kind);
  const kind = isOneKind ? (first?.kind ?? '') : 'thing';
  return {
    subject: counted(subjects.size, kind, `${kind.replace(/y$/, 'ie')}s`),
    changes: [...types].map(([type, count]) => `${type} (${counted(count, 'time')})`),
  };
}

export const hasEffect = ({ gained, lost }: Impact): boolean => gained.length + lost.length > 0;

/**
 * Runs commands from a point, a thing at a time and outside any maintenance window, and compares the two sides of each.
 * Undefined if one is refused there. Writes nothing.
 */
export const impactsOf = (
  engine: Engine,
  at: Point,
  commands: readonly Command[],
  filter: Filter,
): Promise<Impact[] | undefined> =>
  inSandbox(engine, at, async (sandbox) => {
    const { kernel } = sandbox;
    if (kernel.view(sandbox.position).org.deferred.rules) await commit(sandbox, { commands: CLOSING });
    const impacts: Impact[] = [];
    for (const run of runsOf(commands.filter((command) => !isMarker(command) && !isBookkeeping(command)))) {
      const start = sandbox.position;
      if ((await commit(sandbox, { commands: run })).error) return undefined;
      if (sandbox.position === start) continue;
      const views = [kernel.view(start), kernel.view(sandbox.position)] as const;
      const [{ org: before }, { org: after }] = views;
      const totals = new Comparison(views, filter).totals();
      const named = (tallies: readonly UserTally[]): UserTally[] =>
        tallies
          .map(({ user, records }) => ({ user: userWithRole(after, user), records }))
          .sort((a, b) => b.records - a.records);
      const impact = { ...inWords(run, before, after), gained: named(totals.gained), lost: named(totals.lost) };
      // A thing is often saved in two steps, of which one changes no access.
      const twin = impacts.find((it) => it.subject === impact.subject && !(hasEffect(it) && hasEffect(impact)));
      if (twin === undefined) impacts.push(impact);
      else {
        const changes = [...twin.changes, ...impact.changes];
        impacts[impacts.indexOf(twin)] = { ...(hasEffect(twin) ? twin : impact), changes };
      }
    }
    return impacts;
  });

/** The same for the commits of a log after one position, up to another. Undefined if they are too many to hold. */
export async function impactsBetween(
  engine: Engine,
  [from, to]: readonly [number, number],
  filter: Filter,
): Promise<Impact[] | undefined> {
  const commands: Command[] = [];
  if (from === to) return [];
  for await (const stored of engine.commits(from + 1, to)) {
    if (commands.length + stored.header.commands.count > MOST_STEPS) return undefined;
    for await (const page of stored.commands()) commands.push(...page);
  }
  return impactsOf(engine, from, commands, filter);
}

import * as E from 'fp-ts/Either';
import { BasedOn, type Clash } from '../commits/based-on';
import { commandWithNames } from '../commits/command-wording';
import { Draft, runCommands } from '../commits/draft';
import type { Engine } from '../log/engine';
import { inSandbox } from '../planning/sandbox';
import { positionAt } from '../queries/points';
import type { AsOf } from '../questions';
import type { Authored, Since } from './draft-answers';

const MOST_TOLD = 10;

const authored = async (engine: Engine, position: number): Promise<Authored> => {
  const { at, actor, onBehalfOf, reason } = (await engine.commitAt(position)).header;
  return { position, at, reason, actor: onBehalfOf ? `${actor ?? 'somebody'} for ${onBehalfOf}` : actor };
};

/** The same clashes that would refuse the commit. */
const clashesOf = async (
  sandbox: Engine,
  commands: readonly unknown[],
  start: number,
): Promise<Pick<Since, 'clashing' | 'clashes'>> => {
  const { kernel } = sandbox;
  const base = new BasedOn(sandbox, start);
  await runCommands(new Draft(kernel, (command, decision) => base.add(command, E.isRight(decision))), commands);
  const [onSameThing, others]: [Clash[], Clash[]] = [[], []];
  let clashing = 0;
  for await (const clash of base.clashes()) {
    const kept = clash.thing === undefined ? others : onSameThing;
    if (kept.length < MOST_TOLD) kept.push(clash);
    clashing++;
  }
  const told = [...onSameThing, ...others].slice(0, MOST_TOLD).map(async ({ position, theirs, ours, thing }) => ({
    ...(await authored(sandbox, position)),
    theirs: commandWithNames([kernel.view(position).org, kernel.view(position - 1).org], theirs.command),
    ours: commandWithNames([kernel.view(start).org], ours.command),
    isSameThing: thing !== undefined,
  }));
  return { clashing, clashes: await Promise.all(told) };
};

/** What has been written since a draft's position, and how that bears on it. `id` is the one that its commit would have. */
export const since = (
  engine: Engine,
  commands: readonly unknown[],
  { at, id }: AsOf & { readonly id: string },
): Promise<Since> =>
  inSandbox(engine, undefined, async (sandbox) => {
    const [start, latest] = [positionAt(sandbox, at), sandbox.position];
    const { timeline } = sandbox.kernel;
    const position = timeline.positionOfId(id);
    if (position > 0) {
      const status = timeline.entry(position)?.events.length ? 'committed' : 'unchanged';
      return { id, commits: [], clashing: 0, clashes: [], written: { status, position } };
    }
    const last = Array.from({ length: Math.min(MOST_TOLD, latest - start) }, (_, back) => latest - back);
    const commits = await Promise.all(last.map((each) => authored(sandbox, each)));
    return { id, commits, ...(await clashesOf(sandbox, commands, start)), written: null };
  });

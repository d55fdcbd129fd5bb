import { type GrantLevel, RANK } from '../../domain/level';
import { breadthOf, Comparison, type Remedy, remedyKey } from '../../projections';
import type { AccessOption, Check, WhyNot } from '../answers';
import { commit } from '../commits/apply';
import { counted } from '../figures';
import type { Engine } from '../log/engine';
import { check } from '../queries/check';
import type { AsOf } from '../questions';
import { inSandbox } from './sandbox';

const MOST_OPTIONS = 10;

interface Planned {
  readonly option: AccessOption;
  /** What tells apart options that open as much. */
  readonly breadth: number;
  readonly losers: number;
  readonly rank: number;
}

const narrowestFirst = (a: Planned, b: Planned): number =>
  a.option.users * a.option.records - b.option.users * b.option.records ||
  a.breadth - b.breadth ||
  a.losers - b.losers ||
  a.rank - b.rank;

/** Undefined if the remedies are refused, or fall short. */
const tryOut = (
  engine: Engine,
  { user, record }: Check,
  want: GrantLevel,
  remedies: readonly Remedy[],
): Promise<Planned | undefined> =>
  inSandbox(engine, undefined, async (sandbox) => {
    const { kernel, position } = sandbox;
    const commands = remedies.flatMap((remedy) => remedy.commands);
    if ((await commit(sandbox, { commands })).error) return undefined;
    const after = kernel.view(sandbox.position);
    const rank = RANK[after.level(user, record)];
    if (rank < RANK[want]) return undefined;
    const { gained, lost, opened } = new Comparison([kernel.view(position), after]).totals();
    const cost = lost.length === 0 ? '' : ` (${counted(lost.length, 'user')} would lose some access)`;
    const story = remedies.map((remedy) => remedy.story).join('; and ') + cost;
    const option = { story, commands, users: gained.length, records: opened };
    return { option, breadth: breadthOf(remedies), losers: lost.length, rank };
  });

/** Why a user lacks a level on a record, and what would give it. Each option is planned, and none has a needless part. */
export const whyNot = (
  engine: Engine,
  query: AsOf & { readonly user: string; readonly record: string; readonly want: GrantLevel },
): Promise<WhyNot> =>
  inSandbox(engine, query.at, async (sandbox) => {
    const { want, at = sandbox.position } = query;
    const checked = check(engine, query.user, query.record, { at });
    const { user, record, level } = checked;
    if (RANK[level] >= RANK[want]) return { ...checked, want, blockedBy: [], nearMisses: [], options: [] };
    const view = sandbox.kernel.view(sandbox.position);
    const [blockedBy, leads] = [view.limits(user, record, want), view.leads(user, record, want)];
    const found: { keys: string[]; planned: Planned }[] = [];
    for (const remedies of leads
      .flatMap((lead) => (lead.remedies ? [lead.remedies] : []))
      .sort((a, b) => a.length - b.length)) {
      const keys = remedies.map(remedyKey);
      if (found.some((shorter) => shorter.keys.every((key) => keys.includes(key)))) continue;
      const planned = await tryOut(sandbox, checked, want, remedies);
      if (planned) found.push({ keys, planned });
    }
    found.sort((a, b) => narrowestFirst(a.planned, b.planned));
    const optionWith = (needed: readonly string[]): AccessOption | null =>
      found.find(({ keys }) => needed.length > 0 && needed.every((key) => keys.includes(key)))?.planned.option ?? null;
    const nearMisses = leads
      .flatMap(({ miss }) => miss ?? [])
      .map(({ remedies, ...miss }) => ({ ...miss, option: optionWith(remedies.map(remedyKey)) }));
    const options = found.slice(0, MOST_OPTIONS).map(({ planned }) => planned.option);
    return { ...checked, want, blockedBy, nearMisses, options };
  });

import { type Command, Option } from 'commander';
import { diff } from '../../../application/audit/diff';
import { type ChangeSource, remembered } from '../../../application/commits/sources';
import { QueryError } from '../../../application/errors';
import { counted } from '../../../application/figures';
import type { Engine } from '../../../application/log/engine';
import type { Outcome } from '../../../application/planning/outcome';
import { planAll } from '../../../application/planning/plan';
import { withSteps } from '../../../application/planning/window/rewrites';
import { sizeWindow } from '../../../application/planning/window/size';
import { AsOf, DiffQuery, PlanQuery, WindowQuery } from '../../../application/questions';
import { type CommonFlags, examples, failOn, type QueryFlags, withFlags } from '../flags';
import type { Format } from '../output/formats';
import { type GapFlags, warnOfGaps } from '../output/gaps';
import { printOutcome, printSummary } from '../output/outcome';
import type { Terminal } from '../output/terminal';
import { printWindow } from '../output/window';
import type { Session, Subcommand } from '../session';
import { encodingOption, FILES, reportingSources, type SheetFlags } from './changes';

// Seeing what changes would do to access, or did.

interface OutcomeFlags extends GapFlags, Pick<PlanQuery, 'afterResume'> {
  readonly format: Format;
  readonly summary?: boolean;
}

type PlanFlags = CommonFlags & PlanQuery & WindowQuery & OutcomeFlags & SheetFlags & { readonly window?: boolean };

const withOutcomeFlags = (command: Command): Command =>
  command
    .addOption(new Option('--summary', 'print the summary alone, in any format').conflicts('names'))
    .addOption(
      failOn(['gain', 'loss', 'gap'], "exit 1 if anyone's access rises, if anyone's falls, or if a gap bears on it"),
    );

/** Judges before anything is printed, so that a reader who closes the pipe early cannot open the gate. */
const gate = (terminal: Terminal, flags: OutcomeFlags, outcome: Outcome): void => {
  warnOfGaps(terminal, flags, outcome.gaps());
  for (const [direction, plural] of [
    ['gain', 'gains'],
    ['loss', 'losses'],
  ] as const) {
    if (!flags.failOn?.includes(direction)) continue;
    const { [plural]: now, afterResume } = outcome.summary();
    const [count, when] = now > 0 ? [now, ''] : [afterResume?.[plural] ?? 0, ' once the maintenance window closes'];
    if (count > 0) terminal.fail(`${counted(count, direction, plural)} of access${when} (--fail-on ${direction})`, 1);
  }
};

const showOutcome = (terminal: Terminal, flags: OutcomeFlags, outcome: Outcome): Promise<void> =>
  (flags.summary ? printSummary : printOutcome)(terminal, flags.format, outcome, flags);

/** Gives the position that the plan was made on, unless it was refused. */
export const showPlan = async (
  terminal: Terminal,
  engine: Engine,
  sources: readonly ChangeSource[],
  flags: PlanFlags,
  silently = false,
): Promise<number | undefined> =>
  terminal.unlessRefused(
    await planAll(engine, sources, flags, async (outcome) => {
      gate(terminal, flags, outcome);
      if (!silently) await showOutcome(terminal, flags, outcome);
      return outcome.position;
    }),
  );

const plan = async (session: Session, paths: readonly string[], flags: PlanFlags): Promise<void> => {
  const { terminal } = session;
  const sized = flags.window === true || flags.rowsPerSecond !== undefined;
  const windowAlone = sized && flags.format !== 'table';
  const other = (['summary', 'names'] as const).find((flag) => flags[flag]);
  if (windowAlone && other)
    throw new QueryError('invalid', `--format ${flags.format} prints one result: give --${other} or --window`);
  const files = await Promise.all(paths.map((path) => session.input(path)));
  const engine = await session.open(flags);
  session.checkCoverage(engine, flags);
  await terminal.working('Planning', 'lines', async (report) => {
    const read = reportingSources(terminal, files, flags, report);
    const sources = sized ? read.map(remembered) : read;
    // Files that are to be sized are held in memory, so they are first read by what stops at a limit.
    if (sized && !terminal.unlessRefused(await withSteps(engine, sources, flags, () => Promise.resolve(true)))) return;
    const at = await showPlan(terminal, engine, sources, flags, windowAlone);
    if (!sized || at === undefined) return;
    let steps = 0;
    const size = terminal.unlessRefused(
      await terminal.working('Sizing the window', 'steps', (report) =>
        sizeWindow(engine, sources, { ...flags, at, onStep: () => report(++steps) }),
      ),
    );
    if (size) await printWindow(terminal, flags.format, size);
  });
};

export const planCommand: Subcommand = (command, session) =>
  withOutcomeFlags(withFlags(command, { ...PlanQuery.props, ...WindowQuery.props }))
    .description('show what change files or spreadsheets would do to access, and write nothing')
    .argument('<file...>', FILES)
    .option('--window', 'count the rows that Salesforce would rewrite, run at once and run deferred')
    .addOption(encodingOption())
    .addHelpText(
      'after',
      examples(
        'plan realignment.jsonl --user wendy --format csv',
        'plan roles.csv owners.csv --summary --fail-on loss',
        'plan owners.csv --rows-per-second 2500',
      ),
    )
    .action((paths: string[], flags: PlanFlags) => plan(session, paths, flags));

export const diffCommand: Subcommand = (command, session) =>
  withOutcomeFlags(withFlags(command, { ...DiffQuery.props, ...AsOf.props }))
    .description('show how access differs between two points, or between two stores')
    .option('--against <store>', 'take before from this store')
    .addHelpText('after', examples('diff --from 2026-01-01', 'diff --store staging.db --against production.db'))
    .action(async (flags: QueryFlags & DiffQuery & OutcomeFlags & { readonly against?: string }) => {
      const engine = await session.open(flags);
      const against = flags.against === undefined ? undefined : await session.open({ store: flags.against });
      const to = flags.to ?? flags.at;
      session.checkCoverage(against ?? engine, { from: flags.from });
      session.checkCoverage(engine, { to });
      const outcome = diff(engine, { ...flags, to }, against);
      session.answeredFrom(engine, { at: to });
      gate(session.terminal, flags, outcome);
      await showOutcome(session.terminal, flags, outcome);
    });

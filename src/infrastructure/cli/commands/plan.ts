import { type Command, Option } from 'commander';
import type * as t from 'io-ts';
import { diff, spanOf } from '../../../application/audit/diff';
import { type ChangeSource, remembered } from '../../../application/commits/sources';
import { QueryError } from '../../../application/errors';
import { counted } from '../../../application/figures';
import type { Engine } from '../../../application/log/engine';
import { impactsBetween, impactsOf } from '../../../application/planning/impacts';
import type { Outcome } from '../../../application/planning/outcome';
import { planAll } from '../../../application/planning/plan';
import { withSteps } from '../../../application/planning/window/rewrites';
import { sizeWindow } from '../../../application/planning/window/size';
import { AsOf, DiffQuery, PlanQuery, WindowQuery } from '../../../application/questions';
import { type CommonFlags, examples, failOn, type StoreFlags, withFlags } from '../flags';
import type { Format } from '../output/formats';
import { type GapFlags, warnOfGaps } from '../output/gaps';
import { Comment } from '../output/markdown';
import { printOutcome, printSummary, unknownInWords } from '../output/outcome';
import type { Terminal } from '../output/terminal';
import { printWindow } from '../output/window';
import {
  checkProjectFlags,
  deploymentsIn,
  type ProjectFlags,
  warnOfUnknown,
  withProjectFlags,
} from '../salesforce/project';
import type { Session, Subcommand } from '../session';
import { encodingOption, FILES, reportingSources, type SheetFlags } from './changes';
import { type RemainingFlags, remainingOption, showRemaining, sinceOption } from './workbooks';

// Seeing what changes would do to access, or did.

interface OutcomeFlags extends GapFlags, Pick<PlanQuery, 'afterResume'> {
  readonly format: Format | 'markdown';
  readonly summary?: boolean;
}

type PlanFlags = StoreFlags &
  PlanQuery &
  WindowQuery &
  OutcomeFlags &
  SheetFlags &
  ProjectFlags & { readonly window?: boolean };
type DiffFlags = StoreFlags & AsOf & DiffQuery & OutcomeFlags & { readonly against?: string };

const withOutcomeFlags = (command: Command, options: t.Props, gates: Option): Command =>
  withFlags(command, options, 'markdown')
    .addOption(new Option('--summary', 'print the summary alone, in any format').conflicts('names'))
    .addOption(gates);

/** Judges before anything is printed, so that a reader who closes the pipe early cannot open the gate. */
const gate = (terminal: Terminal, flags: OutcomeFlags, outcome: Outcome): void => {
  warnOfGaps(terminal, flags, outcome.gaps());
  if (flags.format !== 'table' && flags.format !== 'markdown') warnOfUnknown(terminal, outcome.unknown);
  if (outcome.unknown.length > 0 && flags.failOn?.includes('unknown'))
    terminal.fail(`${unknownInWords(outcome)} (--fail-on unknown)`, 1);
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

const showOutcome = (terminal: Terminal, format: Format, flags: OutcomeFlags, outcome: Outcome): Promise<void> =>
  (flags.summary ? printSummary : printOutcome)(terminal, format, outcome, flags);

/** Plans, gates, and has `show` look at the outcome. Gives what that gives, unless the plan was refused. */
const gatedPlan = async <T>(
  terminal: Terminal,
  engine: Engine,
  sources: readonly ChangeSource[],
  flags: PlanFlags,
  show: (outcome: Outcome) => T | Promise<T>,
): Promise<T | undefined> =>
  terminal.unlessRefused(
    await planAll(engine, sources, flags, (outcome) => {
      gate(terminal, flags, outcome);
      return show(outcome);
    }),
  );

export const showPlan = (
  terminal: Terminal,
  engine: Engine,
  sources: readonly ChangeSource[],
  flags: CommonFlags,
): Promise<void> =>
  gatedPlan(terminal, engine, sources, flags, (outcome) => showOutcome(terminal, flags.format, flags, outcome));

const plan = async (session: Session, paths: readonly string[], flags: PlanFlags): Promise<void> => {
  const { terminal } = session;
  const { format } = flags;
  const sized = flags.window === true || flags.rowsPerSecond !== undefined;
  const windowAlone = sized && format !== 'table' && format !== 'markdown';
  const other = (['summary', 'names'] as const).find((flag) => flags[flag]);
  if (windowAlone && other)
    throw new QueryError('invalid', `--format ${format} prints one result: give --${other} or --window`);
  checkProjectFlags(paths, flags);
  const files = await Promise.all(paths.map((path) => session.input(path)));
  const engine = await session.open(flags);
  session.checkCoverage(engine, flags);
  const deployments = await deploymentsIn(terminal, engine, flags);
  await terminal.working('Planning', 'lines', async (report) => {
    const read = [...deployments, ...reportingSources(terminal, files, flags, report)];
    const isReadAgain = sized || format === 'markdown';
    const sources = isReadAgain ? read.map(remembered) : read;
    // Files that are read again are held in memory, so they are first read by what stops at a limit.
    const steps = isReadAgain
      ? terminal.unlessRefused(await withSteps(engine, sources, flags, (_, all) => Promise.resolve(all)))
      : [];
    if (steps === undefined) return;
    const planned = await gatedPlan(terminal, engine, sources, flags, async (outcome) => {
      if (format !== 'markdown' && !windowAlone) await showOutcome(terminal, format, flags, outcome);
      const warnings = deployments.flatMap((it) => it.warnings);
      const comment = format === 'markdown' ? new Comment(outcome, warnings, flags.summary) : undefined;
      return { at: outcome.position, filter: outcome.comparison.filter, comment };
    });
    if (planned === undefined) return;
    const { at, filter, comment } = planned;
    let done = 0;
    const size = !sized
      ? undefined
      : terminal.unlessRefused(
          await terminal.working('Sizing the window', 'steps', (report) =>
            sizeWindow(engine, sources, { ...flags, at, onStep: () => report(++done) }),
          ),
        );
    const commands = steps.map(({ command }) => command);
    if (comment) await terminal.say(comment.text(await impactsOf(engine, at, commands, filter), size));
    else if (size && format !== 'markdown') await printWindow(terminal, format, size);
  });
};

export const planCommand: Subcommand = (command, session) =>
  withOutcomeFlags(
    withProjectFlags(command),
    { ...PlanQuery.props, ...WindowQuery.props },
    failOn(
      ['gain', 'loss', 'gap', 'unknown'],
      "exit 1 if anyone's access rises, if anyone's falls, if a gap bears on it, or if a change's effect is unknown",
    ),
  )
    .description('show what change files, spreadsheets or a deployment would do to access, and write nothing')
    .argument('[file...]', FILES)
    .option('--window', 'count the rows that Salesforce would rewrite, run at once and run deferred')
    .addOption(encodingOption())
    .addOption(remainingOption(command))
    .addOption(sinceOption())
    .addHelpText(
      'after',
      examples(
        'plan realignment.jsonl --user wendy --format csv',
        'plan realignment.xlsx --remaining',
        'plan roles.csv owners.csv --summary --fail-on loss',
        'plan owners.csv --rows-per-second 2500',
        'plan --project . --base ../main --format markdown --fail-on gain,unknown',
      ),
    )
    .action((paths: string[], flags: PlanFlags & RemainingFlags) =>
      (flags.remaining || flags.since !== undefined ? showRemaining : plan)(session, paths, flags),
    );

const IN_WINDOW =
  'a maintenance window is open: the totals are of access as it stands, and each change is as it would be outside one';

export const diffCommand: Subcommand = (command, session) =>
  withOutcomeFlags(
    command,
    { ...DiffQuery.props, ...AsOf.props },
    failOn(['gain', 'loss', 'gap'], "exit 1 if anyone's access rises, if anyone's falls, or if a gap bears on it"),
  )
    .description('show how access differs between two points, or between two stores')
    .option('--against <store>', 'take before from this store')
    .addHelpText('after', examples('diff --from 2026-01-01', 'diff --store staging.db --against production.db'))
    .action(async (flags: DiffFlags) => {
      const engine = await session.open(flags);
      const against = flags.against === undefined ? undefined : await session.open({ store: flags.against });
      const to = flags.to ?? flags.at;
      session.checkCoverage(against ?? engine, { from: flags.from });
      session.checkCoverage(engine, { to });
      const outcome = diff(engine, { ...flags, to }, against);
      session.answeredFrom(engine, { at: to });
      gate(session.terminal, flags, outcome);
      if (flags.format !== 'markdown') return showOutcome(session.terminal, flags.format, flags, outcome);
      const span = spanOf(engine, { ...flags, to }, against);
      const impacts = span && (await impactsBetween(engine, span, outcome.comparison.filter));
      const isInWindow = outcome.views.some(({ org }) => org.deferred.rules);
      await session.terminal.say(new Comment(outcome, isInWindow ? [IN_WINDOW] : [], flags.summary).text(impacts));
    });

import { type Command, Option } from 'commander';
import * as E from 'fp-ts/Either';
import { columnsOf, StepResult } from '../../../application/answers';
import { diff } from '../../../application/audit/diff';
import { applyAll } from '../../../application/commits/apply-all';
import { type ChangeSource, remembered } from '../../../application/commits/sources';
import { QueryError } from '../../../application/errors';
import { counted } from '../../../application/figures';
import { Engine } from '../../../application/log/engine';
import { MemoryStore } from '../../../application/log/memory-store';
import type { Outcome } from '../../../application/planning/outcome';
import { planAll } from '../../../application/planning/plan';
import { runScenario } from '../../../application/planning/scenarios/run';
import { Scenario } from '../../../application/planning/scenarios/scenario';
import { withSteps } from '../../../application/planning/window/rewrites';
import { sizeWindow } from '../../../application/planning/window/size';
import { ApplyOptions, AsOf, DiffQuery, PlanQuery, WindowQuery } from '../../../application/questions';
import { decode } from '../../../domain/codecs/decode';
import { changesOf, readJson } from '../../files/change-file';
import { type InputFile, UnreadableFile } from '../../files/input-file';
import { type CommonFlags, examples, failOn, formatOption, type QueryFlags, withFlags, withOptions } from '../flags';
import { printResults } from '../output/commit-results';
import type { Format } from '../output/formats';
import { type GapFlags, warnOfGaps } from '../output/gaps';
import { printOutcome, printSummary } from '../output/outcome';
import { reporting } from '../output/progress';
import type { Terminal } from '../output/terminal';
import { plain } from '../../text';
import { printWindow } from '../output/window';
import type { Session, Subcommand } from '../session';

// Writing changes, and seeing what they would do to access, or did.

export interface SheetFlags {
  readonly encoding?: string;
}

interface OutcomeFlags extends GapFlags, Pick<PlanQuery, 'afterResume'> {
  readonly format: Format;
  readonly summary?: boolean;
}

type PlanFlags = CommonFlags & PlanQuery & WindowQuery & OutcomeFlags & SheetFlags & { readonly window?: boolean };

export const FILES = 'JSON Lines, JSON or a CSV spreadsheet; - is standard input';

export const encodingOption = (): Option =>
  new Option('--encoding <name>', 'the code page of a spreadsheet that is not Unicode (default: detected)');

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

/** Files whose progress and warnings go to the terminal. */
export const reportingSources = (
  terminal: Terminal,
  files: readonly InputFile[],
  { encoding }: SheetFlags,
  report: (lines: number) => void,
): ChangeSource[] =>
  files.map((file) => ({
    name: file.path,
    async *read(org) {
      const warn = (message: string): void => terminal.warn(message);
      let empty = true;
      for await (const change of reporting(changesOf(file, org, { encoding, warn }), report)) {
        empty = false;
        yield change;
      }
      // It is what a failed export leaves, and it would pass any gate.
      if (empty) warn(`${file.path} holds no changes`);
    },
  }));

export const applyCommand: Subcommand = (command, session) =>
  withFlags(command, ApplyOptions.props)
    .description('write the commits of change files or spreadsheets')
    .argument('<file...>', FILES)
    .option('--deferred', 'defer group and rule maintenance first, and resume both at the end')
    .addOption(encodingOption())
    .addHelpText(
      'after',
      examples(
        'apply changes.jsonl',
        'apply roles.csv owners.csv --deferred',
        `echo '{"type":"CreateRole","id":"CEO"}' | sharelog apply -`,
      ),
    )
    .action(async (paths: string[], flags: CommonFlags & SheetFlags & ApplyOptions & { deferred?: boolean }) => {
      const { terminal } = session;
      const files = await Promise.all(paths.map((path) => session.input(path)));
      const engine = await session.open(flags, { create: true });
      if (flags.deferred && engine.kernel.latest.deferred.rules)
        terminal.warn('a maintenance window is open already; --deferred closes it at the end');
      await terminal.working('Applying', 'lines', (report) =>
        printResults(terminal, flags.format, applyAll(engine, reportingSources(terminal, files, flags, report), flags)),
      );
    });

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

type TestRow = { readonly file: string } & StepResult;

function* testLines({ bold, green, red }: Terminal['colors'], rows: readonly TestRow[]): Generator<string> {
  for (const { file, step, about, passed, mismatches } of rows) {
    if (step === 1) yield `${bold(plain(file))}\n`;
    yield `  ${passed ? green('✓') : red('✗')} ${step}. ${plain(about ?? '')}\n`;
    yield* mismatches.map((mismatch) => `      ${red(plain(mismatch))}\n`);
  }
  const passed = rows.filter((row) => row.passed).length;
  yield `\nSteps: ${passed} passed, ${rows.length - passed} failed\n`;
}

export const testCommand: Subcommand = (command, session) =>
  withOptions(command, AsOf.props)
    .description('run scenario files, and exit with 1 if access is not as they expect')
    .argument('<file...>', 'scenario files')
    .option('--store <store>', 'run on top of this store, without writing to it (default: an empty organisation)')
    .addOption(formatOption())
    .addHelpText('after', examples('test policy/*.json', 'test policy/auditors.json --store production.db'))
    .action(async (paths: string[], flags: QueryFlags) => {
      const { terminal } = session;
      const engine = flags.store === undefined ? new Engine(new MemoryStore()) : await session.open(flags);
      session.checkCoverage(engine, flags);
      const rows: TestRow[] = [];
      for (const file of paths) {
        const scenario = decode(Scenario, await readJson(await session.input(file)));
        if (E.isLeft(scenario)) throw new UnreadableFile(file, `this is not a scenario: ${scenario.left}`);
        for (const step of await runScenario(engine, scenario.right, flags)) rows.push({ file, ...step });
      }
      if (rows.some(({ passed }) => !passed)) terminal.exitCode = 1;
      if (flags.format === 'table') return terminal.stream(testLines(terminal.colors, rows));
      await terminal.list(flags.format, rows, { fields: ['file', ...columnsOf(StepResult)], columns: [] });
    });

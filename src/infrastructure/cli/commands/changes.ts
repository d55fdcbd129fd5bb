import { Option } from 'commander';
import * as E from 'fp-ts/Either';
import { columnsOf, StepResult } from '../../../application/answers';
import { applyAll } from '../../../application/commits/apply-all';
import type { ChangeSource } from '../../../application/commits/sources';
import { Engine } from '../../../application/log/engine';
import { MemoryStore } from '../../../application/log/memory-store';
import { runScenario } from '../../../application/planning/scenarios/run';
import { Scenario } from '../../../application/planning/scenarios/scenario';
import { ApplyOptions, AsOf } from '../../../application/questions';
import { decode } from '../../../domain/codecs/decode';
import { changesOf, readJson } from '../../files/change-file';
import { type InputFile, UnreadableFile } from '../../files/input-file';
import { plain } from '../../text';
import { type CommonFlags, examples, formatOption, type QueryFlags, withFlags, withOptions } from '../flags';
import { printResults } from '../output/commit-results';
import { reporting } from '../output/progress';
import type { Terminal } from '../output/terminal';
import type { Subcommand } from '../session';

// Writing changes, and testing them against scenarios.

export interface SheetFlags {
  readonly encoding?: string;
}

export const FILES = 'JSON Lines, JSON, a CSV spreadsheet or an .xlsx workbook; - is standard input';

export const encodingOption = (): Option =>
  new Option('--encoding <name>', 'the code page of a spreadsheet that is not Unicode (default: detected)');

/** Files whose progress and warnings go to the terminal. */
export const reportingSources = (
  terminal: Terminal,
  files: readonly InputFile[],
  { encoding }: SheetFlags,
  report: (lines: number) => void,
): ChangeSource[] =>
  files.map((file) => ({
    name: file.path,
    async *read(org, hindsight) {
      const warn = (message: string): void => terminal.warn(message);
      let empty = true;
      for await (const change of reporting(changesOf(file, org, { encoding, warn }, hindsight), report)) {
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

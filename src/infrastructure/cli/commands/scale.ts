import { advise, adviseOn } from '../../../application/advice/advise';
import type { Finding, ScheduleRow } from '../../../application/answers';
import { QueryError } from '../../../application/errors';
import { counted } from '../../../application/figures';
import { generate } from '../../../application/generate/generate';
import { schedule } from '../../../application/planning/schedule/schedule';
import { gapsAt } from '../../../application/queries/gaps';
import { AdviceQuery, GenerateOptions, ScheduleOptions } from '../../../application/questions';
import type { Command } from '../../../domain/commands';
import { type SavedLoad, saveLoad } from '../../files/loader-folder';
import { type CommonFlags, examples, wholeNumber, withFlags, withOptions } from '../flags';
import { failOnGap, type GapFlags, warnOfGaps } from '../output/gaps';
import type { Listing, Terminal } from '../output/terminal';
import { plain } from '../../text';
import {
  checkProjectFlags,
  deploymentsIn,
  type ProjectFlags,
  warnOfUnknown,
  withProjectFlags,
} from '../salesforce/project';
import type { Subcommand } from '../session';
import { encodingOption, FILES, reportingSources, type SheetFlags } from './changes';

// Working with large organisations: finding what will be slow, ordering a load, and making one up to try it on.

const TONES = { high: 'red', medium: 'yellow', low: 'cyan' } as const;
const SHOWN_OF_A_CODE = 10;

function* adviceLines(colors: Terminal['colors'], findings: readonly Finding[]): Generator<string> {
  const seen = new Map<string, number>();
  for (const { code, subject, severity, message, fix } of findings) {
    const number = (seen.get(code) ?? 0) + 1;
    seen.set(code, number);
    if (number > SHOWN_OF_A_CODE) continue;
    yield `${colors[TONES[severity]](severity)}  ${colors.bold(code)}  ${plain(subject)}`;
    yield* [`  ${plain(message)}`, `  ${colors.dim('Fix:')} ${plain(fix)}`, ''];
  }
  for (const [code, count] of seen) {
    if (count <= SHOWN_OF_A_CODE) continue;
    yield `${counted(count - SHOWN_OF_A_CODE, `more ${code} finding`)} left out; --format csv lists all.`;
  }
  yield findings.length === 0 ? 'No findings.' : `${counted(findings.length, 'finding')}.`;
}

export const adviseCommand: Subcommand = (command, session) =>
  withFlags(command, AdviceQuery.props)
    .description('find skew, redundant and stale grants, and expensive changes, each with its fix')
    .argument('[file]', 'advise on the organisation as this change file or spreadsheet would leave it')
    .addOption(encodingOption())
    .addOption(failOnGap())
    .addHelpText('after', examples('advise', 'advise realignment.jsonl --max-rewritten 50000 --format csv'))
    .action(async (path: string | undefined, flags: CommonFlags & SheetFlags & GapFlags & AdviceQuery) => {
      const { terminal } = session;
      const file = path === undefined ? undefined : await session.input(path);
      const engine = await session.open(flags);
      session.checkCoverage(engine, flags);
      warnOfGaps(terminal, flags, gapsAt(engine, flags));
      const findings = await terminal.working('Advising', 'lines', async (report) =>
        file
          ? terminal.unlessRefused(await adviseOn(engine, reportingSources(terminal, [file], flags, report), flags))
          : advise(engine, flags),
      );
      if (!findings) return;
      if (flags.format === 'table') return terminal.say(...adviceLines(terminal.colors, findings));
      const fields = ['code', 'subject', 'severity', 'message', 'fix'] as const;
      await terminal.list(flags.format, findings, { fields, columns: [] });
    });

const scheduleListing = (places: readonly ('file' | 'sheet')[]): Listing<ScheduleRow> => ({
  fields: ['wave', 'lane', ...places, 'line', 'command'],
  section: ({ wave, lane }) => `Wave ${wave}, lane ${lane}`,
  columns: [
    ...places.map((place) => ({
      title: place === 'file' ? 'File' : 'Sheet',
      cell: (row: ScheduleRow) => row[place] ?? '',
    })),
    { title: 'Line', cell: ({ line }) => line, alignRight: true },
    { title: 'Command', cell: ({ command }) => command.type },
    { title: 'Fields', cell: ({ command: { type, ...fields } }) => JSON.stringify(fields) },
  ],
  empty: 'There is nothing to load.',
});

type ScheduleFlags = CommonFlags &
  SheetFlags &
  ProjectFlags &
  ScheduleOptions & { readonly out?: string; readonly exact?: boolean };

function* loadWarnings({ incomplete, manual, guarded }: SavedLoad, notRestored = 0): Generator<string> {
  if (incomplete > 0) yield `something must be filled in on ${counted(incomplete, 'row')}: see run-sheet.md`;
  if (manual > 0) yield `the load leaves ${counted(manual, 'step')} to take by hand: see the files *-Setup-manual.csv`;
  if (guarded > 0) yield `a leading ' guards ${counted(guarded, 'cell')}: see guarded.csv, or give --exact`;
  if (notRestored > 0) yield `the undo cannot restore ${counted(notRestored, 'change')}: see undo/not-restored.csv`;
}

export const scheduleCommand: Subcommand = (command, session) =>
  withFlags(withProjectFlags(command), ScheduleOptions.props)
    .description('split changes into waves and lanes that Salesforce loads in parallel without lock errors')
    .argument('[file...]', FILES)
    .option('--out <folder>', 'also write there the files to load and deploy, a run sheet, and the undo')
    .option('--exact', 'with --out, leave unguarded the text that a spreadsheet would run as a formula')
    .addOption(encodingOption())
    .addHelpText('after', examples('schedule realignment.jsonl --lanes 8 --locking granular --out load'))
    .action(async (paths: string[], flags: ScheduleFlags) => {
      const { terminal } = session;
      const { out, exact } = flags;
      if (exact && out === undefined) throw new QueryError('invalid', '--exact needs --out');
      checkProjectFlags(paths, flags);
      const files = await Promise.all(paths.map((path) => session.input(path)));
      const engine = await session.open(flags);
      session.checkCoverage(engine, flags);
      const deployments = await deploymentsIn(terminal, engine, flags);
      for (const { unknown } of deployments) warnOfUnknown(terminal, unknown);
      const load = terminal.unlessRefused(
        await terminal.working('Scheduling', 'lines', (report) =>
          schedule(engine, [...deployments, ...reportingSources(terminal, files, flags, report)], {
            ...flags,
            undo: out !== undefined,
          }),
        ),
      );
      if (!load) return;
      // The files come first, so that they are whole even if the reader of the rows leaves early.
      const saved = out === undefined ? undefined : await saveLoad(out, load.files(), { exact, undo: load.undo });
      for (const warning of saved ? loadWarnings(saved, load.undo?.notRestored.length) : []) terminal.warn(warning);
      const rows = [...load.rows()];
      const places = (['file', 'sheet'] as const).filter((place) => rows.some((row) => place in row));
      await terminal.list(flags.format, rows, scheduleListing(places));
      if (saved && flags.format === 'table')
        await terminal.say(
          '',
          `Wrote ${counted(saved.names.length, 'file')} to ${plain(out ?? '')}. Start with run-sheet.md.`,
        );
    });

/** A run of bare commands is one commit, which `apply` holds in memory. An empty commit ends the run. */
function* linesOf(commands: Iterable<Command>, commitSize: number): Generator<string> {
  let count = 0;
  let lines = '';
  for (const command of commands) {
    if (count > 0 && count % commitSize === 0) lines += '{"commands":[]}\n';
    lines += `${JSON.stringify(command)}\n`;
    if (++count % 256 !== 0) continue;
    yield lines;
    lines = '';
  }
  yield lines;
}

export const generateCommand: Subcommand = (command, { terminal }) =>
  withOptions(command, GenerateOptions.props)
    .description('print a change file for a made-up organisation')
    .option('--no-fields', 'give records no fields')
    .option('--skew [n]', 'pile n records on one owner, one account and one portal (alone: a fifth)', wholeNumber)
    .option('--commit-size <n>', 'commands in each commit; 0 makes one commit', wholeNumber, 100_000)
    .addHelpText(
      'after',
      examples('generate > org.jsonl', 'sharelog generate --records 100000 --skew | sharelog apply -'),
    )
    .action(({ commitSize, ...options }: GenerateOptions & { readonly commitSize: number }) =>
      terminal.stream(linesOf(generate(options), commitSize)),
    );

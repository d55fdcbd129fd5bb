import { type Command, Option } from 'commander';
import { columnsOf, RemainingRow } from '../../../application/answers';
import { placeOf } from '../../../application/commits/place';
import { QueryError } from '../../../application/errors';
import { counted, figure } from '../../../application/figures';
import { remaining } from '../../../application/planning/remaining/remaining';
import { RemainingQuery, TemplateQuery } from '../../../application/questions';
import { checkTemplateName, saveTemplate } from '../../files/documents/template';
import { plain, shellWord } from '../../text';
import { type CommonFlags, examples, flagFor, withFlags } from '../flags';
import type { Terminal } from '../output/terminal';
import type { Session, Subcommand } from '../session';
import { reportingSources, type SheetFlags } from './changes';

// The two ends of a realignment: the workbook to write it in, and what is left of it after the load.

export const templateCommand: Subcommand = (command, session) =>
  withFlags(command, TemplateQuery.props)
    .description("write today's assignments as a workbook, to edit into a realignment")
    .argument('<file>', 'an .xlsx file that does not exist yet', checkTemplateName)
    .addHelpText(
      'after',
      examples('template realignment.xlsx', 'template leavers.xlsx --user wendy --object Account --object Case'),
    )
    .action(async (file: string, flags: CommonFlags & TemplateQuery) => {
      const { terminal } = session;
      const engine = await session.open(flags);
      session.checkCoverage(engine, flags);
      const saved = await saveTemplate(engine, file, flags);
      await terminal.one(flags.format, saved, async () => {
        await terminal.table(saved.sheets, {
          columns: [
            { title: 'Sheet', cell: ({ name }) => name },
            { title: 'Rows', cell: ({ rows }) => figure(rows), alignRight: true },
          ],
        });
        await terminal.say('', `Fill in the yellow columns, and then run: sharelog plan ${plain(shellWord(file))}`);
      });
    });

/** It goes with none of the flags that `plan` has so far and that are about access. */
export const remainingOption = ({ options }: Command): Option =>
  new Option('--remaining', 'list the rows that have not taken effect, and exit 1 if there are any').conflicts(
    options
      .map((option) => option.attributeName())
      .filter((name) => !['store', 'format', 'encoding', 'at'].includes(name)),
  );

export const sinceOption = (): Option => flagFor('since', RemainingQuery.props.since);

export interface RemainingFlags extends RemainingQuery, SheetFlags {
  readonly remaining?: boolean;
}

function* remainingLines({ bold, dim }: Terminal['colors'], rows: readonly RemainingRow[]): Generator<string> {
  for (const { file, sheet, line, subject, wanted, now } of rows) {
    const place = placeOf({ file: file ?? undefined, sheet: sheet ?? undefined, line });
    yield `${plain(place)}${subject === null ? '' : `: ${bold(plain(subject))}`}\n`;
    yield `  ${dim('wanted')}  ${plain(wanted)}\n  ${dim('now')}     ${plain(now)}\n`;
  }
}

export const showRemaining = async (
  session: Session,
  paths: readonly string[],
  {
    format,
    ...flags
  }: Omit<CommonFlags, 'format'> & RemainingFlags & { readonly format: CommonFlags['format'] | 'markdown' },
): Promise<void> => {
  const { terminal } = session;
  if (!flags.remaining) throw new QueryError('invalid', '--since goes with --remaining');
  if (format === 'markdown') throw new QueryError('invalid', '--remaining has no --format markdown');
  if (paths.length === 0) throw new QueryError('invalid', '--remaining needs the files of a realignment');
  const files = await Promise.all(paths.map((path) => session.input(path)));
  const engine = await session.open(flags);
  session.checkCoverage(engine, flags);
  const left = terminal.unlessRefused(
    await terminal.working('Comparing', 'lines', (report) =>
      remaining(engine, reportingSources(terminal, files, flags, report), flags),
    ),
  );
  if (!left) return;
  const { rows, changes, warnings } = left;
  for (const warning of warnings) terminal.warn(warning);
  // Before anything is printed, so that a reader who closes the pipe early cannot open the gate.
  if (rows.length > 0)
    terminal.fail(
      `${figure(rows.length)} of ${counted(changes, 'change')} ${rows.length > 1 ? 'have' : 'has'} not taken effect`,
      1,
    );
  if (format !== 'table') return terminal.list(format, rows, { fields: columnsOf(RemainingRow), columns: [] });
  if (rows.length > 0) return terminal.stream(remainingLines(terminal.colors, rows));
  await terminal.say(`Nothing remains of ${counted(changes, 'change')}.`);
};

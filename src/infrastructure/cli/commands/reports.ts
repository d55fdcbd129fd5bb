import { type Command, Option } from 'commander';
import type { Props } from 'io-ts';
import { columnsOf, type Cover, ReportRow, ReviewFinding } from '../../../application/answers';
import { timeAt } from '../../../application/audit/cover';
import { actorsInWords, report, reportCover } from '../../../application/audit/report';
import { remedies, review, reviewCover } from '../../../application/audit/review';
import { counted } from '../../../application/figures';
import { earliestTime } from '../../../application/import/exports';
import type { Engine } from '../../../application/log/engine';
import { coverageInWords } from '../../../application/queries/coverage';
import { viewAt } from '../../../application/queries/points';
import { ReportQuery, ReviewQuery } from '../../../application/questions';
import { shortTime } from '../../../application/time';
import type { Org } from '../../../domain/org';
import { managerHeading } from '../../files/documents/review';
import { rendererFor, type SavedDocument, saveReport, saveReview } from '../../files/documents/save';
import { readRecordList } from '../../files/record-list';
import { plain, withId } from '../../text';
import { type CommonFlags, examples, withFlags } from '../flags';
import { levelColumn, userColumn } from '../output/columns';
import { type Format, jsonLines } from '../output/formats';
import { failOnGap, type GapFlags, warnOfGaps } from '../output/gaps';
import type { Listing, Terminal } from '../output/terminal';
import type { Session, Subcommand } from '../session';

// What an auditor asks for.

interface DocumentFlags extends CommonFlags, GapFlags {
  readonly out?: string;
}

const withDocumentFlags = (command: Command, options: Props): Command =>
  withFlags(command, options)
    .option('--out <file>', 'write a workbook (.xlsx) or a page (.html), with a cover to sign', (file) => {
      // A wrong name is refused before the log is read.
      rendererFor(file);
      return file;
    })
    .addOption(failOnGap());

const warnOf = ({ terminal }: Session, flags: GapFlags, { warnings, gaps }: Cover): void => {
  for (const warning of warnings) terminal.warn(warning);
  warnOfGaps(terminal, flags, gaps);
};

const printSaved = (terminal: Terminal, format: Format, saved: SavedDocument): Promise<void> =>
  terminal.one(format, saved, () =>
    terminal.say(`Wrote ${counted(saved.rows, 'row')} to ${plain(saved.file)}.`, `Head: ${saved.head}`),
  );

const reportListing = (engine: Engine, org: Org): Listing<ReportRow> => {
  const by = actorsInWords(engine, org);
  const when = (position: number): string => {
    const [earliest, at] = [earliestTime(engine, position), timeAt(engine, position)];
    return earliest === null ? shortTime(at) : `${earliest.slice(0, 10)} … ${at.slice(0, 10)}`;
  };
  return {
    fields: columnsOf(ReportRow),
    section: ({ object, record, recordName }) => `${object} ${withId(recordName, record)}`,
    columns: [
      userColumn(org),
      levelColumn,
      { title: 'From', cell: ({ fromPosition }) => when(fromPosition) },
      { title: 'Granted by', cell: ({ fromPosition, grantedBy }) => by(fromPosition, grantedBy) },
      { title: 'To', cell: ({ toPosition }) => (toPosition === null ? 'still held' : when(toPosition)) },
      { title: 'Ended by', cell: ({ toPosition, endedBy }) => toPosition && by(toPosition, endedBy) },
      { title: 'Why', cell: ({ reasons }) => reasons.map(({ story }) => story).join('; ') },
    ],
    empty: `Nobody had such access in this period. The log ${coverageInWords(engine)}.`,
  };
};

type ReportFlags = DocumentFlags & ReportQuery & { readonly records?: string };

export const reportCommand: Subcommand = (command, session) =>
  withDocumentFlags(command, ReportQuery.props)
    .description('list who could open records in a period: from when to when, why, and on whose action')
    .option(
      '--records <file>',
      'only these records: an id or name on each line, or a CSV file or workbook with an Id column',
    )
    .addHelpText(
      'after',
      examples(
        'report --record globex',
        'report --records cases.csv --from 2025-01-01 --to 2025-03-31 --out q1.xlsx',
        'report --user bob --min Edit --format csv',
      ),
    )
    .action(async ({ records, out, format, ...flags }: ReportFlags) => {
      const engine = await session.open(flags);
      const { org } = viewAt(engine, flags.at);
      const listed =
        records === undefined
          ? undefined
          : await readRecordList(await session.input(records), org, (message) => session.terminal.warn(message));
      const query = listed ? { ...flags, record: [flags.record ?? [], listed].flat() } : flags;
      const saved = out === undefined ? undefined : await saveReport(engine, out, query);
      warnOf(session, flags, saved ?? (await reportCover(engine, query)));
      if (saved) return printSaved(session.terminal, format, saved);
      return session.terminal.list(format, report(engine, query), reportListing(engine, org));
    });

const REVIEW_LISTING: Listing<ReviewFinding> = {
  fields: columnsOf(ReviewFinding),
  section: managerHeading,
  columns: [
    { title: 'Finding', cell: ({ code }) => code },
    { title: 'Detail', cell: ({ message }) => message },
  ],
  empty: 'There is nothing to review.',
};

type ReviewFlags = DocumentFlags & ReviewQuery & { readonly remedies?: boolean };

export const reviewCommand: Subcommand = (command, session) =>
  withDocumentFlags(command, ReviewQuery.props)
    .description('review wide permissions, leavers, movers and external users, by manager')
    .addOption(new Option('--remedies', 'print the remedies as a change file, for plan').conflicts(['out', 'format']))
    .addHelpText(
      'after',
      examples('review --since 2025-01-01 --out review.xlsx', 'sharelog review --remedies | sharelog plan -'),
    )
    .action(async ({ out, format, ...flags }: ReviewFlags) => {
      const { terminal } = session;
      const engine = await session.open(flags);
      const saved = out === undefined ? undefined : await saveReview(engine, out, flags);
      warnOf(session, flags, saved ?? (await reviewCover(engine, flags)));
      if (saved) return printSaved(terminal, format, saved);
      const findings = review(engine, flags);
      return flags.remedies
        ? terminal.stream(jsonLines(remedies(findings)))
        : terminal.list(format, findings, REVIEW_LISTING);
    });

import type { Cover, ReportRow } from '../../../application/answers';
import { periodOf } from '../../../application/audit/cover';
import { actorsInWords } from '../../../application/audit/report';
import { counted } from '../../../application/figures';
import { earliestTime } from '../../../application/import/exports';
import type { Engine } from '../../../application/log/engine';
import { viewFor } from '../../../application/queries/points';
import { findScope } from '../../../application/queries/subjects';
import type { ReportQuery } from '../../../application/questions';
import { labelOf, recordLabel } from '../../../domain/names';
import type { Org } from '../../../domain/org';
import { withId } from '../../text';
import { coverSections, fileTables, periodInWords } from './cover';
import { type Cell, type CoverSection, type Document, type Table, tableOf } from './document';

const READING: CoverSection['lines'] = [
  [
    'A row',
    'One stretch of time in which a user had one level on a record, for the same reasons. A new row starts when either changes, and is “granted by” whoever changed it. Each is shown whole, so it may begin before the period or end after it.',
  ],
  ['Levels', 'Read may open the record. Edit may also change it. All may also transfer, share and delete it.'],
];

const READING_EXPORTS: CoverSection['lines'] = [
  [
    'No earlier than',
    'Only two exports date this change: it happened between the two times, and who made it is not known. A stretch that may have begun within the period is listed.',
  ],
  [
    'Between exports',
    'Access that came and went between two exports is listed only if Salesforce’s own history showed it, and that history was imported.',
  ],
];

const timeOf = (time: string | null): Cell => (time === null ? null : { time });

const accessTable = (engine: Engine, org: Org, rows: readonly ReportRow[]): Table => {
  const by = actorsInWords(engine, org);
  const earliest = { width: 20, under: 'no earlier than\n' };
  const commit = { width: 10, under: 'commit ', aside: true } as const;
  const about = { title: 'Access', empty: 'Nobody had such access in this period.' };
  return tableOf(about, rows, (row) => `${row.object}: ${withId(row.recordName, row.record)}`, [
    { title: 'Object', width: 13, inHeading: true, cell: (row) => row.object },
    { title: 'Record', width: 22, inHeading: true, cell: (row) => row.recordName },
    { title: 'Record id', width: 22, inHeading: true, aside: true, cell: (row) => row.record },
    { title: 'User', width: 25, cell: (row) => row.userName },
    { title: 'User id', width: 22, under: '', aside: true, cell: (row) => row.user },
    { title: 'Level', width: 8, cell: (row) => row.level },
    { title: 'From (UTC)', width: 20, cell: (row) => timeOf(row.from) },
    { title: 'Began no earlier than', ...earliest, cell: (row) => timeOf(row.fromEarliest) },
    { title: 'Granted by', width: 20, cell: (row) => by(row.fromPosition, row.grantedBy) },
    { title: 'From commit', ...commit, cell: (row) => row.fromPosition },
    { title: 'To (UTC)', width: 20, cell: (row) => timeOf(row.to) ?? 'Still held' },
    { title: 'Ended no earlier than', ...earliest, cell: (row) => timeOf(earliestTime(engine, row.toPosition ?? 0)) },
    { title: 'Ended by', width: 17, cell: (row) => row.toPosition && by(row.toPosition, row.endedBy) },
    { title: 'To commit', ...commit, cell: (row) => row.toPosition },
    { title: 'Why', width: 72, cell: ({ reasons }) => reasons.map(({ story }) => `• ${story}`).join('\n') },
  ]);
};

/** It shows, too, those that nobody could open. */
const recordsTable = (org: Org, records: readonly string[], rows: readonly ReportRow[]): Table => {
  const users = new Map(records.map((record) => [record, new Set<string>()]));
  for (const { record, user } of rows) users.get(record)?.add(user);
  return tableOf({ title: 'Records asked about', empty: 'None.' }, records, () => '', [
    { title: 'Object', width: 20, cell: (id) => org.objectOfId(id) ?? null },
    { title: 'Record', width: 50, cell: (id) => recordLabel(org, id) },
    { title: 'Record id', width: 24, cell: (id) => id },
    { title: 'Users with such access', width: 24, cell: (id) => users.get(id)?.size ?? 0 },
  ]);
};

const RECORDS_ON_COVER = 5;

export const reportDocument = (
  engine: Engine,
  query: ReportQuery,
  cover: Cover,
  rows: readonly ReportRow[],
): Document => {
  const { org } = viewFor(engine, query);
  const { records, users, objects } = findScope(org, query, true);
  const period = periodInWords(engine, periodOf(engine, query));
  const each = (ids: readonly string[] | undefined, nameOf: (id: string) => string): string =>
    ids ? ids.map((id) => withId(nameOf(id), id)).join('; ') || 'None' : 'All';
  const distinct = (field: 'user' | 'record'): string => counted(new Set(rows.map((row) => row[field])).size, field);
  const isLong = records !== undefined && records.length > RECORDS_ON_COVER;
  const question: CoverSection = {
    title: 'The question',
    lines: [
      ['Asked', 'Who could open these records, from when to when, why, and on whose action?'],
      ['Period', `${period}, both included`],
      [
        'Records',
        isLong
          ? `${counted(records.length, 'record')}, listed under “Records asked about”`
          : each(records, (id) => recordLabel(org, id)),
      ],
      ['Objects', each(objects, (id) => id)],
      ['Users', each(users, (id) => labelOf(org, 'user', id))],
      ['Level', `${query.min === 'None' ? 'Read' : (query.min ?? 'Read')} or higher`],
      ['Found', `${counted(rows.length, 'stretch', 'stretches')}, of ${distinct('user')} on ${distinct('record')}`],
    ],
  };
  const reading = cover.exports.length > 0 ? [...READING, ...READING_EXPORTS] : READING;
  return {
    title: 'Access report',
    subtitle: period,
    cover: coverSections(engine, cover, [question], reading),
    tables: [
      accessTable(engine, org, rows),
      ...(isLong ? [recordsTable(org, records, rows)] : []),
      ...fileTables(cover),
    ],
  };
};

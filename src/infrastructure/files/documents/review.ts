import type { Cover, ReviewFinding } from '../../../application/answers';
import { periodOf, timeAt } from '../../../application/audit/cover';
import { FINDING_TITLES, rangeOf } from '../../../application/audit/review';
import { counted, figure } from '../../../application/figures';
import type { Engine } from '../../../application/log/engine';
import type { ReviewQuery } from '../../../application/questions';
import { shortTime } from '../../../application/time';
import { withId } from '../../text';
import { coverSections, fileTables, periodInWords } from './cover';
import { type CoverSection, type Document, type Table, tableOf } from './document';

export const managerHeading = ({ manager, managerName }: ReviewFinding): string =>
  manager === null ? 'No manager' : `Manager: ${withId(managerName ?? manager, manager)}`;

const READING: CoverSection['lines'] = [
  ['A row', 'Something for a manager to confirm or withdraw. It need not be a fault. Write which under Decision.'],
  [
    'Manager',
    'The manager that the user’s record names. Failing that, the owner of an external user’s account, or the nearest user above in the role hierarchy, if that is just one.',
  ],
  ['Locked out', 'Inactive or frozen. Such a user can open nothing now, and gets it all back with their login.'],
  ['Commands', 'They carry out the remedy. sharelog review --remedies prints them all, for sharelog plan to rehearse.'],
];

const COMMANDS_SHOWN = 5;

const commandsInWords = ({ commands }: ReviewFinding): string | null => {
  const rest = commands.length - COMMANDS_SHOWN;
  const lines = commands.slice(0, COMMANDS_SHOWN).map((command) => JSON.stringify(command));
  return [...lines, ...(rest > 0 ? [`… and ${figure(rest)} more, which --remedies prints`] : [])].join('\n') || null;
};

const findingsTable = (findings: readonly ReviewFinding[]): Table =>
  tableOf({ title: 'Findings', empty: 'There is nothing to review.' }, findings, managerHeading, [
    { title: 'Manager', width: 20, inHeading: true, cell: (it) => it.managerName ?? 'No manager' },
    { title: 'User', width: 24, cell: (it) => it.userName },
    { title: 'User id', width: 22, under: '', aside: true, cell: (it) => it.user },
    { title: 'Finding', width: 24, cell: (it) => FINDING_TITLES[it.code] },
    { title: 'Detail', width: 60, cell: (it) => it.message },
    { title: 'Remedy', width: 56, cell: (it) => it.fix },
    { title: 'Commands', width: 80, under: '', aside: true, cell: commandsInWords },
    { title: 'Decision', width: 24, cell: () => null },
  ]);

const externalTables = (findings: readonly ReviewFinding[]): Table[] => {
  const outside = findings.filter(({ code }) => code === 'external-access' || code === 'guest-access');
  const objects = [...new Set(outside.map(({ subject }) => subject))].sort();
  const on = (object: string | null): ReviewFinding[] => outside.filter(({ subject }) => subject === object);
  const users = (test: (finding: ReviewFinding) => boolean) => (object: string | null) =>
    on(object).filter(test).length;
  const most = (object: string | null): number =>
    on(object).reduce((top, it) => Math.max(top, it.figures.records ?? 0), 0);
  const table = tableOf({ title: 'External access by object', empty: '' }, objects, () => '', [
    { title: 'Object', width: 30, cell: (object) => object },
    { title: 'External users who can open any', width: 22, cell: users(({ code }) => code === 'external-access') },
    { title: 'Guest users who can open any', width: 22, cell: users(({ code }) => code === 'guest-access') },
    { title: 'Of both, those who can edit any', width: 22, cell: users(({ figures }) => figures.editable !== 0) },
    { title: 'Most records open to one', width: 22, cell: most },
  ]);
  return objects.length > 0 ? [table] : [];
};

export const reviewDocument = (
  engine: Engine,
  query: ReviewQuery,
  cover: Cover,
  findings: readonly ReviewFinding[],
): Document => {
  const period = periodOf(engine, rangeOf(engine, query));
  const asOf = period.head > 0 ? shortTime(timeAt(engine, period.head)) : 'an empty log';
  const question: CoverSection = {
    title: 'The question',
    lines: [
      [
        'Asked',
        'Who holds View All or Modify All? Who is locked out and still owns records or sits in groups? Who changed role and kept shares, teams or groups? What can external and guest users open?',
      ],
      ['As of', asOf],
      ['Changes of role', periodInWords(engine, period)],
    ],
  };
  const found: CoverSection = {
    title: 'Found',
    lines: Object.entries(FINDING_TITLES).map(([code, title]) => {
      const users = new Set(findings.flatMap((it) => (it.code === code ? it.user : [])));
      return [title, users.size === 0 ? 'Nobody' : counted(users.size, 'user')];
    }),
  };
  return {
    title: 'Access review',
    subtitle: `As of ${asOf}`,
    cover: coverSections(engine, cover, [question, found], READING),
    tables: [findingsTable(findings), ...externalTables(findings), ...fileTables(cover)],
  };
};

import type { CommandSize, Rewrites, WindowSize, WindowTotal } from '../../../application/answers';
import { subjectOf } from '../../../application/commits/command-wording';
import { placeOf } from '../../../application/commits/place';
import { figure } from '../../../application/figures';
import type { Column, Format } from './formats';
import type { Terminal } from './terminal';

const COMMANDS_SHOWN = 10;

const rowsIn = ({ members, shares }: Rewrites): number => members + shares;
const cost = ({ atOnce, deferred }: CommandSize): number => Math.max(rowsIn(atOnce), rowsIn(deferred));

const count = <R>(title: string, of: (row: R) => number): Column<R> => ({
  title,
  cell: (row) => figure(of(row)),
  alignRight: true,
});

/** Rounded up: a window that is too short is the costly mistake. */
const duration = (seconds: number): string => {
  if (seconds <= 90) return `${Math.ceil(seconds)} s`;
  const minutes = Math.ceil(seconds / 60);
  return minutes < 60 ? `${minutes} min` : `${figure(Math.floor(minutes / 60))} h ${minutes % 60} min`;
};

const inBrief = ({ command }: CommandSize): string => [command.type, subjectOf(command) ?? []].flat().join(' ');

const printForPeople = async (terminal: Terminal, { atOnce, deferred, commands }: WindowSize): Promise<void> => {
  type Run = WindowTotal & { readonly run: string };
  const time: Column<Run> = { title: 'Time', cell: ({ seconds }) => duration(seconds ?? 0), alignRight: true };
  await terminal.say('', terminal.colors.bold('Rows that Salesforce would rewrite'));
  await terminal.table<Run>(
    [
      { run: 'at once', ...atOnce },
      { run: 'deferred', ...deferred },
    ],
    {
      columns: [
        { title: 'Run', cell: ({ run }) => run },
        count('Membership', ({ members }) => members),
        count('Shares', ({ shares }) => shares),
        count('Total', ({ rows }) => rows),
        ...(atOnce.seconds === null ? [] : [time]),
      ],
    },
  );
  const costly = commands.filter((command) => cost(command) > 0).sort((a, b) => cost(b) - cost(a));
  if (costly.length === 0) return;
  await terminal.say('');
  await terminal.table(costly.slice(0, COMMANDS_SHOWN), {
    columns: [
      { title: 'Rewrites the most', cell: inBrief },
      {
        title: 'Where',
        cell: ({ file, sheet, line }) => (file === null ? 'at the end' : placeOf({ file, sheet, line })),
      },
      count('At once', (command) => rowsIn(command.atOnce)),
      count('Deferred', (command) => rowsIn(command.deferred)),
    ],
  });
  if (costly.length > COMMANDS_SHOWN)
    await terminal.say(`… and ${figure(costly.length - COMMANDS_SHOWN)} more. --format csv lists them all.`);
};

/** JSON has the totals and the commands. JSON Lines and CSV have a flat row for each command, to add up or sort. */
export const printWindow = (terminal: Terminal, format: Format, size: WindowSize): Promise<void> => {
  if (format === 'table' || format === 'json') return terminal.one(format, size, () => printForPeople(terminal, size));
  const rows = size.commands.map(({ atOnce, deferred, ...step }) => ({
    ...step,
    ...atOnce,
    deferredMembers: deferred.members,
    deferredShares: deferred.shares,
  }));
  return terminal.list(format, rows, {
    fields: [
      'file',
      ...(rows.some(({ sheet }) => sheet) ? ['sheet' as const] : []),
      'line',
      'command',
      'members',
      'shares',
      'deferredMembers',
      'deferredShares',
    ],
    columns: [],
  });
};

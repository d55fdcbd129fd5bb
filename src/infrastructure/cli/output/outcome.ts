import type { Outcome } from '../../../application/plan/plan';
import type { Summary, UserTally } from '../../../application/plan/summary';
import { whyChanged } from '../../../application/queries/audit';
import type { AccessChange } from '../../../application/queries/changes';
import { userWithRole } from '../../../application/queries/wording';
import type { Org } from '../../../domain/org';
import { changeColumn, recordColumn, through, userColumn } from './access-columns';
import type { Format } from './formats';
import type { Listing, Terminal } from './terminal';
import { counted, figure } from './text';

const ROWS_SHOWN = 50;

const printLeaders = async (
  terminal: Terminal,
  org: Org,
  title: string,
  tallies: readonly UserTally[],
): Promise<void> => {
  if (tallies.length === 0) return;
  await terminal.table(tallies, {
    columns: [
      { title, cell: ({ user }) => userWithRole(org, user) },
      { title: 'Records', cell: ({ records }) => figure(records), alignRight: true },
    ],
  });
  await terminal.say('');
};

const printSummary = async (terminal: Terminal, org: Org, summary: Summary): Promise<void> => {
  const { bold, green, red } = terminal.colors;
  const [gains, losses] = [counted(summary.gains, 'gain'), counted(summary.losses, 'loss', 'losses')];
  const scope = `for ${counted(summary.users, 'user')} on ${counted(summary.records, 'record')}`;
  await terminal.say(bold(`${green(gains)} and ${red(losses)} of access, ${scope}`), '');
  await printLeaders(terminal, org, 'Gains the most', summary.largestGains);
  await printLeaders(terminal, org, 'Loses the most', summary.largestLosses);
};

/** For programs, every changed pair. For people, who gains and loses the most, and then the first pairs. */
export const printOutcome = async (terminal: Terminal, format: Format, outcome: Outcome): Promise<void> => {
  const { org } = outcome.views[1];
  const why = (change: AccessChange): string => through(change, whyChanged(outcome.views, change));
  const listing: Listing<AccessChange> = {
    fields: ['user', 'record', 'before', 'after'],
    columns: [userColumn(org), recordColumn(org), changeColumn, { title: 'Through', cell: why }],
  };
  if (format !== 'table') return terminal.list(format, outcome.changes(), listing);

  const summary = outcome.summary();
  if (summary.records === 0) return terminal.say("Nobody's access changes.");
  await printSummary(terminal, org, summary);
  const shown: AccessChange[] = [];
  for (const change of outcome.changes()) if (shown.push(change) === ROWS_SHOWN) break;
  await terminal.table(shown, listing);
  const left = summary.gains + summary.losses - shown.length;
  if (left > 0)
    await terminal.say(`… and ${figure(left)} more. --format csv lists them all; --user and --record narrow them.`);
};

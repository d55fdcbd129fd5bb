import { createColors } from 'picocolors';
import { AccessChange, columnsOf, type Summary, type UserTally, type WithNames } from '../../../application/answers';
import { reasonsChanged } from '../../../application/audit/why';
import { counted, figure } from '../../../application/figures';
import type { Outcome } from '../../../application/planning/outcome';
import { WHY_STALE } from '../../../application/planning/stale-wording';
import type { PlanQuery } from '../../../application/questions';
import { recordLabel, userWithRole } from '../../../domain/names';
import type { Org } from '../../../domain/org';
import { plain, withId } from '../../text';
import { changeColumn, nameFields, recordColumn, through, userColumn } from './columns';
import type { Column, Format } from './formats';
import type { Listing, Terminal } from './terminal';

const ROWS_SHOWN = 50;

const printLeaders = async (
  terminal: Terminal,
  [before, after]: Outcome['views'],
  title: string,
  tallies: readonly UserTally[],
): Promise<void> => {
  if (tallies.length === 0) return;
  await terminal.say('');
  await terminal.table(tallies, {
    columns: [
      { title, cell: ({ user }) => userWithRole((after.org.user(user) ? after : before).org, user) },
      { title: 'Records', cell: ({ records }) => figure(records), alignRight: true },
    ],
  });
};

const printRisks = async (terminal: Terminal, org: Org, { uneditable, staleRules }: Summary): Promise<void> => {
  const { yellow } = terminal.colors;
  const { count, first } = uneditable;
  if (count > 0) {
    await terminal.say(
      '',
      yellow(`Nobody active could edit ${counted(count, 'record')} afterwards:`),
      ...first.map((id) => `  ${plain(withId(recordLabel(org, id), id))}`),
      ...(count > first.length ? [`  … and ${figure(count - first.length)} more`] : []),
    );
  }
  if (staleRules.length > 0) {
    await terminal.say(
      '',
      yellow(`${counted(staleRules.length, 'rule goes', 'rules go')} stale:`),
      ...staleRules.map(({ rule, why }) => `  ${plain(rule)}: ${WHY_STALE[why]}`),
    );
  }
};

const inWords = ({ gains, losses, users, records }: Summary, { green, red }: Terminal['colors']): string =>
  `${green(counted(gains, 'gain'))} and ${red(counted(losses, 'loss', 'losses'))} of access, ` +
  `for ${counted(users, 'user')} on ${counted(records, 'record')}`;

const printTotals = async (terminal: Terminal, outcome: Outcome): Promise<void> => {
  const [summary, { colors }] = [outcome.summary(), terminal];
  const nobody = outcome.afterResume ? "Nobody's access changes yet." : "Nobody's access changes.";
  await terminal.say(summary.records === 0 ? nobody : colors.bold(inWords(summary, colors)));
  await printLeaders(terminal, outcome.views, 'Gains the most', summary.largestGains);
  await printLeaders(terminal, outcome.views, 'Loses the most', summary.largestLosses);
  await printRisks(terminal, outcome.views[1].org, summary);
};

/** Prints a plan's one outcome, or its two under their headings. */
const printEach = async (
  terminal: Terminal,
  outcome: Outcome,
  print: (terminal: Terminal, outcome: Outcome) => Promise<void>,
): Promise<void> => {
  if (!outcome.afterResume) return print(terminal, outcome);
  const { underline } = terminal.colors;
  await terminal.say(underline('While the maintenance window is open'));
  await print(terminal, outcome);
  await terminal.say('', underline('Once it closes, in all'));
  await print(terminal, outcome.afterResume);
};

export const printSummary = (terminal: Terminal, format: Format, outcome: Outcome): Promise<void> =>
  terminal.one(format, outcome.summary(), () => printEach(terminal, outcome, printTotals));

const listingOf = (outcome: Outcome): Listing<WithNames<AccessChange>> => {
  const named = (column: (org: Org) => Column<AccessChange>): Column<AccessChange> => ({
    ...column(outcome.views[1].org),
    cell: (change) => column(outcome.orgKnowing(change)).cell(change),
  });
  const why = (change: AccessChange): string => through(change, reasonsChanged(outcome.views, change));
  return {
    fields: [...columnsOf(AccessChange), ...nameFields(outcome.names)],
    columns: [named(userColumn), named(recordColumn), changeColumn, { title: 'Through', cell: why }],
  };
};

const printFirstPairs = async (terminal: Terminal, outcome: Outcome): Promise<void> => {
  await printTotals(terminal, outcome);
  const { gains, losses } = outcome.summary();
  if (gains + losses === 0) return;
  const shown: AccessChange[] = [];
  for (const change of outcome.changes()) if (shown.push(change) === ROWS_SHOWN) break;
  await terminal.say('');
  await terminal.table(shown, listingOf(outcome));
  const left = gains + losses - shown.length;
  if (left > 0)
    await terminal.say(`… and ${figure(left)} more. --format csv lists them all; --user and --record narrow them.`);
};

/** For programs, every changed pair. For people, the summary, and then the first pairs. */
export const printOutcome = (
  terminal: Terminal,
  format: Format,
  outcome: Outcome,
  query: Pick<PlanQuery, 'afterResume'>,
): Promise<void> => {
  if (format === 'table') return printEach(terminal, outcome, printFirstPairs);
  const listed = outcome.listedFor(query);
  if (listed.afterResume) {
    const later = inWords(listed.afterResume.summary(), createColors(false));
    terminal.warn(`a maintenance window is open; once it closes there are ${later}, which --after-resume lists`);
  }
  return terminal.list(format, listed.changes(), listingOf(listed));
};

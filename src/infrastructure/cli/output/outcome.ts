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
import { changeColumn, column, nameFields, recordColumn, through, userColumn } from './columns';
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

const NO_COLORS = createColors(false);

export const unknownInWords = ({ unknown }: Outcome): string =>
  `the effect of ${counted(new Set(unknown.map(({ subject }) => subject)).size, 'change')} is unknown`;

/** Where anything about the `whole` plan is unknown, it never says that nobody's access changes. */
export const totalsInWords = (outcome: Outcome, whole = outcome, colors = NO_COLORS): string => {
  const summary = outcome.summary();
  const [count, unknown] = [whole.unknown.length, unknownInWords(whole)];
  if (summary.records > 0) return colors.bold(inWords(summary, colors) + (count > 0 ? `; ${unknown}` : ''));
  if (count > 0) return colors.yellow(`No gain or loss could be computed: ${unknown}.`);
  return outcome.afterResume ? "Nobody's access changes yet." : "Nobody's access changes.";
};

const printTotals = async (terminal: Terminal, outcome: Outcome, whole: Outcome): Promise<void> => {
  const summary = outcome.summary();
  await terminal.say(totalsInWords(outcome, whole, terminal.colors));
  if (outcome === whole && whole.unknown.length > 0) {
    await terminal.say('');
    await terminal.table(whole.unknown, { columns: [column('Unknown', 'subject'), column('Why', 'why')] });
  }
  await printLeaders(terminal, outcome.views, 'Gains the most', summary.largestGains);
  await printLeaders(terminal, outcome.views, 'Loses the most', summary.largestLosses);
  await printRisks(terminal, outcome.views[1].org, summary);
};

/** Prints a plan's one outcome, or its two under their headings. */
const printEach = async (
  terminal: Terminal,
  outcome: Outcome,
  print: (terminal: Terminal, outcome: Outcome, whole: Outcome) => Promise<void>,
): Promise<void> => {
  if (!outcome.afterResume) return print(terminal, outcome, outcome);
  const { underline } = terminal.colors;
  await terminal.say(underline('While the maintenance window is open'));
  await print(terminal, outcome, outcome);
  await terminal.say('', underline('Once it closes, in all'));
  await print(terminal, outcome.afterResume, outcome);
};

export const printSummary = (terminal: Terminal, format: Format, outcome: Outcome): Promise<void> =>
  terminal.one(format, outcome.summary(), () => printEach(terminal, outcome, printTotals));

export const listingOf = (outcome: Outcome): Listing<WithNames<AccessChange>> => {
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

export const firstPairs = (outcome: Outcome): AccessChange[] => {
  const shown: AccessChange[] = [];
  for (const change of outcome.changes()) if (shown.push(change) === ROWS_SHOWN) break;
  return shown;
};

const printFirstPairs = async (terminal: Terminal, outcome: Outcome, whole: Outcome): Promise<void> => {
  await printTotals(terminal, outcome, whole);
  const { gains, losses } = outcome.summary();
  if (gains + losses === 0) return;
  const shown = firstPairs(outcome);
  await terminal.say('');
  await terminal.table(shown, listingOf(outcome));
  const left = gains + losses - shown.length;
  if (left > 0)
    await terminal.say(`… and ${figure(left)} more. --format csv lists them all; --user and --record narrow them.`);
};

/** In the list of a deployment, what is unknown comes first, so that the list is not empty. */
function* withUnknown(
  whole: Outcome,
  listed: Outcome,
): Generator<Partial<Record<keyof WithNames<AccessChange> | 'unknown', unknown>>> {
  for (const { subject, why } of whole.unknown)
    yield { user: null, record: null, before: null, after: null, unknown: `${subject}: ${why}` };
  yield* listed.changes();
}

/** For programs, every changed pair. For people, the summary, and then the first pairs. */
export const printOutcome = (
  terminal: Terminal,
  format: Format,
  outcome: Outcome,
  query: Pick<PlanQuery, 'afterResume'> & { readonly project?: string },
): Promise<void> => {
  if (format === 'table') return printEach(terminal, outcome, printFirstPairs);
  const listed = outcome.listedFor(query);
  if (listed.afterResume) {
    const later = inWords(listed.afterResume.summary(), NO_COLORS);
    terminal.warn(`a maintenance window is open; once it closes there are ${later}, which --after-resume lists`);
  }
  const listing = listingOf(listed);
  if (query.project === undefined) return terminal.list(format, listed.changes(), listing);
  return terminal.list(format, withUnknown(outcome, listed), { fields: [...listing.fields, 'unknown'], columns: [] });
};

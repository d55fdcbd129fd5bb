import { type AccessChange, effectInWords, type UserTally, type WindowSize } from '../../../application/answers';
import { counted, figure, someOf } from '../../../application/figures';
import { hasEffect, type Impact } from '../../../application/planning/impacts';
import type { Outcome } from '../../../application/planning/outcome';
import { WHY_STALE } from '../../../application/planning/stale-wording';
import { recordLabel, userWithRole } from '../../../domain/names';
import { plain } from '../../text';
import { firstPairs, listingOf, totalsInWords } from './outcome';

// A plan or a diff as a comment on a pull request, in GitHub's Markdown.

/** The bytes that each table may take. Together they stay well below GitHub's 65,536 characters. */
const ROOM = { unknown: 12_000, impacts: 20_000, idle: 4_000, users: 2_500, pairs: 5_000, notes: 4_000 };
const LONGEST_TEXT = 300;
const USERS_NAMED = 5;

const ORDINARY_WORD = /^[("']*([\p{L}\p{M}\p{N}]+([-'’]\p{L}+)*|\d[\d,]*|[-+→…])[)"',.:;]*$/u;

/** In code, GitHub makes no mention, reference, link or emoji. A backtick, bar or backslash could end a span or a cell. */
const code = (word: string): string =>
  /[`|\\]/.test(word)
    ? `<code>${word.replace(/[!-/:-@[-`{-~]/g, (char) => `&#${char.charCodeAt(0)};`)}</code>`
    : `\`${word}\``;

/** Any text, as text: each word that Markdown or GitHub might act on is set as code. */
export const markdownText = (text: string): string =>
  plain(text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT).toWellFormed()} …` : text)
    .split(/\s+/)
    .filter((word) => word !== '')
    .map((word) => (ORDINARY_WORD.test(word) ? word : code(word)))
    .join(' ');

/** A cell is a list of lines. The table says how many of its `total` rows did not fit. */
function table(
  titles: readonly string[],
  rows: readonly (string | readonly string[])[][],
  room: number,
  total = rows.length,
): string {
  const lineOf = (cells: readonly string[]): string => `| ${cells.join(' | ')} |`;
  const lines = [lineOf(titles), lineOf(titles.map(() => '---'))];
  for (const row of rows) {
    const line = lineOf(row.map((cell) => [cell].flat().map(markdownText).join('<br>')));
    if ((room -= Buffer.byteLength(line) + 1) < 0) break;
    lines.push(line);
  }
  const left = total - (lines.length - 2);
  return (
    lines.join('\n') + (left > 0 ? `\n\n_Cut short: ${counted(left, 'more row is', 'more rows are')} left out._` : '')
  );
}

const folded = (title: string, body: string): string => `<details><summary>${title}</summary>\n\n${body}\n\n</details>`;

const firstOf = (lines: readonly string[], most: number, noun: string): string[] => [
  ...lines.slice(0, most),
  ...(lines.length > most ? [`and ${counted(lines.length - most, `more ${noun}`)}`] : []),
];

const tallyInWords = ({ user, records }: UserTally): string => `${user}: ${counted(records, 'record')}`;

function impactSections(impacts: readonly Impact[] | undefined): string[] {
  if (impacts === undefined) return ['_These differences cannot be traced to single changes._'];
  const what = ({ subject, changes }: Impact): (string | string[])[] => [subject, firstOf(changes, 6, 'change')];
  const who = (tallies: readonly UserTally[]): string[] => firstOf(tallies.map(tallyInWords), USERS_NAMED, 'user');
  // Gains come first, so that they are the last to be cut.
  const effective = impacts.filter(hasEffect).sort((a, b) => Math.sign(b.gained.length) - Math.sign(a.gained.length));
  const idle = impacts.filter((impact) => !hasEffect(impact));
  const rows = effective.map((it) => [...what(it), who(it.gained), who(it.lost)]);
  const title = `${counted(idle.length, 'change')} with no computed effect of ${idle.length === 1 ? 'its' : 'their'} own`;
  return [
    ...(rows.length > 0 ? [table(['Changed', 'How', 'Who gains', 'Who loses'], rows, ROOM.impacts)] : []),
    ...(rows.length > 1
      ? ['_Each change is counted on top of those made before it, so the rows need not add up._']
      : []),
    ...(idle.length > 0 ? [folded(title, table(['Changed', 'How'], idle.map(what), ROOM.idle))] : []),
  ];
}

function pairSections(outcome: Outcome, when: string, isBrief: boolean): string[] {
  const { gains, losses, largestGains, largestLosses } = outcome.summary();
  if (gains + losses === 0) return [];
  const [{ org: before }, { org: after }] = outcome.views;
  const named = (tallies: readonly UserTally[]): string[] =>
    tallies.map((it) => tallyInWords({ ...it, user: userWithRole(after.user(it.user) ? after : before, it.user) }));
  const [gaining, losing] = [named(largestGains), named(largestLosses)];
  const leaders = (gaining.length > losing.length ? gaining : losing).map((_, at) => [
    gaining[at] ?? '',
    losing[at] ?? '',
  ]);
  const sections = [folded(`Who gains and loses the most${when}`, table(['Gains', 'Loses'], leaders, ROOM.users))];
  if (isBrief) return sections;
  const { columns } = listingOf(outcome);
  const rowOf = (change: AccessChange): string[] => columns.map(({ cell }) => String(cell(change) ?? ''));
  const titles = columns.map(({ title }) => title);
  const pairs = table(titles, firstPairs(outcome).map(rowOf), ROOM.pairs, gains + losses);
  return [...sections, folded(`Record by record${when}`, pairs)];
}

function notesOn(outcome: Outcome): string[] {
  const last = outcome.afterResume ?? outcome;
  const { uneditable, staleRules } = last.summary();
  const records = uneditable.first.map((id) => recordLabel(last.views[1].org, id));
  return [
    ...(uneditable.count > 0
      ? [`Nobody active could edit ${counted(uneditable.count, 'record')} afterwards, such as ${someOf(records)}`]
      : []),
    ...staleRules.map(({ rule, why }) => `The rule ${rule} goes stale: ${WHY_STALE[why]}`),
  ];
}

/** It reads all that it needs of the outcome at once, as a plan's is soon gone. */
export class Comment {
  private readonly head: string[];
  private readonly tail: string[];

  constructor(outcome: Outcome, warnings: readonly string[], isBrief = false) {
    const { afterResume, unknown } = outcome;
    const [gaps, notes] = [outcome.gaps(), [...warnings, ...notesOn(outcome)]];
    const unknownRows = unknown.map(({ subject, why, file }) => [subject, why, file?.replace(/.*\//, '') ?? '']);
    const gapRows = gaps.map((gap) => [gap.id, effectInWords(gap), gap.why]);
    this.head = [
      `### Record access: ${totalsInWords(afterResume ?? outcome, outcome)}`,
      ...(afterResume
        ? [`That is once the maintenance window closes. While it is open: ${totalsInWords(outcome)}`]
        : []),
      ...(unknown.length > 0
        ? [
            `**Unknown:** the effect of these could not be computed, and is not in the counts.`,
            table(['Unknown', 'Why', 'File'], unknownRows, ROOM.unknown),
          ]
        : []),
    ];
    this.tail = [
      ...(notes.length > 0
        ? [
            table(
              ['Note'],
              notes.map((note) => [note]),
              ROOM.notes,
            ),
          ]
        : []),
      ...pairSections(outcome, afterResume ? ', while the window is open' : '', isBrief),
      ...(afterResume ? pairSections(afterResume, ', once the window closes', isBrief) : []),
      ...(gaps.length > 0
        ? [
            folded(
              `Real access may differ: the store has ${counted(gaps.length, 'gap')}`,
              table(['Gap', 'Effect', 'Why'], gapRows, ROOM.notes),
            ),
          ]
        : []),
      `<sub>By sharelog, from position ${figure(outcome.position)}.</sub>`,
    ];
  }

  text(impacts: readonly Impact[] | undefined, size?: WindowSize): string {
    const rewrites = size
      ? [`Salesforce would rewrite ${rowsInWords(size.atOnce)} at once, or ${rowsInWords(size.deferred)} deferred.`]
      : [];
    return [...this.head, ...impactSections(impacts), ...rewrites, ...this.tail].join('\n\n');
  }
}

const rowsInWords = ({ rows, seconds }: WindowSize['atOnce']): string =>
  counted(rows, 'row') + (seconds === null ? '' : ` in ${figure(Math.ceil(seconds))} s`);

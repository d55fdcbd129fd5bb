import { distance } from 'fastest-levenshtein';
import * as E from 'fp-ts/Either';
import { quote } from '../../../domain/codecs/shape';
import { type Layout, LAYOUTS, type Noun } from './layouts';
import type { Field } from './row';

/** A layout of moves, found in a sheet's header. */
export interface Reading {
  readonly layout: Layout;
  readonly subject: Field;
  readonly target: Field;
  /** The territory to leave. It has no columns in a sheet that only adds. */
  readonly former: Field;
  /** A column such as `Current Owner`, which shows where the subject was when the sheet was made. */
  readonly today: Field;
}

const NEW = ['New', 'To', 'Target'];
const OLD = ['Old', 'From', 'Current', 'Previous'];

/** `New Owner ID`, `new_owner_id` and `NewOwner.Id` are one heading. */
export const keyOf = (heading: string): string => heading.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');

const spellings = ({ words }: Noun, prefixes: readonly string[]): string[] =>
  words.flatMap((word) =>
    ['Id', '', 'Name'].flatMap((suffix) =>
      word + suffix === '' ? [] : prefixes.map((prefix) => `${prefix} ${word} ${suffix}`.trim()),
    ),
  );

export const MOVE_HEADINGS = LAYOUTS.flatMap(({ subjects, target }) => [
  ...subjects.flatMap((subject) => spellings(subject, [''])),
  ...spellings(target, ['', ...NEW]),
]).flatMap((heading) => [heading, heading.replaceAll(' ', '_')]);

/** The columns that say yes or no. */
export const OPTIONS = {
  keepTeam: 'Keep Team',
  withChildren: 'With Children',
  openOnly: 'Open Opportunities Only',
  deactivate: 'Deactivate',
} as const;

type Vocabulary = ReadonlyMap<string, string>;

export const vocabularyOf = (headings: readonly string[]): Vocabulary =>
  new Map(headings.filter((it) => !it.includes('_')).map((heading) => [keyOf(heading), heading.replace(/ +/g, ' ')]));

const KNOWN = vocabularyOf([
  ...MOVE_HEADINGS,
  ...LAYOUTS.flatMap(({ target }) => spellings(target, OLD)),
  ...Object.values(OPTIONS),
]);

/** Words of reports that are one letter from `Contact`, `Role` and `Deactivate`. */
const OTHER_WORDS = /^(contract|rule|deactivated)(id|name)?$/;
const SAYS_NEW_OR_OLD = new RegExp(`^(${[...NEW, ...OLD].join('|')})`, 'i');

/** The known heading that this one misses by a slip: one letter, two swapped, or two of a heading such as `New Owner`. */
export const nearlyKnown = (heading: string, vocabulary = KNOWN): string | undefined => {
  const key = keyOf(heading);
  if (vocabulary.has(key) || OTHER_WORDS.test(key)) return undefined;
  const letters = (text: string): string => text.split('').sort().join('');
  const within = (edits: number): string | undefined =>
    [...vocabulary].find(([known]) => {
      const isLenient = letters(known) === letters(key) || (known.length >= 8 && SAYS_NEW_OR_OLD.test(known));
      return known.length >= 4 && (edits === 1 || isLenient) && distance(key, known) === edits;
    })?.[1];
  return key.length > 40 ? undefined : (within(1) ?? within(2));
};

export const slipsIn = (headings: readonly string[], vocabulary = KNOWN): string | undefined => {
  const slips = headings.flatMap((heading) => {
    const known = nearlyKnown(heading, vocabulary);
    return known === undefined ? [] : `the heading ${quote(heading)} is nearly ${quote(known)}`;
  });
  return slips.length > 0 ? `${slips.join(', and ')}. Correct it, or rename the column to have it ignored` : undefined;
};

const wordsOf = (heading: string): string[] =>
  heading
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .match(/\p{L}+/gu) ?? [];

export const saysNew = (heading: string): boolean => wordsOf(heading).includes('new');

/** Whether an unknown heading may be the one that was meant: it says "new", or ends as the column to be used does. */
const mayPropose = (heading: string, nouns: readonly string[]): boolean => {
  const last = wordsOf(heading).findLast((word) => word !== 'id' && word !== 'name') ?? '';
  const endsAlike = !OTHER_WORDS.test(last) && nouns.some((noun) => distance(last, noun.toLowerCase()) <= 1);
  return saysNew(heading) || (endsAlike && !KNOWN.has(keyOf(heading)));
};

/** The columns that have any of some names, in the order of the names. */
export const columnsHeaded = (headings: readonly string[], ...names: string[]): number[] =>
  names.flatMap((name) => headings.flatMap((each, at) => (keyOf(each) === keyOf(name) ? at : [])));

export const fieldOf = (headings: readonly string[], noun: Noun, prefixes: readonly string[]): Field => ({
  columns: columnsHeaded(headings, ...spellings(noun, prefixes)),
  kinds: noun.kinds,
});

/** The moves that a sheet asks for. Once any column says "New", those that do not are taken to tell how things are today. */
export const readingsOf = (headings: readonly string[]): E.Either<string, Reading[]> => {
  const slips = slipsIn(headings);
  if (slips) return E.left(slips);
  const keys = headings.map(keyOf);
  const field = (noun: Noun, prefixes: readonly string[]): Field => fieldOf(headings, noun, prefixes);
  const present = ({ columns }: Field): boolean => columns.length > 0;
  const hasNew = LAYOUTS.some(({ target }) => present(field(target, NEW)));
  const find = (bare: boolean): Reading[] =>
    LAYOUTS.flatMap((layout) => {
      const nouns = layout.subjects.filter(({ words }) => words.includes('') === bare);
      const subjects = nouns.map((noun) => field(noun, [''])).filter(present);
      const record = subjects.filter(({ kinds }) => kinds.includes('record'));
      const target = field(layout.target, hasNew ? NEW : ['']);
      const former = field(layout.target, hasNew ? [...OLD, ''] : OLD);
      const today = field(layout.target, ['Current']);
      return present(target)
        ? (record.length > 0 ? record : subjects).map((subject) => ({ layout, subject, target, former, today }))
        : [];
    });
  const named = find(false);
  const readings = named.length > 0 ? named : find(true);
  const names = (columns: readonly number[]): string => columns.map((at) => quote(headings[at])).join(', ');

  if (readings.length === 0) return E.right([]);
  const subjects = new Set(readings.map(({ subject }) => subject.columns[0] ?? 0));
  // A report has the record's own Id beside that of its account, and the account is then not what moves.
  if (keys.includes('id') && subjects.has(keys.indexOf('accountid'))) subjects.add(keys.indexOf('id'));
  if (subjects.size > 1 || (named.length === 0 && readings.length > 1)) {
    const fix = 'Give it the only such column, headed Account, Record, User, Role or Territory';
    return E.left(`it is unclear what the rows move, going by ${names([...subjects])}. ${fix}`);
  }
  const used = new Set(readings.flatMap(({ target }) => target.columns));
  const stray = LAYOUTS.flatMap(({ target }) => field(target, NEW).columns).find((column) => !used.has(column));
  if (stray !== undefined)
    return E.left(`${names([stray])} does not go with ${names([...subjects])}. Put it in a sheet of its own`);
  const nouns = readings.flatMap(({ layout }) => layout.target.words.slice(0, 1));
  const proposal = hasNew ? -1 : headings.findIndex((heading) => mayPropose(heading, nouns));
  if (proposal >= 0) {
    const fix = 'Head it as "New Owner", "New Role", "New Parent" or "New Territory", or rename it to have it ignored';
    return E.left(`${names([proposal])} is not a known heading, so the rows would go to ${names([...used])}. ${fix}`);
  }
  return E.right(readings);
};

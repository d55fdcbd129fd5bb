import { RANK } from '../../domain/level';
import { boundedCache } from '../../domain/memo';
import { countBits, UserSet } from '../group-membership/user-set';
import type { Both } from '../state/state';
import { expandRule, type Expansion, Levels, signatureOf, type Substitute } from './expand';
import { allowOnly, Audience, GrantSet } from './grants';
import type { Revision } from './revision';
import { ACCESS } from './rule';
import { Suspects } from './suspects';

/** Every grant and limit on a record. */
export const accessOn = (revision: Revision, record: number, substitute?: Substitute): Expansion =>
  expandRule(revision, ACCESS, record, substitute);

/** The users whose level on a record differs, in order of number, with both ranks. Many records share one. */
export interface Shift {
  readonly users: Int32Array;
  readonly before: Uint8Array;
  readonly after: Uint8Array;
  /** How many of them rise. */
  readonly gains: number;
}

/** How many users the remembered shifts may hold together. */
const MEMORY = 8_000_000;

/** Scratch space. It is filled and read without a pause, so one pair serves everybody. */
const LEVELS: Both<Levels> = [new Levels(), new Levels()];

/** The users of a word who have a higher rank on the first side than on the second. */
export const higherIn = (one: Levels, other: Levels, word: number): number => {
  let users = 0;
  for (let rank: number = RANK.Read; rank <= RANK.All; rank++)
    users |= one.atLeast(word, rank) & ~other.atLeast(word, rank);
  return users;
};

/** For the users of one word, gives the rank of the one whose bit is set. */
const ranksIn = (levels: Levels, word: number): ((user: number) => number) => {
  const [read, edit, all] = [
    levels.atLeast(word, RANK.Read),
    levels.atLeast(word, RANK.Edit),
    levels.atLeast(word, RANK.All),
  ];
  return (user) => (all & user ? RANK.All : edit & user ? RANK.Edit : read & user ? RANK.Read : RANK.None);
};

const shiftBetween = ([was, is]: Both<Levels>): Shift => {
  const changedIn = (word: number): number => higherIn(was, is, word) | higherIn(is, was, word);
  const words: number[] = [];
  for (let index = 0; index < was.count; index++) words.push(was.words[index] ?? 0);
  for (let index = 0; index < is.count; index++) if (!was.uses(is.words[index] ?? 0)) words.push(is.words[index] ?? 0);
  const size = words.reduce((sum, word) => sum + countBits(changedIn(word)), 0);
  const memory = new ArrayBuffer(size * 6);
  const users = new Int32Array(memory, 0, size);
  const [before, after] = [new Uint8Array(memory, size * 4, size), new Uint8Array(memory, size * 5, size)];
  let [next, gains] = [0, 0];
  for (const word of words.sort((a, b) => a - b)) {
    const [had, has] = [ranksIn(was, word), ranksIn(is, word)];
    for (let bits = changedIn(word); bits; bits &= bits - 1, next++) {
      const bit = bits & -bits;
      users[next] = word * 32 + 31 - Math.clz32(bit);
      if ((before[next] = had(bit)) < (after[next] = has(bit))) gains++;
    }
  }
  return { users, before, after, gains };
};

const NO_SHIFT = shiftBetween(LEVELS);

/** Compares the levels of records on two sides, and only once for all the records that have the same grants. */
export class Shifts {
  private readonly known = boundedCache<Shift>(MEMORY, ({ users }) => users.length + 64);
  private readonly suspects = new Suspects();
  private readonly only: Expansion | undefined;

  /** @param users are the only ones to compare, which is a limit like any other. */
  constructor(users?: readonly number[]) {
    const audience = new Audience(() => UserSet.of(users ?? []));
    this.only = users && { sets: [GrantSet.of([allowOnly(audience)])], lowest: [] };
  }

  /** Good until the next call. */
  levels(before: Expansion, after: Expansion): Both<Levels> {
    const { only } = this;
    LEVELS[0].of(only ? { sets: [], lowest: [[only, before]] } : before);
    LEVELS[1].of(only ? { sets: [], lowest: [[only, after]] } : after);
    return LEVELS;
  }

  between(before: Expansion, after: Expansion): Shift {
    const words = this.only ? undefined : this.suspects.between(before, after);
    if (words?.length === 0) return NO_SHIFT;
    if (words) return shiftBetween([LEVELS[0].within(words, before), LEVELS[1].within(words, after)]);
    return this.known(`${signatureOf(before)}>${signatureOf(after)}`, () => shiftBetween(this.levels(before, after)));
  }
}

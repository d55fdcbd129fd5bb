import { RANK } from '../../domain/level';
import { weakMemo } from '../storage/cached';
import { type Both, mapBoth } from '../state/state';
import { type Expression, NOTHING, type Visitor } from './expression';
import { Audience, type GrantCache, GrantSet } from './grants';
import type { Revision } from './revision';
import { type AccessRule, compile } from './source';

// The evaluator for all users at once. `expand` finds the sets of grants on a record, and `Levels` combines them.

/** The highest of some sets of grants, and of the lowest of each list of other expansions. */
export interface Expansion {
  readonly sets: GrantSet[];
  readonly lowest: Expansion[][];
}

/** That of a record that does not exist. */
export const NO_RECORD: Expansion = { sets: [], lowest: [] };

/** Gives the set to use in place of the one that was found on a record. */
export type Substitute = (set: GrantSet, record: number) => GrantSet;

/** Raising each set is the same as raising their highest, or their lowest. */
const withReadAsEdit = weakMemo((editors: Audience) =>
  weakMemo(({ grants }: GrantSet) => {
    const raised = grants
      .filter(({ rank }) => rank === RANK.Read)
      .map((each) => ({
        ...each,
        rank: RANK.Edit,
        audience: new Audience(() => each.audience.users.intersection(editors.users)),
      }));
    return GrantSet.of([...grants, ...raised]);
  }),
);

class Expander implements Visitor, Expansion {
  readonly ranksOnly = false;
  readonly floor = RANK.None;
  readonly sets: GrantSet[] = [];
  readonly lowest: Expansion[][] = [];
  private record = 0;

  constructor(
    private readonly revision: Revision,
    private readonly substitute: Substitute | undefined,
  ) {}

  add(found: GrantSet): void {
    const set = this.substitute ? this.substitute(found, this.record) : found;
    if (set !== GrantSet.EMPTY) this.sets.push(set);
  }

  take(cache: GrantCache, key: number): void {
    this.add(cache.get(key));
  }

  /** A last part is a turn of the loop, as parents can go deep. */
  expand(expression: Expression, record: number, shareClass: number): this {
    const { revision } = this;
    while (expression !== NOTHING) {
      switch (expression.op) {
        case 'grants':
          this.record = record;
          expression.keys(revision, record, shareClass, this, expression.cache);
          return this;
        case 'highest': {
          const last = expression.of.length - 1;
          for (let index = 0; index < last; index++) this.expand(expression.of[index] ?? NOTHING, record, shareClass);
          expression = expression.of[last] ?? NOTHING;
          break;
        }
        case 'lowest':
          this.lowest.push(expression.of.map((part) => expand(revision, part, record, this.substitute)));
          return this;
        case 'through': {
          record = expression.target(revision, record);
          shareClass = record && revision.classOf(record);
          const { editors } = expression;
          expression = shareClass ? expression.there(revision.structure.kindOfClass(shareClass)) : NOTHING;
          if (!editors) break;
          this.lowest.push([mapSets(expand(revision, expression, record, this.substitute), withReadAsEdit(editors))]);
          return this;
        }
      }
    }
    return this;
  }
}

/** @param expression is one for the record's kind. */
export const expand = (
  revision: Revision,
  expression: Expression,
  record: number,
  substitute?: Substitute,
): Expansion => new Expander(revision, substitute).expand(expression, record, revision.classOf(record));

export const expandRule = (
  revision: Revision,
  rule: AccessRule,
  record: number,
  substitute?: Substitute,
): Expansion => {
  const kind = revision.kindOf(record);
  return kind ? expand(revision, compile(rule, kind), record, substitute) : NO_RECORD;
};

/** Notes where each set would come from, and computes none. */
class Origins extends Expander {
  readonly found: (GrantCache | GrantSet | number)[] = [];

  override add(set: GrantSet): void {
    this.found.push(set);
  }

  override take(cache: GrantCache, key: number): void {
    this.found.push(cache, key);
  }
}

/** True only if a rule gives a record the very same sets at two moments. It is told without computing them. */
export const expandsAlike = (revisions: Both<Revision>, rule: AccessRule, record: number): boolean => {
  const kind = revisions[0].kindOf(record);
  if (!kind || kind !== revisions[1].kindOf(record)) return false;
  const [was, is] = mapBoth(revisions, (revision) =>
    new Origins(revision, undefined).expand(compile(rule, kind), record, revision.classOf(record)),
  );
  if (was.lowest.length + is.lowest.length > 0 || was.found.length !== is.found.length) return false;
  return was.found.every((origin, index) => origin === is.found[index]);
};

export const setsIn = ({ sets, lowest }: Expansion): GrantSet[] =>
  lowest.length === 0 ? sets : [...sets, ...lowest.flat().flatMap(setsIn)];

export const mapSets = ({ sets, lowest }: Expansion, change: (set: GrantSet) => GrantSet): Expansion => ({
  sets: sets.map(change),
  lowest: lowest.map((parts) => parts.map((part) => mapSets(part, change))),
});

/** Expansions with the same signature give the same levels. */
export const signatureOf = ({ sets, lowest }: Expansion): string => {
  let text = '';
  for (const { id } of sets) text += `${id},`;
  for (const parts of lowest) text += `(${parts.map(signatureOf).join('&')})`;
  return text;
};

/** Those of one word of users who have at least a rank. */
const wordOf = ({ sets, lowest }: Expansion, word: number, rank: number): number => {
  let users = 0;
  for (const { grants } of sets)
    for (const each of grants) if (each.rank >= rank) users |= each.audience.users.word(word);
  for (const parts of lowest) users |= parts.reduce((common, part) => common && common & wordOf(part, word, rank), -1);
  return users;
};

/** A word has a cell for each rank, with the users who have at least that. That of None marks the word as in use. */
const CELLS = 4;

/**
 * Every user's rank on one record. Users go 32 to a word of bits, and only the words that hold anybody are visited, so
 * the work follows the size of the audiences and not that of the organisation. One object serves for many records.
 */
export class Levels {
  /** The words in use are the first `count` of these, in no order. */
  words = new Int32Array(0);
  count = 0;
  private cells = new Int32Array(0);
  private spare: Levels | undefined = undefined;

  /** Takes the ranks of an expansion, in place of those that it had. */
  of(expansion: Expansion): this {
    this.clear();
    this.raiseTo(expansion);
    return this;
  }

  /** The same for the users of a few words, and None for all others. */
  within(words: readonly number[], expansion: Expansion): this {
    this.clear();
    for (const word of words)
      for (let rank = 1; rank < CELLS; rank++) this.raise(word, rank, wordOf(expansion, word, rank));
    return this;
  }

  uses(word: number): boolean {
    return word * CELLS < this.cells.length && this.cells[word * CELLS] === 1;
  }

  /** The users of a word who have at least a rank. */
  atLeast(word: number, rank: number): number {
    return word * CELLS < this.cells.length ? (this.cells[word * CELLS + rank] ?? 0) : 0;
  }

  anyoneHas(rank: number): boolean {
    for (let index = 0; index < this.count; index++) if (this.atLeast(this.words[index] ?? 0, rank) !== 0) return true;
    return false;
  }

  private clear(): void {
    for (let index = 0; index < this.count; index++) {
      const cell = (this.words[index] ?? 0) * CELLS;
      for (let rank = 0; rank < CELLS; rank++) this.cells[cell + rank] = 0;
    }
    this.count = 0;
  }

  private raiseTo({ sets, lowest }: Expansion): void {
    for (const [first = NO_RECORD, ...others] of lowest) {
      // While this is empty, the lowest is computed in place; otherwise in spare space, and merged.
      const part = this.count === 0 ? this.of(first) : (this.spare ??= new Levels()).of(first);
      for (const other of others) part.lowerTo(other);
      if (part === this) continue;
      for (const word of part.words.subarray(0, part.count))
        for (let rank = 1; rank < CELLS; rank++) this.raise(word, rank, part.atLeast(word, rank));
    }
    for (const { grants } of sets) {
      for (const { audience, rank } of grants) {
        const { words } = audience.users;
        for (let index = 0; index < words.length; index += 2)
          this.raise(words[index] ?? 0, rank, words[index + 1] ?? 0);
      }
    }
  }

  private raise(word: number, rank: number, users: number): void {
    if (!this.uses(word)) this.use(word);
    const { cells } = this;
    for (let cell = word * CELLS + rank; cell > word * CELLS; cell--) cells[cell] = (cells[cell] ?? 0) | users;
  }

  private lowerTo(limit: Expansion): void {
    for (let index = 0; index < this.count; index++) {
      const word = this.words[index] ?? 0;
      for (let rank = 1; rank < CELLS; rank++) {
        const users = this.atLeast(word, rank);
        this.cells[word * CELLS + rank] = users && users & wordOf(limit, word, rank);
      }
    }
  }

  private use(word: number): void {
    if (word >= this.words.length) {
      const { words, cells } = this;
      (this.words = new Int32Array(2 * word + 1)).set(words);
      (this.cells = new Int32Array(this.words.length * CELLS)).set(cells);
    }
    this.cells[word * CELLS] = 1;
    this.words[this.count++] = word;
  }
}

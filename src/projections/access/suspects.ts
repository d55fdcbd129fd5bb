import { UserSet } from '../group-membership/user-set';
import { type Expansion, NO_RECORD } from './expand';
import { Audience, type Grant } from './grants';

/** Past so many grants on a record, or words of users that they differ in, comparing everybody is no slower. */
const FEW = { grants: 64, words: 8 };

const NOBODY = new Audience(() => UserSet.EMPTY);

const fewGrantsIn = ({ sets }: Expansion): Grant[] | undefined => {
  const all: Grant[] = [];
  for (const { grants } of sets) {
    if (all.length + grants.length > FEW.grants) return undefined;
    for (const each of grants) all.push(each);
  }
  return all;
};

/** It stops at one more than is few. */
const wordsThatDiffer = (was: UserSet, is: UserSet): number[] => {
  const found = new Set<number>();
  for (const [{ words }, other] of [
    [was, is],
    [is, was],
  ] as const) {
    for (let index = 0; index < words.length && found.size <= FEW.words; index += 2)
      if (other.word(words[index] ?? 0) !== words[index + 1]) found.add(words[index] ?? 0);
  }
  return [...found];
};

/**
 * Finds the few words of 32 users outside which two expansions give the same levels. A move changes a few bosses in
 * many audiences, while hardly two records have the same grants. Any pairing of grants of one rank would be sound;
 * pairing those to one principal leaves the fewest suspects.
 */
export class Suspects {
  private readonly differences = new WeakMap<Audience, { readonly to: Audience; readonly words: readonly number[] }>();
  private words: number[] = [];

  /** Undefined if they are not few. */
  between(before: Expansion, after: Expansion): readonly number[] | undefined {
    this.words = [];
    return this.compare(before, after) ? this.words : undefined;
  }

  private compare(before: Expansion, after: Expansion): boolean {
    const [was, is] = [fewGrantsIn(before), fewGrantsIn(after)];
    if (!was || !is || before.lowest.length !== after.lowest.length) return false;
    while (was.length + is.length > 0) {
      const [old, now] = [was.at(-1), is.at(-1)];
      const isPair = old?.rank === now?.rank && old?.principal === now?.principal;
      const one = (isPair || was.length > is.length ? was : is).pop();
      const other = isPair ? is.pop() : undefined;
      if (!this.note(one?.audience ?? NOBODY, other?.audience ?? NOBODY)) return false;
    }
    return before.lowest.every((parts, index) => {
      const others = after.lowest[index] ?? [];
      return parts.length === others.length && parts.every((part, at) => this.compare(part, others[at] ?? NO_RECORD));
    });
  }

  private note(from: Audience, to: Audience): boolean {
    if (from === to) return true;
    let known = this.differences.get(from);
    if (known?.to !== to) this.differences.set(from, (known = { to, words: wordsThatDiffer(from.users, to.users) }));
    for (const word of known.words) if (!this.words.includes(word)) this.words.push(word);
    return this.words.length <= FEW.words;
  }
}

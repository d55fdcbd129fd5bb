const WORTH_A_BITMAP = 16;

export const countBits = (bits: number): number => {
  let count = bits - ((bits >>> 1) & 0x55555555);
  count = (count & 0x33333333) + ((count >>> 2) & 0x33333333);
  return Math.imul((count + (count >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
};

const flip = (bitmap: Int32Array, user: number): void =>
  void (bitmap[user >>> 5] = (bitmap[user >>> 5] ?? 0) ^ (1 << user));

/** An immutable set of users, by number. It begins as a sorted list or as a bitmap, and makes the other when needed. */
export class UserSet {
  static readonly EMPTY = UserSet.of([]);
  private packed: number[] | undefined = undefined;

  private constructor(
    readonly size: number,
    private sorted: Int32Array | undefined,
    private bitmap?: Int32Array,
  ) {}

  static of(users: readonly number[]): UserSet {
    const sorted = new Int32Array(users).sort();
    let size = 0;
    for (const user of sorted) if (size === 0 || user !== sorted[size - 1]) sorted[size++] = user;
    return new UserSet(size, size === sorted.length ? sorted : sorted.slice(0, size));
  }

  /** The users numbered up to `last`, less some of them. */
  static allBut(users: readonly number[], last: number): UserSet {
    const left = new Set(users);
    const rest = Int32Array.from({ length: last }, (_, index) => index + 1).filter((user) => !left.has(user));
    return new UserSet(rest.length, rest);
  }

  static union(all: readonly UserSet[]): UserSet {
    const sets = [...new Set(all)].filter(({ size }) => size > 0);
    if (sets.length <= 1) return sets[0] ?? UserSet.EMPTY;
    const span = sets.reduce((words, set) => Math.max(words, set.span), 0);
    if (sets.reduce((sum, { size }) => sum + size, 0) < Math.max(span, WORTH_A_BITMAP))
      return UserSet.of(sets.flatMap(({ numbers }) => [...numbers]));
    const union = new Int32Array(span);
    for (const { bitmap, sorted = [] } of sets) {
      if (bitmap)
        for (let word = 0; word < bitmap.length; word++) union[word] = (union[word] ?? 0) | (bitmap[word] ?? 0);
      else for (const user of sorted) union[user >>> 5] = (union[user >>> 5] ?? 0) | (1 << user);
    }
    let size = 0;
    for (const bits of union) size += countBits(bits);
    return new UserSet(size, undefined, union);
  }

  /** In ascending order. */
  get numbers(): Int32Array {
    return (this.sorted ??= this.toSorted());
  }

  /** The words of 32 users that hold any of the set: the number of each, then its bits. */
  get words(): readonly number[] {
    if (this.packed) return this.packed;
    const words: number[] = [];
    for (const user of this.numbers) {
      if (words.at(-2) !== user >>> 5) words.push(user >>> 5, 0);
      words.push((words.pop() ?? 0) | (1 << user));
    }
    return (this.packed = words);
  }

  has(user: number): boolean {
    if (!this.bitmap && this.size < WORTH_A_BITMAP) return this.numbers.includes(user);
    const bitmap = (this.bitmap ??= this.toBitmap());
    return user >>> 5 < bitmap.length && ((bitmap[user >>> 5] ?? 0) & (1 << user)) !== 0;
  }

  /** Those of one word of 32 users who are in the set. */
  word(index: number): number {
    if (this.size >= WORTH_A_BITMAP) return (this.bitmap ??= this.toBitmap())[index] ?? 0;
    let users = 0;
    for (const user of this.numbers) if (user >>> 5 === index) users |= 1 << user;
    return users;
  }

  intersection(other: UserSet): UserSet {
    const common = this.numbers.filter((user) => other.has(user));
    return new UserSet(common.length, common);
  }

  /** The set with each of some users in it or not, as a test says. It is this very set if that changes nothing. */
  revised(users: ReadonlySet<number>, belongs: (user: number) => boolean): UserSet {
    const flipped = [...users].filter((user) => belongs(user) !== this.has(user));
    if (flipped.length === 0) return this;
    const own = (this.bitmap ??= this.toBitmap());
    const bitmap = new Int32Array(flipped.reduce((words, user) => Math.max(words, (user >>> 5) + 1), own.length));
    bitmap.set(own);
    for (const user of flipped) flip(bitmap, user);
    const size = flipped.reduce((sum, user) => sum + (this.has(user) ? -1 : 1), this.size);
    return new UserSet(size, undefined, bitmap);
  }

  equals(other: UserSet): boolean {
    return this.size === other.size && this.numbers.every((user, index) => user === other.numbers[index]);
  }

  private get span(): number {
    return this.bitmap?.length ?? ((this.numbers.at(-1) ?? 0) >>> 5) + 1;
  }

  private toBitmap(): Int32Array {
    const bitmap = new Int32Array(this.span);
    for (const user of this.numbers) flip(bitmap, user);
    return bitmap;
  }

  private toSorted(): Int32Array {
    const sorted = new Int32Array(this.size);
    let next = 0;
    this.bitmap?.forEach((bits, word) => {
      for (; bits; bits &= bits - 1) sorted[next++] = word * 32 + 31 - Math.clz32(bits & -bits);
    });
    return sorted;
  }
}

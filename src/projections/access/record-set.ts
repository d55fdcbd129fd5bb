const WORTH_A_BITMAP = 4096;

/** A growing set of records, by number, that suits both the three of a small commit and ten million. */
export class RecordSet {
  size = 0;
  private few: Set<number> | undefined = new Set();
  private bitmap = new Int32Array(0);

  /**
   * @param last is the highest number that a record has.
   * @param most is the size past which the set is of no use to whoever fills it.
   */
  constructor(
    private readonly last: number,
    private readonly most = Infinity,
  ) {}

  has(record: number): boolean {
    return this.few ? this.few.has(record) : ((this.bitmap[record >>> 5] ?? 0) & (1 << record)) !== 0;
  }

  /** Returns whether the record is new to the set. */
  add(record: number): boolean {
    const { few } = this;
    if (few ? few.has(record) : !this.mark(record)) return false;
    this.size++;
    if (!few || few.add(record).size < WORTH_A_BITMAP) return true;
    this.few = undefined;
    this.bitmap = new Int32Array((this.last >>> 5) + 1);
    for (const each of few) this.mark(each);
    return true;
  }

  /**
   * Whether a search can stop: the set is too large, or has a third of all records. Then it takes in the rest, as
   * finding them would cost more than trying them all.
   */
  stopOrFill(): boolean {
    if (this.size > this.most) return true;
    if (this.few || this.size * 3 < this.last) return false;
    for (let record = 1; this.size < this.last && record <= this.last; record++) this.add(record);
    return true;
  }

  /** In ascending order. */
  *[Symbol.iterator](): Generator<number> {
    if (this.few) yield* Int32Array.from(this.few).sort();
    for (let word = 0; word < this.bitmap.length; word++) {
      for (let bits = this.bitmap[word] ?? 0; bits; bits &= bits - 1) yield word * 32 + 31 - Math.clz32(bits & -bits);
    }
  }

  private mark(record: number): boolean {
    const bits = this.bitmap[record >>> 5] ?? 0;
    this.bitmap[record >>> 5] = bits | (1 << record);
    return (bits & (1 << record)) === 0;
  }
}

import type { Journal } from './journal';

const BYTES = Int32Array.BYTES_PER_ELEMENT;

/** An array of 32-bit integers that grows on demand, off the JavaScript heap. A cell never written holds 0. */
export class Ints {
  length = 0;
  private data: Int32Array = new Int32Array(32);
  private epoch = 0;
  /** The cells below this index are older than the epoch, so their old values are kept in `replaced`. */
  private guarded = 0;
  private replaced: number[] = [];

  constructor(private readonly journal: Journal) {}

  get(index: number): number {
    return index < this.length ? (this.data[index] ?? 0) : 0;
  }

  set(index: number, value: number): void {
    if (this.epoch !== this.journal.epoch) this.enlist();
    if (index >= this.length) this.extend(index + 1);
    else if (index < this.guarded) this.replaced.push(index, this.get(index));
    this.data[index] = value;
  }

  push(value: number): void {
    this.set(this.length, value);
  }

  /** Starts again as so many zeros, and returns what it held. */
  replace(length: number): Int32Array {
    const { data, length: before } = this;
    this.journal.onCutBack(() => {
      this.data = data;
      this.length = before;
    });
    this.data = new Int32Array(length);
    this.length = length;
    // Cutting back drops the new cells whole, so the epoch's record of the old ones must not grow.
    this.epoch = this.journal.epoch;
    this.guarded = 0;
    return data.subarray(0, before);
  }

  image(): Uint8Array[] {
    return [new Uint8Array(this.data.buffer, this.data.byteOffset, this.length * BYTES)];
  }

  restore(take: () => Uint8Array): void {
    const section = take();
    const aligned = section.byteOffset % BYTES === 0 ? section : new Uint8Array(section);
    this.data = new Int32Array(aligned.buffer, aligned.byteOffset, aligned.length / BYTES);
    this.length = this.data.length;
  }

  private enlist(): void {
    const { length, journal } = this;
    const replaced: number[] = (this.replaced = []);
    this.epoch = journal.epoch;
    this.guarded = journal.recording ? length : 0;
    journal.onCutBack(() => {
      for (let at = replaced.length - 2; at >= 0; at -= 2) this.data[replaced[at] ?? 0] = replaced[at + 1] ?? 0;
      this.data.fill(0, length, this.length);
      this.length = length;
    });
  }

  private extend(length: number): void {
    if (length > this.data.length) {
      const grown = new Int32Array(Math.ceil(length * 1.5));
      grown.set(this.data);
      this.data = grown;
    }
    this.length = length;
  }
}

const BYTES = Int32Array.BYTES_PER_ELEMENT;
const SHIFT = 16;
const CHUNK = 1 << SHIFT;
const WITHIN = CHUNK - 1;
const FEWEST = 16;
const NO_CELLS = new Int32Array(0);

/**
 * An array of 32-bit integers that grows on demand, off the JavaScript heap. A cell never written holds 0.
 *
 * It is kept in chunks, so growing copies at most one of them, and no more than one is ever spare.
 */
export class Cells {
  length = 0;
  /** All but the last are full-sized. */
  private chunks: Int32Array[] = [];
  /** The same chunks, less those that other cells share. One of those is copied before it is written. */
  private writable: (Int32Array | undefined)[] = [];
  private capacity = 0;

  get(index: number): number {
    return index < this.length ? (this.chunks[index >>> SHIFT]?.[index & WITHIN] ?? 0) : 0;
  }

  set(index: number, value: number): void {
    if (index >= this.length) this.extend(index + 1);
    this.chunkToWrite(index >>> SHIFT)[index & WITHIN] = value;
  }

  push(value: number): void {
    this.set(this.length, value);
  }

  /** Writes so many cells, from `start` on, with the low byte of each first. */
  copy(start: number, count: number, target: DataView): void {
    for (let index = start, end = start + count; index < end;) {
      const chunk = this.chunks[index >>> SHIFT] ?? NO_CELLS;
      for (const stop = Math.min(end, (index | WITHIN) + 1); index < stop; index++)
        target.setInt32((index - start) * BYTES, chunk[index & WITHIN] ?? 0, true);
    }
  }

  /** One section for each full chunk, and a shorter one, if only empty, that ends them. Later writes leave them as they are. */
  image(): Uint8Array[] {
    this.writable.fill(undefined);
    return Array.from({ length: (this.length >>> SHIFT) + 1 }, (_, index) => {
      const { buffer, byteOffset } = this.chunks[index] ?? new Int32Array(0);
      return new Uint8Array(buffer, byteOffset, Math.min(CHUNK, this.length - index * CHUNK) * BYTES);
    });
  }

  restore(take: () => Uint8Array): void {
    this.chunks = [];
    for (this.length = 0; this.length === this.chunks.length * CHUNK;) {
      const section = take();
      const { buffer, byteOffset, length } = section.byteOffset % BYTES === 0 ? section : new Uint8Array(section);
      this.chunks.push(new Int32Array(buffer, byteOffset, length / BYTES));
      this.length += length / BYTES;
    }
    this.writable = [...this.chunks];
    this.capacity = this.length;
  }

  /** Becomes a copy of other cells. Nothing is copied until one of the two writes to it. */
  share(other: Cells): void {
    [this.chunks, this.length, this.capacity] = [[...other.chunks], other.length, other.capacity];
    for (const cells of [this, other]) cells.writable = cells.chunks.map(() => undefined);
  }

  /** No journal hears of it. */
  truncate(length: number): void {
    for (let index = length >>> SHIFT; length < this.length && index * CHUNK < this.length; index++) {
      this.chunkToWrite(index).fill(0, Math.max(0, length - index * CHUNK), this.length - index * CHUNK);
    }
    this.length = length;
  }

  protected extend(length: number): void {
    while (this.capacity < length) this.grow(length);
    this.length = length;
  }

  protected swap(other: Cells): void {
    [this.chunks, other.chunks] = [other.chunks, this.chunks];
    [this.writable, other.writable] = [other.writable, this.writable];
    [this.length, other.length] = [other.length, this.length];
    [this.capacity, other.capacity] = [other.capacity, this.capacity];
  }

  private chunkToWrite(index: number): Int32Array {
    return (
      this.writable[index] ?? (this.writable[index] = this.chunks[index] = (this.chunks[index] ?? NO_CELLS).slice())
    );
  }

  private grow(wanted: number): void {
    const index = this.capacity >>> SHIFT;
    const grown = new Int32Array(Math.min(CHUNK, Math.max(FEWEST, wanted, this.capacity * 2)));
    grown.set(this.chunks[index] ?? []);
    this.writable[index] = this.chunks[index] = grown;
    this.capacity = index * CHUNK + grown.length;
  }
}

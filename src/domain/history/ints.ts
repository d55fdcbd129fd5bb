import type { Savepoint } from './arena';

/** An array of 32-bit integers that grows on demand, off the JavaScript heap. A cell never written holds 0. */
export class Ints {
  length = 0;
  private data = new Int32Array(16);
  /** Cells below this index existed at the innermost savepoint, so their old values must be kept. */
  private guarded = 0;
  private readonly undo: number[] = [];

  get(index: number): number {
    return index < this.length ? (this.data[index] ?? 0) : 0;
  }

  set(index: number, value: number): void {
    if (index >= this.length) this.extend(index + 1);
    else if (index < this.guarded) this.undo.push(index, this.get(index));
    this.data[index] = value;
  }

  push(value: number): void {
    this.set(this.length, value);
  }

  savepoint(): Savepoint {
    const { length, guarded, undo } = this;
    const undone = undo.length;
    this.guarded = length;
    return {
      keep: () => {
        this.guarded = guarded;
        if (guarded === 0 && undo.length > 0) undo.length = 0;
      },
      cutBack: () => {
        while (undo.length > undone) {
          const value = undo.pop() ?? 0;
          this.data[undo.pop() ?? 0] = value;
        }
        if (this.length > length) this.data.fill(0, length, this.length);
        this.length = length;
        this.guarded = guarded;
      },
    };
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

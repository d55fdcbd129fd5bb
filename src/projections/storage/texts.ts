import type { Ints } from './ints';

const FIRST_BLOCK = 1024;
const LARGEST_BLOCK = 8 * 1024 * 1024;
const MOST_BYTES_PER_UNIT = 3;
/** Up to this length, copying by hand beats a call into the runtime. */
const SHORT = 40;
const NOTHING = Buffer.alloc(0);

/** An append-only list of texts, numbered from 1, kept as UTF-8 off the JavaScript heap. */
export class Texts {
  private blocks: Buffer[] = [];
  /** How many of the blocks belong to other texts, which may go on in their last. */
  private borrowed = 0;

  /**
   * @param spans has three cells for each text: its block, start and end.
   * @param fill has two cells for each block: its capacity, and how much of it is used.
   */
  constructor(
    private readonly spans: Ints,
    private readonly fill: Ints,
  ) {}

  get size(): number {
    return this.spans.length / 3;
  }

  add(text: string): number {
    const index = this.roomFor(text.length * MOST_BYTES_PER_UNIT);
    const start = this.fill.get(index * 2 + 1);
    const end = start + write(this.blocks[index] ?? NOTHING, start, text);
    this.fill.set(index * 2 + 1, end);
    this.spans.push(index);
    this.spans.push(start);
    this.spans.push(end);
    return this.size;
  }

  get(number: number): string {
    const span = number * 3 - 3;
    return this.block(span).toString('utf8', this.spans.get(span + 1), this.spans.get(span + 2));
  }

  bytes(number: number): number {
    return this.spans.get(number * 3 - 1) - this.spans.get(number * 3 - 2);
  }

  /** Compares without making a string, as long as the text is ASCII. */
  equals(number: number, text: string): boolean {
    const span = number * 3 - 3;
    const block = this.block(span);
    const start = this.spans.get(span + 1);
    const bytes = this.spans.get(span + 2) - start;
    if (bytes !== text.length) return bytes > text.length && this.get(number) === text;
    for (let i = 0; i < bytes; i++) {
      const unit = text.charCodeAt(i);
      if (unit !== block[start + i] || unit > 0x7f) return false;
    }
    return true;
  }

  image(): Uint8Array[] {
    return this.blocks
      .slice(0, this.fill.length / 2)
      .map((block, index) => block.subarray(0, this.fill.get(index * 2 + 1)));
  }

  restore(take: () => Uint8Array): void {
    for (let index = 0; index < this.fill.length / 2; index++) {
      const { buffer, byteOffset, length } = take();
      this.blocks[index] = Buffer.from(buffer, byteOffset, length);
    }
  }

  /** Takes the blocks of other texts, whose cells it shares already. */
  share(other: Texts): void {
    this.blocks = other.blocks.slice(0, this.fill.length / 2);
    this.borrowed = this.blocks.length;
  }

  /** Forgets the texts after the first so many. Their bytes stay where they are. */
  truncate(size: number): void {
    this.spans.truncate(size * 3);
  }

  private block(span: number): Buffer {
    return this.blocks[this.spans.get(span)] ?? NOTHING;
  }

  /** The index of a block with room for so many bytes. */
  private roomFor(bytes: number): number {
    const { fill, blocks } = this;
    let index = fill.length / 2 - 1;
    if (index < this.borrowed || fill.get(index * 2 + 1) + bytes > fill.get(index * 2)) {
      fill.push(Math.max(bytes, Math.min(FIRST_BLOCK * 2 ** ++index, LARGEST_BLOCK)));
      fill.push(0);
    }
    // A block is missing when it is new, and short when it came from an image or was rolled back.
    const block = blocks[index] ?? NOTHING;
    if (block.length < fill.get(index * 2)) block.copy((blocks[index] = Buffer.alloc(fill.get(index * 2))));
    return index;
  }
}

const write = (block: Buffer, start: number, text: string): number => {
  if (text.length > SHORT) return block.write(text, start);
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    if (unit > 0x7f) return block.write(text, start);
    block[start + i] = unit;
  }
  return text.length;
};

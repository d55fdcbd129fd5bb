import type { Savepoint } from './arena';
import type { Ints } from './ints';

const FIRST_BLOCK = 1024;
const LARGEST_BLOCK = 8 * 1024 * 1024;
const MOST_BYTES_PER_UNIT = 3;
const NOTHING = Buffer.alloc(0);

/** An append-only list of texts, numbered from 1, kept as UTF-8 off the JavaScript heap. */
export class Texts {
  private readonly blocks: Buffer[] = [];
  private used = 0;

  /** @param spans three cells for each text: its block, start and end. */
  constructor(private readonly spans: Ints) {}

  get size(): number {
    return this.spans.length / 3;
  }

  add(text: string): number {
    const block = this.roomFor(text.length * MOST_BYTES_PER_UNIT);
    this.spans.push(this.blocks.length - 1);
    this.spans.push(this.used);
    this.used += block.write(text, this.used);
    this.spans.push(this.used);
    return this.size;
  }

  get(number: number): string {
    const span = number * 3 - 3;
    return this.block(span).toString('utf8', this.spans.get(span + 1), this.spans.get(span + 2));
  }

  /** Compares without making a string, as long as the text is ASCII. */
  equals(number: number, text: string): boolean {
    const span = number * 3 - 3;
    const block = this.block(span);
    const start = this.spans.get(span + 1);
    const bytes = this.spans.get(span + 2) - start;
    if (bytes < text.length) return false;
    for (let i = 0; i < text.length; i++) {
      const unit = text.charCodeAt(i);
      if (unit > 0x7f) return this.get(number) === text;
      if (unit !== block[start + i]) return false;
    }
    return bytes === text.length;
  }

  savepoint(): Savepoint {
    const { used } = this;
    const blocks = this.blocks.length;
    return {
      keep: () => undefined,
      cutBack: () => {
        this.blocks.length = blocks;
        this.used = used;
      },
    };
  }

  private block(span: number): Buffer {
    return this.blocks[this.spans.get(span)] ?? NOTHING;
  }

  private roomFor(bytes: number): Buffer {
    const last = this.blocks.at(-1);
    if (last && this.used + bytes <= last.length) return last;
    const block = Buffer.alloc(Math.max(bytes, Math.min(last ? last.length * 2 : FIRST_BLOCK, LARGEST_BLOCK)));
    this.blocks.push(block);
    this.used = 0;
    return block;
  }
}

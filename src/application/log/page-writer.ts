import { createHash } from 'node:crypto';
import type { Digest } from './header';

/** Short enough that a page's text is no "large object" to V8, which maps fresh memory for each of those. */
const PAGE_LENGTH = 48 * 1024;

export const linesOf = (page: Buffer): string[] => page.toString('utf8', 0, page.length - 1).split('\n');

const valuesOf = (page: Buffer): unknown[] => linesOf(page).map((line): unknown => JSON.parse(line));

/** Collects lines of JSON into pages, off the JavaScript heap, so that a commit can be larger than any string. */
export class PageWriter {
  count = 0;
  private readonly pages: Buffer[] = [];
  private readonly hash = createHash('sha256');
  private open = '';

  add(json: string): void {
    this.count++;
    this.open += `${json}\n`;
    if (this.open.length >= PAGE_LENGTH) this.turn();
  }

  /** Nothing can be added afterwards. */
  finish(): { pages: readonly Buffer[]; digest: Digest } {
    this.turn();
    return { pages: this.pages, digest: { count: this.count, sha256: this.hash.digest('hex') } };
  }

  /** Reads back what was added. */
  *values(): Generator {
    this.turn();
    for (const page of this.pages) yield* valuesOf(page);
  }

  /** As `values`, letting go of each page as it is read. */
  *drain(): Generator {
    this.turn();
    for (let page; (page = this.pages.shift());) yield* valuesOf(page);
  }

  private turn(): void {
    if (this.open === '') return;
    const page = Buffer.from(this.open);
    this.pages.push(page);
    this.hash.update(page);
    this.open = '';
  }
}

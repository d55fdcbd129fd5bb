import { createHash } from 'node:crypto';
import type { Digest } from './header';

/** Short enough that a page's text is no "large object" to V8, which maps fresh memory for each of those. */
const PAGE_LENGTH = 48 * 1024;

export const linesOf = (page: Buffer): string[] => page.toString('utf8', 0, page.length - 1).split('\n');

/** Collects lines of JSON into pages, off the JavaScript heap, so that a commit can be larger than any string. */
export class PageWriter {
  count = 0;
  private readonly pages: Buffer[] = [];
  private open = '';

  add(json: string): void {
    this.count++;
    this.open += `${json}\n`;
    if (this.open.length >= PAGE_LENGTH) this.turn();
  }

  finish(): { pages: readonly Buffer[]; digest: Digest } {
    this.turn();
    const hash = createHash('sha256');
    for (const page of this.pages) hash.update(page);
    return { pages: this.pages, digest: { count: this.count, sha256: hash.digest('hex') } };
  }

  /** Reads back what was added. */
  *values(): Generator {
    for (const page of this.finish().pages) for (const line of linesOf(page)) yield JSON.parse(line);
  }

  private turn(): void {
    if (this.open !== '') this.pages.push(Buffer.from(this.open));
    this.open = '';
  }
}

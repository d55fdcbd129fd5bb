import { createHash } from 'node:crypto';
import type * as t from 'io-ts';
import { Command } from '../../domain/commands';
import { Event } from '../../domain/events';
import { StoreError } from '../errors';
import type { Pages, StoredCommit } from './event-store';
import { type Digest, EVENT_VERSION, FORMAT, Header, sha256 } from './header';
import { linesOf } from './page-writer';

export const damaged = (position: number, why: string): StoreError =>
  new StoreError('damaged', `the log is damaged at position ${position}: ${why}`);

const tooNew = (position: number): StoreError =>
  new StoreError('unsupported', `position ${position} was written by a newer sharelog; upgrade to read it`);

export const parseJson = (json: string): unknown => {
  try {
    return JSON.parse(json);
  } catch {
    return undefined;
  }
};

const isNewer = (value: unknown, field: string, known: number): boolean =>
  typeof value === 'object' && value !== null && Number(Reflect.get(value, field)) > known;

/** Reads one commit. Each part is checked against its hash, so damage is an error and never a wrong answer. */
export class CommitReader {
  readonly header: Header;

  /** @param after is the position and hash of the commit before, where the reader knows them. */
  constructor(
    readonly stored: StoredCommit,
    after?: { position: number; hash: string },
  ) {
    const { position } = stored;
    if (after && position !== after.position + 1) throw damaged(after.position + 1, 'the commit is missing');
    if (sha256(stored.header) !== stored.hash) throw damaged(position, 'the header does not match its hash');
    const header = parseJson(stored.header);
    if (isNewer(header, 'format', FORMAT)) throw tooNew(position);
    if (!Header.is(header)) throw damaged(position, 'the header is malformed');
    if (header.position !== position) throw damaged(position, `it holds the commit of position ${header.position}`);
    if (after && header.previous !== after.hash) throw damaged(position, 'it does not follow the commit before it');
    this.header = header;
  }

  /** A page at a time. The digest is checked after the last, so be ready to discard them all. */
  events(): AsyncGenerator<Event[]> {
    return this.lines('events', this.stored.events, this.header.events, Event);
  }

  commands(): AsyncGenerator<Command[]> {
    return this.lines('commands', this.stored.commands, this.header.commands, Command);
  }

  private async *lines<A>(what: string, pages: Pages, digest: Digest, codec: t.Type<A>): AsyncGenerator<A[]> {
    const { position } = this.stored;
    const hash = createHash('sha256');
    const decode = (line: string): A => {
      const value = parseJson(line);
      if (isNewer(value, 'v', EVENT_VERSION)) throw tooNew(position);
      if (!codec.is(value)) throw damaged(position, `one of its ${what} is malformed`);
      return value;
    };
    for await (const page of pages) {
      hash.update(page);
      yield linesOf(page).map(decode);
    }
    if (hash.digest('hex') !== digest.sha256) throw damaged(position, `its ${what} do not match their hash`);
  }
}

export const collect = async <A>(pages: AsyncIterable<readonly A[]>): Promise<A[]> => {
  const all: (readonly A[])[] = [];
  for await (const page of pages) all.push(page);
  return all.flat();
};

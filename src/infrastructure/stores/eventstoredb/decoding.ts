import * as t from 'io-ts';
import type { LineKind, StoredCommit } from '../../../application/log/event-store';
import { damaged } from '../../../application/log/reading';
import { COMMANDS_RECORDED, CommandsRecorded, COMMIT_CLOSED, LINE_PART, LinePart, Place, type Placed } from './layout';
import type { Recorded } from './stream';

/** The events from one revision to another, both included, a batch at a time. */
export type Range = (from: number, to: number) => Iterable<readonly Recorded[]> | AsyncIterable<readonly Recorded[]>;

const kindOf = (type: string): LineKind | 'header' =>
  type === COMMIT_CLOSED ? 'header' : type === COMMANDS_RECORDED ? 'commands' : 'events';

/** The lines of one kind, from a revision to the end of a commit. */
async function* linesFrom(
  from: number,
  closing: Placed,
  range: Range,
  kind: LineKind | 'header',
): AsyncGenerator<string[]> {
  const { position, hash } = closing.metadata;
  const parts: string[] = [];
  for await (const events of range(from, closing.revision)) {
    const lines: string[] = [];
    for (const { revision, type, data, metadata } of events) {
      const fault = (what: string): Error => damaged(position, `revision ${revision} of the stream ${what}`);
      if (!Place.is(metadata) || metadata.hash !== hash) throw fault('is not of this commit');
      if (type === LINE_PART && LinePart.is(data)) parts.push(data.text);
      else if (kindOf(type) !== kind) parts.length = 0;
      else if (parts.length > 0) lines.push(parts.splice(0).join(''));
      else if (kind === 'commands' && CommandsRecorded.is(data))
        for (const each of data.commands) lines.push(JSON.stringify(each));
      else if (kind !== 'commands' && t.UnknownRecord.is(data)) lines.push(JSON.stringify(data));
      else throw fault('is malformed');
    }
    if (lines.length > 0) yield lines;
    if (kind === 'events' && events.at(-1)?.type === COMMANDS_RECORDED) return;
  }
}

/** The commit that an event closes. It begins `index` events earlier, so nothing of an unclosed one gets in. */
export const commitClosedBy = async (closing: Placed, range: Range): Promise<StoredCommit> => {
  const { revision, data, metadata } = closing;
  const pages = (kind: LineKind): AsyncIterable<Buffer> => ({
    async *[Symbol.asyncIterator]() {
      for await (const lines of linesFrom(revision - metadata.index, closing, range, kind))
        yield Buffer.from(`${lines.join('\n')}\n`);
    },
  });
  const parts = t.UnknownRecord.is(data) && typeof data.parts === 'number' ? data.parts : 0;
  let header = '';
  for await (const lines of linesFrom(revision - parts, closing, range, 'header')) header = lines.join('');
  return {
    position: metadata.position,
    header,
    hash: metadata.hash,
    events: pages('events'),
    commands: pages('commands'),
  };
};

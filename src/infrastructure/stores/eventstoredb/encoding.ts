import { type EventData, jsonEvent } from '@eventstore/db-client';
import * as t from 'io-ts';
import type { StoredCommit } from '../../../application/log/event-store';
import { FORMAT, NO_HASH, sha256 } from '../../../application/log/header';
import { linesOf } from '../../../application/log/page-writer';
import { parseJson } from '../../../application/log/reading';
import { COMMANDS_RECORDED, COMMIT_CLOSED, LINE_PART, LOG_CREATED, OWN_TYPES, type Place } from './layout';

/** The server takes 1 MiB at once. What it counts besides the data (id, type and metadata) is less than the overhead. */
const APPEND_BYTES = 960 * 1024;
const OVERHEAD_BYTES = 256;
const COMMANDS_BYTES = 32 * 1024;
const PART = /[^]{1,65536}/gu;

type Data = Record<string, unknown>;

interface Entry {
  readonly type: string;
  readonly data: Data;
  readonly bytes: number;
}

/** The client takes and gives objects, not text. This is the line as one, if it fits an append and will spell the same. */
const asData = (line: string, value: unknown): Data | undefined =>
  t.UnknownRecord.is(value) &&
  Buffer.byteLength(line) <= APPEND_BYTES - 2 * OVERHEAD_BYTES &&
  JSON.stringify(value) === line
    ? value
    : undefined;

const inParts = (type: string, line: string): Entry[] => {
  const parts = (line.match(PART) ?? ['']).map((text) => ({
    type: LINE_PART,
    data: { text },
    bytes: Buffer.byteLength(JSON.stringify(text)),
  }));
  return [...parts, { type, data: { parts: parts.length }, bytes: 0 }];
};

const entriesOf = (type: string, line: string, value: unknown): Entry[] => {
  const data = asData(line, value);
  return data ? [{ type, data, bytes: Buffer.byteLength(line) }] : inParts(type, line);
};

const eventEntries = (line: string): Entry[] => {
  const value = parseJson(line);
  const type = t.UnknownRecord.is(value) ? value.type : undefined;
  return entriesOf(
    typeof type === 'string' && /^\w{1,64}$/.test(type) && !OWN_TYPES.includes(type) ? type : 'Event',
    line,
    value,
  );
};

function* commandEntries(lines: readonly string[]): Generator<Entry> {
  let commands: Data[] = [];
  let bytes = 0;
  for (const line of lines) {
    const data = asData(line, parseJson(line));
    const size = Buffer.byteLength(line) + 1;
    if (bytes > 0 && (!data || bytes + size > COMMANDS_BYTES)) {
      yield { type: COMMANDS_RECORDED, data: { commands }, bytes };
      [commands, bytes] = [[], 0];
    }
    if (data) {
      commands.push(data);
      bytes += size;
    } else yield* inParts(COMMANDS_RECORDED, line);
  }
  if (bytes > 0) yield { type: COMMANDS_RECORDED, data: { commands }, bytes };
}

async function* entriesByPage(commit: StoredCommit): AsyncGenerator<Iterable<Entry>> {
  for await (const page of commit.events) yield linesOf(page).flatMap(eventEntries);
  for await (const page of commit.commands) yield commandEntries(linesOf(page));
  yield entriesOf(COMMIT_CLOSED, commit.header, parseJson(commit.header));
}

/** The same for a retried append, so that the server sees it as one; different when a commit starts again further on. */
const eventId = (stream: string, hash: string, revision: number): string =>
  sha256(`${stream} ${hash} ${revision}`).replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, '$1-$2-8$3-8$4-$5');

const eventOf = (stream: string, revision: number, type: string, data: Data, metadata: Place): EventData =>
  jsonEvent({ id: eventId(stream, metadata.hash, revision), type, data, metadata });

export const logCreated = (stream: string): EventData =>
  eventOf(stream, 0, LOG_CREATED, { format: FORMAT }, { position: 0, hash: NO_HASH, index: 0 });

/** A commit as the appends that put it after a revision. */
export async function* appendsOf(commit: StoredCommit, stream: string, after: number): AsyncGenerator<EventData[]> {
  const { position, hash } = commit;
  let events: EventData[] = [];
  let [size, index] = [0, 0];
  for await (const entries of entriesByPage(commit)) {
    for (const { type, data, bytes } of entries) {
      if (size + bytes + OVERHEAD_BYTES > APPEND_BYTES) {
        yield events;
        [events, size] = [[], 0];
      }
      events.push(eventOf(stream, after + 1 + index, type, data, { position, hash, index }));
      size += bytes + OVERHEAD_BYTES;
      index++;
    }
  }
  yield events;
}

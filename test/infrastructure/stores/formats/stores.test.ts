import { createHash } from 'node:crypto';
import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { Sharelog, verify } from '../../../../src';
import { sha256 } from '../../../../src/application/log/header';
import { Command } from '../../../../src/domain/commands';
import { Event, EVENT_SCHEMA } from '../../../../src/domain/events';
import { IMAGE_VERSION } from '../../../../src/projections/kernel';
import { scratch } from '../../../support/cli';
import { answersOf, everyAnswerOf } from './answers';

// A store of each format and version of events, as the release that brought it wrote it. Neither it nor its answers is ever remade.

const { path } = scratch();
const copyOf = (name: string) => (copyFileSync(join(__dirname, `${name}.db`), path('log.db')), path('log.db'));

/** Each with the digest of all that the release answered. */
const STORES = {
  'format-1': 'f538f512bb1ab7eb',
  'format-1-events-2': 'fecb652f6aa5e7db',
  'format-1-events-3': 'bc038d89e81210cd',
};

describe.each(Object.entries(STORES))('the store %s', (name, digest) => {
  it('gives the same levels, rows and reasons at every position', async () => {
    const log = await Sharelog.open(copyOf(name));
    expect(sha256(JSON.stringify(everyAnswerOf(log))).slice(0, 16)).toBe(digest);
    await log.close();
  });

  it('opens with the same answers, and can be written to', async () => {
    const log = await Sharelog.open(copyOf(name));
    expect(await answersOf(log)).toEqual(
      readFileSync(join(__dirname, `${name}.txt`), 'utf8')
        .trimEnd()
        .split('\n'),
    );
    expect(await log.commit({ commands: [{ type: 'CreateUser', id: 'newcomer' }] })).toMatchObject({ error: null });
    await log.close();
    expect(await verify(path('log.db'))).toMatchObject({ ok: true });
  });
});

it('between them, the stores hold every command, and every event and field of each version', () => {
  const stored = Object.keys(STORES).flatMap((name) => {
    const db = new Database(copyOf(name));
    const lines = db.prepare('SELECT lines FROM pages').pluck().all().join('').trimEnd().split('\n');
    db.close();
    return lines.map((line) => JSON.parse(line));
  });
  const types = new Set(stored.map(({ type }) => type));
  expect(Object.keys({ ...Command.members, ...Event.members }).filter((type) => !types.has(type))).toEqual([]);

  const held = new Set(stored.flatMap((it) => Object.keys(it).map((field) => `${it.v} ${it.type} ${field}`)));
  const fields = EVENT_SCHEMA.versions.flatMap(({ codecs }, index) =>
    Object.entries(codecs).flatMap(([type, { props }]) =>
      Object.keys(props).map((field) => `${index + 1} ${type} ${field}`),
    ),
  );
  expect(fields.filter((field) => !held.has(field))).toEqual([]);
});

it('whatever changes the bytes of a snapshot comes with a new IMAGE_VERSION', async () => {
  const log = await Sharelog.open(copyOf('format-1'));
  const hash = createHash('sha256');
  for (const section of log.engine.kernel.image()) hash.update(`${section.length},`).update(section);
  await log.close();
  expect(`${IMAGE_VERSION}: ${hash.digest('hex').slice(0, 16)}`).toBe('7: afd005be6360e71f');
});

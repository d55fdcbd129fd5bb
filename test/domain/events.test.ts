import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { Sharelog } from '../../src';
import { Event } from '../../src/domain/events';
import { scratch } from '../support/cli';
import * as c from './commands';
import { logWith } from './story';

const { path } = scratch();

const eventsIn = async (log, range?) => {
  const events = [];
  for await (const commit of log.log(range)) events.push(...commit.events);
  return events.map(({ v, ...event }) => event);
};

const eventsOf = async (facts, command) => {
  const log = await logWith(c.salesOrg, facts);
  await log.commit({ commands: [command] });
  return eventsIn(log, { from: 2 });
};

it('a stored event that lacks any one field is not taken for an event', async () => {
  const oneOfEach = new Map();
  // The first of each in the oldest store is kept, as the optional fields of later ones may be left out.
  for (const name of ['format-1-events-2.db', 'format-1-events-3.db', 'format-1.db']) {
    copyFileSync(join(__dirname, '../infrastructure/stores/formats', name), path(name));
    const log = await Sharelog.open(path(name));
    for (const event of (await eventsIn(log)).reverse()) oneOfEach.set(event.type, event);
    await log.close();
  }
  expect(oneOfEach.size).toBe(Object.keys(Event.members).length);
  for (const event of oneOfEach.values()) {
    const spare = Object.keys(event).filter((field) => Event.is({ ...event, [field]: undefined }));
    expect([event.type, Event.is(event), spare]).toEqual([event.type, true, []]);
  }
});

describe('events say all that happened, and no more', () => {
  it('a save keeps the name that it leaves out', async () =>
    expect(await eventsOf(c.group('g', { name: 'Board' }), c.group('g', { includeBosses: false }))).toEqual([
      { type: 'GroupSaved', id: 'g', name: 'Board', includeBosses: false },
    ]));

  it('a new record has no field that was given as null', async () => {
    const [{ fields }] = await eventsOf([], c.record('c', 'Case', { parent: 'acme', fields: { A: null, B: 0 } }));
    expect(fields).toEqual({ B: 0 });
  });

  it('an update holds only the fields that change', async () =>
    expect(await eventsOf(c.update('acme', { A: 1, B: 1 }), c.update('acme', { A: 1, B: null, C: null }))).toEqual([
      { type: 'RecordUpdated', id: 'acme', fields: { B: null } },
    ]));

  it('an account is unassigned only in the ways in which it was assigned', async () => {
    const byRule = [
      c.territory('uk'),
      { type: 'SetTerritoryRules', id: 'uk', rules: [c.where('OwnerId', 'equals', 'bob')] },
      { type: 'RunTerritoryRules' },
    ];
    const unassign = { type: 'UnassignAccount', account: 'acme', territory: 'uk' };
    const waysOf = async (facts) => (await eventsOf(facts, unassign)).map(({ by }) => by);
    expect(await waysOf(byRule)).toEqual(['rule']);
    expect(await waysOf([c.territory('uk'), c.assign('acme', 'uk')])).toEqual(['hand']);
    expect(await waysOf([byRule, c.assign('acme', 'uk')])).toEqual(['hand', 'rule']);
  });
});

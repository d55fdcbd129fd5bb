import { setTimeout as sleep } from 'node:timers/promises';
import { buildDemo } from '../../../src/application/generate/demo';
import { Engine } from '../../../src/application/log/engine';
import { orThrow } from '../../../src/application/errors';
import { keepUp } from '../../../src/application/log/following';
import type { EventStore } from '../../../src/application/log/event-store';
import { FORMAT } from '../../../src/application/log/header';
import { collect } from '../../../src/application/log/reading';
import { Snapshots } from '../../../src/application/log/snapshots';
import { verifyLog } from '../../../src/application/log/verify';
import { commit } from '../../../src/application/commits/apply';
import { SnapshotFile } from '../../../src/infrastructure/stores/snapshots/snapshot-file';
import { scratch } from '../../support/cli';
import { eventually } from '../../support/eventually';
import { append, appendAll, chain, commitAfter, expectLog, interrupted, largeAfter, never, opener } from './commits';

/** What every store promises. `connect` gives a new, empty log, as a way to make connections to it. */
export function storeContract(connect: () => Promise<() => Promise<EventStore>>) {
  let another: () => Promise<EventStore>;
  let store: EventStore;
  const { path, file } = scratch();
  beforeEach(async () => (store = await (another = await connect())()));

  describe('reading', () => {
    it('starts at position 0', async () => {
      expect(await orThrow(store.head())).toBe(0);
      await expectLog(store, []);
    });

    it('gives the commits after any position, in order, each once', async () => {
      const commits = chain(7);
      await appendAll(store, commits);
      const reader = await another();
      for (const after of [3, 0, 7, 6, 1, 9, 2, 5, 4]) await expectLog(reader, commits.slice(after), after);
      expect(await orThrow(reader.head())).toBe(7);
    });

    it('knows which commits it holds', async () => {
      const commits = chain(3);
      await appendAll(store, commits.slice(0, 2));
      const held = [...commits, commitAfter(), commitAfter(commits[0])].map((each) => orThrow(store.holds(each)));
      expect(await Promise.all(held)).toEqual([true, true, false, false, false]);
    });

    it('reads a log of more commits than one query gives', async () => {
      const commits = chain(255, ['{"type":"A"}', '{"type":"B"}']);
      await appendAll(store, commits);
      await expectLog(await another(), commits);
    });

    it('gives back the very bytes, as often as it is asked', async () => {
      const lines = [
        JSON.stringify({ type: 'RoleCreated', name: `Zoë 🦊 \u2028 \0 \ud800 \\ ' "; DROP TABLE pages; --` }),
        '{"type":"RoleCreated","__proto__":{"2":1e21},"id":"a"}',
        '{ "type": "Spaced", "b": 1.0, "2": 9007199254740993, "b": "\\u00e9" }',
        '{"type":"CommitClosed","parts":1}',
        '{"type":"LinePart","text":"x"}',
        '"text"',
      ];
      const first = commitAfter(undefined, lines, lines);
      const commits = [first, commitAfter(first, [], [])];
      await appendAll(store, commits);
      await expectLog(await another(), commits);
      for await (const read of store.read(1)) await expectLog(store, [read], 1);
    });

    it('keeps events as versioned past-tense facts, the commands beside them, and a chain of hashes', async () => {
      const writer = new Engine(store);
      await buildDemo(writer);
      const reader = new Engine(await another());
      await reader.catchUp();
      const sixth = await reader.commitAt(6);
      expect(await collect(sixth.events())).toContainEqual({ type: 'GroupMaintenanceDeferred', v: 1 });
      expect(await collect(sixth.commands())).toEqual([{ type: 'DeferGroups' }]);
      expect(await verifyLog(reader.store)).toMatchObject({ ok: true, position: 8, hash: writer.hash });
    });

    it('rebuilds from the log what a missing, damaged or outdated snapshot lacks', async () => {
      const writer = new Engine(store);
      await buildDemo(writer);
      await new SnapshotFile(path('outdated')).save(writer.kernel.image())();
      await commit(writer, { commands: [{ type: 'CreateRole', id: 'Later' }] });
      for (const snapshot of [path('missing'), file('damaged', 'rubbish'), path('outdated')]) {
        const reader = await Snapshots.engineOn(await another(), new SnapshotFile(snapshot));
        await reader.catchUp();
        expect([reader.position, reader.hash]).toEqual([9, writer.hash]);
      }
    });
  });

  describe('a commit of any size', () => {
    it('is kept whole among small ones', async () => {
      const commits = chain(1);
      commits.push(largeAfter(commits[0]));
      commits.push(commitAfter(commits[1]));
      await appendAll(store, commits);
      await expectLog(await another(), commits);
      await expectLog(await another(), commits.slice(2), 2);
    });

    it('may have an event or a command that is larger than any append', async () => {
      const line = (type: string) => JSON.stringify({ type, text: '"🦊é'.repeat(200_000) });
      const huge = commitAfter(
        undefined,
        ['{"type":"A"}', line('RuleSaved'), '{"type":"B"}'],
        ['{}', line('SaveRule'), '{}'],
      );
      await appendAll(store, [huge]);
      await expectLog(await another(), [huge]);
    });

    it('is not seen until it is whole', async () => {
      const [reader, large] = [await another(), largeAfter()];
      const look = async () => {
        await expectLog(reader, []);
        expect(await orThrow(reader.head())).toBe(0);
      };
      await appendAll(store, [interrupted(large, look)]);
      await expectLog(reader, [large]);
    });

    it('leaves nothing if it fails halfway, and the next writer goes on', async () => {
      const failing = interrupted(largeAfter(), () => Promise.reject(new Error('the source failed')));
      await expect(append(store, failing)).rejects.toThrow('the source failed');
      await expectLog(store, []);
      const commits = chain(2);
      await appendAll(store, commits);
      await expectLog(await another(), commits);
    });
  });

  describe('appending', () => {
    it('takes the same commit again without writing it twice', async () => {
      const commits = chain(3);
      await appendAll(store, [commits[0]!, ...commits, commits[1]!]);
      await appendAll(await another(), commits);
      await expectLog(store, commits);
    });

    it('answers `overtaken` where another commit has the position', async () => {
      const commits = chain(2);
      await appendAll(store, commits);
      expect([await append(store, commitAfter()), await append(store, commitAfter(commits[0]))]).toEqual([
        'overtaken',
        'overtaken',
      ]);
      await expectLog(store, commits);
    });

    it('refuses a commit that would leave a gap or break the chain', async () => {
      const [ours, theirs] = [chain(1), chain(3)];
      await appendAll(store, ours);
      for (const stale of theirs.slice(1))
        await expect(append(store, stale)).rejects.toThrow('if the store was restored');
      await expectLog(store, ours);
    });

    it.each([
      ['small', () => [commitAfter(), commitAfter(), commitAfter(), commitAfter()]],
      ['large', () => [largeAfter(undefined, 'a'), largeAfter(undefined, 'b')]],
    ])('lets exactly one of several racing %s commits win', async (_, make) => {
      const rivals = make();
      const writers = await Promise.all(rivals.map(() => another()));
      const results = await Promise.all(rivals.map((rival, index) => append(writers[index]!, rival)));
      expect(results.filter((result) => result === 'appended')).toHaveLength(1);
      await expectLog(store, [rivals[results.indexOf('appended')]!]);
    });

    it('takes several commits at once, all or none, if it has transactions', async () => {
      if (!store.appendAll) return expect(store.reserving).toBeUndefined();
      const together = (...commits) => orThrow(store.appendAll!(commits));
      const commits = chain(3);
      const failing = interrupted(commitAfter(commits[0]), () => Promise.reject(new Error('the source failed')));
      await expect(together(commits[0], failing)).rejects.toThrow('the source failed');
      await expectLog(store, []);
      expect([await together(...commits), await together(...commits)]).toEqual(['appended', 'appended']);
      expect(await together(...chain(5))).toBe('overtaken');
      await expectLog(await another(), commits);
    });

    it('keeps other writers waiting for one that has reserved it, if it has a lock', async () => {
      if (!store.reserving) return expect(store.appendAll).toBeUndefined();
      const [rival, ours] = [await another(), chain(1)];
      let theirs;
      const work = async () => {
        theirs = append(rival, commitAfter());
        await sleep(100);
        await appendAll(store, ours);
      };
      await orThrow(store.reserving(work));
      expect(await theirs).toBe('overtaken');
      await expectLog(rival, ours);
    });

    it('has the loser of a race decide again', async () => {
      const engines = [new Engine(store), new Engine(await another())];
      const results = await Promise.all(
        engines.map((engine, index) =>
          commit(engine, { commands: [{ type: 'CreateRole', id: 'CEO', name: `${index}` }] }),
        ),
      );
      expect(results.map(({ status }) => status).sort()).toEqual(['committed', 'refused']);
    });
  });

  describe('waiting', () => {
    it('ends at once for a commit that is there, and at the signal for one that is not', async () => {
      await appendAll(store, chain(1));
      await orThrow(store.waitForCommit(0, never));
      const signal = AbortSignal.timeout(100);
      await orThrow(store.waitForCommit(1, signal));
      expect(signal.aborted).toBe(true);
    });

    it('wakes each waiter at its own position, and none for half a commit', async () => {
      const [reader, large] = [await another(), largeAfter()];
      const woken: number[] = [];
      const waits = [0, 0, 1].map((after) => orThrow(reader.waitForCommit(after, never)).then(() => woken.push(after)));
      await appendAll(store, [interrupted(large, () => sleep(150).then(() => expect(woken).toEqual([])))]);
      await Promise.all(waits.slice(0, 2));
      expect(woken).toEqual([0, 0]);
      await appendAll(store, [commitAfter(large)]);
      await waits[2];
    });

    it('lets a reader keep up with a writer', async () => {
      const [writer, reader] = [new Engine(store), new Engine(await another())];
      const [stop, onTrouble] = [new AbortController(), jest.fn()];
      const following = keepUp(reader, stop.signal, onTrouble);
      await buildDemo(writer);
      await eventually(() => reader.hash === writer.hash);
      stop.abort();
      await following;
      expect(onTrouble).not.toHaveBeenCalled();
    });
  });
}

export interface LastingKind {
  /** A place where there is no store yet. */
  location(): Promise<string>;
  /** Changes with whatever is written there, whole or not. */
  footprint(location: string): Promise<number>;
  /** Leaves an empty store there that names a format. */
  withFormat(location: string, format: number): Promise<unknown>;
}

/** What a store promises besides, if it outlasts its process. */
export function lastingStoreContract(kind: LastingKind) {
  const open = opener();
  storeContract(async () => {
    const location = await kind.location();
    return () => open(location);
  });

  describe('opening', () => {
    it('does not create a store by reading it', async () => {
      const location = await kind.location();
      await expect(open(location, false)).rejects.toMatchObject({ code: 'missing' });
      expect(await kind.footprint(location)).toBe(0);
    });

    it('lets several create it at once, and finds it afterwards, empty as it is', async () => {
      const location = await kind.location();
      await Promise.all([open(location), open(location), open(location)]);
      await expectLog(await open(location, false), []);
    });

    it('refuses a newer format, and leaves it untouched', async () => {
      const location = await kind.location();
      await kind.withFormat(location, FORMAT + 1);
      const before = await kind.footprint(location);
      await expect(open(location)).rejects.toMatchObject({
        code: 'unsupported',
        message: expect.stringMatching(/format 2.*upgrade/),
      });
      expect(await kind.footprint(location)).toBe(before);
    });
  });
}

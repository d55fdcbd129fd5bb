import * as TE from 'fp-ts/TaskEither';
import { Sharelog, StoreError, verify } from '../../../src';
import { Pace } from '../../../src/application/log/pace';
import { scratch } from '../../support/cli';

const { path } = scratch();
const role = (id: string, about = {}) => ({ ...about, commands: [{ type: 'CreateRole', id }] }) as const;
const GONE = new StoreError('unavailable', 'gone');

let log: Sharelog;
let other: Sharelog;
let appendAll: jest.SpyInstance;
beforeEach(async () => {
  log = await Sharelog.open(path('log.db'), { create: true });
  other = await Sharelog.open(path('log.db'));
  appendAll = jest.spyOn(log.engine.store, 'appendAll');
});
afterEach(() => (jest.restoreAllMocks(), Promise.all([log.close(), other.close()])));

/** Each commit's position, or the code of its refusal or error. */
const together = (...commits) =>
  Promise.all(
    commits.map((commit) =>
      log.commit(commit).then(
        ({ position, error }) => error?.code ?? position,
        ({ code }) => code,
      ),
    ),
  );

/** Does something before each of the next so many appends. */
const beforeAppends = (times: number, act: () => unknown) => {
  const { store } = log.engine;
  for (let n = 0; n < times; n++)
    appendAll.mockImplementationOnce((commits) => async () => {
      await act();
      return Object.getPrototypeOf(store).appendAll.call(store, commits)();
    });
};

it('takes a list as it was at the call, though the caller empties it for its next batch', async () => {
  const sending = (send, id) => {
    const batch = [...role(id).commands];
    const result = send(batch);
    batch.length = 0;
    return result;
  };
  expect(await sending((commands) => log.commit({ commands }), 'a')).toMatchObject({ status: 'committed' });
  expect(await sending((batch) => log.apply(batch), 'b')).toMatchObject([{ status: 'committed' }]);
  expect(await sending((batch) => log.plan(batch), 'a')).toMatchObject({ status: 'refused' });
});

it('stores concurrent commits in one append, and answers each as if they had come in turn', async () => {
  const commits = [
    role('a', { id: 'first' }),
    { commands: [...role('half').commands, ...role('a').commands] },
    role('a', { id: 'first' }),
    role('b', { id: 'first' }),
    { commands: [] },
    role('half', { actor: 'ann' }),
    { basedOn: 1, commands: [{ type: 'MoveRole', id: 'half', parent: 'a' }] },
    { basedOn: 2, commands: [{ type: 'MoveRole', id: 'half', parent: 'a' }] },
  ];
  const [alone, expected] = [Sharelog.inMemory(), [] as unknown[]];
  for (const commit of commits) expected.push(await alone.commit(commit));
  expect(expected.map(({ position }) => position)).toEqual([1, null, 1, null, 1, 2, null, 3]);
  expect(await Promise.all(commits.map((commit) => log.commit(commit)))).toEqual(expected);
  expect(appendAll).toHaveBeenCalledTimes(1);
  expect(await verify(path('log.db'))).toMatchObject({ ok: true, position: 3, hash: log.engine.hash });
});

it('rests no refusal, and no retry, on a neighbour that is never stored', async () => {
  appendAll.mockReturnValueOnce(TE.left(GONE));
  const outcomes = await together(role('a'), role('b', { id: 'x' }), role('a'), role('b', { id: 'x' }));
  expect(outcomes).toEqual(['unavailable', 'unavailable', 1, 2]);
});

it('finds a neighbour whose reply was lost', async () => {
  const { store } = log.engine;
  const real = Object.getPrototypeOf(store).appendAll;
  appendAll.mockImplementationOnce((commits) => TE.flatMap(real.call(store, commits), () => TE.left(GONE)));
  const outcomes = await together(role('a'), role('b', { id: 'x' }), role('a'), role('b', { id: 'x' }));
  expect(outcomes).toEqual(['unavailable', 'unavailable', 'already-exists', 2]);
});

it('decides them all again after a lost race, and keeps other writers waiting meanwhile', async () => {
  let waiting;
  beforeAppends(1, () => other.commit(role('a')));
  beforeAppends(1, () => ((waiting = other.commit(role('late'))), new Promise((resume) => setTimeout(resume, 20))));
  const child = { commands: [{ type: 'CreateRole', id: 'child', parent: 'a' }] };
  expect(await together(role('a'), role('b'), child)).toEqual(['already-exists', 2, 3]);
  expect(await waiting).toMatchObject({ position: 4 });
});

it('keeps other writers waiting for a large commit from the start', async () => {
  let waiting;
  beforeAppends(1, () => ((waiting = other.commit(role('late'))), new Promise((resume) => setTimeout(resume, 20))));
  const commands = Array.from({ length: 1001 }, (_, n) => ({ type: 'CreateUser', id: `u${n}` }));
  expect([await together({ commands }), (await waiting).position]).toEqual([[1], 2]);
});

it('lets go of the lock when nothing is left to write', async () => {
  beforeAppends(1, () => other.commit(role('a')));
  expect(await together(role('a'))).toEqual(['already-exists']);
  expect(await other.commit(role('b'))).toMatchObject({ position: 2 });
});

it('refuses a latecomer only on a log that was read after it asked', async () => {
  const { store } = log.engine;
  const read = store.read.bind(store);
  let late;
  jest.spyOn(store, 'read').mockImplementationOnce(async function* (after) {
    yield* read(after);
    await other.commit(role('a'));
    late = log.commit({ commands: [{ type: 'DeleteRole', id: 'a' }] });
  });
  await log.commit({ commands: [] });
  expect(await late).toMatchObject({ status: 'committed', position: 2 });
});

it('keeps the order of commits, large ones and other work', async () => {
  const large = { commands: Array.from({ length: 1001 }, (_, n) => ({ type: 'CreateUser', id: `u${n}` }) as const) };
  const asked = [
    log.commit(role('a')),
    log.engine.exclusively(async () => ({ position: log.position })),
    log.commit(role('b')),
    log.commit(large),
    log.commit(role('c')),
  ];
  expect(await Promise.all(asked)).toMatchObject([1, 1, 2, 3, 4].map((position) => ({ position })));
});

it('answers checks in the middle of a commit, here and on a node that catches up, as of before it', async () => {
  const accounts = Array.from({ length: 300 }, (_, n) => `a${n}`);
  await log.apply([
    { type: 'CreateUser', id: 'owner' },
    { type: 'CreateRole', id: 'Sales' },
    { type: 'CreateUser', id: 'eve', role: 'Sales' },
    ...accounts.map((id) => ({
      type: 'CreateRecord',
      id,
      object: 'Account',
      owner: 'user:owner',
      fields: { Tier: 'gold' },
    })),
  ]);
  await other.refresh();
  const criteria = [{ field: 'Tier', op: 'equals', value: 'gold' }];
  const rule = {
    commands: [{ type: 'SaveRule', id: 'gold', object: 'Account', criteria, to: 'role:Sales', level: 'Read' }],
  };
  let [node, seen] = [log, [] as string[]];
  const look = () => seen.push(`${node.position} ${node.level('eve', 'a0')} ${[...node.visible('eve')].length}`);
  jest.spyOn(Pace.prototype, 'isDue', 'get').mockReturnValue(true);
  jest.spyOn(Pace.prototype, 'rest').mockImplementation(async () => void look());

  appendAll.mockReturnValueOnce(TE.left(GONE));
  for (const [on, work, after] of [
    [log, () => together(rule), '1 None 0'],
    [log, () => together(rule), '2 Read 300'],
    [other, () => other.refresh(), '2 Read 300'],
  ]) {
    [node, seen] = [on, []];
    await work();
    expect([seen.length > 3, new Set(seen)]).toEqual([true, new Set(['1 None 0'])]);
    look();
    expect(seen.at(-1)).toBe(after);
  }
});

it('has a refresh see every commit made before it, and many share one look', async () => {
  const { store } = log.engine;
  const read = store.read.bind(store);
  let later;
  const reads = jest.spyOn(store, 'read').mockImplementationOnce(async function* (after) {
    yield* read(after);
    await other.commit(role('a'));
    later = Promise.all(Array.from({ length: 200 }, () => log.refresh().then(() => log.position)));
  });
  await log.refresh();
  expect([new Set(await later), reads.mock.calls.length]).toEqual([new Set([1]), 2]);
});

import fc from 'fast-check';
import { Sharelog } from '../../../src';
import { plan } from '../../../src/application/planning/plan';
import { Audience } from '../../../src/projections/access/grants';
import { Bosses } from '../../../src/projections/group-membership/bosses';
import { Membership } from '../../../src/projections/group-membership/membership';
import { UserSet } from '../../../src/projections/group-membership/user-set';
import { Kernel } from '../../../src/projections/kernel';
import { Reads } from '../../../src/projections/storage/cached';
import { Grouping } from '../../../src/projections/storage/grouping';
import { Table } from '../../../src/projections/storage/table';
import { Reference } from '../../reference';
import { expectRows } from './expectations';
import { histories, runs } from './generator';

// What checks have computed is carried from commit to commit, and a stale part of it is a leak. So here everything is
// asked at every step, which leaves nothing to be computed afresh by luck.

const undos = [];
const replace = (owner, name, make) => {
  const own = Object.getOwnPropertyDescriptor(owner, name);
  undos.push(() => Object.defineProperty(owner, name, own));
  Object.defineProperty(owner, name, own.get ? { get: make(own.get) } : { value: make(own.value) });
};
const restore = () => {
  while (undos.length > 0) undos.pop()();
};
afterEach(restore);

/** A small audience is copied into rank tables, while a large one is read in place. Histories have only small ones. */
const treatAllAsLarge = () => replace(Audience.prototype, 'isSmallerThan', () => () => false);

/** Each commit of a history, with what the model holds before and after it. */
const stepsOf = (history) => {
  const model = new Reference();
  return history.map(({ commands }) => {
    const [position, before] = [model.position, model.latest];
    return { commands, position, before, status: model.commit(commands).status, after: model.latest };
  });
};

const expectLevels = (when, asked, { pairs }) => {
  const wrong = pairs.filter(({ user, record, level }) => asked.level(user, record) !== level);
  if (wrong.length > 0) expect({ when, wrong }).toEqual({ when, wrong: [] });
};

const playWarm = async (steps) => {
  const log = Sharelog.inMemory();
  const { kernel, store } = log.engine;
  let whileAppending;
  const append = store.append.bind(store);
  store.append = (commit) => (whileAppending(), append(commit));
  let held;

  for (const [index, { commands, position, before, status, after }] of steps.entries()) {
    // Now and then nobody asks, so that the next question is two commits on.
    if (index % 7 === 3 || index % 7 === 4) {
      whileAppending = () => undefined;
      held = { view: kernel.view(position), state: before };
      await log.commit({ commands });
      continue;
    }
    const users = [...before.org.users.keys()];
    const user = users[index % users.length];
    const rows = user ? log.access({ user })[Symbol.iterator]() : [].values();
    const firstRow = rows.next().value ?? [];

    // A plan of later commits gives out the ticks and numbers that this one is about to use for other things.
    const later = steps.slice(index + 1, index + 4).map((step) => ({ commands: step.commands }));
    const planned = [later.slice(0, 1), later.slice(1), [{ commands }, ...later]][index % 3];
    await plan(log.engine, planned, {}, () => {
      const view = kernel.view(kernel.timeline.position);
      for (const { id } of view.org.all('user')) for (const record of view.org.records()) view.level(id, record.id);
      expectLevels('during a plan', log, before);
    });
    expectLevels('after a plan', log, before);

    whileAppending = () => expectLevels('during a commit', log, before);
    if (index % 4 === 0) held = { view: kernel.view(position), state: before };
    expect((await log.commit({ commands })).status).toBe(status);

    expectLevels('after a commit', log, after);
    expectLevels('of a view that was held', held.view, held.state);
    const own = (row) => row.user === user;
    expectRows('access', { user, position }, [firstRow, ...rows].flat(), before.access.filter(own));
    for (const { record, reasons, limits } of after.pairs.filter(own)) {
      const check = log.check(user, record);
      expectRows('reasons', { user, record }, check.reasons, reasons);
      expectRows('limits', { user, record }, check.limits, limits);
    }
  }
};

it('warm views agree with the reference model between commits, plans and refusals, and during them', () =>
  fc.assert(
    fc.asyncProperty(histories(), async (history) => {
      const steps = stepsOf(history);
      await playWarm(steps);
      treatAllAsLarge();
      await playWarm(steps).finally(restore);
    }),
    runs(20),
  ));

describe('those histories catch a planted fault', () => {
  // The first three are enough for today's generator.
  const SEEDS = new Set([0, 2, 16, ...Array(100).keys()]);
  const known = [];
  const stepsOfSeed = (seed) => (known[seed] ??= stepsOf(fc.sample(histories(), { seed, numRuns: 1 })[0]));
  const ignoring = (isIgnored) => () =>
    replace(
      Reads.prototype,
      'changed',
      (real) =>
        function (subject, key) {
          if (!isIgnored(subject, key)) real.call(this, subject, key);
        },
    );

  it.each(
    Object.entries({
      'a thing that is read by its id': ignoring((subject, key) => subject instanceof Table && typeof key === 'string'),
      'a thing that is read by its number': ignoring((_, key) => typeof key === 'number'),
      'a table that is read whole': ignoring((_, key) => typeof key === 'symbol'),
      'an index': ignoring((subject) => subject instanceof Grouping),
      'a member list': ignoring((subject) => subject.constructor === Object),
      "a principal's members": ignoring((subject) => subject === Membership),
      'members who are not mended': () =>
        replace(
          UserSet.prototype,
          'revised',
          () =>
            function () {
              return this;
            },
        ),
      'bosses who stay': () => replace(Bosses.prototype, 'aboveAny', () => () => () => true),
      'a plan that is taken for settled': () => replace(Kernel.prototype, 'lastSettled', () => () => 2 ** 29),
    }),
  )('%s', async (_, plant) => {
    plant();
    const playSome = async () => {
      for (const seed of SEEDS) await playWarm(stepsOfSeed(seed));
    };
    await expect(playSome()).rejects.toHaveProperty('matcherResult');
  });
});

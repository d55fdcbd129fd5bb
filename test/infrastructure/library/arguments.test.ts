import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import * as library from '../../../src';
import { buildDemo } from '../../../src/application/generate/demo';
import * as salesforce from '../../../src/infrastructure/salesforce';
import { SharelogModule } from '../../../src/nest';
import { scratch } from '../../support/cli';

const { QueryError, Sharelog } = library;
const { path } = scratch();
const log = Sharelog.inMemory();
beforeAll(() => buildDemo(log.engine));

/** Each call with sound arguments, the options last. They are all refused before anything is opened or written. */
const functions = () => ({
  advise: [log, {}],
  adviseOn: [log, [], {}],
  applyDeferred: [log, [], {}],
  consume: [log, 'events', { load() {}, apply() {}, save() {} }, {}],
  diff: [log, {}],
  feed: [log, 'events', {}],
  fork: [log, path('fork.db'), {}],
  generate: [{}],
  importSalesforce: [log, [path()], {}],
  planProject: [log, path(), {}],
  pullSalesforce: [log, { targetOrg: 'prod', dryRun: true }],
  readChanges: [log, path('changes.jsonl'), {}],
  reconcileSalesforce: [log, [path()], {}],
  remaining: [log, path('changes.jsonl'), {}],
  replay: [log, log, {}],
  saveLoaderFiles: [path('load'), []],
  saveReport: [log, path('report.html'), {}],
  saveReview: [log, path('review.html'), {}],
  saveTemplate: [log, path('template.xlsx'), {}],
  schedule: [log, [], {}],
  serve: [path('served.db'), {}],
  sizeWindow: [log, [], {}],
  sync: [log, path('tables.db'), {}],
  verify: [path('log.db'), {}],
  whyNot: [log, 'marc', 'acme', 'Edit', {}],
});
const METHODS = {
  access: [{}],
  apply: [[], {}],
  audit: [{}],
  auditGaps: [{}],
  check: ['marc', 'acme', {}],
  countAccess: [{}],
  cover: [{}],
  coverage: [{}],
  explain: ['marc', 'acme', {}],
  filter: ['marc', ['acme'], {}],
  gaps: [{}],
  level: ['marc', 'acme', {}],
  log: [{}],
  members: [{}],
  plan: [[], {}],
  report: [{}],
  review: [{}],
  search: ['user', {}],
  shares: [{}],
  status: [{}],
  test: [{ steps: [] }, {}],
  visible: ['marc', {}],
};
const WRONG = [null, 7, true, Symbol('wrong'), () => {}, { userId: 'eve' }, Promise.resolve({})];
const exported = { ...library, ...salesforce };

async function refusesEachWrongArgument(call, sound: unknown[]) {
  for (const place of sound.keys()) {
    for (const wrong of [...WRONG, ...(place < sound.length - 1 ? [undefined] : [])]) {
      const attempt = async () => {
        const result = await call(...sound.with(place, wrong));
        await result?.next?.();
      };
      await expect(attempt()).rejects.toMatchObject({ name: 'QueryError', code: 'invalid' });
    }
  }
}

it('tries every function and every method that takes an argument', () => {
  const isFunction = (name: string) => /^[a-z]/.test(name);
  expect(Object.keys(functions())).toEqual(Object.keys(exported).filter(isFunction).sort());
  const methods = Object.getOwnPropertyNames(Sharelog.prototype).filter((name) => log[name].length > 0);
  // A bad commit is a refusal, and so a result.
  expect([...Object.keys(METHODS), 'commit', 'constructor'].sort()).toEqual(methods.sort());
});

it.each(Object.keys(functions()))('%s refuses a wrong argument', (name) =>
  refusesEachWrongArgument(exported[name], functions()[name]),
);
it.each(Object.keys(METHODS))('log.%s refuses a wrong argument', (name) =>
  refusesEachWrongArgument(log[name].bind(log), METHODS[name]),
);
it('Sharelog.open refuses a wrong argument', () => refusesEachWrongArgument(Sharelog.open, [path('log.db'), {}]));

it.each([
  [{ userId: 'eve' }, 'unknown option "userId"; the options are user, record, object, min, at'],
  [{ userId: undefined }, 'unknown option "userId"'],
  [{ user: null }, 'user: expected text or a list of texts, not null'],
  [{ user: ['marc', undefined] }, '"user[1]" is missing'],
  [{ user: '' }, 'user: must not be empty'],
  [{ min: 'edit' }, 'min: expected None or Read or Edit or All, not "edit"'],
  [{ at: {} }, 'at: expected a position, a Date or ISO text, not object'],
  [new URLSearchParams('user=eve'), 'expected an object of options, not urlsearchparams'],
  [new Map([['user', 'eve']]), 'not map'],
  ['eve', 'not string'],
])('says what is wrong with %p', (query, message) => expect(() => log.access(query)).toThrow(message));

it('takes an undefined filter as everyone, and an instance of a class as options', () => {
  expect(log.countAccess({ user: undefined })).toBe(log.countAccess());
  class Query {
    user = 'bob';
  }
  expect(log.countAccess(new Query())).toBe(log.countAccess({ user: 'bob' }));
});

it('shows no secret that stands in the wrong place', async () => {
  const secret = 'postgres://me:hunter2@db/log';
  for (const call of [() => library.sync(secret, log), () => library.serve(path('log.db'), { tokens: secret })])
    await expect(call()).rejects.toMatchObject({ code: 'invalid', message: expect.not.stringContaining('hunter2') });
});

it('exports every class of error', async () => {
  await expect(library.readChanges(log, path('missing.jsonl')).next()).rejects.toBeInstanceOf(library.UnreadableFile);
  expect(salesforce).toMatchObject({ QueryError, StoreError: library.StoreError });
});

describe('filter', () => {
  it('keeps the records that level allows, in the order given', () => {
    const ids = [...new Set(Array.from(log.access(), ({ record }) => record))].reverse().concat('nothing');
    for (const user of ['marc', 'bob', 'nobody', 'Marc', '']) {
      expect(log.filter(user, ids)).toEqual(ids.filter((id) => log.level(user, id) !== 'None'));
      expect(log.filter(user, ids, { min: 'All' })).toEqual(ids.filter((id) => log.level(user, id) === 'All'));
    }
    expect([log.filter('marc', ['acme']), log.filter('marc', ['acme'], { at: 0 })]).toEqual([['acme'], []]);
  });

  it.each([
    [undefined, ['acme']],
    ['marc', 'acme'],
    ['marc', [7]],
    ['marc', ['acme'], { min: 'None' }],
  ])('refuses %p, %p', (...args) => expect(() => log.filter(...args)).toThrow(QueryError));
});

describe('visible', () => {
  it('lists what one user can see', () => {
    const rows = [...log.visible('marc', { object: 'Account', min: 'Edit' })];
    expect(rows).toContainEqual({ user: 'marc', record: 'acme', level: 'All' });
    expect(rows).toEqual([...log.access({ user: 'marc', object: 'Account', min: 'Edit' })]);
  });

  it.each([undefined, null, '', [], ['marc'], 'nobody', 'Marc'])('throws at once for the user %p', (user) =>
    expect(() => log.visible(user)).toThrow(QueryError),
  );

  it('takes a Username, which only one user can have, even if it is their name too', async () => {
    const own = Sharelog.inMemory();
    await own.apply([
      { type: 'CreateUser', id: 'u1', name: 'ann@example.com', fields: { Username: 'ann@example.com' } },
      { type: 'CreateRecord', id: 'acme', object: 'Account', owner: 'user:u1' },
    ]);
    expect([...own.visible('ann@example.com')]).toEqual([{ user: 'u1', record: 'acme', level: 'All' }]);
  });

  it('takes no other user among its options', () =>
    expect(() => log.visible('bob', { user: 'marc' })).toThrow('unknown option "user"'));
});

describe('the Nest module', () => {
  it.each([undefined, 'org.db', { stor: 'org.db' }, { store: null }])('refuses the options %p', (options) => {
    expect(() => SharelogModule.forRoot(options)).toThrow(QueryError);
    expect(() => SharelogModule.forRootAsync(options)).toThrow(QueryError);
  });

  it('refuses what a factory misspells', async () => {
    class App {}
    Module({ imports: [SharelogModule.forRootAsync({ useFactory: () => ({ stor: 'org.db' }) })] })(App);
    const started = NestFactory.createApplicationContext(App, { logger: false, abortOnError: false });
    await expect(started).rejects.toThrow('unknown option "stor"');
  });
});

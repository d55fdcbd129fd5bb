import { Sharelog } from '../../../src';

const log = Sharelog.inMemory();
const found = (kind, text, more = {}) => log.search(kind, { text, ...more }).matches.map(({ id }) => id);

beforeAll(async () => {
  const user = (id, name, Username?) => ({
    type: 'CreateUser' as const,
    id,
    name,
    fields: Username ? { Username } : {},
  });
  const account = (id, name) => ({ type: 'CreateRecord' as const, id, name, object: 'Account', owner: 'user:u2' });
  await log.apply([
    user('u1', 'José Núñez-Vega'),
    user('u2', 'José Núñez'),
    user('u3', 'Søren Łukasz O’Weiß'),
    user('u4', 'Mei Moreau', 'mei.m@example.com'),
    user('u5', 'Mei Moreau'),
    user('u6', 'ガス'),
    account('a1', 'Café Zoë'),
    account('a2', 'Cafe Two'),
  ]);
  await log.apply([{ type: 'DeleteRecord', id: 'a1' }]);
  await log.apply([account('a3', 'Cafe Three')]);
});

it.each([
  ['jose', ['u1', 'u2']],
  ['NUNEZ, Jose', ['u2', 'u1']],
  ['Jose\u0301 Nu\u0301n\u0303ez', ['u2', 'u1']],
  ["o'weiss lukasz soren", ['u3']],
  ['mei.m@', ['u4']],
  ['ガス', ['u6']],
  ['jose moreau', []],
])('ignores accents and word order, and puts a whole name first: %s', (text, ids) => {
  expect(found('user', text)).toEqual(ids);
});

it('finds the records that existed at the time, and on request those deleted before it', () => {
  expect(found('record', 'cafe', { at: 1 })).toEqual(['a1', 'a2']);
  expect(found('record', 'cafe')).toEqual(['a2', 'a3']);
  expect(found('record', 'cafe', { deleted: true })).toEqual(['a2', 'a3', 'a1']);
  expect(found('record', 'cafe', { deleted: true, at: 2 })).toEqual(['a2', 'a1']);
});

it('tells namesakes apart by Username or id, and only them', () => {
  const details = (text) => log.search('user', { text }).matches.map(({ detail }) => detail);
  expect(details('mei')).toEqual(['No role · mei.m@example.com', 'No role · u5']);
  expect(details('soren')).toEqual(['No role']);
});

import fc from 'fast-check';
import { Arena } from '../../../src/projections/storage/arena';
import { IdTable } from '../../../src/projections/storage/id-table';

// Few letters, and lengths around the 20 that are packed, so that ids which differ only just are common.
const id = fc
  .tuple(
    fc.constantFrom(0, 3, 17, 19),
    fc.array(fc.constantFrom('a', 'b', '\0', '\x7f', '\x80', 'š', '😀'), { maxLength: 3 }),
  )
  .map(([stem, letters]) => 'a'.repeat(stem) + letters.join(''));

it('tells apart every id, short or not, and gives each back as it came', () =>
  fc.assert(
    fc.property(fc.array(id, { maxLength: 60, size: 'max' }), fc.array(id), (added, asked) => {
      const table = new IdTable(new Arena());
      const distinct = [...new Set(added)];
      const numberOf = (each) => distinct.indexOf(each) + 1;
      expect(added.map((each) => table.intern(each))).toEqual(added.map(numberOf));
      expect(asked.map((each) => table.find(each))).toEqual(asked.map(numberOf));
      expect(distinct.map((_, index) => table.get(index + 1))).toEqual(distinct);
      const scan = table.scanner();
      const some = distinct.filter((each, index) => asked.includes(each) || index % 7 < 2);
      expect(some.map((each) => scan(numberOf(each)))).toEqual(some);
      expect(table.size).toBe(distinct.length);
    }),
    { seed: 1, numRuns: 200 },
  ));

// Among so many, some have the same hash of 30 bits.
it.each(['001', 'a stem that makes them too long to pack '])('numbers 150,000 ids that start with "%s"', (stem) => {
  const table = new IdTable(new Arena());
  const ids = Array.from({ length: 150_000 }, (_, index) => stem + Math.imul(index, 0x2c1b3c6d).toString(36));
  expect(ids.filter((each, index) => table.intern(each) !== index + 1)).toEqual([]);
  const scan = table.scanner();
  expect(ids.filter((each, index) => table.find(each) !== index + 1 || scan(index + 1) !== each)).toEqual([]);
});

it('scans to the right id, whatever the order and the steps', () => {
  const table = new IdTable(new Arena());
  const ids = Array.from({ length: 400 }, (_, index) => (index % 50 ? `id${index}` : `é${index}`));
  for (const each of ids) table.intern(each);
  const run = fc.tuple(fc.nat(ids.length), fc.integer({ min: -2, max: 6 }), fc.nat(150));
  fc.assert(
    fc.property(fc.array(run), (runs) => {
      const indexes = runs
        .flatMap(([start, step, length]) => Array.from({ length }, (_, n) => start + n * step))
        .filter((index) => index in ids);
      const scan = table.scanner();
      expect(indexes.map((index) => scan(index + 1))).toEqual(indexes.map((index) => ids[index]));
    }),
    { seed: 1, numRuns: 100 },
  );
});

it('branches off ids that fill several chunks, forgets the last of them, and leaves the others as they were', () => {
  const [arena, branch] = [new Arena(), new Arena()];
  const [table, copy] = [new IdTable(arena), new IdTable(branch)];
  const ids = Array.from({ length: 40_000 }, (_, index) => (index % 9 ? `id${index}` : `é${index}`));
  for (const each of ids) table.intern(each);
  branch.branchOff(arena, arena.tick);
  copy.truncate(10_000);
  expect([copy.intern('éa'), table.intern('éb'), copy.get(10_001), table.get(40_001)]).toEqual([
    10_001,
    40_001,
    'éa',
    'éb',
  ]);
  expect(ids.filter((each, index) => copy.find(each) !== (index < 10_000 ? index + 1 : 0))).toEqual([]);
  expect(ids.filter((each, index) => table.find(each) !== index + 1)).toEqual([]);
});

import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { generate, schedule, Sharelog } from '../../../../src';
import * as c from '../../../domain/commands';
import { committedIn, histories, runs } from '../../../projections/histories/generator';
import { Dices } from '../../../projections/histories/generator/dice';
import { commit } from '../../../reference/commit';
import { emptyOrg } from '../../../reference/facts';
import { jsonl, scratch, sharelog } from '../../../support/cli';
import { clashesIn, factsAfter, interleaved, unordered, wavesOf } from './interleavings';

const scheduled = async (facts, commands, options = {}) => {
  const log = Sharelog.inMemory();
  expect((await log.commit({ commands: facts })).error).toBeNull();
  const result = await schedule(log, commands, options);
  expect(result.error).toBeNull();
  return { log, rows: [...result.rows()], files: [...result.files()] };
};

const expectGuarantees = async (facts, commands, options, dice) => {
  const { log, rows } = await scheduled(facts, commands, options);
  expect(rows.toSorted((a, b) => a.line - b.line).map(({ command }) => command)).toEqual(commands);
  expect(rows.filter(({ lane }) => lane > options.lanes)).toEqual([]);
  const start = commit(emptyOrg(), facts).org;
  const end = unordered(commit(start, commands).org);
  for (let round = 0; round < 3; round++) {
    const order = interleaved(rows, dice);
    expect(unordered(factsAfter(start, order))).toEqual(end);
    expect(clashesIn(log, order, options.locking)).toEqual([]);
  }
};

const options = fc.record({
  lanes: fc.constantFrom(1, 2, 5, 50),
  locking: fc.constantFrom('table', 'granular', 'granular'),
});

describe('the guarantees of a schedule', () => {
  it('hold for any interleaving of a random history', () =>
    fc.assert(
      fc.asyncProperty(
        histories(),
        fc.nat(100),
        fc.boolean(),
        options,
        new Dices(),
        async (history, percent, calm, given, dice) => {
          // Barriers keep much apart that would otherwise be put to the test.
          const isKept = ({ type }) => !calm || !/^(Defer|Resume|Run|Configure)/.test(type);
          const all = committedIn(history)
            .flatMap(({ commands }) => commands)
            .filter(isKept);
          const cut = Math.floor((all.length * percent) / 150);
          await expectGuarantees(all.slice(0, cut), all.slice(cut), given, dice);
        },
      ),
      runs(40),
    ));

  it('hold when hierarchies are turned inside out', () => {
    const ids = fc.constantFrom(...'abcdefg');
    const parent = fc.option(ids, { freq: 5 });
    const step = fc.record({ verb: fc.constantFrom('Move', 'Move', 'Move', 'Create', 'Delete'), id: ids, parent });
    const steps = fc.array(step, { minLength: 10, maxLength: 40 });
    return fc.assert(
      fc.asyncProperty(
        fc.constantFrom('Role', 'Territory'),
        steps,
        options,
        new Dices(),
        async (kind, drawn, given, dice) => {
          const facts = [...'abcdef'].map((id, at) => ({ type: `Create${kind}`, id, parent: 'abcdef'[at - 1] }));
          const history = drawn.map(({ verb, id, parent }) => ({
            commands: [{ type: verb + kind, id, ...(verb !== 'Delete' && { parent }) }],
          }));
          const commands = committedIn([{ commands: facts }, ...history])
            .slice(1)
            .flatMap((each) => each.commands);
          await expectGuarantees(facts, commands, given, dice);
        },
      ),
      runs(60),
    );
  });
});

describe('where there is a choice, a schedule', () => {
  const many = (count, make) => Array.from({ length: count }, (_, n) => make(n));
  const shape = (rows) => wavesOf(rows).map((lanes) => lanes.map(({ length }) => length));
  const accounts = many(8, (n) => c.record(`a${n}`, 'Account', { owner: 'user:bob' }));

  it('spreads independent work over all lanes, after what it depends on', async () => {
    const { rows } = await scheduled([], [c.role('R'), c.user('bob', { role: 'R' }), ...accounts]);
    expect(shape(rows)).toEqual([[2], [2, 2, 2, 2]]);
  });

  it('provisions users side by side only under granular locking, and a role move does not stop that', async () => {
    const commands = [c.moveRole('East', 'West'), c.moveRole('East', 'CEO'), ...many(8, (n) => c.user(`u${n}`))];
    expect(shape((await scheduled(c.salesOrg, commands)).rows)).toEqual([[10]]);
    const granular = [...c.salesOrg, { type: 'Configure', locking: 'granular' }];
    expect(shape((await scheduled(granular, commands)).rows).sort()).toEqual([[2], [2, 2, 2, 2]]);
  });

  it('moves leaves first', async () => {
    const moves = [c.moveRole('Sales', 'Other'), c.remove('Role', 'Spare'), c.moveRole('East', 'Other')];
    const { rows } = await scheduled([...c.salesOrg, c.role('Other', 'CEO'), c.role('Spare')], moves);
    expect(rows.flatMap(({ command }) => (command.type === 'MoveRole' ? command.id : []))).toEqual(['East', 'Sales']);
  });

  it('groups children by parent', async () => {
    const children = many(40, (n) => c.record(`c${n}`, 'Case', { parent: `a${n % 8}` }));
    const { rows } = await scheduled([...c.salesOrg, ...accounts], children);
    expect(shape(rows)).toEqual([[10, 10, 10, 10]]);
    expect(rows.filter((row, at) => row.command.parent !== rows[at - 1]?.command.parent)).toHaveLength(8);
  });

  it('gives each marker a wave of its own', async () => {
    const commands = [{ type: 'DeferRules' }, accounts[0], { type: 'ResumeRules' }, accounts[1]];
    expect((await scheduled(c.salesOrg, commands)).rows.map(({ wave }) => wave)).toEqual([1, 2, 3, 4]);
  });

  it('loads a whole organisation in a few waves, with the lanes kept busy', async () => {
    const { rows } = await scheduled([], [...generate({ records: 3000 })]);
    const longest = shape(rows).map((lanes) => Math.max(...lanes));
    expect(longest.length).toBeLessThan(8);
    expect(rows.length / longest.reduce((sum, length) => sum + length)).toBeGreaterThan(3);
  });
});

describe('sharelog schedule', () => {
  const { path, file } = scratch();
  const run = async (commands, ...flags) => {
    const facts = [...c.salesOrg, c.record('deal', 'Opportunity', { parent: 'acme' })];
    await sharelog(['apply', file('org.jsonl', jsonl({ id: 'org', commands: facts })), '--store', path('s.db')]);
    return sharelog(['schedule', file('changes.jsonl', jsonl(...commands)), '--store', path('s.db'), ...flags]);
  };
  const written = () =>
    Object.fromEntries(
      readdirSync(path('out'))
        .filter((name) => name.startsWith('wave'))
        .map((name) => [name, readFileSync(path(`out/${name}`), 'utf8')]),
    );

  it('prints a row for each command, with its line', async () => {
    const [move, update] = [c.changeRole('bob', 'West'), c.update('acme', { n: 1 })];
    expect((await run([{ commands: [move] }, update], '--format', 'json')).json()).toEqual([
      { wave: 1, lane: 1, line: 1, command: move },
      { wave: 1, lane: 2, line: 2, command: update },
    ]);
  });

  it('writes the files in an order that keeps a lane, and none that loads while ids are not Ids', async () => {
    const commands = [
      c.share('acme', 'user:sue', 'Edit', { childAccess: { Case: 'Read' } }),
      c.transfer('acme', 'user:wendy', { withChildren: true }),
      c.share('acme', 'user:bob'),
      c.changeRole('sue', 'East'),
      { type: 'DeferRules' },
    ];
    const { stdout, stderr } = await run(commands, '--out', path('out'));
    expect([stdout, stderr]).toEqual([
      expect.stringContaining('Wrote 6 files'),
      expect.stringMatching(/5 rows.*1 step/s),
    ]);
    expect(Object.keys(written())).toEqual([
      'wave-1-lane-1-1-AccountShare-insert-incomplete.csv',
      'wave-1-lane-1-2-Account-update-incomplete.csv',
      'wave-1-lane-1-3-Opportunity-update-incomplete.csv',
      'wave-1-lane-1-4-AccountShare-insert-incomplete.csv',
      'wave-1-lane-2-1-User-update-incomplete.csv',
      'wave-2-lane-1-1-Setup-manual.csv',
    ]);
    expect(Object.values(written())[4]).toBe('Id,Id of,UserRoleId,UserRoleId of\n,sue,,East\n');
    expect(await run(commands, '--out', path('out'))).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('must not be mixed'),
    });
  });

  it('keeps the name of an object from leaving the folder', async () => {
    await run([c.object('../x'), c.record('r', '../x', { owner: 'user:bob' })], '--out', path('out'));
    expect(Object.keys(written())).toEqual(['wave-1-lane-1-1-Setup-manual.csv']);
    expect(Object.values(written())[0]).toMatch(/^CreateRecord,.*no API name$/m);
  });

  it('refuses what apply would, and a number of lanes that makes no sense', async () => {
    const stderr = expect.stringMatching(/changes\.jsonl, line 2 .* no role "Wset"/);
    expect(await run([c.role('R'), c.changeRole('bob', 'Wset')])).toMatchObject({ status: 1, stdout: '', stderr });
    expect((await run([c.role('R')], '--lanes', '0')).status).toBe(2);
    expect((await run([c.role('R')], '--exact')).stderr).toContain('--exact needs --out');
  });
});

import fc from 'fast-check';
import { Sharelog } from '../../../src';
import { buildDemo } from '../../../src/application/generate/demo';
import { explain } from '../../../src/application/queries/explain';
import { holdings } from '../../../src/application/console-views/holdings';
import { why } from '../../../src/application/console-views/why';
import { histories, runs } from '../../projections/histories/generator';
import { play } from '../../projections/histories/play';

/** Each path as one line: "Priya -is in→ Compliance … -shares→ Globex (Read)". */
const drawn = (log, user, record, at?) => {
  const explanation = explain(log.engine, { user, record, at });
  return explanation.paths.map(({ hops, link, level }) => {
    const boxes = hops.map((hop) => ` -${hop.link}→ ${hop.name}`).join('');
    return `${explanation.user.name}${boxes} -${link}→ ${explanation.record.name} (${level})`;
  });
};

const demo = async (...commands) => {
  const log = Sharelog.inMemory();
  await buildDemo(log.engine);
  if (commands.length > 0) expect(await log.commit({ commands })).toMatchObject({ status: 'committed' });
  return log;
};

describe('a drawn path', () => {
  it('runs from user to role to group to rule to record', async () => {
    const log = await demo();
    expect(drawn(log, 'priya', 'globex')).toEqual([
      'Priya -is in→ Compliance -is in→ Auditors -gets→ BanksToAuditors -shares→ Globex (Read)',
    ]);
    expect(explain(log.engine, { user: 'priya', record: 'globex' }).paths[0].hops[2].detail).toBe(
      'Industry is Banking',
    );
  });

  it('takes a boss through both roles', async () => {
    expect(drawn(await demo(), 'marc', 'globex')).toEqual([
      'Marc -is in→ CEO -is above→ East Rep -held by→ Bob -owns→ Globex (All)',
      'Marc -is in→ CEO -is above→ Compliance -is in→ Auditors -gets→ BanksToAuditors -shares→ Globex (Read)',
      'Marc -is in→ CEO -is above→ East Rep -held by→ Bob -owns→ Globex renewal -belongs to→ Globex (Read)',
    ]);
  });

  it('goes through the account for an implicit share of its child, and names the rule', async () => {
    const log = await demo({
      type: 'SaveRule',
      id: 'Deals',
      object: 'Account',
      criteria: [
        { field: 'Industry', op: 'equals', value: ['Banking', 'Insurance'] },
        { field: 'Tier', op: 'greaterThan', value: 2 },
      ],
      logic: '1 OR 2',
      to: 'user:sam',
      level: 'Read',
      childAccess: { Opportunity: 'Edit' },
    });
    expect(drawn(log, 'sam', 'globex-renewal')).toEqual([
      'Sam -gets→ Deals -shares→ Globex -is the account of→ Globex renewal (Edit)',
    ]);
    expect(explain(log.engine, { user: 'sam', record: 'globex-renewal' }).paths[0].hops[0].detail).toBe(
      'Industry is (Banking, Insurance) OR Tier > 2',
    );
  });

  it('follows controlling parents, but not by a permission that stops at the account', async () => {
    const log = await demo(
      { type: 'SaveObject', id: 'Contact', default: 'ControlledByParent' },
      { type: 'SaveObject', id: 'Note', parent: 'Contact', default: 'ControlledByParent' },
      { type: 'CreateRecord', id: 'Wile', object: 'Contact', parent: 'acme' },
      { type: 'CreateRecord', id: 'Memo', object: 'Note', parent: 'Wile' },
      { type: 'SetPermissions', id: 'bob', modifyAll: ['Account'] },
    );
    expect(drawn(log, 'bob', 'Memo')).toEqual([
      'Bob -has→ Manual share -opens→ Acme -controls→ Wile -controls→ Memo (Edit)',
    ]);
  });

  it('shows, inside a deferral window, the role that the user had when it opened', async () => {
    const log = await demo({ type: 'DeferGroups' }, { type: 'ChangeUserRole', id: 'priya', role: 'ServicesRep' });
    expect(drawn(log, 'priya', 'globex')[0]).toMatch(/^Priya -is in→ Compliance /);
  });

  it('is there for every reason of every pair, on random histories', () =>
    fc.assert(
      fc.asyncProperty(histories(), async (history) => {
        const { log } = await play(history);
        const pairs = [...log.access()];
        for (const { user, record, level } of pairs) {
          const explanation = explain(log.engine, { user, record });
          expect(explanation.level).toBe(level);
          expect(explanation.paths.map((path) => [path.level, path.story])).toEqual(
            log.check(user, record).reasons.map((reason) => [reason.level, reason.story]),
          );
          const lanes = why(log.engine, { user, record, told: 1000 }).paths;
          expect(lanes.flatMap(({ story, alike }) => [story, ...alike.stories]).sort()).toEqual(
            explanation.paths.map(({ story }) => story).sort(),
          );
          expect(lanes[0].level).toBe(explanation.paths[0].level);
          for (const { hops, link } of explanation.paths) {
            expect(link).not.toBe('has access to the parent of');
            expect(hops.map(({ name }) => name)).not.toContain('');
          }
        }
        for (const record of new Set(pairs.map((pair) => pair.record))) {
          expect(holdings(log.engine, { record }).total).toBe(pairs.filter((pair) => pair.record === record).length);
        }
      }),
      runs(10),
    ));
});

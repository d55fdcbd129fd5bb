import fc from 'fast-check';
import { Sharelog } from '../../../src';
import { committedIn, histories, runs } from '../../projections/histories/generator';
import { Reference } from '../../reference';
import { salesOrg } from './sales-org';

const summaryOf = async (log, changes, query = {}) => (await log.plan(changes, { limit: 0, ...query })).summary;
const deactivate = (id) => ({ type: 'DeactivateUser', id });
const move = (id, role) => ({ type: 'ChangeUserRole', id, role });

describe("a plan's summary", () => {
  it('has the figures and the uneditable records of the reference model', () =>
    fc.assert(
      fc.asyncProperty(histories(), fc.nat(15), async (drawn, start) => {
        const [log, model, history] = [Sharelog.inMemory(), new Reference(), committedIn(drawn)];
        for (const { commands } of history) model.commit(commands);
        await log.apply(history.slice(0, start));
        const summary = await summaryOf(log, history.slice(start));

        const rank = (level) => ['None', 'Read', 'Edit', 'All'].indexOf(level);
        const rows = model.changes(log.position, model.position);
        const gains = rows.filter(({ before, after }) => rank(after) > rank(before));
        expect([summary.gains, summary.losses]).toEqual([gains.length, rows.length - gains.length]);
        for (const { user, records } of summary.largestGains)
          expect(gains.filter((row) => row.user === user)).toHaveLength(records);

        const [before, after] = [model.states[log.position], model.latest];
        const editable = ({ access }, id) => access.some(({ record, level }) => record === id && rank(level) >= 2);
        const expected = [...after.org.records.keys()].filter(
          (id) => !editable(after, id) && (editable(before, id) || !before.org.records.has(id)),
        );
        expect(summary.uneditable.count).toBe(expected.length);
        expect(expected).toEqual(expect.arrayContaining(summary.uneditable.first));
      }),
      runs(15),
    ));

  it('has, for a window left open, what the changes do once it closes on both sides', () =>
    fc.assert(
      fc.asyncProperty(histories(), fc.nat(15), fc.nat(15), async (drawn, opened, start) => {
        const closing = { commands: [{ type: 'ResumeGroups' }, { type: 'ResumeRules' }] };
        const history = committedIn(drawn)
          .map(({ commands }) => ({ commands: commands.filter(({ type }) => !/^(Defer|Resume)/.test(type)) }))
          .filter(({ commands }) => commands.length > 0)
          .toSpliced(opened, 0, { commands: [{ type: 'DeferGroups' }] });
        const levelsAfter = (commits) => {
          const model = new Reference();
          for (const { commands } of [...commits, closing]) model.commit(commands);
          return new Map(model.latest.access.map(({ user, record, level }) => [`${user} ${record}`, level]));
        };
        const [was, is] = [levelsAfter(history.slice(0, start)), levelsAfter(history)];
        const expected = [...new Set([...was.keys(), ...is.keys()])]
          .filter((pair) => was.get(pair) !== is.get(pair))
          .map((pair) => `${pair} ${was.get(pair) ?? 'None'} ${is.get(pair) ?? 'None'}`);

        const log = Sharelog.inMemory();
        await log.apply(history.slice(0, start));
        const { summary, changes } = await log.plan(history.slice(start), { afterResume: true });
        expect(changes.map((change) => Object.values(change).join(' ')).sort()).toEqual(expected.sort());
        expect(summary.afterResume.gains + summary.afterResume.losses).toBe(expected.length);
      }),
      runs(15),
    ));

  it('names a record when its last editor goes, though others still read it', async () => {
    const log = await salesOrg();
    expect((await summaryOf(log, [deactivate('wendy')])).uneditable.count).toBe(0);
    const { uneditable } = await summaryOf(log, [deactivate('wendy'), deactivate('vera')]);
    expect(uneditable).toEqual({ count: 2, first: ['acme', 'globex'] });
  });

  it('names the rules that go stale, and not those that were', async () => {
    const log = await salesOrg();
    const stale = async (...changes) => (await summaryOf(log, changes)).staleRules;
    expect(await stale(move('wendy', 'East'))).toEqual([{ rule: 'west-audit', why: 'empty-source' }]);
    expect(await stale(move('audrey', null))).toEqual([{ rule: 'west-audit', why: 'empty-target' }]);
    await log.apply([move('audrey', null)]);
    expect(await stale(move('eric', 'VP'))).toEqual([]);
  });

  it('names a rule whose portal role has moved since the rule was last saved', async () => {
    const log = await salesOrg();
    const rule = {
      type: 'SaveRule',
      id: 'partners',
      object: 'Case',
      ownedBy: 'role:acme/partner/User',
      to: 'role:Audit',
    };
    await log.apply([
      { type: 'CreateUser', id: 'pat', kind: 'partner', account: 'acme' },
      { ...rule, level: 'Read' },
    ]);
    const transfer = { commands: [{ type: 'TransferRecord', id: 'acme', owner: 'user:eric' }] };
    expect((await summaryOf(log, [transfer])).staleRules).toEqual([{ rule: 'partners', why: 'portal-moved' }]);
    expect((await summaryOf(log, [transfer, { ...rule, level: 'Edit' }])).staleRules).toEqual([]);
  });
});

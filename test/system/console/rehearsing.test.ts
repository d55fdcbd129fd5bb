import { jsonl } from '../../support/cli';
import { consoleOn, containing, describeInBrowser, downloadOf, expectTexts, pick } from './browser';
import { click, item, moves, upload } from './drafts';

describeInBrowser('a rehearsal in the console', () => {
  const { open, service } = consoleOn((service) => service.run(['demo']));
  const json = async (args, stdin?) => (await service().run([...args, '--format', 'json'], stdin)).json();
  const position = async () => (await json(['status'])).position;

  /** The page must show what `plan` makes of the change file that the page gives. */
  const expectItsOwnPlan = async (page) => {
    await page.locator('tbody tr').first().waitFor();
    const file = await downloadOf(page, 'Download change file');
    const rows = await json(['plan', '-'], file);
    await expectTexts(
      page.locator('.shift'),
      rows.map(({ before, after }) => `${before} → ${after}`),
    );
    return JSON.parse(file);
  };

  it('moves a user by keyboard, shows who gains, and writes nothing', async () => {
    const before = await position();
    const page = await open('/rehearsal');
    await page.getByRole('searchbox').fill('bob');
    await page.keyboard.press('Tab');
    await page.keyboard.press('Enter');
    await pick(page, 'Move Bob to', 'west');
    await expectTexts(page.getByRole('region', { name: 'Who gains' }).getByRole('link'), ['Frank', 'Sam']);
    await page.reload();
    expect(await expectItsOwnPlan(page)).toEqual({
      basedOn: before,
      commands: [{ type: 'ChangeUserRole', id: 'bob', role: 'WestRep' }],
    });
    expect(await position()).toBe(before);
  });

  it('moves a role by dragging, but not under itself', async () => {
    const page = await open('/rehearsal');
    await item(page, 'Sales Exec').dragTo(item(page, 'East Rep'));
    await item(page, 'East Rep').dragTo(item(page, 'Services Exec'));
    await expectTexts(page.locator('.steps span'), ['Move the role East Rep under Services Exec']);
    await expectTexts(page.getByRole('region', { name: 'Who loses' }).getByRole('link'), ['Maria']);
    await expectItsOwnPlan(page);
    await page.getByRole('button', { name: 'Remove move 1' }).click();
    await expectTexts(page.locator('.state h2'), ['Nothing to rehearse yet']);
  });

  it('warns of a rule that would go stale', async () => {
    const page = await open(`/rehearsal?${moves(['role', 'wendy', 'WestRep', 'EastRep'])}`);
    await expectTexts(page.locator('.note'), ['1 rule goes stale: WestToServices (its source is empty)']);
  });

  it('moves a user between territories', async () => {
    const page = await open('/rehearsal?tree=territory');
    await item(page, 'Wendy').dragTo(item(page, 'Atlantic'));
    expect((await expectItsOwnPlan(page)).commands).toEqual([
      { type: 'RemoveMember', group: 'territory:Pacific', member: 'user:wendy' },
      { type: 'AddMember', group: 'territory:Atlantic', member: 'user:wendy' },
    ]);
  });

  it('starts a later move where a removed one did, in the words, the tree and the commands', async () => {
    await service().commit({ type: 'CreateTerritory', id: 'Arctic' });
    const hops = moves(['territory', 'wendy', 'Pacific', 'Atlantic'], ['territory', 'wendy', 'Atlantic', 'Arctic']);
    const page = await open(`/rehearsal?tree=territory&search=wendy&${hops}`);
    await page.getByRole('button', { name: 'Remove move 1' }).click();
    await expectTexts(page.locator('.steps span'), ['Move Wendy from Pacific to the territory Arctic']);
    await expectTexts(page.getByRole('treeitem'), containing('Arctic', 'Wendy'));
    expect(JSON.parse(await downloadOf(page, 'Download change file')).commands).toEqual([
      { type: 'RemoveMember', group: 'territory:Pacific', member: 'user:wendy' },
      { type: 'AddMember', group: 'territory:Arctic', member: 'user:wendy' },
    ]);
  });

  it('shows a user leaving the role that they have, though an old link names another', async () => {
    const page = await open(`/rehearsal?search=wendy&${moves(['role', 'wendy', 'EastRep', ''])}`);
    await expectTexts(page.locator('.steps span'), ['Take Wendy out of their role']);
    await expectTexts(page.getByRole('treeitem'), containing('No role', 'Wendy'));
  });

  describe('of a commit with an id', () => {
    const share = (id) => ({
      id,
      commands: [{ type: 'ShareRecord', record: 'globex', to: 'user:sam', level: 'Edit' }],
    });
    const unshare = { type: 'UnshareRecord', record: 'globex', to: 'user:sam' };
    const LEFT_OUT = 'leaving out 1 commit that the log or the file has already';

    it('runs it once, though the file has it twice', async () => {
      const page = await open('/rehearsal');
      await upload(page, 'twice.jsonl', jsonl(share('twice'), unshare, share('twice')));
      await expectTexts(page.locator('.steps span'), [
        `twice.jsonl: 2 commands, from 2 commits that become one here, ${LEFT_OUT}`,
      ]);
      await expectTexts(page.locator('.state h2'), ['Nobody’s access would change']);
    });

    it('does not bring back what was revoked since, after an upload on the past', async () => {
      const before = await position();
      await service().run(['apply', '-'], jsonl(share('revoked'), unshare));
      const page = await open(`/rehearsal?at=${before}`);
      await upload(page, 'old.jsonl', jsonl(share('revoked')));
      await expectTexts(page.locator('.steps span'), ['old.jsonl: 1 command']);
      await page.getByRole('link', { name: 'Back to the latest' }).click();
      await click(page, 'Rehearse again');
      await expectTexts(page.locator('.steps span'), [`old.jsonl: 0 commands, ${LEFT_OUT}`]);
      await expectTexts(page.locator('.state h2'), ['Nobody’s access would change']);
    });
  });

  it('does not call a discarded change written', async () => {
    const page = await open('/rehearsal');
    await upload(page, 'new.jsonl', jsonl({ type: 'CreateTerritory', id: 'Baltic' }));
    await page.getByRole('button', { name: 'Apply…' }).click();
    await page.getByRole('button', { name: 'Write it' }).click();
    await expectTexts(page.locator('.note.good'), containing('Written as position'));
    await upload(page, 'leaver.jsonl', jsonl({ type: 'DeactivateUser', id: 'sam' }));
    await page.locator('tbody tr').first().waitFor();
    await page.getByRole('button', { name: 'Start over' }).click();
    await expectTexts(page.locator('.state h2'), ['Nothing to rehearse yet']);
    expect(await page.locator('.note.good').count()).toBe(0);
  });

  it('reads a spreadsheet or a change file, and names the line of a fault', async () => {
    const page = await open('/rehearsal');
    await upload(page, 'q3.csv', 'User;New Role\r\nBob;West Rep\r\nWendy;Wst Rep\r\n');
    await expectTexts(page.getByRole('alert'), [expect.stringMatching(/q3\.csv.*line 3.*Wst Rep/)]);
    await upload(page, 'q3.csv', 'User;New Role\r\nBob;West Rep\r\nWendy;East Rep\r\n');
    expect((await expectItsOwnPlan(page)).commands).toHaveLength(2);
    await upload(page, 'leaver.jsonl', '\n{"type":"DeactivateUser","id":"smm"}\n');
    await expectTexts(page.getByRole('alert'), [expect.stringMatching(/leaver\.jsonl.*line 2.*smm/)]);
    await upload(page, 'leaver.jsonl', '{"type":"DeactivateUser","id":"sam"}\n');
    await expectTexts(
      page.getByRole('region', { name: 'Who loses' }).getByRole('link'),
      expect.arrayContaining(['Sam']),
    );
  });

  it('says why a change is refused, and offers neither to apply it nor to apply one to the past', async () => {
    const refused = await open(`/rehearsal?${moves(['role', null, 'CEO', 'EastRep'])}`);
    await expectTexts(refused.getByRole('alert'), containing('MoveRole'));
    await expectTexts(refused.locator('.steps .tag'), ['refused']);
    const past = await open(`/rehearsal?at=3&${moves(['role', null, 'EastRep', 'Compliance'])}`);
    await expectTexts(past.getByRole('region', { name: 'Who gains' }).getByRole('listitem'), ['Priya 2 records']);
    for (const page of [refused, past])
      expect(await page.getByRole('button', { name: 'Apply…' }).isDisabled()).toBe(true);
    await expectTexts((await open('/rehearsal?move=%5B%22ro')).getByRole('alert'), containing('cannot be read'));
  });
});

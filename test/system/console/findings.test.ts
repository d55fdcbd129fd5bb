import { consoleOn, containing, describeInBrowser, downloadOf, expectTexts, pick } from './browser';
import { askedBy, click, fitsPhone, visit } from './drafts';
import { TOKEN } from './service';

const range = (count) => Array.from({ length: count }, (_, index) => index);
const card = (page, text) => page.locator('.finding').filter({ hasText: text });
const rehearse = async (page, text) => {
  await card(page, text).getByRole('button', { name: 'Rehearse this fix' }).click();
  await page.locator('.steps').waitFor();
};
const commandsIn = async (page) => JSON.parse(await downloadOf(page, 'Download change file')).commands;

describeInBrowser('advice and the review in the console', () => {
  const { open, service } = consoleOn(async (service) => {
    await service.run(['demo']);
    const changes = [
      { type: 'ChangeUserRole', id: 'bob', role: 'ServicesRep' },
      { type: 'DeactivateUser', id: 'wendy' },
      { type: 'SetPermissions', id: 'priya', viewAll: ['Case'] },
      ...range(30).flatMap((n) => [
        { type: 'CreateRecord', id: `a${n}`, name: `Client ${n}`, object: 'Account', owner: 'user:sam' },
        { type: 'ShareRecord', record: `a${n}`, to: 'user:frank', level: 'Read' },
      ]),
      { type: 'DeferGroups' },
      { type: 'ChangeUserRole', id: 'wendy', role: 'Compliance' },
    ];
    await service.run(['apply', '-'], JSON.stringify({ at: '2025-06-01T09:00:00Z', commands: changes }));
  });
  const json = async (command) => (await service().run([command, '--format', 'json'])).json();

  it('turns the pages and kinds of advice without asking again, and uses names', async () => {
    const findings = await json('advise');
    const messages = (list) => list.map(({ message }) => message);
    const page = await open('/advice');
    await expectTexts(page.locator('.finding > p'), messages(findings.slice(0, 25)));
    const asked = askedBy(page);
    await page.getByRole('link', { name: 'Redundant share' }).click();
    await click(page, 'Next');
    const shares = findings.filter(({ code }) => code === 'redundant-share');
    await expectTexts(page.locator('.finding > p'), messages(shares.slice(25)));
    await expectTexts(card(page, 'Client 29').locator('.fix p'), containing('Remove the share to Frank.'));
    expect(await fitsPhone(page)).toBe(true);

    await rehearse(page, 'Client 29');
    await page.goBack();
    await rehearse(page, 'Client 28');
    await page.goBack();
    await rehearse(page, 'Client 29');
    await expectTexts(page.locator('.steps > li'), containing('Stop sharing Client 29 with Frank', 'Client 28'));
    expect(await commandsIn(page)).toEqual(
      ['a29', 'a28'].map((record) => ({ type: 'UnshareRecord', record, to: 'user:frank' })),
    );
    expect(asked).not.toContain('findings');
  });

  it('adds no fix from the past to a later draft, where no clash would stop it', async () => {
    const page = await open('/advice');
    await rehearse(page, 'Client 0');
    await visit(page, 'Advice');
    await page.getByLabel('As of').fill('2025-04-30');
    await expectTexts(page.locator('.finding h2'), ['Redundant rule: WestToServices']);
    await click(page, 'Rehearse this fix');
    await expectTexts(page.getByRole('alert'), containing('position 8, and your draft stands on the later position 9'));
  });

  it('says when a fix takes access away, as its rehearsal then shows', async () => {
    const page = await open('/advice?code=deferral-left-open');
    await expectTexts(page.locator('.finding .note'), ['That takes access away from 2 users.']);
    await click(page, 'Rehearse this fix');
    await expectTexts(page.getByRole('region', { name: 'Who loses' }).getByRole('link'), [
      expect.any(String),
      expect.any(String),
    ]);
  });

  it('still gives a page of advice at its first address', async () => {
    const headers = { authorization: `Bearer ${TOKEN}` };
    const answer = await (
      await fetch(`${service().url}/console/api/advice?code=redundant-share&page=2`, { headers })
    ).json();
    expect(answer.kinds).toContainEqual({ code: 'redundant-share', count: 30 });
    expect(answer.findings).toHaveLength(5);
  });

  it('lists the findings of the review, and rehearses each that has commands', async () => {
    const findings = await json('review');
    const page = await open('/review');
    await expectTexts(
      page.locator('.finding > p'),
      findings.map(({ message }) => message),
    );
    expect(await fitsPhone(page)).toBe(true);
    const fixable = findings.filter(({ commands }) => commands.length > 0);
    expect(new Set(fixable.map(({ code }) => code)).size).toBeGreaterThan(3);
    for (const { message } of fixable) {
      await visit(page, 'Review');
      await rehearse(page, message);
    }
    expect(await commandsIn(page)).toEqual(fixable.flatMap(({ commands }) => commands));
  });

  it('narrows the review to a manager’s people, or to the changes of role since a date', async () => {
    const page = await open('/review');
    await page.locator('.finding').first().waitFor();
    const asked = askedBy(page);
    await pick(page, 'User or manager', 'frank');
    await expectTexts(page.locator('.finding h2'), ['New role, kept shares: Bob', 'New role, kept a group: Bob']);
    expect(asked).not.toContain('review');
    await page.getByLabel('Changes of role since').fill('2025-07-01');
    await expectTexts(page.locator('.state h2'), ['Nothing for this user or their people']);
    await page.getByLabel('As of').fill('2025-06-30');
    await expectTexts(page.locator('.state h2'), ['The dates are reversed']);
    await (await open('/review?since=2025-07-01&at=3')).getByText('The period ends before it starts').waitFor();
  });

  it('leads to a rehearsal from the findings that have no commands', async () => {
    await service().commit(
      { type: 'CreateUser', id: 'pat', name: 'Pat', kind: 'partner', account: 'acme' },
      { type: 'SavePermissionSet', id: 'Admin', objects: { '*': ['modifyAll'] } },
      { type: 'SetProfile', id: 'marc', profile: 'Admin' },
      { type: 'CreateUser', id: 'lee', name: 'Lee' },
      { type: 'CreateRecord', id: 'left', object: 'Account', owner: 'user:lee' },
      { type: 'DeactivateUser', id: 'lee' },
      { type: 'ResumeGroups' },
    );
    const page = await open('/review');
    for (const text of ['Pat, a partner user', 'from the profile Admin']) {
      await card(page, text).getByRole('button', { name: 'Rehearse that' }).click();
      await page.locator('.steps').waitFor();
      await visit(page, 'Review');
    }
    await pick(page, 'New owner', 'maria');
    await page.getByRole('button', { name: 'Rehearse the transfer' }).waitFor();
    expect(await fitsPhone(page)).toBe(true);
    await click(page, 'Rehearse the transfer');
    await expectTexts(page.locator('.steps > li'), containing('Freeze Pat', 'Freeze Marc', 'Transfer to Maria'));
    expect(await commandsIn(page)).toEqual([
      { type: 'FreezeUser', id: 'pat' },
      { type: 'FreezeUser', id: 'marc' },
      { type: 'TransferRecord', id: 'left', owner: 'user:maria', keepTeam: true },
    ]);
    expect((await service().run(['review', '--remedies'])).stdout).not.toContain('FreezeUser');
  });
});

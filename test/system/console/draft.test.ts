import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { jsonl } from '../../support/cli';
import { workbookOf } from '../../support/workbooks';
import { consoleOn, containing, describeInBrowser, downloadOf, expectTexts, pick } from './browser';
import { askedBy, click, fitsPhone, item, moves, upload, visit } from './drafts';
import { TOKEN } from './service';

const READER = 'a-token-that-only-reads-0123456789';
const BOB_WEST = moves(['role', 'bob', 'EastRep', 'WestRep']);
const range = (count) => Array.from({ length: count }, (_, index) => index);
const steps = (page) => page.locator('.steps > li > div > span');
const outcomeOf = (page) => page.getByRole('region', { name: 'Outcome' });
const confirmation = (page) => page.getByRole('group', { name: 'Confirm' });

describeInBrowser('the draft of a rehearsal', () => {
  const folder = mkdtempSync(join(tmpdir(), 'sharelog-tokens-'));
  const tokens = join(folder, 'tokens.json');
  afterAll(() => rmSync(folder, { recursive: true }));
  const { open, service } = consoleOn(
    async (service) => {
      writeFileSync(tokens, JSON.stringify([{ name: 'rita', scopes: ['read'], token: READER }]));
      await service.run(['demo']);
      await service.commit(
        { type: 'CreateRole', id: 'Bench', parent: 'Compliance' },
        { type: 'CreateUser', id: 'olga', name: 'Olga', role: 'Bench' },
        ...range(700).map((n) => ({ type: 'CreateRecord', id: `a${n}`, object: 'Account', owner: 'user:olga' })),
        { type: 'CreateUser', id: 'pat', name: 'Pat', kind: 'partner', account: 'umbrella' },
      );
    },
    ['--tokens', tokens],
  );
  const post = async (commit) => {
    const headers = { authorization: `Bearer ${TOKEN}`, 'content-type': 'application/json' };
    const response = await fetch(`${service().url}/v1/commits`, {
      method: 'POST',
      headers,
      body: JSON.stringify(commit),
    });
    return (await response.json()).position;
  };
  const position = () => post({ commands: [] });
  const apply = async (page) => {
    await click(page, 'Apply…');
    await click(page, 'Write it');
  };

  it('holds files and moves together, in order, across pages, reloads and tabs, and for its caller alone', async () => {
    const page = await open('/rehearsal');
    await upload(
      page,
      'roles.jsonl',
      jsonl({ type: 'CreateRole', id: 'North', name: 'North Rep', parent: 'SalesExec' }),
    );
    await item(page, 'North Rep').waitFor();
    const sheets = { People: 'User|New Role|Notes\nSam|North Rep|asked for it', Readme: 'Agreed on Monday' };
    await upload(page, 'people.xlsx', await workbookOf(sheets));
    await expectTexts(page.locator('.sheets li'), [
      "People: 1 row read as users' roles, giving 1 command",
      'Readme: not read',
    ]);
    await expectTexts(page.locator('.steps .note'), containing('Ignored: "Notes"', 'Readme'));
    await expectTexts(item(page, 'Sam'), ['Sam from Services Rep']);
    await item(page, 'Wendy').click();
    await pick(page, 'Move Wendy to', 'north');
    const all = ['roles.jsonl: 1 command', 'people.xlsx: 1 command', 'Move Wendy to the role North Rep'];
    await expectTexts(steps(page), all);
    await page.getByLabel('Reason').fill('Q3');
    await page.getByLabel('Only what the draft changes').check();
    await expectTexts(page.locator('.tree .match .name'), ['North Rep', 'Sam', 'Wendy', 'West Rep', 'Services Rep']);

    await visit(page, 'Advice');
    await visit(page, 'Rehearsal');
    await page.reload();
    await expectTexts(steps(page), all);
    expect(JSON.parse(await downloadOf(page, 'Download change file'))).toMatchObject({
      reason: 'Q3',
      commands: [{ id: 'North' }, { id: 'sam', role: 'North' }, { id: 'wendy', role: 'North' }],
    });
    expect(await fitsPhone(page)).toBe(true);

    const [tab] = await Promise.all([
      page.waitForEvent('popup'),
      page.evaluate((url) => void window.open(url), `/rehearsal#token=${TOKEN}`),
    ]);
    await click(tab, 'Remove roles.jsonl');
    await expectTexts(page.getByRole('alert'), [expect.stringMatching(/people\.xlsx.*People.*row 2.*North Rep/)]);
    await tab.goto(`${service().url}/rehearsal#token=${READER}`);
    await expectTexts(tab.locator('.state h2'), ['Nothing to rehearse yet']);
  });

  it('keeps thousands of commands, and none of them in the address', async () => {
    const page = await open(`/rehearsal?${BOB_WEST}`);
    await steps(page).waitFor();
    await upload(page, 'many.jsonl', jsonl(...range(5000).map((n) => ({ type: 'CreateTerritory', id: `t${n}` }))));
    await page.getByText('5,000 commands').waitFor();
    await page.reload();
    expect(JSON.parse(await downloadOf(page, 'Download change file')).commands).toHaveLength(5001);
    expect(new URL(page.url()).search).toBe('');
  });

  it('explains the rehearsed state from a link of the outcome, and says so', async () => {
    const page = await open(`/rehearsal?${BOB_WEST}`);
    await page
      .getByRole('row', { name: /^Sam Globex Account/ })
      .getByRole('link')
      .click();
    await page.reload();
    await expectTexts(page.locator('.verdict'), ['Sam has Read on Globex']);
    await expectTexts(page.locator('.rehearsing'), containing('As rehearsed'));
    await page.getByRole('link', { name: 'Frank' }).click();
    await expectTexts(page.locator('.verdict'), ['Frank has Read on Globex']);
    await page.getByRole('link', { name: 'Marc' }).click();
    await page.locator('a.box.user', { hasText: 'Bob' }).first().click();
    await expectTexts(page.locator('.end .box.user'), ['USER Bob West Rep']);
    await page.getByRole('link', { name: 'Frank' }).click();
    await expectTexts(page.locator('.verdict'), ['Frank has Read on Globex']);
    await expectTexts(
      (await open(page.url().replace(service().url, ''))).locator('.rehearsing'),
      containing('no draft'),
    );
    await page.getByRole('link', { name: 'Without the draft' }).click();
    await expectTexts(page.locator('.verdict'), ['Frank has no access to Globex']);
  });

  it('counts once, whatever the page or filter, and confirms the whole change', async () => {
    const page = await open(
      `/rehearsal?${moves(['role', 'olga', 'Bench', 'EastRep'], ['role', 'wendy', 'WestRep', 'EastRep'])}`,
    );
    const figures = (await page.locator('.figures').waitFor(), await page.locator('.figures dd').allInnerTexts());
    const rows = (
      await service().run(['plan', '-', '--format', 'json'], await downloadOf(page, 'Download change file'))
    ).json();
    const expectRows = (expected) =>
      expectTexts(
        page.locator('tbody td:nth-child(2) a'),
        expected.map(({ record }) => expect.stringMatching(new RegExp(`^${record}$`, 'i'))),
      );
    const asked = askedBy(page);
    await click(page, 'Next');
    await expectRows(rows.slice(25, 50));
    await pick(page, 'Only for', 'maria');
    const ofMaria = rows.filter(({ user }) => user === 'maria');
    await expectRows(ofMaria.slice(0, 25));
    await click(page, 'Next');
    await expectRows(ofMaria.slice(25, 50));
    await expectTexts(page.locator('.figures dd'), ['700', '0', '1', '700']);
    await visit(page, 'Advice');
    await page.goBack();

    await click(page, 'Apply…');
    await expectTexts(confirmation(page).locator('dd'), figures);
    await expectTexts(confirmation(page).locator('.note'), containing('1 rule goes stale'));
    expect(asked).not.toContain('rehearsal');
    expect(await fitsPhone(page)).toBe(true);
    await page.goto(`${service().url}/rehearsal?page=50`);
    await expectRows(rows.slice(1225, 1250));
  });

  it('shows how far the work is', async () => {
    const page = await open('/rehearsal');
    await page.route('**/api/rehearsal?*', (route) => void route.fetch().catch(() => undefined));
    await upload(page, 'olga.csv', 'User,New Role\nOlga,East Rep\n');
    await expectTexts(page.locator('.working small'), [
      expect.stringMatching(/^\d+ of 70\d records compared · \d+ s$/),
    ]);
  });

  it('tells someone who cannot write so, before they start', async () => {
    const page = await open('/rehearsal', { token: READER });
    await expectTexts(page.locator('.note'), containing('rita may not write'));
    await item(page, 'Bob').dragTo(item(page, 'West Rep'));
    expect(JSON.parse(await downloadOf(page, 'Download change file')).commands).toHaveLength(1);
    expect(await page.getByRole('button', { name: 'Apply…' }).count()).toBe(0);
  });

  it('offers no destination that would be refused', async () => {
    const page = await open('/rehearsal?node=SalesExec');
    await page.getByRole('combobox', { name: 'Move Sales Exec under' }).click();
    await expectTexts(page.getByRole('option').locator('span'), [
      'Compliance',
      'Services Exec',
      'Bench',
      'Services Rep',
    ]);
    await page.keyboard.press('Escape');
    // Bob owns a portal account, so he needs a role.
    await item(page, 'Bob').dragTo(item(page, 'No role'));
    await item(page, 'Bob').click();
    await page.getByRole('combobox', { name: 'Move Bob to' }).waitFor();
    expect(await page.getByRole('button', { name: 'No role' }).count()).toBe(0);
    await item(page, 'Sam').click();
    await click(page, 'No role');
    await expectTexts(steps(page), ['Take Sam out of their role']);
  });

  it('keeps its position, and is refused if somebody moved the same user, who is named', async () => {
    const before = await position();
    const page = await open(`/rehearsal?${moves(['role', 'olga', 'Bench', 'EastRep'])}`);
    await page.getByLabel('Reason').fill('Olga goes east');
    await page.locator('tbody tr').first().waitFor();
    // The page learns nothing until the write is refused.
    await page.route('**/api/latest', (route) => route.abort());
    const theirs = await post({
      onBehalfOf: 'Maria',
      reason: 'Cover for Sam',
      commands: [
        { type: 'ChangeUserRole', id: 'sam', role: 'ServicesExec' },
        { type: 'ChangeUserRole', id: 'olga', role: 'ServicesRep' },
      ],
    });
    await click(page, 'Next');
    await apply(page);
    await expectTexts(page.getByRole('alert'), containing('It was refused'));
    expect(await position()).toBe(theirs);

    await page.unroute('**/api/latest');
    await page.reload();
    await expectTexts(page.locator('.moved-on li'), [
      expect.stringMatching(
        /^admin for Maria, position \d+, .*Cover for Sam.*: move Olga to the role Services Rep\. Yours changes the same: move Olga to the role East Rep\.$/,
      ),
      expect.stringContaining('move Sam to the role Services Exec. That takes a lock'),
    ]);
    expect(JSON.parse(await downloadOf(page, 'Download change file')).basedOn).toBe(before);
    expect(await page.getByRole('button', { name: 'Apply…' }).isDisabled()).toBe(true);
    await click(page, 'Rehearse again');
    await expectTexts(
      page.getByRole('region', { name: 'Who loses' }).getByRole('link'),
      expect.arrayContaining(['Frank']),
    );
    await apply(page);
    await page.getByRole('link', { name: 'See it on the timeline' }).click();
    await expectTexts(page.getByRole('region', { name: 'The chosen commit' }).locator('h2'), [
      `Position ${theirs + 1}: Olga goes east`,
    ]);
  });

  it('says when the log has moved on without a clash, and can still be applied', async () => {
    const page = await open(`/rehearsal?${moves(['role', 'olga', 'EastRep', 'Bench'])}`);
    await page.locator('tbody tr').first().waitFor();
    const theirs = await post({
      commands: [{ type: 'CreateRecord', id: 'new', object: 'Account', owner: 'user:olga' }],
    });
    await click(page, 'Next');
    await expectTexts(page.locator('.moved-on p'), containing('Nothing clashes with it'));
    await apply(page);
    await expectTexts(page.locator('.note.good'), containing(`Written as position ${theirs + 1}`));
  });

  it.each([
    ['request', (route) => route.abort()],
    ['reply', async (route) => (await route.fetch(), route.fulfill({ status: 504 }))],
  ])('never says that nothing was written after a lost %s, and writes once', async (lost, lose) => {
    const before = await position();
    const page = await open('/rehearsal');
    await upload(page, 'new.jsonl', jsonl({ type: 'CreateTerritory', id: `Lost-${lost}` }));
    await page.route('**/api/since?*', (route) => route.abort());
    const held = new Promise((resolve) => void page.route('**/v1/commits', resolve, { times: 1 }));
    await apply(page);
    const route = await held;
    await expectTexts(page.locator('.working span'), ['Writing…']);
    await expectTexts(outcomeOf(page).locator('header p'), containing('It was sent to be written'));
    await lose(route);
    await expectTexts(page.getByRole('alert'), containing('It is not known whether this was written'));
    await page.reload();
    await expectTexts(outcomeOf(page).locator('header p'), containing('It was sent to be written'));
    expect(await page.getByRole('button', { name: 'Remove new.jsonl' }).isDisabled()).toBe(true);
    await click(page, 'Send it again');
    await expectTexts(page.locator('.note.good'), containing(`Written as position ${before + 1}`));
    expect(await position()).toBe(before + 1);
  });

  it('finds in the log that a write went through whose reply was lost', async () => {
    const page = await open('/rehearsal');
    await upload(page, 'new.jsonl', jsonl({ type: 'CreateTerritory', id: 'Found' }));
    await page.route('**/v1/commits', async (route) => (await route.fetch(), route.abort()));
    await apply(page);
    await expectTexts(page.locator('.note.good'), containing('Written as position'));
  });

  it('does not say that nothing changes where the effect is unknown', async () => {
    await post({ id: 'sharelog:export:1', commands: [{ type: 'NoteExport' }] });
    const page = await open('/rehearsal');
    const criteria = [{ field: 'NeverExported__c', op: 'equals', value: 'x' }];
    await upload(
      page,
      'rule.jsonl',
      jsonl({ type: 'SaveRule', id: 'R', object: 'Account', criteria, to: 'role:Bench', level: 'Read' }),
    );
    await expectTexts(page.locator('.state h2'), ['No gain or loss could be computed']);
    await click(page, 'Apply…');
    await expectTexts(confirmation(page).locator('li'), containing('NeverExported__c'));
  });

  it('shows the outcome after the resumes, inside a maintenance window', async () => {
    await post({ commands: [{ type: 'DeferGroups' }] });
    const page = await open(`/rehearsal?${BOB_WEST}`);
    await expectTexts(page.getByRole('navigation', { name: 'When' }).getByRole('link'), [
      'At once 0 changes',
      expect.stringMatching(/^After the resumes [1-9]\d* changes$/),
    ]);
    await click(page, 'Apply…');
    await expectTexts(confirmation(page).locator('h3'), ['The whole change, at once', 'After the resumes']);
    await page
      .getByRole('row', { name: /^Sam Globex Account/ })
      .getByRole('link')
      .click();
    await expectTexts(page.locator('.verdict'), ['Sam has Read on Globex']);

    // The banners of the log would be untrue of this state.
    await post({ commands: [{ type: 'CreateRole', id: 'Later' }] });
    await expectTexts(page.locator('.rehearsing'), containing('after the resumes. That leaves out the 1 commit'));
    expect(await page.locator('.as-of, .newer, .heading .date').count()).toBe(0);
    await page.goto(page.url().replace('resumed', 'applied'));
    await expectTexts(page.locator('.rehearsing'), containing('1 step. Group and rule maintenance is deferred'));
  });

  it('refuses a downloaded change that a later commit clashes with', async () => {
    const { position } = (await service().run(['status', '--format', 'json'])).json();
    const move = (role) => [{ type: 'ChangeUserRole', id: 'priya', role }];
    await post({ commands: move('CEO') });
    const page = await open('/rehearsal');
    await upload(page, 'change.jsonl', jsonl({ basedOn: position, commands: move('EastRep') }));
    await expectTexts(page.getByRole('alert'), containing(`based on position ${position}; plan it again`));
    await expectTexts(page.locator('.steps button'), ['×']);
    await expectTexts(page.locator('[aria-busy=true]'), []);
  });
});

import { consoleOn, containing, describeInBrowser, downloadOf, expectTexts, parametersOf, pick } from './browser';
import { TOKEN } from './service';

describeInBrowser('the console, on the demo', () => {
  const { open, service } = consoleOn((service) => service.run(['demo']));

  describe('signing in', () => {
    it('takes the token out of the address, and keeps it for the tab', async () => {
      const page = await open('/');
      await expectTexts(page.locator('.state h2'), ['Choose a user and a record']);
      expect(page.url()).toBe(`${service().url}/`);
      await page.reload();
      await expectTexts(page.locator('.state h2'), ['Choose a user and a record']);
      await page.getByRole('button', { name: 'Sign out' }).click();
      await page.reload();
      await expectTexts(page.locator('h1'), ['Sign in to sharelog']);
    });

    it('asks for a token, says when it is wrong, and then shows the view that was linked', async () => {
      const page = await open('/why?user=bob&record=acme', { token: null });
      await page.getByLabel('Token').fill('wrong');
      await page.keyboard.press('Enter');
      await expectTexts(page.getByRole('alert'), containing('not accepted'));
      await page.getByLabel('Token').fill(TOKEN);
      await page.keyboard.press('Enter');
      await expectTexts(page.locator('.verdict'), ['Bob has Edit on Acme']);
    });

    it('serves pages under a policy that allows nothing inline and nothing foreign', async () => {
      const policy = (await fetch(`${service().url}/timeline`)).headers.get('content-security-policy');
      expect(policy).toMatch(/default-src 'none'.*script-src 'self';.*frame-ancestors 'none'/);
      expect(policy).not.toMatch(/unsafe|\*|https?:/);
    });
  });

  describe('Why?', () => {
    it('draws the path for a pair that is chosen by keyboard, and Back retraces it', async () => {
      const page = await open('/why');
      await pick(page, 'User', 'pri');
      await expectTexts(page.locator('tbody a'), ['Globex', 'Umbrella']);
      await pick(page, 'Record', 'globex');
      await expectTexts(page.locator('.box strong'), ['Priya', 'Compliance', 'Auditors', 'BanksToAuditors', 'Globex']);
      expect(parametersOf(page)).toEqual({ user: 'priya', record: 'globex' });
      await page.goBack();
      await expectTexts(page.locator('tbody a'), ['Globex', 'Umbrella']);
    });

    it('offers an example to start from', async () => {
      const page = await open('/');
      await page.getByRole('link', { name: 'Why can Marc see Globex?' }).click();
      await expectTexts(page.locator('.lane .level'), ['All', 'Read', 'Read']);
    });

    it('shows, for None, who does have access', async () => {
      const page = await open('/why?user=sam&record=acme');
      await expectTexts(page.locator('.verdict'), ['Sam has no access to Acme']);
      const holders = page.getByRole('region', { name: 'Who does have access' });
      await expectTexts(holders.getByRole('link'), ['Marc', 'Maria', 'Bob']);
      await holders.getByRole('link', { name: 'Bob' }).click();
      await expectTexts(page.locator('.verdict'), ['Bob has Edit on Acme']);
    });

    it('gives a denial the near misses and options of `check --want`, each one click from a rehearsal', async () => {
      const asked = (await service().run(['check', 'sam', 'acme', '--want', 'Read', '--format', 'json'])).json();
      const page = await open('/why?user=sam&record=acme');
      for (const [name, items] of Object.entries({ 'Near misses': asked.nearMisses, Options: asked.options }))
        await expectTexts(
          page.getByRole('region', { name }).locator('li'),
          containing(...items.map(({ story }) => story.slice(1))),
        );
      await page.getByRole('region', { name: 'Options' }).getByRole('button', { name: 'Rehearse' }).first().click();
      await expectTexts(page.getByRole('region', { name: 'Who gains' }).getByRole('link'), ['Frank', 'Sam']);
    });

    it('rehearses the change that makes up for a near miss', async () => {
      const page = await open('/why?user=wendy&record=umbrella');
      const miss = page.getByRole('region', { name: 'Near misses' }).locator('li', { hasText: 'BanksToAuditors' });
      await miss.getByRole('button', { name: 'Rehearse' }).click();
      await expectTexts(page.locator('.steps > li'), containing('Add Wendy to the group Auditors'));
    });

    it('names what does not exist, and what may have been meant', async () => {
      await expectTexts((await open('/why?user=prya&record=acme')).getByRole('alert'), [
        expect.stringMatching(/prya.*priya/is),
      ]);
      const page = await open('/why?at=99');
      await page.getByRole('link', { name: 'Back to the latest' }).click();
      await expectTexts(page.locator('.state h2'), ['Choose a user and a record']);
    });
  });

  describe('Organisation', () => {
    it('is walked, folded and chosen from by keyboard', async () => {
      const page = await open('/organisation');
      await page.getByRole('tree').focus();
      for (const key of ['ArrowDown', 'ArrowDown', 'ArrowLeft', 'Enter']) await page.keyboard.press(key);
      await expectTexts(page.getByRole('treeitem'), [
        'CEO 1 0 6',
        'Compliance 1 0 0',
        'Sales Exec 1 1 5',
        'Services Exec 1 0 1',
        'Services Rep 1 1 1',
      ]);
      await expectTexts(page.getByRole('region', { name: 'Sales Exec' }).locator('tbody tr'), ['Maria 1']);
      expect(parametersOf(page)).toEqual({ node: 'SalesExec' });
    });

    it('finds a user among the territories', async () => {
      const page = await open('/organisation?tree=territory');
      await page.getByRole('searchbox').fill('bob');
      await expectTexts(page.getByRole('treeitem'), ['Americas 0 0 1', 'Atlantic 1 1 1', 'Bob 3']);
      await page.getByRole('searchbox').fill('nobody');
      await expectTexts(page.locator('.card .state'), ['Nothing matches']);
    });
  });

  describe('Timeline', () => {
    it('shades the windows, and a chosen point holds for every page', async () => {
      const page = await open('/timeline');
      await expectTexts(page.locator('.window'), ['Groups deferred', 'Rules deferred']);
      await page.getByRole('listbox', { name: 'Commits' }).focus();
      for (const key of ['Home', 'ArrowRight', 'ArrowRight', 'ArrowRight', 'Enter']) await page.keyboard.press(key);
      await expectTexts(page.getByRole('region', { name: 'Who gains' }).getByRole('link'), ['Frank', 'Sam']);
      await page.getByRole('link', { name: 'Why?' }).click();
      await pick(page, 'User', 'wendy');
      await page.getByRole('link', { name: 'Globex', exact: true }).click();
      await expectTexts(page.locator('.verdict'), ['Wendy has All on Globex']);
      await expectTexts(page.locator('.as-of strong'), ['As of position 4 of 8']);
      await page.getByRole('link', { name: 'Back to the latest' }).click();
      await expectTexts(page.locator('.verdict'), ['Wendy has no access to Globex']);
    });

    it('filters by user, record and object, and downloads what `audit` prints', async () => {
      const page = await open('/timeline');
      const commits = page.getByRole('listbox', { name: 'Commits' }).getByRole('option');
      await pick(page, 'User', 'wendy');
      await expectTexts(commits, containing('13 Jan', '1 Apr', '2 Apr', '3 Apr'));
      await page.getByLabel('Object').selectOption('Account');
      await pick(page, 'Record', 'globex');
      await page.waitForURL(/record=globex/);
      const flags = ['--user', 'wendy', '--object', 'Account', '--record', 'globex', '--format', 'csv'];
      expect(await downloadOf(page, 'Every change as CSV')).toBe((await service().run(['audit', ...flags])).stdout);
      expect(await downloadOf(page, 'Totals as CSV')).toMatch(
        /^position,.*,gains,losses\n2,.*,1,0\n6,.*,0,0\n7,.*,0,1\n8,.*,0,0\n$/,
      );
    });

    it('says when no commit fits', async () => {
      await expectTexts((await open('/timeline?from=2031-01-01')).locator('.state h2'), ['No access changed']);
    });
  });

  it('does not give one record’s count of users while another’s loads', async () => {
    const page = await open('/why?record=acme');
    const count = page.getByRole('region', { name: 'Everyone with access' }).locator('header .quiet');
    await expectTexts(count, containing('users'));
    await page.route('**/api/holdings?*', () => undefined);
    await pick(page, 'Record', 'globex');
    await expectTexts(count, []);
  });

  it.each([
    ['/why?user=bob&record=acme', 'reasons'],
    ['/organisation', 'tree'],
    ['/timeline', 'history'],
    ['/report?user=bob', 'report'],
    ['/rehearsal', 'draft-tree'],
    ['/advice', 'findings'],
    ['/review', 'review'],
  ])('%s says that it is loading, that it failed, and tries again', async (path, route) => {
    const page = await open(path, { token: null });
    const held = new Promise<{ abort() }>((resolve) => void page.route(`**/${route}?*`, resolve, { times: 1 }));
    await page.getByLabel('Token').fill(TOKEN);
    await page.keyboard.press('Enter');
    const request = await held;
    await expectTexts(page.getByRole('status'), [expect.stringMatching(/^\w.*…$/)]);
    await request.abort();
    await expectTexts(page.getByRole('alert'), containing('cannot be reached'));
    const [response] = await Promise.all([
      page.waitForResponse(`**/${route}?*`),
      page.getByRole('button', { name: 'Try again' }).click(),
    ]);
    expect(response.status()).toBe(200);
    await expectTexts(page.locator('.state[role]'), []);
  });
});

describeInBrowser('the console, under a public URL with a path', () => {
  const { open } = consoleOn((service) => service.run(['demo']), ['--public-url', 'https://authz.example/emea']);

  it('keeps every file, request and link under that path', async () => {
    const page = await open('/emea', { token: null });
    const asked: string[] = [];
    page.on('request', (request) => asked.push(new URL(request.url()).pathname));
    await page.reload();
    await page.getByLabel('Token').fill(TOKEN);
    await page.keyboard.press('Enter');
    await page.getByRole('link', { name: 'Why can Marc see Globex?' }).click();
    await expectTexts(page.locator('.verdict'), ['Marc has All on Globex']);
    await page.getByRole('link', { name: 'Advice' }).click();
    await page.reload();
    await expectTexts(page.locator('h1'), ['Advice']);
    expect(asked).toEqual(
      expect.arrayContaining(['/emea/console/main.js', '/emea/console/api/reasons', '/emea/advice']),
    );
    await page.goto(page.url().replace('advice', 'a/b'));
    await expectTexts(page.locator('h1'), ['Not found']);
    expect(asked.filter((path) => !path.startsWith('/emea'))).toEqual([]);
  });
});

import { jsonl } from '../../support/cli';
import { consoleOn, containing, describeInBrowser, downloadOf, expectTexts, pick } from './browser';
import { run } from './service';

describeInBrowser('the console, on 2,000 roles with skew', () => {
  const { open, service } = consoleOn(async (service) => {
    const sizes = '--roles 2000 --users 2400 --records 40000 --skew 11000 --owner-rules 5 --criteria-rules 0'.split(
      ' ',
    );
    const { stdout } = await run(['generate', ...sizes]);
    await service.run(['apply', '-'], stdout);
  });

  it('keeps only the rows in sight in the document, and reaches the last by keyboard', async () => {
    const page = await open('/organisation');
    await expectTexts(page.locator('.tree-head [role=status]'), ['2,000 roles']);
    await page.getByRole('button', { name: 'Expand all' }).click();
    await page.getByRole('tree').focus();
    await page.keyboard.press('End');
    await page.keyboard.press('Enter');
    // After the 2,000 roles comes the place of the users who have none.
    const chosen = page.getByRole('treeitem', { selected: true });
    expect(await chosen.evaluate((row) => row.offsetTop / row.offsetHeight)).toBe(2000);
    expect((await chosen.boundingBox())?.y).toBeLessThan(860);
    expect(await page.getByRole('treeitem').count()).toBeLessThan(80);
  });

  it('draws thousands of like reasons as one lane, after the decisive one, and counts them as `check` does', async () => {
    const [user, record] = ['005000000000001AAA', '001000000012000AAA'];
    const { reasons } = (await service().run(['check', user, record, '--format', 'json'])).json();
    expect(reasons.length).toBeGreaterThan(1000);
    const page = await open(`/why?user=${user}&record=${record}`);
    await expectTexts(
      page.locator('.verdict + p'),
      containing(`for ${reasons.length.toLocaleString('en-US')} reasons`),
    );
    expect(await page.locator('.lane').count()).toBeLessThan(8);
    await expectTexts(page.locator('.lane:first-child.decisive .level'), ['All']);
    const group = page.locator('.stories details').last();
    await group.getByText(/^[\d,]+ more like it$/).click();
    await group.getByRole('button', { name: 'Show more' }).click();
    await expectTexts(group.locator('p'), Array(100).fill(expect.stringContaining('has access to a contact')));
  });

  it('leaves room for names at 390 px, with each number under its heading', async () => {
    const page = await open('/organisation?skew=only', { width: 390 });
    await page.getByRole('treeitem').first().waitFor();
    const edges = (cells) => cells.map((cell) => cell.getBoundingClientRect().right);
    const headings = await page.locator('.tree-head .number:visible').evaluateAll(edges);
    for (const row of await page.getByRole('treeitem').all()) {
      expect(await row.locator('.number:visible').evaluateAll(edges)).toEqual(
        headings.slice(0, await row.locator('.number:visible').count()),
      );
      expect(await row.locator('.name').evaluate((name) => name.clientWidth > 90 || name.scrollHeight < 20)).toBe(true);
    }
  });

  it('marks the skew that the advisor finds, and lists its findings', async () => {
    const findings = (await service().run(['advise', '--format', 'json'])).json();
    const skews = findings.filter(({ code }) => code.endsWith('-skew'));
    expect(new Set(skews.map(({ code }) => code)).size).toBe(3);
    const page = await open('/organisation?skew=only');
    await page
      .getByRole('treeitem')
      .filter({ has: page.getByText('skew', { exact: true }) })
      .first()
      .waitFor();
    const shown: string[] = [];
    for (const link of await page.locator('.skewed a').all()) {
      await link.click();
      const card = page.getByRole('region', { name: await link.innerText(), exact: true });
      await card.waitFor();
      shown.push(...(await card.locator('.note').allInnerTexts()));
    }
    expect(shown.sort()).toEqual(skews.map(({ message }) => message).sort());

    await page.getByRole('link', { name: 'See how to fix it' }).click();
    await expectTexts(page.getByRole('link', { name: 'All findings' }), [
      `All findings ${findings.length.toLocaleString('en-US')}`,
    ]);
    await page.getByRole('link', { name: 'Portal skew' }).click();
    await expectTexts(
      page.locator('.card:has(.fix)'),
      containing(skews.find(({ code }) => code === 'portal-skew').fix),
    );
  });
});

describeInBrowser('the console, on a long log', () => {
  const commits = Array.from({ length: 130 }, (_, user) => ({ commands: [{ type: 'CreateUser', id: `u${user}` }] }));
  const { open } = consoleOn((service) => service.run(['apply', '-'], jsonl(...commits)));

  it('shows the chosen commit however old it is, and stays put when another bar is chosen', async () => {
    const page = await open('/timeline?at=20');
    await page.getByRole('option', { name: 'Position 20,', selected: true }).waitFor();
    await page.getByRole('option', { name: 'Position 50,' }).click();
    await expectTexts(page.locator('.as-of strong'), ['As of position 50 of 130']);
    await page.getByRole('option', { name: 'Position 1,' }).waitFor();
    await page.getByRole('button', { name: 'Newest commits' }).click();
    await page.getByRole('option', { name: 'Position 130,' }).waitFor();
  });

  it('fills the chart from short stretches, and pages back to the first commit', async () => {
    const page = await open('/why');
    await page.route('**/api/history?*', async (route) => {
      const { commits, ...rest } = await (await route.fetch()).json();
      await route.fulfill({
        json: { ...rest, commits: commits.slice(-25), earlier: commits.at(-26)?.position ?? null },
      });
    });
    await page.getByRole('link', { name: 'Timeline' }).click();
    const bars = page.getByRole('listbox', { name: 'Commits' }).getByRole('option');
    for (const [first, length] of [
      [71, 60],
      [11, 60],
      [1, 10],
    ]) {
      await expectTexts(bars, Array(length).fill(expect.any(String)));
      await page.getByRole('option', { name: `Position ${first},` }).waitFor();
      const positions = await bars.evaluateAll((all) => all.map((bar) => Number(/\d+/.exec(bar.ariaLabel))));
      expect(positions).toEqual(Array.from({ length }, (_, index) => first + index));
      if (first > 1) await page.getByRole('button', { name: 'Earlier commits' }).click();
    }
  });
});

describeInBrowser('the console, on a store that starts empty', () => {
  const { open, service } = consoleOn((service) => service.run(['apply', '-'], jsonl({ type: 'ResumeGroups' })));

  it('says how to fill it', async () => {
    await expectTexts((await open('/timeline')).locator('.state'), containing('sharelog import'));
  });

  it('shows markup in a name as text, on every page and in CSV', async () => {
    const [name, id] = ['<img src=x onerror=alert(1)><b>&amp;', '..a&b=c#d?e"%2F'];
    await service().run(
      ['apply', '-'],
      jsonl({
        reason: `=1+${name}`,
        commands: [
          { type: 'CreateRole', id, name },
          { type: 'CreateUser', id, name, role: id },
          { type: 'CreateRecord', id, name, object: 'Account', owner: `user:${id}` },
          { type: 'ShareRecord', record: id, to: `user:${id}`, level: 'Read' },
        ],
      }),
    );
    const page = await open('/why');
    await pick(page, 'User', '<img');
    await page.getByRole('link', { name }).click();
    await expectTexts(page.locator('.verdict'), [`${name} has All on ${name}`]);
    for (const title of ['Organisation', 'Report', 'Rehearsal', 'Advice', 'Timeline']) {
      await page.getByRole('link', { name: title, exact: true }).click();
      await expectTexts(page.locator('h1'), [title]);
      await page.getByText(name).first().waitFor();
      expect(await page.locator('main :is(img, b)').count()).toBe(0);
    }
    expect(await downloadOf(page, 'Totals as CSV')).toContain(`,'=1+${name},`);
  });
});

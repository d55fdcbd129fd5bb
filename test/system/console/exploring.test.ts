import { jsonl } from '../../support/cli';
import { textsOf } from '../../support/workbook-texts';
import { consoleOn, containing, describeInBrowser, expectTexts, parametersOf, pick } from './browser';

const LATER = [
  {
    at: '2025-05-05',
    commands: [
      { type: 'CreateUser', id: 'jose', name: 'José Núñez' },
      { type: 'CreateUser', id: 'visitor', name: 'Site Visitor', kind: 'guest' },
      { type: 'CreateUser', id: 'mei1', name: 'Mei Moreau', role: 'EastRep', fields: { Username: 'mei@east.test' } },
      { type: 'CreateUser', id: 'mei2', name: 'Mei Moreau', role: 'EastRep' },
      { type: 'CreateRecord', id: 'r9', name: 'Café Zoë', object: 'Account', owner: 'user:jose' },
    ],
  },
  { at: '2025-06-02', actor: 'marc', commands: [{ type: 'DeleteRecord', id: 'r9' }] },
];

/** As an import names the commits that only their exports date. */
const EXPORTS = [
  ['2025-06-11', { type: 'ShareRecord', record: 'acme', to: 'user:jose', level: 'Read' }],
  ['2025-07-01', { type: 'CreateRole', id: 'Spare' }],
  ['2025-07-21', { type: 'UnshareRecord', record: 'acme', to: 'user:jose' }],
].map(([at, command], index) => ({ id: `sharelog:export:${index + 1}`, at, commands: [command] }));

const expectParameters = (page, expected) =>
  page.waitForURL(() => JSON.stringify(parametersOf(page)) === JSON.stringify(expected));

describeInBrowser('the console, for someone with a question', () => {
  const { open, service } = consoleOn(async (service) => {
    await service.run(['demo']);
    await service.run(['apply', '-'], jsonl(...LATER));
  });

  describe('finding things', () => {
    it('clears a picker on Enter, accepts a full match on Tab, and guesses at nothing', async () => {
      const page = await open('/why?user=bob');
      const field = page.getByRole('combobox', { name: 'User' });
      await field.fill('');
      await page.getByRole('option').first().waitFor();
      await field.press('Enter');
      await expectParameters(page, {});
      await field.click();
      await page.getByRole('option').first().waitFor();
      await field.press('Enter');
      for (const text of ['mar', 'Mei Moreau', 'nunez jose']) {
        expect(parametersOf(page)).toEqual({});
        await field.fill(text);
        await field.press('Tab');
        await expectTexts(page.getByRole('listbox'), []);
      }
      await expectParameters(page, { user: 'jose' });
      await field.fill('mei');
      await expectTexts(page.getByRole('option'), [
        'Mei Moreau East Rep · mei@east.test · mei1',
        'Mei Moreau East Rep · mei2',
      ]);
      for (const key of ['ArrowDown', 'Tab']) await field.press(key);
      await expectTexts(page.locator('.picker .about small'), ['East Rep · mei2']);
    });

    it('finds in the tree those who have no place in it, and shows the user who is chosen', async () => {
      const page = await open('/organisation');
      const names = page.getByRole('treeitem').locator('.name');
      for (const [text, ...found] of [
        ['visitor', 'No role', 'Site Visitor'],
        ['moreau', 'CEO', 'Sales Exec', 'East Rep', 'Mei Moreau (mei@east.test)', 'Mei Moreau (mei2)'],
        ['nunez jose', 'No role', 'José Núñez'],
      ]) {
        await page.getByRole('searchbox').fill(text);
        await expectTexts(names, found);
      }
      await names.last().click();
      await expectTexts(page.locator('aside h2'), ['José Núñez', 'Skew']);
      await names.first().click();
      await expectTexts(page.locator('aside h2'), ['No role', 'Skew']);
    });

    it.each([
      ['/why?at=2025-05-20', 'Record'],
      ['/timeline', 'Record'],
      ['/report', 'Add a record'],
    ])('%s finds a record that has since been deleted', async (path, label) => {
      const page = await open(path);
      await pick(page, label, 'zoe cafe');
      await page.waitForURL(/record=r9/);
    });
  });

  describe('time', () => {
    it('takes a date that is typed over another only once it is whole, and keeps it and the pair on every page', async () => {
      const page = await open('/why?user=wendy&record=globex&at=2025-05-20');
      await expectTexts(page.locator('.verdict'), ['Wendy has no access to Globex']);
      const visited: string[] = [];
      page.on('framenavigated', () => visited.push(parametersOf(page).at));
      await page.getByLabel('As of').focus();
      await page.keyboard.type('2025-03-10');
      await expectTexts(page.locator('.verdict'), ['Wendy has All on Globex']);
      await expectTexts(page.locator('.as-of strong'), ['As of the end of 10 Mar 2025: position 4 of 10']);
      expect(visited).toEqual(['2025-03-10']);
      for (const name of ['Advice', 'Organisation', 'Timeline', 'Report']) {
        await page.getByRole('link', { name, exact: true }).click();
        await expectTexts(page.locator('h1'), [name]);
        const pair = name === 'Advice' ? {} : { user: 'wendy', record: 'globex' };
        expect(parametersOf(page)).toEqual({ at: '2025-03-10', ...pair });
      }
      await page.getByLabel('As of').fill('2025-02-30');
      await expectTexts(page.getByRole('alert'), containing('no date'));
      await page.locator('.heading input[type=date]').fill('2024-12-31');
      await expectTexts(page.locator('.state'), containing('Its first commit is of 6 Jan 2025'));
    });

    it.each(['/timeline?', '/report?user=bob&'])('%s calls reversed dates so, and swaps them', async (path) => {
      const page = await open(`${path}from=2025-04-01&to=2025-03-01`);
      await expectTexts(page.locator('.state h2'), ['The dates are reversed']);
      await page.getByRole('link', { name: 'Swap them' }).click();
      await page.locator('.card').waitFor();
      expect(parametersOf(page)).toMatchObject({ from: '2025-03-01', to: '2025-04-01' });
    });

    it('brings the answer to a bar into view, and marks a chosen commit that the filters leave out', async () => {
      const page = await open('/timeline', { width: 390 });
      await expectTexts(page.locator('.when:visible'), ['6 Jan 2025', '17 Mar 2025', '5 May 2025']);
      await page.getByRole('option', { name: 'Position 4,' }).click();
      await page.waitForFunction(
        () => (document.querySelector('.leaders')?.getBoundingClientRect().bottom ?? 999) < 860,
      );
      await pick(page, 'User', 'wendy');
      await expectTexts(page.locator('.chart .chosen'), ['Position 4']);
    });
  });

  describe('Report', () => {
    it('draws the rows of `report` on the axis of the period, and downloads its workbook', async () => {
      const page = await open('/report?from=2025-01-01&to=2025-04-10');
      await pick(page, 'Add a record', 'acme');
      await expectTexts(page.locator('.chips li'), containing('Acme'));
      await pick(page, 'Add a record', 'globex');
      const flags = ['--record', 'acme', '--record', 'globex', '--from', '2025-01-01', '--to', '2025-04-10'];
      const rows = (await service().run(['report', ...flags, '--format', 'json'])).json();
      await expectTexts(
        page.locator('.holder'),
        rows.map(({ userName, level }) => `${userName} ${level}`),
      );
      await expectTexts(
        page.locator('.grounds p:first-child'),
        rows.map(({ reasons }) => reasons[0].story),
      );

      const first = page.locator('.stretch').first();
      await expectTexts(first.locator('small'), [
        'From 13 Jan 2025, 09:00 UTC, granted by: Maria. To 3 Feb 2025, 09:00 UTC, ended by: Maria.',
      ]);
      // The period has 100 days, so a day is one per cent.
      const bar = await first.locator('.held').evaluate(({ style }) => [style.left, style.width].map(parseFloat));
      expect(bar).toEqual([expect.closeTo(12.375), expect.closeTo(21)]);

      const [download] = await Promise.all([
        page.waitForEvent('download'),
        page.getByRole('button', { name: 'Download workbook' }).click(),
      ]);
      expect(download.suggestedFilename()).toBe('access-report.xlsx');
      expect(await textsOf(await download.path())).toEqual(
        expect.arrayContaining(containing(`${rows.length} stretches`)),
      );
      await page.getByRole('button', { name: 'Remove Acme' }).click();
      await expectTexts(page.locator('.record h3'), ['Globex Account · globex']);
    });

    it('hatches the time between the two exports that date a change', async () => {
      await service().run(['apply', '-'], jsonl(...EXPORTS));
      const page = await open('/report?record=acme&user=jose&from=2025-06-01&to=2025-09-08');
      await expectTexts(page.locator('.stretch .grounds small'), [
        expect.stringMatching(/^From between 2 Jun 2025.* and 11 Jun 2025.* To between 1 Jul 2025.* and 21 Jul 2025/),
      ]);
      await page.getByText('It is hatched where a change lies somewhere between two exports.').waitFor();
      const parts = await page
        .locator('.held')
        .evaluateAll((all) =>
          all.map((part) => [
            getComputedStyle(part).backgroundImage.startsWith('repeating'),
            ...[part.style.left, part.style.width].map((share) => Math.round(parseFloat(share))),
          ]),
        );
      // The period has 100 days.
      expect(parts).toEqual([
        [true, 1, 9],
        [false, 10, 20],
        [true, 30, 20],
      ]);
    });
  });

  it('fits every page into 390 px', async () => {
    const page = await open('/why?user=marc&record=globex', { width: 390 });
    await page.locator('.lane').first().waitFor();
    for (const link of await page.getByRole('navigation', { name: 'Pages' }).getByRole('link').all()) {
      await link.click();
      await expectTexts(page.locator('h1'), [await link.innerText()]);
      await page.waitForFunction(
        () =>
          document.querySelector('.card, .state') && !document.querySelector('.spinner, progress, [aria-busy=true]'),
      );
      const tooWide = await page
        .locator('html, nav, .canvas')
        .evaluateAll((all) => all.filter((it) => it.scrollWidth > it.clientWidth).map((it) => it.tagName));
      expect([page.url(), tooWide]).toEqual([page.url(), []]);
    }
  });

  it('gives a browser a page for an unknown address, and programs and the API a problem', async () => {
    await expectTexts((await open('/why/not')).locator('.state h2'), ['There is no page at this address']);
    for (const [path, accept, type] of [
      ['/nope', 'text/html', 'text/html'],
      ['/nope', '*/*', 'problem+json'],
      ...['/v1', '/v1/nope', '/access/v1/nope', '/console/api/nope'].map((api) => [api, 'text/html', 'problem+json']),
    ]) {
      const { status, headers } = await fetch(service().url + path, { headers: { accept } });
      expect([path, status, headers.get('content-type')]).toEqual([path, 404, expect.stringContaining(type)]);
    }
  });

  it('says when newer commits exist, and shows them only when asked', async () => {
    const page = await open('/why?user=priya&record=acme');
    await expectTexts(page.locator('.verdict'), ['Priya has no access to Acme']);
    const { position } = (await service().run(['status', '--format', 'json'])).json();
    await service().commit({ type: 'ShareRecord', record: 'acme', to: 'user:priya', level: 'Read' });
    await page.evaluate(() => dispatchEvent(new Event('focus')));
    await expectTexts(page.locator('.newer span'), [`1 newer commit exists. This page shows position ${position}.`]);
    await expectTexts(page.locator('.verdict'), ['Priya has no access to Acme']);
    await page.getByRole('button', { name: 'Show the latest' }).click();
    await expectTexts(page.locator('.verdict'), ['Priya has Read on Acme']);
    await expectTexts(page.locator('.newer'), []);
  });
});

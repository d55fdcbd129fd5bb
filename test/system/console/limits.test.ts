import { jsonl } from '../../support/cli';
import { LIMITED_ORG } from '../../support/limited-org';
import { consoleOn, containing, describeInBrowser, expectTexts } from './browser';
import { upload } from './drafts';

describeInBrowser('the console, with limits and gaps', () => {
  const frozen = { commands: [{ type: 'FreezeUser', id: 'frank' }] };
  const { open } = consoleOn((service) => service.run(['apply', '-'], jsonl(...LIMITED_ORG, frozen)));
  const LIMIT = "the rule Staff shares Leak with Frank, but Frank's profile Reader can't edit Case";

  it('draws the limit between what is granted and the record', async () => {
    const page = await open('/why?user=frank&record=leak&at=5');
    await expectTexts(page.locator('.verdict'), ['Frank has Read on Leak']);
    await expectTexts(page.locator('.limited'), ['PROFILE Reader leaves Read']);
    await expectTexts(page.getByRole('list', { name: 'Limits' }), [`Limited to Read ${LIMIT}`]);
    await expectTexts(page.locator('tbody tr'), containing('Olga owns Leak', `Read ${LIMIT}`));
    await expectTexts(page.locator('.gaps'), containing('Real access to Case may be wider. cases was skipped'));
  });

  it('says on request what stands in the way of more', async () => {
    const page = await open('/why?user=frank&record=leak&at=5');
    await page.getByRole('link', { name: 'Why not Edit?' }).click();
    await expectTexts(
      page.getByRole('region', { name: 'Limits that no share' }).locator('li'),
      containing("can't edit Case"),
    );
  });

  it('says that a user is frozen', async () => {
    const page = await open('/why?user=frank&record=leak');
    await expectTexts(page.locator('.verdict + p'), ['A frozen user has no access to anything.']);
  });

  it.each([
    [3, "Now limited: the rule Staff shares Leak with Frank, but Frank's profile Contractor can't read Case"],
    [5, "Limit lifted. Before: the rule Staff shares Leak with Frank, but Frank's profile Contractor can't read Case"],
  ])('tells on the timeline which limit commit %d changed', async (at, words) => {
    const page = await open(`/timeline?at=${at}`);
    await expectTexts(page.getByRole('table', { name: 'Changes of access' }).locator('td:last-child'), [words]);
  });

  it.each([
    ['/why?user=olga', '1 gap in the log bears on this list'],
    ['/why?record=loan&at=3', '1 gap in the log bears on this list'],
    ['/organisation', '1 gap in the log bears on this organisation'],
    ['/timeline', '2 gaps in the log bear on this period'],
    ['/report?record=leak', '1 gap in the log bears on this period'],
    ['/advice', '1 gap in the log bears on this advice'],
  ])('%s shows the gaps that bear on it', async (path, words) => {
    await expectTexts((await open(path)).locator('.gaps summary'), [words]);
  });

  it('calls a profile by its name', async () => {
    const page = await open('/rehearsal');
    const profile = { type: 'SavePermissionSet', id: '00e1', name: 'Standard User', objects: { Case: ['read'] } };
    await upload(page, 'profile.jsonl', jsonl(profile, { type: 'SetProfile', id: 'olga', profile: '00e1' }));
    await page
      .getByRole('row', { name: /^Olga Leak/ })
      .getByRole('link')
      .click();
    await expectTexts(page.locator('.limited'), ['PROFILE Standard User leaves Read']);
  });

  it('shows them for a rehearsal', async () => {
    const page = await open('/rehearsal');
    const buffer = Buffer.from(jsonl({ type: 'UnfreezeUser', id: 'frank' }));
    await page.locator('input[type=file]').setInputFiles({ name: 'thaw.jsonl', mimeType: 'text/plain', buffer });
    await expectTexts(page.locator('.gaps summary'), ['1 gap in the log bears on this change']);
  });
});

import { readFileSync } from 'node:fs';
import type { Browser, Locator, Page } from 'playwright-core';
import { describeNeeding } from '../../support/needs';
import { executablePath, launch, Service, TOKEN } from './service';

export const describeInBrowser = describeNeeding('`chromium` on PATH', executablePath !== undefined);

/**
 * A service and a browser for a `describe`. A test fails if one of its pages throws, breaks the content security
 * policy, or asks anything of another origin.
 */
export function consoleOn(prepare: (service: Service) => Promise<unknown>, flags: string[] = []) {
  let service: Service;
  let browser: Browser;
  const faults: string[] = [];
  beforeAll(async () => {
    await prepare((service = new Service()));
    await service.start(flags);
    browser = await launch();
  });
  afterEach(async () => {
    for (const context of browser?.contexts() ?? []) await context.close();
    expect(faults.splice(0)).toEqual([]);
  });
  afterAll(async () => {
    await browser?.close();
    await service.stop();
  });

  const open = async (path: string, { token = TOKEN as string | null, width = 1360 } = {}) => {
    const page = await browser.newPage({ viewport: { width, height: 860 } });
    page.setDefaultTimeout(60_000);
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (message) => /Content Security|Trusted/.test(message.text()) && faults.push(message.text()));
    page.on('request', (request) => new URL(request.url()).origin !== service.url && faults.push(request.url()));
    await page.goto(service.url + path + (token === null ? '' : `#token=${token}`));
    return page;
  };
  return { open, service: () => service };
}

/** Waits until the texts of what a locator finds, with white space tidied, are as expected. */
export async function expectTexts(locator: Locator, expected: unknown) {
  for (const deadline = Date.now() + 60_000; ; await locator.page().waitForTimeout(40)) {
    const texts = (await locator.allInnerTexts()).map((text) => text.replace(/\s+/g, ' ').trim());
    try {
      return expect(texts).toEqual(expected);
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

export const containing = (...parts: string[]) => parts.map((part) => expect.stringContaining(part));

/** Chooses the best match in a combobox, by keyboard, without waiting for the list. */
export async function pick(page: Page, label: string | RegExp, text: string) {
  await page.getByRole('combobox', { name: label, exact: true }).focus();
  await page.keyboard.type(text);
  await page.keyboard.press('Enter');
}

export async function downloadOf(page: Page, button: string) {
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.getByRole('button', { name: button }).click(),
  ]);
  return readFileSync(await download.path(), 'utf8');
}

export const parametersOf = (page: Page) => Object.fromEntries(new URL(page.url()).searchParams);

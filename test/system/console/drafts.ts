import type { Page } from 'playwright-core';

/** The part of a link that brings moves, each as `[tree, user or null, node, to]`. */
export const moves = (...list) => list.map((move) => `move=${encodeURIComponent(JSON.stringify(move))}`).join('&');

export const upload = (page: Page, name: string, content: string | Buffer) =>
  page.locator('input[type=file]').setInputFiles({ name, mimeType: 'text/plain', buffer: Buffer.from(content) });

export const item = (page: Page, name: string) =>
  page.getByRole('treeitem').filter({ has: page.getByText(name, { exact: true }) });

export const click = (page: Page, name: string) => page.getByRole('button', { name, exact: true }).click();

export const visit = (page: Page, name: string) =>
  page.getByRole('navigation', { name: 'Pages' }).getByRole('link', { name, exact: true }).click();

/** The names of the console's routes that a page asks from now on. */
export function askedBy(page: Page) {
  const asked: string[] = [];
  page.on('request', (request) => asked.push(new URL(request.url()).pathname.replace('/console/api/', '')));
  return asked;
}

/** Whether nothing is wider than a phone. */
export async function fitsPhone(page: Page) {
  await page.setViewportSize({ width: 390, height: 800 });
  return page.evaluate(() => document.documentElement.scrollWidth <= 390);
}

// Makes docs/console.png from the demo: npm run build && npx tsx test/system/console/screenshot.ts
import { join } from 'node:path';
import { launch, Service, TOKEN } from './service';

async function main() {
  const service = new Service();
  const browser = await launch();
  try {
    await service.run(['demo']);
    await service.start();
    const page = await browser.newPage({ viewport: { width: 1360, height: 720 }, deviceScaleFactor: 1.5 });
    page.setDefaultTimeout(120_000);
    await page.goto(`${service.url}/why?user=marc&record=globex#token=${TOKEN}`);
    await page.locator('tbody').waitFor();
    await page.waitForFunction(() =>
      [...document.querySelectorAll<HTMLInputElement>('.picker input')].every(({ value }) => /^[A-Z]/.test(value)),
    );
    await page.screenshot({ path: join(__dirname, '../../../docs/console.png') });
  } finally {
    await browser.close();
    await service.stop();
  }
}

void main();

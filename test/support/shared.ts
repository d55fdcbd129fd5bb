import { existsSync } from 'node:fs';
import { join } from 'node:path';

/** Worked examples and real Salesforce metadata, which CI lays beside the checkout. */
export const SHARED = join(__dirname, '../../../shared');

/** A suite that needs them. Without them it is skipped, loudly, except in CI, where it fails. */
export function describeShared(title: string, suite: () => void) {
  if (existsSync(SHARED) || process.env.CI === 'true') return describe(title, suite);
  process.stderr.write(`SKIPPED: "${title}" needs ${SHARED}\n`);
  describe(title, () => it.skip('needs ../shared', () => undefined));
}

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as t from 'io-ts';

const manifest: unknown = JSON.parse(readFileSync(join(__dirname, '../../package.json'), 'utf8'));

export const VERSION = t.type({ version: t.string }).is(manifest) ? manifest.version : 'unknown';

// Bundles the command line's questions into one script, and keeps V8's bytecode for it. src/main.ts says why.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { PassThrough } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { Script } from 'node:vm';
import { build } from 'esbuild';

// Beside version.js, which finds package.json from its own folder.
const outfile = fileURLToPath(new URL('../../../dist/infrastructure/questions.bundle.js', import.meta.url));

await build({
  entryPoints: [fileURLToPath(new URL('run.ts', import.meta.url))],
  outfile,
  bundle: true,
  platform: 'node',
  target: 'node20',
  mainFields: ['module', 'main'],
  // The drivers are loaded as installed, and the other commands are never run from here.
  external: [
    ...['better-sqlite3', 'pg', '@eventstore/db-client'],
    ...['changes', 'history', 'plan', 'replication', 'reports', 'scale', 'serve', 'workbooks'].map(
      (name) => `./commands/${name}`,
    ),
    './salesforce/*',
  ],
  minify: true,
  banner: { js: '(function (module, require, __dirname) {' },
  footer: { js: 'return module.exports })' },
  logLevel: 'warning',
});

// V8 compiles a function when it is first called, so the bundle answers a check on the demo before its bytecode is saved.
const require = createRequire(outfile);
const script = new Script(readFileSync(outfile, 'utf8'), { filename: 'questions.bundle.js' });
const folder = mkdtempSync(join(tmpdir(), 'sharelog-build-'));
const env = { SHARELOG_STORE: join(folder, 'demo.db') };
const io = { stdout: new PassThrough().resume(), stderr: process.stderr, env };
await require('./cli/run').run(['demo'], io);
await script.runInThisContext()({}, require, dirname(outfile)).run(['check', 'marc', 'acme'], io);
rmSync(folder, { recursive: true });
writeFileSync(`${outfile}.bytecode`, script.createCachedData());

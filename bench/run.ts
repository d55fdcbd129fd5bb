import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { hardware } from './measure';

// npm run bench [-- NAME… --tiny]. Each benchmark has a process of its own, so that none inherits another's heap.

const ALL = [
  'peers',
  'checks',
  'effective',
  'changing',
  'move-owner',
  'audits',
  'history',
  'report',
  'why',
  'opening',
  'writers',
  'start-up',
  'ten-million',
  'import',
  'plan-summary',
  'schedule',
  'sync',
  'role-move',
  'list-pages',
  'http',
];

const args = process.argv.slice(2);
const flags = args.filter((arg) => arg.startsWith('--'));
const chosen = args.filter((arg) => !flags.includes(arg));
const unknown = chosen.filter((name) => !ALL.includes(name));
if (unknown.length > 0) throw new Error(`There is no benchmark ${unknown.join(', ')}; there are ${ALL.join(', ')}`);

const run = (command: string, ...rest: string[]) => {
  if (spawnSync(command, rest, { cwd: __dirname, stdio: 'inherit' }).status !== 0) process.exitCode = 1;
};

console.log(hardware());
for (const name of chosen.length > 0 ? chosen : ALL) {
  console.log(`\n${name}`);
  if (name === 'peers' && !existsSync(join(__dirname, 'node_modules'))) run('npm', 'ci');
  run(process.execPath, '--import', 'tsx', `${name}.ts`, ...flags);
}

import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { MAIN, scratch } from '../support/cli';

const ROOT = join(__dirname, '../..');
const { path, file } = scratch();
const read = (page: string) => readFileSync(join(ROOT, page), 'utf8');
const blocks = (page: string, language: string) =>
  read(page).match(new RegExp(`(?<=^\`\`\`${language}\n)[^]*?(?=^\`\`\`)`, 'gm'));

it('every command on the page about the command line works', () => {
  cpSync(join(ROOT, 'examples/policy'), path('examples/policy'), { recursive: true });
  const script = ['set -e', `sharelog() { node '${MAIN}' "$@"; }`, ...blocks('docs/command-line.md', 'sh')].join('\n');
  expect(execFileSync('sh', ['-c', script], { cwd: path(), encoding: 'utf8' })).toContain('2 passed, 0 failed');
});

it('the commands on the page about true dates give the log that it promises', () => {
  cpSync(join(ROOT, 'examples/export'), path('examples/export'), { recursive: true });
  const script = ['set -e', `sharelog() { node '${MAIN}' "$@"; }`, ...blocks('docs/evidence.md', 'sh')].join('\n');
  const printed = execFileSync('sh', ['-c', script], { cwd: path(), encoding: 'utf8' });
  expect(printed).toMatch(/2025-03-04 09:12 UTC .* SetupAuditTrail.csv, line 2 +PermissionSetAssigned/);
});

it('the commands on the page about pull requests print the comment that it shows', () => {
  cpSync(join(ROOT, 'examples/export'), path('examples/export'), { recursive: true });
  const page = 'docs/pull-requests.md';
  const script = ['set -e', `sharelog() { node '${MAIN}' "$@"; }`, ...blocks(page, 'sh')].join('\n');
  const printed = execFileSync('sh', ['-c', script], { cwd: path(), encoding: 'utf8' }).replace(/ +/g, ' ');
  for (const line of read(page).match(/(?<=^> )(?!\| -).*/gm)) expect(printed).toContain(line.replace(/ +/g, ' '));
});

it("the library's example prints what its comments say", () => {
  const [code] = blocks('docs/library.md', 'ts');
  const script = file('example.mjs', code.replace("'sharelog'", JSON.stringify(join(ROOT, 'dist/index.js'))));
  const printed = execFileSync('node', [script], { encoding: 'utf8' });
  expect(printed.trimEnd().split('\n')).toEqual(code.match(/(?<=console\.log.*; \/\/ ).*/g));
});

it('every link leads somewhere', () => {
  const pages = [
    'README.md',
    ...readdirSync(join(ROOT, 'docs')).flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : [])),
  ];
  const anchors = (page: string) =>
    read(page)
      .match(/(?<=^#+ ).*/gm)
      .map((title) =>
        title
          .toLowerCase()
          .replace(/[^\w\s-]/g, '')
          .replaceAll(' ', '-'),
      );
  const broken = pages.flatMap((page) =>
    (read(page).match(/(?<=\]\()(?!https?:)[^)]+/g) ?? []).flatMap((link) => {
      const [name, anchor] = link.split('#');
      const target = name ? join(dirname(page), name) : page;
      return existsSync(join(ROOT, target)) && (!anchor || anchors(target).includes(anchor)) ? [] : `${page}: ${link}`;
    }),
  );
  expect(broken).toEqual([]);
});

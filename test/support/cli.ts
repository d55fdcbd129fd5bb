import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable, Writable } from 'node:stream';
import { run } from '../../src/infrastructure/cli/run';

/** Runs the command line in this process. */
export async function sharelog(args: string[], { stdin = '', env = {} } = {}) {
  const sink = () => {
    const chunks: Buffer[] = [];
    const stream = new Writable({ write: (chunk, _, done) => (chunks.push(chunk), done()) });
    return { stream, text: () => Buffer.concat(chunks).toString() };
  };
  const [out, err] = [sink(), sink()];
  const io = { stdin: Readable.from([Buffer.from(stdin)]), stdout: out.stream, stderr: err.stream, env };
  const status = await run(args, io);
  return { status, stdout: out.text(), stderr: err.text(), json: () => JSON.parse(out.text()) };
}

/** A folder that is new for each test, and gone after it. Call it at the top of a file or a `describe`. */
export function scratch() {
  let folder = '';
  beforeEach(() => void (folder = mkdtempSync(join(tmpdir(), 'sharelog-'))));
  afterEach(() => rmSync(folder, { recursive: true, force: true }));
  const path = (name = '') => join(folder, name);
  const file = (name: string, content: string | Buffer) => (writeFileSync(path(name), content), path(name));
  return { path, file };
}

export const jsonl = (...values: unknown[]) => values.map((value) => `${JSON.stringify(value)}\n`).join('');

/** The built command, for tests that need a process of its own. `npm test` builds it first. */
export const MAIN = join(__dirname, '../../dist/main.js');

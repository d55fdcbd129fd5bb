import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir, totalmem } from 'node:os';
import { join } from 'node:path';

/** `--tiny` runs a benchmark at a size where only its answers mean anything. */
export const TINY = process.argv.includes('--tiny');

export const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN;

/** In milliseconds. */
export async function timed(work: () => unknown) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** The median time of each piece of work. They take turns, so that a busy machine slows all of them alike. */
export async function inTurns(rounds: number, ...works: ((round: number) => unknown)[]) {
  const times = works.map((): number[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, work] of works.entries()) times[index]?.push(await timed(() => work(round)));
  }
  return times.map(median);
}

export function duration(ms: number) {
  if (ms >= 1000) return `${(ms / 1000).toPrecision(3)} s`;
  return ms >= 1 ? `${ms.toPrecision(3)} ms` : `${(ms * 1000).toPrecision(3)} µs`;
}

export const both = (one: number, other: number) => `${duration(one)} and ${duration(other)}`;

/** Prints a figure beside its target, if it has one. A miss is shown, and is no failure: only wrong answers are. */
export function report(work: string, detail: string, value: number, target?: { atMost: number } | { atLeast: number }) {
  const figure = `${work}: ${Number(value.toPrecision(3))}`;
  if (!target) return console.log(`${figure}; ${detail}`);
  const met = 'atMost' in target ? value <= target.atMost : value >= target.atLeast;
  const bound = 'atMost' in target ? `at most ${target.atMost}` : `at least ${target.atLeast}`;
  const verdict = TINY ? 'not judged at this size' : met ? 'met' : 'MISSED';
  console.log(`${figure} (${bound}: ${verdict}); ${detail}`);
}

export const hardware = () =>
  `${cpus().length} × ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node.js ${process.version}`;

export async function inScratchFolder<T>(work: (folder: string) => Promise<T>) {
  const folder = mkdtempSync(join(tmpdir(), 'sharelog-bench-'));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

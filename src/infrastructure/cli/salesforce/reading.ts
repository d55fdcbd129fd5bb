import { type Command, Option } from 'commander';
import type { ImportProgress } from '../../salesforce';
import { Progress } from '../output/progress';
import type { Terminal } from '../output/terminal';

export const territoryModelOption = (otherwise = 'the active one, else the first by name'): Option =>
  new Option('--territory-model <name>', `the territory model to take (default: ${otherwise})`);

export const withReadingFlags = (command: Command): Command =>
  command
    .addOption(territoryModelOption())
    .option('--encoding <name>', 'the code page of CSV files, where it is not detected, such as windows-1251');

/** Runs work with a bar for each of its phases in turn. */
export async function withPhaseBars<T>(
  { io }: Terminal,
  work: (onProgress: (progress: ImportProgress) => void) => Promise<T>,
): Promise<T> {
  let shown: { phase: ImportProgress['phase']; bar: Progress } | undefined;
  try {
    return await work(({ phase, done, total }) => {
      if (shown?.phase !== phase) {
        shown?.bar.stop();
        const [label, unit] = phase === 'checking' ? ['Checking the files', 'bytes'] : ['Importing', 'records'];
        shown = { phase, bar: new Progress(io.stderr, label, unit, total) };
      }
      shown.bar.update(done);
    });
  } finally {
    shown?.bar.stop();
  }
}

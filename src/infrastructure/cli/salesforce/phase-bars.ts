import type { ImportProgress } from '../../salesforce';
import { Progress } from '../output/progress';
import type { Terminal } from '../output/terminal';

/** Runs work with a bar for each of its phases in turn. */
export async function withPhaseBars<T>(
  { io }: Terminal,
  work: (onProgress: (progress: ImportProgress) => void) => Promise<T>,
): Promise<T> {
  const bars = new Map<ImportProgress['phase'], Progress>();
  const stop = (): void => bars.forEach((bar) => bar.stop());
  try {
    return await work(({ phase, done, total }) => {
      if (!bars.has(phase)) {
        stop();
        const [label, unit] = phase === 'checking' ? ['Checking the files', 'bytes'] : ['Importing', 'records'];
        bars.set(phase, new Progress(io.stderr, label, unit, total));
      }
      bars.get(phase)?.update(done);
    });
  } finally {
    stop();
  }
}

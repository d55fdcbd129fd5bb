import type { ChangeSource } from '../../../application/writing/sources';
import { changesOf } from '../../files/change-file';
import type { InputFile } from '../../files/input-file';
import { reporting } from '../output/progress';
import type { Terminal } from '../output/terminal';
import type { SheetFlags } from './flags';

/** Files whose progress and warnings go to the terminal. */
export const reportingSources = (
  terminal: Terminal,
  files: readonly InputFile[],
  { encoding }: SheetFlags,
  report: (lines: number) => void,
): ChangeSource[] =>
  files.map((file) => ({
    name: file.path,
    read: (org) => reporting(changesOf(file, org, { encoding, warn: (message) => terminal.warn(message) }), report),
  }));

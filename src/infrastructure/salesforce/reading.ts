import type { Findings } from '../../application/import/findings';
import type { Known } from '../../application/import/known';
import type { Schema } from './metadata/schema';
import type { ReadOptions } from './options';
import type { ExportFiles } from './sources/export-files';
import type { CsvKind } from './sources/file-kinds';

/** What every part of the reader works from. */
export interface Reading {
  readonly files: ExportFiles;
  readonly schema: Schema;
  readonly known: Known;
  readonly findings: Findings;
  readonly options: ReadOptions;
  /** Told how far the large files have been read. */
  readonly onBytes: (bytes: number) => void;
}

/** Reports progress through the sheets of these kinds. */
export function byteCounter(
  files: ExportFiles,
  { onProgress }: ReadOptions,
  ...kinds: CsvKind['holds'][]
): Reading['onBytes'] {
  let done = 0;
  let total: number | undefined;
  return (bytes) => {
    total ??= kinds.flatMap((kind) => files.sheets(kind)).reduce((sum, { table }) => sum + table.file.size, 0);
    onProgress?.({ phase: 'checking', done: (done += bytes), total });
  };
}

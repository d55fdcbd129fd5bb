import type { Findings } from '../../application/import/findings';
import type { Known } from '../../application/import/known';
import type { Schema } from './metadata/schema';
import type { ReadOptions } from './options';
import type { ExportFiles } from './sources/export-files';

/** What every part of the reader works from. */
export interface Reading {
  readonly files: ExportFiles;
  readonly schema: Schema;
  readonly known: Known;
  readonly findings: Findings;
  readonly options: ReadOptions;
}

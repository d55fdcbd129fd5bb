import type { Findings } from '../../application/import/findings';
import type { ImportSettings } from '../../application/import/import';
import type { Known } from '../../application/import/known';
import { Schema } from './metadata/schema';
import type { ExportFiles } from './sources/export-files';
import type { CsvKind } from './sources/file-kinds';

export interface ImportProgress {
  /** The large files are checked whole, counted in bytes, before any record is imported. */
  readonly phase: 'checking' | 'importing';
  readonly done: number;
  readonly total: number;
}

/** How to read an export. */
export interface ReadOptions extends Pick<ImportSettings, 'partial'> {
  /** The territory model to take. Default: the active one, or else the first by name. */
  readonly territoryModel?: string | undefined;
  /** The custom objects on which "Grant Access Using Hierarchies" is off, which no file says. It is on for all others. */
  readonly hierarchyOff?: readonly string[] | undefined;
  /** Keep only the fields that access depends on. */
  readonly usedFields?: boolean | undefined;
  /** Whether 01/02/2024 starts with the day or the month, for a file in which no date settles it. */
  readonly dateOrder?: 'dmy' | 'mdy' | undefined;
  /** Whether 1.234 has decimals or thousands, for a file in which no number settles it. */
  readonly decimalMark?: '.' | ',' | undefined;
  /** The code page of CSV files that are not Unicode, such as `windows-1251`. */
  readonly encoding?: string | undefined;
  readonly onProgress?: ((progress: ImportProgress) => void) | undefined;
}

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

/** @param large are the kinds of sheet through which progress is reported. */
export async function startReading(
  files: ExportFiles,
  { known, findings, options }: Pick<Reading, 'known' | 'findings' | 'options'>,
  ...large: CsvKind['holds'][]
): Promise<Reading> {
  let done = 0;
  let total: number | undefined;
  const onBytes = (bytes: number): void => {
    total ??= large.flatMap((kind) => files.sheets(kind)).reduce((sum, { table }) => sum + table.file.size, 0);
    if (large.length > 0) options.onProgress?.({ phase: 'checking', done: (done += bytes), total });
  };
  return { files, schema: await Schema.read(files, known), known, findings, options, onBytes };
}

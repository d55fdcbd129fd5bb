export interface ImportProgress {
  /** The large files are checked whole, counted in bytes, before any record is imported. */
  readonly phase: 'checking' | 'importing';
  readonly done: number;
  readonly total: number;
}

/** How to read an export. */
export interface ReadOptions {
  /** The territory model to take. Default: the active one, or else the first by name. */
  readonly territoryModel?: string | undefined;
  /** Keep only the fields that a rule or a sharing set names. */
  readonly usedFields?: boolean | undefined;
  /** Whether 01/02/2024 starts with the day or the month, for a file in which no date settles it. */
  readonly dateOrder?: 'dmy' | 'mdy' | undefined;
  /** Whether 1.234 has decimals or thousands, for a file in which no number settles it. */
  readonly decimalMark?: '.' | ',' | undefined;
  /** The code page of CSV files that are not Unicode, such as `windows-1251`. */
  readonly encoding?: string | undefined;
  readonly onProgress?: ((progress: ImportProgress) => void) | undefined;
}

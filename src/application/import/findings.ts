/** Something that an import left out or had to assume. */
export interface Finding {
  readonly file: string;
  readonly item: string;
  /** Names stand in double quotes, so that findings of one sort read alike and can be grouped. */
  readonly why: string;
}

/** What an import has skipped and warned of so far. */
export class Findings {
  readonly skipped: Finding[] = [];
  readonly warnings: Finding[] = [];

  skip(file: string, item: string, why: string): void {
    this.skipped.push({ file, item, why });
  }

  warn(file: string, item: string, why: string): void {
    this.warnings.push({ file, item, why });
  }
}

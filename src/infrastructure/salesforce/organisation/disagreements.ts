import { listed } from '../../../application/figures';
import { type Findings, HARMLESS } from '../../../application/import/findings';

/** What one file says of a thing, by property. It says nothing of a property that is undefined. */
export interface Claims {
  readonly file: string;
  readonly rank: number;
  readonly says: Readonly<Record<string, string | boolean | null | undefined>>;
}

const inWords = (value: string | boolean | null): string =>
  value === null || value === '' ? 'none' : `"${String(value)}"`;

/** One of the two is out of date, and the import can't tell which. It takes the one that ranks higher, and says so. */
export function warnIfAtOdds(findings: Findings, item: string, metadata: Claims, table: Claims): void {
  const [taken, other] = table.rank > metadata.rank ? [table, metadata] : [metadata, table];
  const differences = Object.entries(taken.says).flatMap(([property, value]) => {
    const rival = other.says[property];
    if (value === undefined || rival === undefined || value === rival) return [];
    return `its ${property} is taken as ${inWords(value)}, not ${inWords(rival)}`;
  });
  if (differences.length > 0)
    findings.warn(
      taken.file,
      item,
      `"${taken.file}" and "${other.file}" disagree, and the first wins: ${listed(differences, '; ', 5)}`,
      HARMLESS,
    );
}

/** The same for two lists, such as those of a queue's members. */
export function warnIfListsDiffer(
  findings: Findings,
  item: string,
  noun: string,
  ...lists: [
    Omit<Claims, 'says'> & { readonly items: Iterable<string> },
    Omit<Claims, 'says'> & { readonly items: Iterable<string> },
  ]
): void {
  const all = lists.flatMap(({ items }) => [...items]);
  const claimsOf = ({ file, rank, items }: (typeof lists)[0]): Claims => {
    const own = new Set(items);
    return {
      file,
      rank,
      says: Object.fromEntries(all.map((it) => [`${noun} "${it}"`, own.has(it) ? 'present' : 'absent'])),
    };
  };
  warnIfAtOdds(findings, item, claimsOf(lists[0]), claimsOf(lists[1]));
}

/** Either it is not deployed yet, or it was deleted in the org. */
export function warnOfMissingRow(findings: Findings, item: string, file: string, table: string): void {
  findings.warn(
    file,
    item,
    `"${file}" and "${table}" disagree, and the first wins: it has no row, but is imported`,
    HARMLESS,
  );
}

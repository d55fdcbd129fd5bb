const words = (value: boolean, list: string): [string, boolean][] => list.split(' ').map((word) => [word, value]);

/** Excel writes booleans in the language of whoever saved the file. */
const BOOLEANS = new Map([
  ...words(true, 'true 1 yes y wahr vrai verdadero vero verdadeiro waar sant'),
  ...words(false, 'false 0 no n falsch faux falso onwaar falskt'),
]);

/** Undefined for a cell that is no boolean. */
export const readBoolean = (cell: string): boolean | undefined => BOOLEANS.get(cell.toLowerCase());

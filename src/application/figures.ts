export const figure = (count: number): string => count.toLocaleString('en-US');

export const counted = (count: number, one: string, many = `${one}s`): string =>
  `${figure(count)} ${count === 1 ? one : many}`;

/** The first twenty, and how many more there are. */
export const listed = (items: readonly string[], between = ', ', most = 20): string =>
  [...items.slice(0, most), ...(items.length > most ? [`and ${items.length - most} more`] : [])].join(between);

/** The same, short enough for a sentence. */
export const someOf = (names: readonly string[]): string => listed(names, ', ', 5);

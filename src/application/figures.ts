export const figure = (count: number): string => count.toLocaleString('en-US');

export const counted = (count: number, one: string, many = `${one}s`): string =>
  `${figure(count)} ${count === 1 ? one : many}`;

const MOST_LISTED = 20;

/** The first twenty, and how many more there are. */
export const listed = (items: readonly string[], between = ', '): string =>
  [
    ...items.slice(0, MOST_LISTED),
    ...(items.length > MOST_LISTED ? [`and ${items.length - MOST_LISTED} more`] : []),
  ].join(between);

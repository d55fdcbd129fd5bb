const ITEMS_IN_A_SLICE = 128;

/** Work that yields wherever readers may come in between. They read closed ticks, so they see nothing of it. */
export type Sliced = Generator<void, void>;

export function* inSlices<T>(items: Iterable<T>, visit: (item: T) => void): Sliced {
  let count = 0;
  for (const item of items) {
    visit(item);
    if (++count % ITEMS_IN_A_SLICE === 0) yield;
  }
}

export const atOnce = (work: Sliced): void => {
  while (!work.next().done);
};

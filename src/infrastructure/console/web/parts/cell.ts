import { useLayoutEffect, useState } from 'preact/hooks';

/** A value that lives outside any component, and that components can follow. */
export class Cell<T> {
  private readonly followers = new Set<() => void>();

  constructor(private current: T) {}

  get value(): T {
    return this.current;
  }

  set(value: T): void {
    this.current = value;
    for (const follower of this.followers) follower();
  }

  follow(follower: () => void): () => void {
    this.followers.add(follower);
    return () => void this.followers.delete(follower);
  }
}

export const useCell = <T>(cell: Cell<T>): T => {
  const [, setVersion] = useState(0);
  useLayoutEffect(() => cell.follow(() => setVersion((version) => version + 1)), [cell]);
  return cell.value;
};

const width = new Cell(innerWidth);
addEventListener('resize', () => width.set(innerWidth));

/** How many things, each so many pixels wide, fit across the window. */
export const useRoomFor = (pixels: number): number => Math.max(1, Math.floor(useCell(width) / pixels));

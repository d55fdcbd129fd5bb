import { Ints } from './ints';
import { Texts } from './texts';
import { Values } from './values';

/** A place to come back to. Savepoints nest, and each is closed exactly once, innermost first. */
export interface Savepoint {
  keep(): void;
  cutBack(): void;
}

/**
 * All the memory of one organisation. Every fact and projection is built from the three kinds of part that an arena
 * hands out, so cutting the parts back undoes everything.
 */
export class Arena {
  /** The tick being written. Earlier ticks are closed, and read the same for ever. */
  tick = 1;
  private readonly parts: { savepoint(): Savepoint }[] = [];

  ints(): Ints {
    return this.own(new Ints());
  }

  texts(): Texts {
    return this.own(new Texts(this.ints()));
  }

  values<T>(): Values<T> {
    return this.own(new Values<T>());
  }

  /** Closes the tick being written, and returns it. */
  closeTick(): number {
    return this.tick++;
  }

  savepoint(): Savepoint {
    const { tick } = this;
    const savepoints = this.parts.map((part) => part.savepoint());
    return {
      keep: () => {
        for (const savepoint of savepoints) savepoint.keep();
      },
      cutBack: () => {
        for (const savepoint of savepoints) savepoint.cutBack();
        this.tick = tick;
      },
    };
  }

  private own<P extends { savepoint(): Savepoint }>(part: P): P {
    this.parts.push(part);
    return part;
  }
}

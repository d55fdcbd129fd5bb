import { Ints } from './ints';
import { Journal, type Savepoint } from './journal';
import { FIRST_TICK } from './moment';
import { Texts } from './texts';

/** An arena's memory as flat sections of bytes. */
export type Image = readonly Uint8Array[];

/**
 * All the memory of one organisation. Every fact and projection is built from the two kinds of part that an arena hands
 * out, so rolling the parts back undoes everything, and copying them is a snapshot.
 */
export class Arena {
  /** The tick being written. Earlier ticks are closed, and read the same for ever. */
  tick = FIRST_TICK;
  readonly journal = new Journal();
  private readonly parts: (Ints | Texts)[] = [];
  private readonly rewinders: ((tick: number) => void)[] = [];

  ints(): Ints {
    return this.own(new Ints(this.journal));
  }

  texts(): Texts {
    return this.own(new Texts(this.ints(), this.ints()));
  }

  /** Closes the tick being written, and returns it. */
  closeTick(): number {
    const { tick } = this;
    this.journal.onRollBack(() => (this.tick = tick));
    return this.tick++;
  }

  savepoint(): Savepoint {
    return this.journal.savepoint();
  }

  /** Nothing is copied until the arena next writes to it, so the sections stay as they are. */
  image(): Image {
    return this.parts.flatMap((part) => part.image());
  }

  /** Takes over the sections of an image, in an arena that was built by the same code and has not been read. */
  restore(image: Image): void {
    let taken = 0;
    const take = (): Uint8Array => {
      const section = image[taken++];
      if (!section) throw new RangeError('The image is too short');
      return section;
    };
    for (const part of this.parts) part.restore(take);
    if (taken < image.length) throw new RangeError('The image is too long');
  }

  /**
   * Says how something built from the parts goes back to the end of a tick. They are told in the order in which they
   * asked. What is only ever added, and means the same whatever came before it, need not go back.
   */
  onRewind(rewind: (tick: number) => void): void {
    this.rewinders.push(rewind);
  }

  /**
   * Becomes what another arena was at the end of a tick, at the cost of what was written since. Neither sees the other's
   * later writes. Like `restore`, it is for an arena that has not been read.
   */
  branchOff(other: Arena, tick: number): void {
    this.parts.forEach((part, index) => {
      const lent = other.parts[index];
      if (part instanceof Ints && lent instanceof Ints) part.share(lent);
      if (part instanceof Texts && lent instanceof Texts) part.share(lent);
    });
    for (const rewind of this.rewinders) rewind(tick);
  }

  private own<P extends Ints | Texts>(part: P): P {
    this.parts.push(part);
    return part;
  }
}

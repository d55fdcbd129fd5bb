import { Engine } from '../../log/engine';
import type { EventStore } from '../../log/event-store';
import { MemoryStore } from '../../log/memory-store';
import { CommitReader } from '../../log/reading';
import { positionAt, positionsIn } from '../../queries/points';
import type { Point, Range } from '../../questions';

/** A log's commits without their effect: enough to find points in it and to read it, at the cost of its headers alone. */
export class Outline {
  private constructor(private readonly engine: Engine) {}

  /** Checks the chain of hashes on the way. */
  static async of(store: EventStore): Promise<Outline> {
    // The engine knows no event, so nothing of it may ever reach the store.
    const engine = new Engine(new MemoryStore({ store, position: Infinity }));
    for await (const stored of store.read(0))
      await engine.publish(new CommitReader(stored, engine).header, stored.hash, []);
    return new Outline(engine);
  }

  /** Of a log that is loaded already. */
  static ofEngine(engine: Engine): Outline {
    return new Outline(engine);
  }

  get position(): number {
    return this.engine.position;
  }

  positionAt(point: Point | undefined): number {
    return positionAt(this.engine, point);
  }

  positionsIn(range: Range): { from: number; to: number } {
    return positionsIn(this.engine, range);
  }

  hashAt(position: number): string | undefined {
    return position > this.position ? undefined : this.engine.kernel.timeline.entry(position)?.hash;
  }

  commits(from: number, to: number): AsyncGenerator<CommitReader> {
    return this.engine.commits(from, to);
  }

  /** The last position up to which two logs are the same. A hash covers all that came before it. */
  sharedWith(other: Outline): number {
    let [low, high] = [0, Math.min(this.position, other.position)];
    while (low < high) {
      const middle = (low + high + 1) >>> 1;
      if (this.hashAt(middle) === other.hashAt(middle)) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}

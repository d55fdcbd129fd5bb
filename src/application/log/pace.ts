import timers from 'node:timers/promises';

// Taken now, so that the fake timers of an application's tests do not stop a commit.
const { setImmediate: nextTurn } = timers;
const SLICE_MS = 2;

/** Cuts long work into slices, between which the process answers checks. Short work never waits. */
export class Pace {
  private sliceEnd = performance.now() + SLICE_MS;

  get isDue(): boolean {
    return performance.now() >= this.sliceEnd;
  }

  async rest(): Promise<void> {
    await nextTurn();
    this.sliceEnd = performance.now() + SLICE_MS;
  }

  /** Runs work that yields wherever it can be interrupted. */
  async run(steps: Iterator<unknown>): Promise<void> {
    while (!steps.next().done) if (this.isDue) await this.rest();
  }
}

import * as E from 'fp-ts/Either';
import type * as TE from 'fp-ts/TaskEither';
import { type Image, Kernel } from '../../projections';
import { orThrow } from '../errors';
import { Engine } from './engine';
import type { EventStore } from './event-store';

/** The port to wherever a log's snapshot is kept. It is only a cache, so no failure of it ever reaches a user. */
export interface SnapshotCache {
  /** Fails if there is none, or if it is damaged or comes from another version. */
  load(): TE.TaskEither<Error, Image>;
  save(image: Image): TE.TaskEither<Error, void>;
}

// A snapshot is taken once replaying what came after the last would take noticeably long, and longer than loading it.
const EVENTS_FOR_A_COMMIT = 10;
const LEAST_EFFORT = 10_000;
const SHARE_OF_THE_WHOLE = 0.01;
/** The next in the background waits so many times as long as the last took. */
const REST = 4;

const effortOf = ({ timeline }: Kernel): number => timeline.events + timeline.position * EVENTS_FOR_A_COMMIT;

/** The snapshot, if it is of this very log: the hash chain makes one commit's hash stand for all before it. */
const kernelFrom = async (cache: SnapshotCache, store: EventStore): Promise<Kernel | undefined> => {
  const restored = E.flatMap(await cache.load()(), (image) => E.tryCatch(() => Kernel.restore(image), E.toError));
  if (E.isLeft(restored)) return undefined;
  const { position, hash } = new Engine(store, restored.right);
  return position > 0 && (await orThrow(store.holds({ position, hash }))) ? restored.right : undefined;
};

export class Snapshots {
  private saving = Promise.resolve();
  /** Undefined while one is being saved. */
  private restsUntil: number | undefined = 0;

  private constructor(
    private readonly cache: SnapshotCache,
    private savedEffort: number,
  ) {}

  /** An engine that starts from the snapshot where there is a usable one. It has yet to catch up. */
  static async engineOn(store: EventStore, cache: SnapshotCache): Promise<Engine> {
    const kernel = (await kernelFrom(cache, store)) ?? new Kernel();
    return new Engine(store, kernel, new Snapshots(cache, effortOf(kernel)));
  }

  engineOn(store: EventStore): Promise<Engine> {
    return Snapshots.engineOn(store, this.cache);
  }

  /** In how many milliseconds to take one in the background. Undefined if there is no call for it yet. */
  dueIn(kernel: Kernel): number | undefined {
    const { restsUntil } = this;
    return restsUntil !== undefined && this.isBehind(kernel) ? Math.max(0, restsUntil - performance.now()) : undefined;
  }

  /** Takes the image at once, so the kernel can go on while it is saved. */
  refresh(kernel: Kernel): Promise<void> {
    if (!this.isBehind(kernel)) return this.saving;
    const image = kernel.image();
    this.savedEffort = effortOf(kernel);
    return (this.saving = this.saving.then(async () => {
      const began = performance.now();
      this.restsUntil = undefined;
      await this.cache.save(image)();
      this.restsUntil = performance.now() + REST * (performance.now() - began);
    }));
  }

  private isBehind(kernel: Kernel): boolean {
    const effort = effortOf(kernel);
    return effort - this.savedEffort >= Math.max(LEAST_EFFORT, effort * SHARE_OF_THE_WHOLE);
  }
}

export interface SnapshotVerdict {
  readonly position: number;
  readonly equalsReplay: boolean;
}

/** Holds the snapshot that opening the store would use against a full replay. Undefined if there is no such snapshot. */
export const checkSnapshot = async (store: EventStore, cache: SnapshotCache): Promise<SnapshotVerdict | undefined> => {
  const kernel = await kernelFrom(cache, store);
  if (!kernel) return undefined;
  const { position } = kernel.timeline;
  const replay = new Engine(store);
  await replay.catchUp({ until: position, disposable: true });
  const [kept, replayed] = [kernel.image(), replay.kernel.image()];
  const equal = (section: Uint8Array, index: number): boolean =>
    Buffer.compare(section, replayed[index] ?? Buffer.alloc(0)) === 0;
  return { position, equalsReplay: kept.length === replayed.length && kept.every(equal) };
};

import { setTimeout as sleep } from 'node:timers/promises';
import { orThrow, StoreError } from '../errors';
import { Engine } from '../log/engine';
import { MemoryStore } from '../log/memory-store';
import type { CommitResult } from './commit';

const MOST_COMMANDS = 1_000;
const ATTEMPTS = 100;
const LONGEST_PAUSE_MS = 200;

/** Decides one commit, and writes it to the engine that it is given. */
type Attempt = (stage: Engine) => Promise<CommitResult>;

interface Member {
  readonly attempt: Attempt;
  readonly resolve: (result: CommitResult) => void;
  readonly reject: (error: unknown) => void;
}

/**
 * Commits that wait for the same turn of an engine, and share one append. They are decided in order on a *stage*, which
 * is an engine with the same kernel and a log in memory, so each has its own position, id and refusal, as if it were alone.
 */
class Group {
  /** Those who have no answer yet, in order. */
  private readonly waiting = new Set<Member>();
  private readonly turn: number;
  private room = MOST_COMMANDS;

  /** @param isLong says that deciding will take long enough for a race to be lost, if there is one. */
  constructor(
    private readonly engine: Engine,
    private readonly isLong: boolean,
  ) {
    engine
      .holding((catchUp) => this.write(catchUp))
      .catch((error: unknown) => this.waiting.forEach(({ reject }) => reject(error)));
    this.turn = engine.turns;
  }

  /** Nobody joins past other work, such as a plan, that was asked for earlier. */
  hasRoomFor(commands: number): boolean {
    return commands <= this.room && this.turn === this.engine.turns;
  }

  add(commands: number, attempt: Attempt): Promise<CommitResult> {
    this.room -= commands;
    return new Promise((resolve, reject) => this.waiting.add({ attempt, resolve, reject }));
  }

  /** If it is long, or has lost a race, it makes the other writers wait, where the store can, or a large commit would never get in. */
  private async write(catchUp: () => Promise<void>): Promise<void> {
    const { store, pace } = this.engine;
    if (pace.isDue) await pace.rest();
    let lost = 0;
    const round = async (): Promise<void> => {
      const early = new Set(this.waiting);
      await catchUp().finally(() => (this.room = 0));
      if (!(await this.decideAndAppend(early))) lost++;
    };
    while (this.waiting.size > 0) {
      if (lost === ATTEMPTS)
        throw new StoreError(
          'unavailable',
          `other writers got in first ${ATTEMPTS} times in a row; nothing was written`,
        );
      if (lost > (store.reserving ? 1 : 0)) await sleep(Math.random() * Math.min(2 ** lost, LONGEST_PAUSE_MS));
      if (store.reserving && (this.isLong || lost > 0)) {
        // The winner's commit may be large, and nobody should wait while it is folded in.
        await catchUp();
        await orThrow(store.reserving(round));
      } else await round();
    }
  }

  /**
   * Returns false if another writer got in first. Whoever is left waiting is decided again.
   * @param early were waiting before the catch-up began, so it saw every commit that was made before they asked.
   */
  private async decideAndAppend(early: ReadonlySet<Member>): Promise<boolean> {
    const { engine } = this;
    const { store, kernel, position, hash } = engine;
    const staged = new MemoryStore({ store, position, hash });
    const stage = new Engine(staged, kernel);
    /** Answers that hold only if the staged commits are stored. */
    const pending = new Map<Member, CommitResult>();
    const authors: Member[] = [];
    const savepoint = kernel.savepoint();
    try {
      for (const member of this.waiting) {
        try {
          const result = await member.attempt(stage);
          if (stage.position > position + authors.length) authors.push(member);
          if (authors.length === 0 && early.has(member)) this.leave(member).resolve(result);
          else pending.set(member, result);
        } catch (error) {
          this.leave(member).reject(error);
        }
      }
      const [first, ...others] = staged.commits;
      if (!first) return true;
      const append = others.length > 0 && store.appendAll ? store.appendAll([first, ...others]) : store.append(first);
      if ((await orThrow(append)) === 'overtaken') return false;
      engine.position = stage.position;
      for (const [member, result] of pending) this.leave(member).resolve(result);
    } catch (error) {
      for (const member of authors) this.leave(member).reject(error);
    } finally {
      if (engine.position > position) savepoint.keep();
      else savepoint.rollBack();
    }
    engine.mindSnapshot();
    return true;
  }

  private leave(member: Member): Member {
    this.waiting.delete(member);
    return member;
  }
}

const LATEST = new WeakMap<Engine, Group>();

/** Has a commit decided and stored, along with others where there is room. One of unknown size goes alone. */
export const inGroup = (engine: Engine, commands: number | undefined, attempt: Attempt): Promise<CommitResult> => {
  const size = engine.store.appendAll ? Math.max(1, commands ?? Infinity) : Infinity;
  let group = LATEST.get(engine);
  if (!group?.hasRoomFor(size)) LATEST.set(engine, (group = new Group(engine, (commands ?? 0) > MOST_COMMANDS)));
  return group.add(size, attempt);
};

import { Engine } from '../log/engine';
import { MemoryStore } from '../log/memory-store';
import { positionAt } from '../queries/points';
import type { Point } from '../questions';

/**
 * Lends out an engine that starts where this one is, or was, and whose commits are never stored. Every use case works
 * on it unchanged. It shares the kernel, which is rolled back afterwards, so nothing read from it may be kept lazily;
 * writers wait meanwhile, and readers go on. A start in the past takes a branch of the kernel instead.
 */
export const inSandbox = async <T>(
  engine: Engine,
  at: Point | undefined,
  work: (sandbox: Engine) => Promise<T>,
): Promise<T> => {
  const outcome = await engine.exclusively(async (): Promise<{ result: T } | { past: Engine }> => {
    const { store, kernel } = engine;
    const position = positionAt(engine, at);
    const memory = new MemoryStore({ store, position });
    if (position < engine.position) return { past: new Engine(memory, kernel.branch(position)) };
    const savepoint = kernel.savepoint();
    try {
      return { result: await work(new Engine(memory, kernel)) };
    } finally {
      savepoint.rollBack();
    }
  });
  return 'result' in outcome ? outcome.result : work(outcome.past);
};

import { once } from 'node:events';
import { Worker } from 'node:worker_threads';

/** After this long without work a thread ends, and its memory is freed. */
const IDLE_MS = 15 * 60_000;

/**
 * Threads that each answer one message at a time. They start on demand, and the one used last is used first, so that
 * a second only exists while requests overlap. Piscina does much the same, but never starts a thread on demand inside
 * jest's sandbox, where applications test their use of `serve`.
 */
export class ThreadPool {
  private readonly all = new Set<Worker>();
  private readonly idle = new Map<Worker, NodeJS.Timeout>();
  /** In the order of arrival. Each is called when it is its turn. */
  private readonly queue = new Set<() => void>();
  private running = 0;

  constructor(
    private readonly file: string,
    private readonly most: number,
    private readonly onError: (error: unknown) => void,
  ) {}

  get size(): number {
    return this.all.size;
  }

  get waiting(): number {
    return this.queue.size;
  }

  /** The signal takes a message out of the queue, or ends the thread that has it. */
  async ask(message: unknown, signal: AbortSignal): Promise<unknown> {
    await this.turn(signal);
    let thread: Worker | undefined;
    try {
      thread = this.take();
      thread.postMessage(message);
      const received: unknown[] = await once(thread, 'message', { signal });
      this.rest(thread);
      return received[0];
    } catch (error) {
      if (thread) void this.end(thread);
      throw error;
    } finally {
      const [next] = this.queue;
      if (next) next();
      else this.running--;
    }
  }

  /** Call it once every `ask` has settled or been aborted. */
  async close(): Promise<void> {
    await Promise.all([...this.all].map((thread) => this.end(thread)));
  }

  private turn(signal: AbortSignal): Promise<void> | undefined {
    signal.throwIfAborted();
    if (this.running < this.most) {
      this.running++;
      return undefined;
    }
    return new Promise((resolve, reject) => {
      const leave = (): void => {
        this.queue.delete(enter);
        reject(new Error('the wait for a thread was given up'));
      };
      const enter = (): void => {
        this.queue.delete(enter);
        signal.removeEventListener('abort', leave);
        resolve();
      };
      signal.addEventListener('abort', leave, { once: true });
      this.queue.add(enter);
    });
  }

  private take(): Worker {
    const thread = [...this.idle.keys()].at(-1) ?? this.start();
    this.wake(thread);
    return thread;
  }

  private start(): Worker {
    const thread = new Worker(this.file);
    this.all.add(thread);
    thread.on('exit', () => this.all.delete(thread));
    return thread.on('error', (error) => {
      this.wake(thread);
      this.onError(error);
    });
  }

  private rest(thread: Worker): void {
    this.idle.set(
      thread,
      setTimeout(() => void this.end(thread), IDLE_MS),
    );
  }

  private wake(thread: Worker): void {
    clearTimeout(this.idle.get(thread));
    this.idle.delete(thread);
  }

  private end(thread: Worker): Promise<number> {
    this.wake(thread);
    return thread.terminate();
  }
}

import * as t from 'io-ts';
import type { Engine } from '../../../application/log/engine';
import { usedRecordId } from '../../../application/queries/subjects';
import type { Scope } from '../../../application/questions';
import type { Org } from '../../../domain/org';
import { Problem, type ProblemBody } from '../problem';
import type { Route } from '../routing/route';

/** Says whether a request is a short read, which never waits behind long work. One that tries changes never is. */
export type IsShort<I> = (input: I, org: Org) => boolean;

/** Reading this many records takes about a tenth of a second. */
const QUICKLY_READ = 250_000;

/** For work that may look once at every record. */
export const onePass: IsShort<unknown> = (_, org) => org.countRecords() <= QUICKLY_READ;

/** For one answer or one page as of one position. Only finding a record by its name takes a pass. */
export const onePage = (query: object & Pick<Scope, 'record'>, org: Org): boolean =>
  onePass(query, org) || [query.record ?? []].flat().every((text) => usedRecordId(org, text) !== undefined);

export const always: IsShort<unknown> = () => true;
const never: IsShort<unknown> = () => false;

/** Work that may take long, and so runs on a thread with an engine of its own. Its result must be fit for JSON. */
export interface Job<I, R> {
  /** The module that defines it, which a worker loads. */
  readonly file: string;
  readonly name: string;
  isShort(input: I, org: Org): boolean;
  /** Never set: it only carries the type. */
  readonly of?: R;
}

const defined = new Map<string, (engine: Engine, input: unknown) => unknown>();

/** Call it at the top of a module, with `__filename`. Keep controllers out of that module: each worker loads it. */
export const job = <I, R>(
  file: string,
  name: string,
  input: { is: t.Is<I> },
  run: (engine: Engine, input: I) => R | Promise<R>,
  isShort: IsShort<NoInfer<I>> = never,
): Job<I, R> => {
  defined.set(`${file} ${name}`, (engine, given) => {
    if (!input.is(given)) throw new TypeError(`the job ${name} was given something other than its input`);
    return run(engine, given);
  });
  return { file, name, isShort };
};

/** A route that needs the scope `read`, and the job that answers it. */
export interface WorkerRoute<Q = unknown, B = unknown, R = unknown> {
  readonly route: Route<Q, B, R>;
  readonly job: Job<{ query: Q; body: B }, R>;
}

/** Declares a route together with its work. Like `job`, call it at the top of a module. With a body it is a POST. */
export const inWorker = <Q, R, B = undefined>(
  file: string,
  declared: Omit<Route<Q, B, R>, 'method' | 'scope'>,
  run: (engine: Engine, query: Q, body: B) => NoInfer<R> | Promise<NoInfer<R>>,
  isShort: IsShort<NoInfer<Q>> = never,
): WorkerRoute<Q, B, R> => {
  const route = { ...declared, method: declared.body ? 'POST' : 'GET', scope: 'read' } as const;
  const is = (input: unknown): input is { query: Q; body: B } =>
    t.UnknownRecord.is(input) && route.query?.is(input.query) !== false && route.body?.is(input.body) !== false;
  return {
    route,
    job: job(
      file,
      `${route.method} ${route.path}`,
      { is },
      (engine, { query, body }) => run(engine, query, body),
      ({ query }, org) => isShort(query, org),
    ),
  };
};

/** Gives the job's result as JSON. */
export const runDefined = async (file: string, name: string, engine: Engine, input: unknown): Promise<string> => {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- `import` takes no Windows path
  require(file);
  const run = defined.get(`${file} ${name}`);
  if (!run) throw new TypeError(`${file} defines no job ${name}`);
  return JSON.stringify((await run(engine, input)) ?? null);
};

/** Only brings a thread up to date. */
export const warmUp = job(__filename, 'warm up', t.null, () => null);

/** What a worker is sent. `position` and `hash` tell it which log the service has. */
export interface Task {
  readonly file: string;
  readonly name: string;
  readonly store: string;
  readonly position: number;
  readonly hash: string;
  readonly input: unknown;
  /** Memory that both threads share. It is set to 1 once nobody awaits the answer. */
  readonly abandoned?: Int32Array;
}

let abandoned: Task['abandoned'];

/** A thread does one task at a time. */
export const beginTask = (task: Task): void => void (abandoned = task.abandoned);

/** For a job to call wherever it can stop safely. That frees its thread at once, and spares the thread being ended. */
export const stopIfAbandoned = (): void => {
  if (abandoned && Atomics.load(abandoned, 0) === 1)
    throw new Problem(408, 'abandoned', 'the caller no longer waits for this');
};

/** What it sends back. An error would lose its class on the way, so a refusal travels as a value. */
export type Report = { readonly json: string; readonly position: number } | ProblemBody;

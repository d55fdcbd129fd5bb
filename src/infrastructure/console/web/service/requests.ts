import * as t from 'io-ts';
import { PREFIX, type Query, queryString } from '../shell/address';
import { credential, signOut } from './token';

export interface Request {
  readonly path: string;
  readonly query?: Query;
  /** Makes it a POST: a file as it is, or what a function gives as JSON. `useAnswer` looks into neither. */
  readonly body?: Blob | (() => object);
  /** Not sent: whatever else the answer depends on, so that `useAnswer` asks again when it changes. */
  readonly dependsOn?: unknown;
}

/** A request that got no answer. The message is for the user. */
export class Failure extends Error {
  constructor(
    message: string,
    readonly code: string,
  ) {
    super(message);
  }
}

export const failureOf = (error: unknown): Failure =>
  error instanceof Failure
    ? error
    : new Failure('The service cannot be reached. Is sharelog serve running?', 'offline');

/** `randomUUID` exists only under HTTPS and on localhost. */
export const newId = (): string => crypto.getRandomValues(new BigUint64Array(2)).join('-');

const Problem = t.type({ code: t.string, detail: t.string });

const refusal = async (response: Response): Promise<Failure> => {
  const problem: unknown = await response.json().catch(() => undefined);
  if (Problem.is(problem)) return new Failure(problem.detail, problem.code);
  return new Failure(`The service answered ${response.status} ${response.statusText}`, 'unknown');
};

const send = async ({ path, query = {}, body }: Request, signal?: AbortSignal): Promise<Response> => {
  const headers = new Headers({ authorization: `Bearer ${credential.value.token ?? ''}` });
  if (body) headers.set('content-type', body instanceof Blob ? 'application/octet-stream' : 'application/json');
  const response = await fetch(PREFIX + path + queryString(query), {
    method: body ? 'POST' : 'GET',
    body: body && (body instanceof Blob ? body : JSON.stringify(body())),
    headers,
    signal,
  });
  if (response.status === 401) signOut(true);
  if (!response.ok) throw await refusal(response);
  return response;
};

export const ask = async <A>(codec: t.Type<A>, request: Request, signal?: AbortSignal): Promise<A> => {
  const answer: unknown = await (await send(request, signal)).json();
  if (codec.is(answer)) return answer;
  throw new Failure('The answer has an unexpected form. If sharelog was upgraded, reload this page.', 'unknown');
};

export const save = (name: string, content: BlobPart): void => {
  const href = URL.createObjectURL(new Blob([content]));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
};

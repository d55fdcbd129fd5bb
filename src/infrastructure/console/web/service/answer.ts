import type * as t from 'io-ts';
import { useEffect, useState } from 'preact/hooks';
import { ask, type Failure, failureOf, type Request } from './requests';

export interface Answer<A> {
  /** While `loading`, the answer to the previous request, if it had one. */
  readonly value: A | undefined;
  readonly loading: boolean;
  readonly failure: Failure | undefined;
  readonly retry: () => void;
}

interface Settled<A> {
  readonly key: string;
  readonly value?: A;
  readonly failure?: Failure;
}

/** Asks whenever the request changes, and drops the answer to one that was overtaken. Null asks nothing. */
export const useAnswer = <A>(codec: t.Type<A>, request: Request | null, delay = 0): Answer<A> => {
  const [attempt, setAttempt] = useState(0);
  const [settled, setSettled] = useState<Settled<A>>();
  const key = JSON.stringify([request, attempt]);
  useEffect(() => {
    if (!request) {
      setSettled(undefined);
      return undefined;
    }
    const controller = new AbortController();
    const settle = (result: Omit<Settled<A>, 'key'>): void => {
      if (!controller.signal.aborted) setSettled({ key, ...result });
    };
    const timer = setTimeout(() => {
      ask(codec, request, controller.signal).then(
        (value) => settle({ value }),
        (error: unknown) => settle({ failure: failureOf(error) }),
      );
    }, delay);
    return () => {
      clearTimeout(timer);
      controller.abort();
    };
  }, [key]);
  const isCurrent = settled?.key === key;
  return {
    value: request ? settled?.value : undefined,
    loading: request !== null && !isCurrent,
    failure: isCurrent ? settled.failure : undefined,
    retry: () => setAttempt((count) => count + 1),
  };
};

export interface Action {
  readonly busy: boolean;
  readonly failure: Failure | undefined;
  readonly run: (work: () => Promise<void>) => void;
  /** Forgets the last failure. */
  readonly reset: () => void;
}

/** Work that the user starts, such as a download. It does not start again while it runs. */
export const useAction = (): Action => {
  const [state, setState] = useState<{ busy: boolean; failure?: Failure }>({ busy: false });
  const run = (work: () => Promise<void>): void => {
    if (state.busy) return;
    setState({ busy: true });
    work().then(
      () => setState({ busy: false }),
      (error: unknown) => setState({ busy: false, failure: failureOf(error) }),
    );
  };
  return { busy: state.busy, failure: state.failure, run, reset: () => setState(({ busy }) => ({ busy })) };
};

import type { ComponentChildren, VNode } from 'preact';
import type { Answer } from '../service/answer';
import type { Failure } from '../service/requests';
import { sentence } from './wording';

export const Loading = (): VNode => (
  <div class="state" role="status">
    <span class="spinner" />
    Loading…
  </div>
);

export const Empty = ({
  title,
  children,
}: {
  readonly title: string;
  readonly children?: ComponentChildren;
}): VNode => (
  <div class="state">
    <h2>{title}</h2>
    <p>{children}</p>
  </div>
);

const TITLES = new Map([
  ['not-found', 'Not found'],
  ['offline', 'No connection'],
  ['forbidden', 'Not allowed with this token'],
]);

/** Asking again would get the same answer. */
const FINAL = [
  'not-found',
  'invalid',
  'already-exists',
  'cycle',
  'in-use',
  'not-allowed',
  'conflict',
  'forbidden',
  'too-large',
];

export const isFinal = ({ code }: Failure): boolean => FINAL.includes(code);

interface FailedProps {
  readonly failure: Failure;
  readonly retry: () => void;
  readonly title?: string;
  readonly wayOut?: ComponentChildren;
}

export const Failed = ({ failure, retry, title, wayOut }: FailedProps): VNode => (
  <div class="state failed" role="alert">
    <h2>{title ?? TITLES.get(failure.code) ?? 'That did not work'}</h2>
    <p>{sentence(failure.message)}</p>
    {!isFinal(failure) && <button onClick={retry}>Try again</button>}
    {wayOut}
  </div>
);

export const FailureNote = ({ failure }: { readonly failure: Failure | undefined }): VNode | null =>
  failure ? (
    <p role="alert" class="note bad">
      {failure.message}
    </p>
  ) : null;

interface AwaitedProps<A> {
  readonly answer: Answer<A>;
  readonly children: (value: A) => ComponentChildren;
}

/** Shows an answer. While the next one loads, the last stays in place, dimmed, and so does the keyboard's focus. */
export const Awaited = <A,>({ answer: { value, loading, failure, retry }, children }: AwaitedProps<A>): VNode => {
  if (failure) return <Failed failure={failure} retry={retry} />;
  if (value === undefined) return <Loading />;
  return (
    <div class="awaited" aria-busy={loading}>
      {children(value)}
    </div>
  );
};

import type * as t from 'io-ts';
import { useMemo } from 'preact/hooks';
import { type Answer, useAnswer } from './answer';
import { newId, type Request } from './requests';
import { credential } from './token';

export interface LongAnswer<A> extends Answer<A> {
  /** By which its progress is asked for. */
  readonly ticket: string;
}

/** Gives a hook for an answer that takes long. The last one is kept, so that coming back to a page does not ask again. */
export const lasting = <A>(codec: t.Type<A>): ((request: Request | null) => LongAnswer<A>) => {
  let kept: { readonly key: string; readonly value: A } | undefined;
  credential.follow(() => (kept = undefined));
  return (request) => {
    const key = JSON.stringify(request);
    const ticket = useMemo(newId, [key]);
    const isNew = request !== null && kept?.key !== key;
    const answer = useAnswer(codec, isNew ? { ...request, query: { ...request.query, ticket } } : null);
    if (answer.value !== undefined && !answer.loading) kept = { key, value: answer.value };
    return { ...answer, value: request ? kept?.value : undefined, ticket };
  };
};

import type * as t from 'io-ts';

/** An answer that is JSON text already, so that the thread which serves checks need not parse it and write it again. */
export class Json<R> {
  /** Never set: it only carries the type. */
  declare readonly of?: R;

  constructor(readonly text: string) {}

  parse<A>(codec: t.Type<A>): A {
    const value: unknown = JSON.parse(this.text);
    if (!codec.is(value)) throw new TypeError(`the JSON is not ${codec.name}`);
    return value;
  }
}

export const serialise = (answer: unknown): string => (answer instanceof Json ? answer.text : JSON.stringify(answer));

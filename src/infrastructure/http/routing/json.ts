/** An answer that is JSON text already, so that the thread which serves checks need not parse it and write it again. */
export class Json<R> {
  /** Never set: it only carries the type. */
  declare readonly of?: R;

  constructor(readonly text: string) {}
}

export const serialise = (answer: unknown): string => (answer instanceof Json ? answer.text : JSON.stringify(answer));

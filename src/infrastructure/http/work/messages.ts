import * as t from 'io-ts';
import { ProblemBody } from '../problem';

/** What a worker is sent. `position` and `hash` tell it which log the service has. */
export const Task = t.type({
  store: t.string,
  position: t.number,
  hash: t.string,
  file: t.string,
  name: t.string,
  input: t.unknown,
});
export type Task = t.TypeOf<typeof Task>;

/** What it sends back. An error would lose its class on the way, so a refusal travels as a value. */
export const Report = t.union([t.type({ json: t.string, position: t.number }), ProblemBody]);
export type Report = t.TypeOf<typeof Report>;

import * as t from 'io-ts';

// What the pages that rehearse are told. Like answers.ts, this file is bundled for the browser.

/** Who is signed in. */
export const SignedIn = t.type({ name: t.string, mayWrite: t.boolean });
export type SignedIn = t.TypeOf<typeof SignedIn>;

import type * as t from 'io-ts';
import { oneOf } from '../../../domain/codecs/primitives';

export const SCOPES = ['check', 'read', 'write'] as const;
export const Scope = oneOf({ check: null, read: null, write: null });
export type Scope = t.TypeOf<typeof Scope>;

export interface Caller {
  /** The `actor` of the caller's commits. */
  readonly name: string;
  readonly scopes: readonly Scope[];
}

export const ANONYMOUS: Caller = { name: 'anonymous', scopes: [] };

/** `read` includes `check`, as whoever can list all access can look up one pair. */
export const may = ({ scopes }: Caller, scope: Scope): boolean =>
  scopes.includes(scope) || (scope === 'check' && scopes.includes('read'));

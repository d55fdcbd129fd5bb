import type { Command } from '../../domain/commands';

export const SEVERITIES = ['high', 'medium', 'low'] as const;

export type FindingCode =
  | 'ownership-skew'
  | 'portal-skew'
  | 'parent-child-skew'
  | 'redundant-rule'
  | 'redundant-share'
  | 'stale-rule'
  | 'controlled-by-parent-candidate'
  | 'public-default-candidate'
  | 'deferral-left-open'
  | 'expensive-change';

export interface Finding {
  readonly code: FindingCode;
  /** The id of what it is about: an owner's principal, a record, a rule or an object. Else `maintenance` or `line N`. */
  readonly subject: string;
  readonly severity: (typeof SEVERITIES)[number];
  readonly message: string;
  readonly fix: string;
  /** The numbers in the message, for programs. */
  readonly figures: Readonly<Record<string, number>>;
  /** The fix as commands, where it takes no further choice; else empty. */
  readonly commands: readonly Command[];
}

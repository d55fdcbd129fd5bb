import type { Cause, LimitCause } from '../../domain/causes';
import { memo, weakMemo } from '../storage/cached';
import type { Change, Searchable } from './candidates';
import type { Denial, Lead } from './denial';
import { type Expression, highestOf, lowestOf, mergeNeighbours, NOTHING } from './expression';
import type { RecordKind, Revision } from './revision';
import type { SourceSql } from './sql-tables';
import type { Limited, Wordings } from './wording';

/** A source of grants, or a limit on them: one module that says all there is to say about it. */
export interface Source extends Searchable {
  /** Its grants on one kind of record. It is called once for each kind and structure. */
  readonly grants: (kind: RecordKind) => Expression;
  /** Adds the records on which what it gives can differ between two moments. */
  readonly touched: (change: Change) => void;
  /** How to tell and draw each of its causes. */
  readonly wording?: Wordings;
  /** Where a user is told its level as one reason, however many grants stand behind it: the cause and its source. */
  readonly summary?: (revision: Revision, record: number) => { cause: Cause; source: string };
  /** For a limit: each way in which it holds a user down on a record. It is asked only if it does. */
  readonly limits?: (it: Limited) => { cause: LimitCause; source: string | null; clause: string }[];
  /** Where it falls short of a level that is wanted: what it all but gives, and what might make it. It is asked only then. */
  readonly nearMisses?: (it: Denial) => Lead[];
  /** Its rows for sync, and how `record_access` reads them. */
  readonly sql: SourceSql;
}

export interface Combination {
  readonly op: 'highest' | 'lowest';
  readonly of: readonly AccessRule[];
}

/** Sources, combined. Compiling it for a kind of record gives an expression, without the parts that have nothing to say. */
export type AccessRule = Source | Combination;

export const highest = (...of: AccessRule[]): Combination => ({ op: 'highest', of });
export const lowest = (...of: AccessRule[]): Combination => ({ op: 'lowest', of });

export const sourcesIn = (rule: AccessRule): Source[] =>
  'op' in rule ? [...new Set(rule.of.flatMap(sourcesIn))] : [rule];

const compiled = weakMemo((kind: RecordKind) =>
  memo((rule: AccessRule): Expression => {
    if (!('op' in rule)) return rule.grants(kind);
    const parts = rule.of.map((part) => compile(part, kind));
    return rule.op === 'lowest' ? lowestOf(parts) : highestOf(mergeNeighbours(parts.filter((it) => it !== NOTHING)));
  }),
);

export const compile = (rule: AccessRule, kind: RecordKind): Expression => compiled(kind)(rule);

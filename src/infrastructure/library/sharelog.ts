import * as E from 'fp-ts/Either';
import * as t from 'io-ts';
import {
  type AccessChange,
  type AccessRow,
  type AuditRow,
  type Check,
  type Cover,
  type Coverage,
  type Explanation,
  type Gap,
  type LogRow,
  type Matches,
  type MemberRow,
  type ReportRow,
  type ReviewFinding,
  Searchable,
  type ShareRow,
  type Status,
  type StepResult,
  type Summary,
  type WithNames,
} from '../../application/answers';
import { decodeOrThrow, optionsOf } from '../../application/arguments';
import { audit } from '../../application/audit/audit';
import { log } from '../../application/audit/log';
import { report, reportCover } from '../../application/audit/report';
import { review } from '../../application/audit/review';
import { type ApplyRow, commit } from '../../application/commits/apply';
import { applyList } from '../../application/commits/apply-all';
import type { Commit, CommitError, CommitResult } from '../../application/commits/commit';
import { numbered, readAhead } from '../../application/commits/read-ahead';
import { type ChangeSource, sourcesOf } from '../../application/commits/sources';
import { QueryError } from '../../application/errors';
import { Engine } from '../../application/log/engine';
import { Follower, Staleness } from '../../application/log/following';
import { MemoryStore } from '../../application/log/memory-store';
import { planAll } from '../../application/planning/plan';
import { runScenario } from '../../application/planning/scenarios/run';
import { Scenario } from '../../application/planning/scenarios/scenario';
import { check, filter, level } from '../../application/queries/check';
import { coverage } from '../../application/queries/coverage';
import { explain } from '../../application/queries/explain';
import { gapsAt, gapsDuring } from '../../application/queries/gaps';
import { access, countAccess, members, shares, visible } from '../../application/queries/lists';
import { search } from '../../application/queries/search';
import { status } from '../../application/queries/status';
import {
  AccessQuery,
  ApplyOptions,
  AsOf,
  AuditQuery,
  FilterQuery,
  MembersQuery,
  PlanQuery,
  Range,
  ReportQuery,
  ReviewQuery,
  SearchQuery,
  SharesQuery,
  Text,
  VisibleQuery,
} from '../../application/questions';
import { Flag } from '../../domain/codecs/primitives';
import { checked } from '../../domain/codecs/shape';
import type { Level } from '../../domain/level';
import { closeEngine, openEngine } from '../stores/open-engine';
import { type ChangeList, changesIn, textOf, textsOf, valid } from './arguments';

export interface OpenOptions {
  /** Create the store if there is none. Default: false, so that a mistyped path is an error and not an empty organisation. */
  readonly create?: boolean | undefined;
  /** Take in what other processes write, as they write it, until `close`. Default: false. */
  readonly follow?: boolean | undefined;
  /** With `follow`, questions about the present throw while this instance may lack a commit that is older. Default: 10. */
  readonly maxStalenessSeconds?: number | undefined;
}

export interface PlanOptions extends PlanQuery {
  /** List at most so many changes. The summary always counts them all. */
  readonly limit?: number | undefined;
}

export const OpenOptions = optionsOf<OpenOptions>({ create: Flag, follow: Flag, maxStalenessSeconds: Staleness });
const DEFAULT_STALENESS_SECONDS = 10;
const Limit = checked('a number', t.number, (limit) => (limit >= 0 ? null : 'must be a number from 0'));
export const PLANNING = { ...PlanQuery.props, limit: Limit };
const Planning = optionsOf<PlanOptions>(PLANNING);

export type Plan =
  | {
      readonly status: 'planned';
      /** The position that the plan was made on. */
      readonly position: number;
      readonly summary: Summary;
      readonly changes: readonly WithNames<AccessChange>[];
      /** Those that bear on it before the changes, or after. */
      readonly gaps: readonly Gap[];
      readonly error: null;
    }
  | { readonly status: 'refused'; readonly error: CommitError };

/** @internal */
export async function planOf(engine: Engine, sources: readonly ChangeSource[], options: PlanOptions): Promise<Plan> {
  const planned = await planAll(engine, sources, options, (outcome): Plan => {
    const changes: AccessChange[] = [];
    for (const change of outcome.listedFor(options).changes()) {
      if (changes.length >= (options.limit ?? Infinity)) break;
      changes.push(change);
    }
    const [summary, gaps] = [outcome.summary(), outcome.gaps()];
    return { status: 'planned', position: outcome.position, summary, changes, gaps, error: null };
  });
  return E.isRight(planned) ? planned.right : { status: 'refused', error: planned.left };
}

/**
 * One organisation's sharing. Questions are answered from memory, at once; lists are lazy, and each stays as of the
 * position at which it was asked for. A refusal is a result; a bad question throws a `QueryError`, and a failing
 * store a `StoreError`.
 */
export class Sharelog {
  /** @internal */
  readonly engine: Engine;

  /** @internal */
  private readonly follower: Follower | undefined;

  /** @internal */
  constructor(engine: Engine, follower?: Follower) {
    this.engine = engine;
    this.follower = follower;
  }

  static inMemory(): Sharelog {
    return new Sharelog(new Engine(new MemoryStore()));
  }

  static async open(store: string, options?: OpenOptions): Promise<Sharelog> {
    const { create = false, follow = false, maxStalenessSeconds } = valid(OpenOptions, options) ?? {};
    if (!follow && maxStalenessSeconds !== undefined)
      throw new QueryError('invalid', 'the options: maxStalenessSeconds needs follow');
    const engine = await openEngine(textOf(store, 'the store'), create);
    const warn = ({ message }: Error): void => process.emitWarning(message, 'SharelogWarning');
    engine.onLoss = warn;
    if (!follow) return new Sharelog(engine);
    const follower = new Follower(engine, maxStalenessSeconds ?? DEFAULT_STALENESS_SECONDS);
    await follower.start({ onTrouble: warn, onFailure: warn });
    return new Sharelog(engine, follower);
  }

  /** The latest position that this instance knows. */
  get position(): number {
    return this.engine.position;
  }

  commit(input: Commit): Promise<CommitResult> {
    return commit(this.engine, input);
  }

  /** Writes each commit in turn, and stops at the first refusal unless `keepGoing`. */
  async apply(changes: ChangeList, options: ApplyOptions = {}): Promise<ApplyRow[]> {
    return applyList(this.engine, numbered(changesIn(changes)), valid(ApplyOptions, options));
  }

  /** What the changes would do to access. Writes nothing. */
  async plan(list: ChangeList, options: PlanOptions = {}): Promise<Plan> {
    valid(Planning, options);
    return planOf(this.engine, sourcesOf(await readAhead(changesIn(list))), options);
  }

  /** The level alone, quickly. Takes ids only; a user or record that does not exist has None. */
  level(user: string, record: string, options?: AsOf): Level {
    return level(this.engine, textOf(user, 'the user'), textOf(record, 'the record'), valid(AsOf, options)?.at);
  }

  /** Those of some records that a user may read, or has `min` on, in the order given. It takes ids as `level` does. */
  filter(user: string, records: readonly string[], query?: FilterQuery): string[] {
    return filter(this.engine, textOf(user, 'the user'), textsOf(records, 'the records'), valid(FilterQuery, query));
  }

  check(user: string, record: string, options?: AsOf): Check {
    return check(this.engine, textOf(user, 'the user'), textOf(record, 'the record'), valid(AsOf, options));
  }

  /** A check, with each reason as a path from the user to the record. */
  explain(user: string, record: string, options?: AsOf): Explanation {
    return explain(this.engine, {
      ...valid(AsOf, options),
      user: textOf(user, 'the user'),
      record: textOf(record, 'the record'),
    });
  }

  /** The twenty users, records, roles or territories that best match some words. */
  search(kind: Searchable, query?: SearchQuery): Matches {
    return search(this.engine, decodeOrThrow(Searchable, kind, 'the kind'), valid(SearchQuery, query));
  }

  /** What one user can see, for a list page. Unlike `access`, it throws without a user, and takes no display name. */
  visible(user: string, query?: VisibleQuery): IterableIterator<WithNames<AccessRow>> {
    return visible(this.engine, decodeOrThrow(Text, user, 'the user'), valid(VisibleQuery, query));
  }

  /** A filter that is left out, or undefined, lets everything through; an empty list, nothing. */
  access(query?: AccessQuery): IterableIterator<WithNames<AccessRow>> {
    return access(this.engine, valid(AccessQuery, query));
  }

  countAccess(query?: AccessQuery): number {
    return countAccess(this.engine, valid(AccessQuery, query));
  }

  members(query?: MembersQuery): IterableIterator<MemberRow> {
    return members(this.engine, valid(MembersQuery, query));
  }

  shares(query?: SharesQuery): IterableIterator<ShareRow> {
    return shares(this.engine, valid(SharesQuery, query));
  }

  audit(query?: AuditQuery): IterableIterator<WithNames<AuditRow>> {
    return audit(this.engine, valid(AuditQuery, query));
  }

  /** The gaps that bear on `access` of the same query, and so on any list about those records or objects. */
  gaps(query?: AccessQuery): Gap[] {
    return gapsAt(this.engine, valid(AccessQuery, query));
  }

  /** The gaps that bear on `audit` of the same query: those that were open at any time in its period. */
  auditGaps(query?: AuditQuery): Gap[] {
    return gapsDuring(this.engine, valid(AuditQuery, query));
  }

  /** Each stretch of access that overlaps a period, including access that was there all along. */
  report(query?: ReportQuery): IterableIterator<ReportRow> {
    return report(this.engine, valid(ReportQuery, query));
  }

  /** What a report rests on: the exports of its period, the gaps, and the head hash. */
  async cover(query?: ReportQuery): Promise<Cover> {
    return reportCover(this.engine, valid(ReportQuery, query));
  }

  /** The access review: what each manager should confirm or withdraw. */
  review(query?: ReviewQuery): ReviewFinding[] {
    return review(this.engine, valid(ReviewQuery, query));
  }

  log(range?: Range): AsyncIterableIterator<LogRow> {
    return log(this.engine, valid(Range, range));
  }

  /** The time that the log covers, with a warning for each end of a period that lies outside it. */
  coverage(range?: Range): Coverage {
    return coverage(this.engine, valid(Range, range));
  }

  status(options?: AsOf): Status {
    return status(this.engine, valid(AsOf, options));
  }

  /** Runs a scenario on top of this organisation. Writes nothing. */
  async test(scenario: Scenario, options?: AsOf): Promise<StepResult[]> {
    return runScenario(this.engine, decodeOrThrow(Scenario, scenario, 'the scenario'), valid(AsOf, options));
  }

  /** Reads what other processes have written. Writes and plans do this by themselves. */
  refresh(): Promise<void> {
    return this.engine.catchUp();
  }

  async close(): Promise<void> {
    await this.follower?.close();
    await closeEngine(this.engine);
  }
}

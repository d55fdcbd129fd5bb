// Whatever is exported here keeps working in every later release.

export { QueryError, StoreError } from './application/errors';
export { UnreadableFile } from './infrastructure/files/input-file';
export * from './infrastructure/library/changes';
export * from './infrastructure/library/documents';
export * from './infrastructure/library/replication';
export * from './infrastructure/library/serve';
export { Sharelog } from './infrastructure/library/sharelog';
export * from './infrastructure/library/verify';

export type { AccessChange, AccessRow, AuditRow, Check, Coverage, Finding, LogRow } from './application/answers';
export type { MemberChange, MemberRow, Reason, ShareChange, ShareRow, Status } from './application/answers';
export type { Explanation, Matches, ScheduleRow, StepResult, Summary, WindowSize } from './application/answers';
export type { Cover, Gap, Limit, ReportRow, ReviewFinding, WithNames } from './application/answers';
export type { AccessOption, RemainingRow, WhyNot } from './application/answers';
export type { ApplyRow } from './application/commits/apply';
export type { Commit, CommitError, CommitResult } from './application/commits/commit';
export type { Verification } from './application/log/verify';
export type { Scenario } from './application/planning/scenarios/scenario';
export type { LoaderFile } from './application/planning/schedule/loader-files';
export type { LoadOptions } from './application/planning/schedule/schedule';
export type { SheetReading } from './application/planning/spreadsheets/sheet';
export type { AccessQuery, AdviceQuery, AsOf, AuditQuery, GenerateOptions, SearchQuery } from './application/questions';
export type {
  FilterQuery,
  MembersQuery,
  Point,
  Range,
  ScheduleOptions,
  SharesQuery,
  VisibleQuery,
} from './application/questions';
export type { Erasure } from './application/replication/erasure/erase';
export type { ForkOptions, RemainingQuery, ReportQuery, ReviewQuery, TemplateQuery } from './application/questions';
export type { Checkpoint } from './application/replication/feed/checkpoint';
export type { Projection } from './application/replication/feed/consume';
export type { FeedOptions } from './application/replication/feed/feed';
export type { FeedKind, FeedLine } from './application/replication/feed/lines';
export type { FollowOptions } from './application/replication/retry-policy';
export type { ForkResult } from './application/replication/staging/fork';
export type { SyncProgress } from './application/replication/sync/recalculate';
export type { SyncResult } from './application/replication/sync/sync';
export type { Command } from './domain/commands';
export type { Event } from './domain/events';
export type { Level } from './domain/level';
export type { ServeOptions, Service } from './infrastructure/http/settings';
export type { ChangeList } from './infrastructure/library/arguments';
export type { OpenOptions, Plan, PlanOptions } from './infrastructure/library/sharelog';
export type { SyncOptions } from './infrastructure/sync/sync-into';

// All that the use cases may know of the projections. It speaks in ids, levels and positions: ticks, bit sets and
// the tables stay behind it, and the linter holds that. A record's number shows only as its opaque place in a list.

export { Comparison, rewriteCounter, type Totals, UnlimitedComparison } from './access-history/comparison';
export { Auditor } from './access-history/crowded-records';
export { Divergence } from './access-history/divergence';
export type { AccessStretch, Period } from './access-history/stretches';
export {
  type Chunk,
  chunksOf,
  Delta,
  deltasOf,
  RECORD_ACCESS,
  scopeOf,
  type Side,
  SIDES,
  TABLES,
  type TableScope,
} from './access-history/table-deltas';
export type { Remedy } from './access/denial';
export { reasonKey } from './access/explain';
export { breadthOf, remedyKey } from './access/leads';
export { type Filter, objectsIn } from './access/lookup';
export type { SqlType, SqlTable, SqlRow } from './access/sql-tables';
export { ownerRules } from './explicit-shares/rules';
export { directMembers, principalLabel } from './group-membership/principal-kinds';
export { IMAGE_VERSION, Kernel } from './kernel';
export type { Both } from './state/state';
export type { Image } from './storage/arena';
export type { UntoldReason, View } from './view';

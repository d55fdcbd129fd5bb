import * as E from 'fp-ts/Either';
import type { Finding } from '../answers';
import { commit } from '../commits/apply';
import type { CommitError } from '../commits/commit';
import { type ChangeSource, remembered } from '../commits/sources';
import type { Engine } from '../log/engine';
import { inSandbox } from '../planning/sandbox';
import { CLOSING } from '../planning/window/markers';
import { rewritesOf } from '../planning/window/rewrites';
import { stepsOf } from '../planning/window/steps';
import type { AdviceQuery, AsOf } from '../questions';
import { parseTime } from '../time';
import { defaultCandidates } from './defaults';
import { deferralLeftOpen } from './deferral';
import { expensiveChanges } from './expense';
import { SEVERITIES } from './finding';
import { overlappingRestrictions, usersWithoutProfile } from './limits';
import { redundantGrants } from './redundancy';
import { ownershipSkew, parentChildSkew, portalSkew } from './skew';
import { staleRuleFindings } from './stale';
import { thresholdsOf } from './thresholds';

/** The time that a question is asked as of. A position stands for the time of its commit. */
const timeOf = ({ kernel, position }: Engine, { at }: AsOf): number => {
  if (at === undefined) return Date.now();
  const given = typeof at === 'object' ? at.toISOString() : parseTime(String(at), 'end');
  return Math.min(Date.now(), Date.parse(given ?? kernel.timeline.entry(position)?.at ?? '1970'));
};

type OnProgress = (done: number, total: number) => void;

const findingsIn = async (
  sandbox: Engine,
  query: AdviceQuery,
  now: number,
  onProgress?: OnProgress,
): Promise<Finding[]> => {
  const most = thresholdsOf(query);
  const { position } = sandbox;
  // Frozen tables would make a rule look redundant that is only waiting, so they are brought up to date first.
  await commit(sandbox, { commands: CLOSING });
  const view = sandbox.kernel.view(sandbox.position);
  const searches = [
    () => deferralLeftOpen(sandbox.kernel, position, view, now, most.maxDeferredHours),
    () => ownershipSkew(view.org, most.maxOwned),
    () => portalSkew(view.org, most.maxPortalOwned),
    () => parentChildSkew(view.org, most.maxChildren),
    () => staleRuleFindings(view),
    () => overlappingRestrictions(view),
    () => usersWithoutProfile(view.org),
    () => defaultCandidates(sandbox, view),
    () => redundantGrants(view),
  ];
  const found: Finding[][] = [];
  for (const search of searches) {
    onProgress?.(found.length, searches.length);
    found.push(await search());
  }
  return found.flat();
};

const worstFirst = (findings: readonly Finding[]): Finding[] =>
  SEVERITIES.flatMap((severity) => findings.filter((finding) => finding.severity === severity));

/** What is wrong with the organisation, or could be simpler. Writes nothing. */
export const advise = (engine: Engine, query: AdviceQuery = {}, onProgress?: OnProgress): Promise<Finding[]> =>
  inSandbox(engine, query.at, async (sandbox) =>
    worstFirst(await findingsIn(sandbox, query, timeOf(sandbox, query), onProgress)),
  );

/** The findings for the organisation as some changes would leave it, and for the changes themselves. */
export const adviseOn = (
  engine: Engine,
  changes: readonly ChangeSource[],
  query: AdviceQuery = {},
): Promise<E.Either<CommitError, Finding[]>> =>
  inSandbox(engine, query.at, async (sandbox): Promise<E.Either<CommitError, Finding[]>> => {
    const [sources, now, { maxRewritten }] = [changes.map(remembered), timeOf(sandbox, query), thresholdsOf(query)];
    const steps = await rewritesOf(sandbox, sources);
    if (E.isLeft(steps)) return steps;
    // Counting leaves the sandbox as it was; this leaves it as the changes would.
    const applied = await stepsOf(sandbox, sources);
    if (E.isLeft(applied)) return applied;
    const findings = await findingsIn(sandbox, query, now);
    return E.right(worstFirst([...expensiveChanges(steps.right, maxRewritten), ...findings]));
  });

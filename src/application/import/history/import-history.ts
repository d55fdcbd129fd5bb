import type { Command } from '../../../domain/commands';
import type { Org } from '../../../domain/org';
import type { Scalar } from '../../../domain/records/fields';
import { Draft, runCommands } from '../../commits/draft';
import { earlierResult } from '../../commits/retry';
import { write } from '../../commits/write';
import { counted } from '../../figures';
import type { Engine } from '../../log/engine';
import { collect } from '../../log/reading';
import { inSandbox } from '../../planning/sandbox';
import { parseTime } from '../../time';
import type { Changes } from '../changes';
import type { ExportedOrg } from '../exported-org';
import { nextImport } from '../exports';
import { Findings } from '../findings';
import { type ExportReader, type ImportJob, importExport, type ImportReport, strictObjection } from '../import';
import { byTime, Dating, hasUnused, listUnused, shareCommand } from './dating';
import { type Evidence, type Interval, keyOf, type Step } from './evidence';
import { type Moment, momentsOf } from './moments';

/** An export that came with Salesforce's records of what changed. */
export interface EvidencedOrg extends ExportedOrg {
  evidence(interval: Interval, findings: Findings): Promise<Evidence>;
}

interface HistoryJob extends ImportJob {
  readonly read: (...given: Parameters<ExportReader>) => Promise<EvidencedOrg>;
}

/** What an import without history ends with, wherever the dated commits may have led elsewhere. */
interface Ending {
  readonly facts: readonly { readonly last: Step; readonly value: Scalar | undefined }[];
  readonly commands: readonly Command[];
  readonly gaps: ReadonlySet<string>;
}

interface Plan {
  /** That of an import without history. */
  readonly report: ImportReport;
  readonly findings: Findings;
  readonly moments: readonly Moment[];
  readonly ending?: Ending;
}

/** A store without users has no export yet, or only metadata. */
export const isFirstImport = (before: Org): boolean => before.all('user').length === 0;

/** An import gives these by what the store had when it began, which the dated commits change. */
const REPEATED: readonly Command['type'][] = ['Configure', 'SavePermissionSet', 'RunTerritoryRules'];

function endingOf({ steps }: Evidence, difference: readonly Command[], after: Org): Ending {
  const lastSteps = [...new Map(steps.toSorted(byTime).map((step) => [keyOf(step.fact), step])).values()];
  const transferred = lastSteps.flatMap(({ fact }) => (fact.name === 'owner' ? fact.subject.replace(/^\w+:/, '') : []));
  return {
    facts: lastSteps.map((last) => ({ last, value: last.fact.in(after) })),
    commands: [
      ...transferred.flatMap((record) => after.sharesOf(record).map((share) => shareCommand(record, share))),
      ...difference.filter(({ type }) => REPEATED.includes(type)),
      ...after.all('gap').map((gap): Command => ({ type: 'NoteGap', ...gap })),
    ],
    gaps: new Set(after.all('gap').map(({ id }) => id)),
  };
}

/** The export has had its say by now, so whatever is still different is something that it does not speak of. */
function end(changes: Changes, { facts, commands, gaps }: Ending, findings: Findings): void {
  for (const { last, value } of facts) {
    const { fact, witness } = last;
    if (value === undefined || fact.in(changes.org) === value) continue;
    const refusal = changes.attempt(fact.set(value));
    const outcome = refusal ? `it can't be undone: ${refusal.message}` : 'the last commit undoes it';
    listUnused(
      findings,
      witness,
      `no file of the export confirms the ${fact.name} of "${fact.subject}", so ${outcome}`,
    );
  }
  for (const command of commands) changes.attempt(command);
  for (const { id } of changes.org.all('gap')) if (!gaps.has(id)) changes.attempt({ type: 'ClearGap', id });
}

/** Rehearses the import from a position: first without history, to learn where it must end, and then moment by moment. */
const planFrom = (engine: Engine, start: number, job: HistoryJob, at: string): Promise<Plan> =>
  inSandbox(engine, start, async (sandbox) => {
    const findings = new Findings();
    const { dated, ...plan } = await inSandbox(sandbox, undefined, async (plain) => {
      let exported: EvidencedOrg | undefined;
      const read: ExportReader = async (...given) => (exported = await job.read(...given));
      const report = await importExport(plain, { ...job, read, settings: { ...job.settings, dryRun: false } });
      const since = plain.kernel.timeline.entry(start)?.at;
      const [before, after] = [plain.kernel.view(start).org, plain.kernel.view(plain.position).org];
      if (report.error || !exported || !since || isFirstImport(before)) return { report, dated: [] };
      const interval = { since, at, before, after };
      const difference = plain.position > start ? await collect((await plain.commitAt(start + 1)).commands()) : [];
      const evidence = await exported.evidence(interval, findings);
      const ending = endingOf(evidence, difference, after);
      return { report, ending, dated: new Dating(evidence, difference, interval, findings).all() };
    });
    return { ...plan, findings, moments: momentsOf(new Draft(sandbox.kernel), dated, findings) };
  });

/** After a crash, the plan is made again from where the import began, and holds if it starts with what was written. */
async function planOn(engine: Engine, job: HistoryJob, at: string): Promise<Plan> {
  const { start, dated, idOf } = nextImport(engine);
  if (start + dated === engine.position) {
    const plan = await planFrom(engine, start, job, at);
    let same = 0;
    for (const { commands } of plan.moments.slice(0, dated))
      if ((await earlierResult(engine, idOf(same + 1), commands))?.error === null) same++;
    if (same === dated) return { ...plan, moments: plan.moments.slice(dated) };
  }
  return planFrom(engine, engine.position, job, at);
}

async function run(engine: Engine, job: HistoryJob, at: string): Promise<ImportReport> {
  const { report, findings, moments, ending } = await planOn(engine, job, at);
  const { since, dated, idOf } = nextImport(engine);
  const events: Record<string, number> = {};
  let commits = 0;
  const reported = (last: Pick<ImportReport, 'status' | 'error' | 'events'>): ImportReport => {
    for (const [type, count] of Object.entries(last.events)) events[type] = (events[type] ?? 0) + count;
    const { IdsNoted, ...changed } = last.events;
    const undated = Object.values(changed).reduce((sum, count) => sum + count, 0);
    const [{ status, error }, warnings] = [last, [...report.warnings, ...findings.warnings]];
    const history = { since, commits, undated };
    return { ...report, status, error, position: engine.position, events, warnings, history };
  };
  if (report.error) return reported(report);

  for (const { commands, events: types, ...about } of moments) {
    const { error } = await write(engine, {
      about: { ...about, id: idOf(dated + commits + 1) },
      commands,
      script: (draft) => runCommands(draft, commands),
    });
    if (error) {
      const message = `another writer got in after ${counted(commits, 'dated commit')}: ${error.message}`;
      return reported({ status: 'refused', error: { ...error, message }, events: {} });
    }
    commits++;
    for (const type of types) events[type] = (events[type] ?? 0) + 1;
  }
  const reason = job.settings.reason ?? (since === null ? undefined : `at some time between ${since} and ${at}`);
  // The rehearsal has passed the guards, which would now measure only what is left.
  const settings = { ...job.settings, reason, dryRun: false, strict: false, allowDeletions: true };
  const finish = (changes: Changes): void => ending && end(changes, ending, findings);
  return reported(await importExport(engine, { ...job, settings, finish, unused: hasUnused(findings) }));
}

/**
 * Writes a commit for each moment at which Salesforce's records show a change, and then one for whatever still differs
 * from the export. It ends in the same state as `importExport`.
 */
export async function importWithHistory(engine: Engine, given: HistoryJob): Promise<ImportReport> {
  await engine.catchUp();
  const [now, latest = ''] = [new Date().toISOString(), engine.kernel.timeline.entry(engine.position)?.at];
  const { at: time = now < latest ? latest : now, dryRun, strict } = given.settings;
  const [job, at] = [{ ...given, settings: { ...given.settings, at: time } }, parseTime(time, 'start') ?? time];
  if (!dryRun && !strict) return run(engine, job, at);

  const rehearsal = await inSandbox(engine, undefined, (sandbox) => run(sandbox, job, at));
  const error = rehearsal.error ?? (strict ? strictObjection(rehearsal) : undefined) ?? null;
  if (!dryRun && error === null) return run(engine, job, at);
  const status = error ? 'refused' : rehearsal.status === 'committed' ? 'rehearsed' : rehearsal.status;
  const history = rehearsal.history && { ...rehearsal.history, ...(error && { commits: 0 }) };
  return { ...rehearsal, status, error, position: engine.position, ...(history && { history }) };
}

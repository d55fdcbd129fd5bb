import * as E from 'fp-ts/Either';
import * as t from 'io-ts';
import * as advice from '../../application/advice/advise';
import type { AccessChange, Finding, Gap, Summary, WhyNot, WindowSize, WithNames } from '../../application/answers';
import { Callback, decodeOrThrow, hasMethods, options, optionsOf, satisfying } from '../../application/arguments';
import * as diffing from '../../application/audit/diff';
import { type ApplyRow, isCommit } from '../../application/commits/apply';
import { applyList } from '../../application/commits/apply-all';
import { type Commit, CommitEnvelope, type CommitError } from '../../application/commits/commit';
import { numbered, readAhead } from '../../application/commits/read-ahead';
import { type ChangeSource, sourcesOf } from '../../application/commits/sources';
import { QueryError } from '../../application/errors';
import * as generating from '../../application/generate/generate';
import * as remainder from '../../application/planning/remaining/remaining';
import type { LoaderFile } from '../../application/planning/schedule/loader-files';
import * as scheduling from '../../application/planning/schedule/schedule';
import { whyNot as explainDenial } from '../../application/planning/why-not';
import * as sizing from '../../application/planning/window/size';
import { viewAt } from '../../application/queries/points';
import {
  AdviceQuery,
  ApplyOptions,
  AsOf,
  DiffQuery,
  GenerateOptions,
  RemainingQuery,
  ScheduleOptions,
  Want,
  WindowQuery,
} from '../../application/questions';
import { decode } from '../../domain/codecs/decode';
import { Command } from '../../domain/commands';
import type { GrantLevel } from '../../domain/level';
import { changesOf, sourceOf } from '../files/change-file';
import type { ReadOptions } from '../files/change-file-sheet';
import { diskFile, UnreadableFile } from '../files/input-file';
import * as loader from '../files/loader-folder';
import { type ChangeList, changesIn, engineOf, textOf, valid } from './arguments';
import type { Sharelog } from './sharelog';

// Making changes, reading them, rehearsing them, and seeing what they did.

interface Refused {
  readonly status: 'refused';
  readonly error: CommitError;
}

export type Advice = { readonly status: 'advised'; readonly findings: Finding[]; readonly error: null } | Refused;
export type Remaining = ({ readonly status: 'compared'; readonly error: null } & remainder.Remaining) | Refused;
export type Schedule = ({ readonly status: 'scheduled'; readonly error: null } & scheduling.Load) | Refused;
export type SizedWindow = ({ readonly status: 'sized'; readonly error: null } & WindowSize) | Refused;

export interface Diff {
  /** Counted, not listed. */
  summary(): Summary;
  changes(): IterableIterator<WithNames<AccessChange>>;
  /** Those that bear on either side. */
  gaps(): Gap[];
}

const refused = (error: CommitError): Refused => ({ status: 'refused', error });

const sourcesIn = async (changes: ChangeList): Promise<ChangeSource[]> =>
  sourcesOf(await readAhead(changesIn(changes)));

const READING = { encoding: t.string, warn: Callback, onSheet: Callback };
const Reading = optionsOf<AsOf & ReadOptions>({ ...AsOf.props, ...READING });
const Looking = optionsOf<RemainingQuery & ReadOptions>({ ...RemainingQuery.props, ...READING });
const Comparing = options({ ...DiffQuery.props, against: t.unknown });
const Scheduling = optionsOf<scheduling.LoadOptions>({ ...ScheduleOptions.props, undo: t.boolean });
const Saving = optionsOf<loader.SaveLoadOptions>({
  exact: t.boolean,
  undo: satisfying('the undo of a schedule', (input) => hasMethods(input, 'files')),
});
const Files = satisfying('the files() of a schedule', (input) => hasMethods(input, Symbol.iterator));

/** The commands that make up an organisation of the given size. Lazy: memory does not grow with the records. */
export const generate = (options: GenerateOptions = {}): IterableIterator<Command> =>
  generating.generate(valid(GenerateOptions, options));

/** The commits and commands of a change file or a spreadsheet, for `plan` or `apply`. Names are looked up as of `at`. */
export async function* readChanges(
  log: Sharelog,
  path: string,
  options: AsOf & ReadOptions = {},
): AsyncGenerator<Commit | Command> {
  const { org } = viewAt(engineOf(log), valid(Reading, options).at);
  for await (const { sheet, line, value } of changesOf(await diskFile(textOf(path, 'the path')), org, options)) {
    const read = <A>(codec: t.Type<A>, input: unknown): A => {
      const decoded = decode(codec, input);
      if (E.isLeft(decoded)) throw new UnreadableFile(path, decoded.left, line, sheet);
      return decoded.right;
    };
    if (!isCommit(value)) yield read(Command, value);
    else {
      const { commands, ...about } = read(CommitEnvelope, value);
      yield { ...about, commands: commands.map((command) => read(Command, command)) };
    }
  }
}

/**
 * The rows of some files that have not taken effect in the log. It takes paths, as a row is named by its file and line, and
 * may no longer be readable. Writes nothing.
 */
export const remaining = async (
  log: Sharelog,
  paths: string | readonly string[],
  options: RemainingQuery & ReadOptions = {},
): Promise<Remaining> => {
  const [engine, query] = [engineOf(log), valid(Looking, options)];
  const files = await Promise.all([paths].flat().map((path) => diskFile(textOf(path, 'a path'))));
  if (files.length === 0) throw new QueryError('invalid', 'the paths: must not be empty');
  const sources = files.map((file) => sourceOf(file, options));
  const left = await remainder.remaining(engine, sources, query);
  return E.isLeft(left) ? refused(left.left) : { status: 'compared', ...left.right, error: null };
};

/** As `apply`, between a commit that defers maintenance and one that resumes it. Their rows have line 0. */
export const applyDeferred = async (log: Sharelog, changes: ChangeList, options?: ApplyOptions): Promise<ApplyRow[]> =>
  applyList(engineOf(log), numbered(changesIn(changes)), { ...valid(ApplyOptions, options), deferred: true });

/** How access differs between two points, or from another log to this one. */
export const diff = (log: Sharelog, query: DiffQuery & { readonly against?: Sharelog | undefined } = {}): Diff => {
  const { against } = valid(Comparing, query);
  const outcome = diffing.diff(engineOf(log), query, against === undefined ? undefined : engineOf(against, 'against'));
  return { summary: () => outcome.summary(), changes: () => outcome.changes(), gaps: () => outcome.gaps() };
};

/** A check that says why a user lacks a level, and plans the changes that would give it. Writes nothing. */
export const whyNot = async (
  log: Sharelog,
  user: string,
  record: string,
  want: GrantLevel,
  options?: AsOf,
): Promise<WhyNot> =>
  explainDenial(engineOf(log), {
    ...valid(AsOf, options),
    user: textOf(user, 'the user'),
    record: textOf(record, 'the record'),
    want: decodeOrThrow(Want, want, 'the level'),
  });

/** What is wrong with the organisation, or could be simpler, the worst first. */
export const advise = async (log: Sharelog, query?: AdviceQuery): Promise<Finding[]> =>
  advice.advise(engineOf(log), valid(AdviceQuery, query));

/** The findings for the organisation as the changes would leave it, and for the changes themselves. Writes nothing. */
export const adviseOn = async (log: Sharelog, changes: ChangeList, query?: AdviceQuery): Promise<Advice> => {
  const findings = await advice.adviseOn(engineOf(log), await sourcesIn(changes), valid(AdviceQuery, query));
  return E.isLeft(findings) ? refused(findings.left) : { status: 'advised', findings: findings.right, error: null };
};

/** How many rows Salesforce would rewrite for each command and in all, run at once and run deferred. Writes nothing. */
export const sizeWindow = async (log: Sharelog, changes: ChangeList, query?: WindowQuery): Promise<SizedWindow> => {
  const size = await sizing.sizeWindow(engineOf(log), await sourcesIn(changes), valid(WindowQuery, query));
  return E.isLeft(size) ? refused(size.left) : { status: 'sized', ...size.right, error: null };
};

/** Splits changes into waves and lanes that Salesforce can load in parallel without lock errors. Writes nothing. */
export const schedule = async (
  log: Sharelog,
  changes: ChangeList,
  options?: scheduling.LoadOptions,
): Promise<Schedule> => {
  const load = await scheduling.schedule(engineOf(log), await sourcesIn(changes), valid(Scheduling, options));
  return E.isLeft(load) ? refused(load.left) : { status: 'scheduled', ...load.right, error: null };
};

/** Writes the files of a load into a folder, with a run sheet, and gives their names. A folder that holds another load is refused. */
export const saveLoaderFiles = async (
  folder: string,
  files: Iterable<LoaderFile>,
  options?: loader.SaveLoadOptions,
): Promise<string[]> => {
  decodeOrThrow(Files, files, 'the files');
  return (await loader.saveLoad(textOf(folder, 'the folder'), files, valid(Saving, options))).names;
};

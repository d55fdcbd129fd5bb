import type { Rule } from '../../domain/model';
import type { Org } from '../../domain/org';
import type { Unknown } from '../answers';
import type { Engine } from '../log/engine';
import { viewAt } from '../queries/points';
import type { Change, Changes } from './apply';
import type { CommitError } from './commit';
import type { Place } from './place';

/** For reading a file that was written for an earlier organisation, in which its names may have meant something else. */
export interface Hindsight {
  readonly earlier?: Org | undefined;
  /** The rules as the files before this one want them, which is what an edit starts from. */
  readonly rules: ReadonlyMap<string, Rule>;
  readonly onUnknown: (name: string) => void;
  /** Takes the rows that would otherwise make the whole file unreadable. */
  readonly onBadRow: (place: Place, text: string, why: string) => void;
}

/** A file of changes. It is read when its turn comes, so it can name what the files before it have made. */
export interface ChangeSource {
  /** What messages call it. */
  readonly name?: string | undefined;
  /** What it changes besides, for a source that can't say everything in commands. */
  readonly unknown?: readonly Unknown[] | undefined;
  read(org: Org, hindsight?: Hindsight): Changes;
}

export const sourcesOf = (changes: Changes): ChangeSource[] => [{ read: () => changes }];

export const readNow = (source: ChangeSource, engine: Engine): Changes => source.read(viewAt(engine, undefined).org);

/** A refusal that says which file it is about. */
export const blamedOn = (source: Pick<ChangeSource, 'name'> | undefined, error: CommitError): CommitError =>
  source?.name === undefined ? error : { ...error, message: `${source.name}, ${error.message}` };

/** A source that gives again what it gave on its first reading, as standard input would not. */
export const remembered = (source: ChangeSource): ChangeSource => {
  let known: Change[] | undefined;
  return {
    name: source.name,
    unknown: source.unknown,
    async *read(org) {
      if (known) return yield* known;
      const changes: Change[] = [];
      for await (const change of source.read(org)) {
        changes.push(change);
        yield change;
      }
      known = changes;
    },
  };
};

import type { ApplyRow } from '../../commits/apply';
import type { CommitError, Objection } from '../../commits/commit';
import { type Draft, runCommands } from '../../commits/draft';
import { write } from '../../commits/write';
import type { Engine } from '../../log/engine';
import type { CommitReader } from '../../log/reading';
import type { ReplayQuery } from '../../questions';
import { Outline } from './outline';

const MARK = /^replay:(\d+)-(\d+):([0-9a-f]{64})$/;

/** The id of a replayed commit names the source's by position and hash. In older logs the range may hold several. */
const replayId = (position: number, hash: string): string => `replay:${position}-${position}:${hash}`;

/** The positions of a source, past those that the two logs share, that a store has taken in already. */
const replayedPositions = (engine: Engine, source: Outline, shared: number): Set<number> => {
  const positions = new Set<number>();
  for (let own = shared + 1; own <= engine.position; own++) {
    const [, first, last, hash] = MARK.exec(engine.kernel.timeline.entry(own)?.id ?? '') ?? [];
    if (hash === undefined || source.hashAt(Number(last)) !== hash) continue;
    for (let position = Number(first); position <= Number(last); position++) positions.add(position);
  }
  return positions;
};

/** Whether a commit with this id is itself a replay: of one of this store's own, or of one that it has replayed too. */
const cameFromHere = (engine: Engine, id: string | null): boolean => {
  const [mark, , last, hash] = MARK.exec(id ?? '') ?? [];
  if (mark === undefined) return false;
  const { timeline } = engine.kernel;
  return (
    timeline.positionOfId(mark) !== 0 ||
    (Number(last) <= engine.position && timeline.entry(Number(last))?.hash === hash)
  );
};

/** Commands are read a page at a time, and afresh if another writer gets in first. */
const decideAgain = async (commit: CommitReader, draft: Draft): Promise<Objection | undefined> => {
  for await (const page of commit.commands()) {
    const refusal = await runCommands(draft, page);
    if (refusal) return refusal;
  }
  return undefined;
};

const outOfOrder = (position: number, later: number): CommitError => ({
  code: 'conflict',
  message: `the later position ${later} is replayed already; to write this one after it, replay from ${position} to ${position}`,
});

/** Whether the change file that made a commit was applied here as well. */
const wasApplied = async (engine: Engine, { header }: CommitReader): Promise<boolean> => {
  const position = header.id === null ? 0 : engine.kernel.timeline.positionOfId(header.id);
  return position !== 0 && (await engine.commitAt(position)).header.commands.sha256 === header.commands.sha256;
};

/**
 * Decides the commands of another log's commits again, here. What this store has already, as a fork or from an earlier
 * replay, is `unchanged`, and so is what changed nothing in the source.
 */
export async function* replay(engine: Engine, source: Outline, query: ReplayQuery): AsyncGenerator<ApplyRow> {
  await engine.catchUp();
  const shared = source.sharedWith(Outline.ofEngine(engine));
  const { from, to } = source.positionsIn({ from: query.from ?? shared + 1, to: query.to });
  const replayed = replayedPositions(engine, source, shared);
  const latest = [...replayed].reduce((most, position) => (position <= to ? Math.max(most, position) : most), 0);
  for await (const commit of source.commits(from, to)) {
    const { position: line, at, actor, onBehalfOf, reason, id, events } = commit.header;
    const isHere = line <= shared || replayed.has(line) || cameFromHere(engine, id);
    if (events.count === 0 || isHere || (await wasApplied(engine, commit))) {
      yield { line, status: 'unchanged', position: engine.position, error: null };
      continue;
    }
    const result = await write(engine, {
      about: {
        ...{ actor, onBehalfOf, reason, at: query.keepTimes ? at : null },
        id: replayId(line, commit.stored.hash),
      },
      where: `position ${line}`,
      script: async (draft) =>
        (await decideAgain(commit, draft)) ??
        (line < latest && draft.events.count > 0 ? outOfOrder(line, latest) : undefined),
    });
    yield { line, ...result };
    if (result.error && !query.keepGoing) return;
  }
}

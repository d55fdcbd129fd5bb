import * as E from 'fp-ts/Either';
import { decode } from '../../domain/codecs/decode';
import { orThrow } from '../errors';
import type { Engine } from '../log/engine';
import { FORMAT, type Header, sha256 } from '../log/header';
import { parseTime } from '../time';
import { BasedOn } from './based-on';
import { About, accepted, type CommitResult, type Objection, oversized, refused } from './commit';
import { Draft } from './draft';
import { inGroup } from './group-commit';
import { earlierResult } from './retry';

const MOST_AHEAD_MS = 5 * 60_000;

export interface Proposal {
  readonly about: About;
  /** Runs the commit's commands, or gives the refusal that ends it. It runs again if another writer gets in first. */
  readonly script: (draft: Draft) => Promise<Objection | undefined>;
  /**
   * The commands, where they are known beforehand. The script must then read nothing but its draft, as commits that are
   * not stored yet may come before it. Without them, a known `id` is always a conflict.
   */
  readonly commands?: readonly unknown[];
  /** Gives the commit an id once its position is certain. Unlike one in `about`, it does not get an empty commit stored. */
  readonly lateId?: () => string;
  /** Where the commit stands, such as `line 3`. A refusal starts with it. */
  readonly where?: string | undefined;
}

const latestTime = (engine: Engine): string | undefined => engine.kernel.timeline.entry(engine.position)?.at;

const effectiveTime = (engine: Engine, given: string | undefined, now: Date): E.Either<string, string> => {
  const previous = latestTime(engine) ?? '';
  if (given === undefined) return E.right(now.toISOString() < previous ? previous : now.toISOString());
  if (given < previous) return E.left(`at ${given} is before the previous commit's, ${previous}`);
  const ahead = Date.parse(given) > now.getTime() + MOST_AHEAD_MS;
  return ahead ? E.left(`at ${given} is more than five minutes in the future`) : E.right(given);
};

const append = async (engine: Engine, about: About, at: string, draft: Draft): Promise<void> => {
  const [events, commands] = [draft.events.finish(), draft.commands.finish()];
  const { actor = null, onBehalfOf = null, reason = null, id = null, basedOn = null } = about;
  const position = engine.position + 1;
  const header: Header = {
    ...{ format: FORMAT, position, previous: engine.hash, at, recordedAt: new Date().toISOString() },
    ...{ actor, onBehalfOf, reason, id, basedOn, events: events.digest, commands: commands.digest },
  };
  const json = JSON.stringify(header);
  const stored = { position, header: json, hash: sha256(json), events: events.pages, commands: commands.pages };
  await engine.publish(header, stored.hash, draft.eventTypes);
  await orThrow(engine.store.append(stored));
};

/** A clash explains a refusal better than its consequence does, such as a role that is no longer there. */
const drafted = async (
  engine: Engine,
  { about: { basedOn }, script }: Proposal,
): Promise<E.Either<Objection, Draft>> => {
  if (basedOn != null && basedOn > engine.position) {
    return E.left({ code: 'invalid', message: `basedOn is ${basedOn}, but the latest position is ${engine.position}` });
  }
  const base = basedOn != null && basedOn < engine.position ? new BasedOn(engine, basedOn) : undefined;
  const draft = new Draft(engine.kernel, base && ((command, decision) => base.add(command, E.isRight(decision))));
  const own = (await script(draft)) ?? oversized(draft.commands.count);
  const refusal = base && own?.code !== 'invalid' ? ((await base.conflict()) ?? own) : own;
  return refusal ? E.left(refusal) : E.right(draft);
};

/** @param engine is a group's stage, on which nobody else writes. */
const attempt = async (engine: Engine, proposal: Proposal): Promise<CommitResult> => {
  const { about, commands, where } = proposal;
  const earlier = about.id == null ? undefined : await earlierResult(engine, about.id, commands);
  if (earlier) return earlier.error ? refused(earlier.error, where) : earlier;
  const at = effectiveTime(engine, about.at == null ? undefined : parseTime(about.at, 'start'), new Date());
  if (E.isLeft(at)) return refused({ code: 'invalid', message: at.left }, where);

  const savepoint = engine.kernel.savepoint();
  let appended = false;
  try {
    const draft = await drafted(engine, proposal);
    if (E.isLeft(draft)) return refused(draft.left, where);
    const { count } = draft.right.events;
    if (count === 0 && about.id == null) return accepted(engine.position, count);
    // With an id it is stored even so, or a later retry could have an effect. It leaves the log's time where it was.
    const time = count === 0 ? (latestTime(engine) ?? at.right) : at.right;
    await append(engine, { ...about, id: about.id ?? proposal.lateId?.() }, time, draft.right);
    appended = true;
    return accepted(engine.position, count);
  } finally {
    if (appended) savepoint.keep();
    else savepoint.rollBack();
  }
};

/** The one way in which anything is written. A writer that loses a race decides again, on the new state. */
export const write = async (engine: Engine, proposal: Proposal): Promise<CommitResult> => {
  const about = decode(About, proposal.about);
  if (E.isLeft(about)) return refused({ code: 'invalid', message: about.left }, proposal.where);
  return inGroup(engine, proposal.commands?.length, (stage) => attempt(stage, proposal));
};

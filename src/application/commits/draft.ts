import * as E from 'fp-ts/Either';
import * as t from 'io-ts';
import { decode } from '../../domain/codecs/decode';
import { Command } from '../../domain/commands';
import { decide } from '../../domain/decide';
import type { Decision } from '../../domain/decision';
import { EVENT_SCHEMA } from '../../domain/events';
import type { Org } from '../../domain/org';
import type { Kernel } from '../../projections';
import { Pace } from '../log/pace';
import { PageWriter } from '../log/page-writer';
import { didYouMean, explainRefusal, nearMatches } from '../queries/near-matches';
import { type Objection, oversized } from './commit';

/** Sees each well-formed command once it is decided, while the facts are still those from before it. */
export type Witness = (command: Command, decision: Decision) => void;

/** A commit in the making. */
export class Draft {
  /** The facts, with all that the draft has done so far. */
  readonly org: Org = this.kernel.latest;
  readonly commands = new PageWriter();
  readonly events = new PageWriter();
  readonly eventTypes = new Set<string>();
  readonly pace = new Pace();

  constructor(
    private readonly kernel: Kernel,
    private readonly witness?: Witness,
  ) {}

  /** Decodes a command, decides it, and applies its events. A refused command leaves the draft as it was. */
  run(input: unknown): Decision {
    const command = decode(Command, input);
    if (E.isLeft(command)) return E.left({ code: 'invalid', message: command.left });
    const decision = decide(this.org, command.right);
    this.witness?.(command.right, decision);
    if (E.isLeft(decision)) return decision;
    this.commands.add(JSON.stringify(command.right));
    for (const event of decision.right) {
      this.kernel.apply(event);
      this.events.add(EVENT_SCHEMA.write(event));
      this.eventTypes.add(event.type);
    }
    return decision;
  }
}

const TYPES = Object.keys(Command.members);

/** Runs one command. A refusal says where the command stands, what it is, and what may have been meant. */
export const runCommand = (draft: Draft, input: unknown, where: string): Objection | undefined => {
  const excess = oversized(draft.commands.count + 1);
  if (excess) return { ...excess, message: `${where}: ${excess.message}`, ofCommand: true };
  const decision = draft.run(input);
  if (E.isRight(decision)) return undefined;
  const { code, message } = decision.left;
  const type = t.UnknownRecord.is(input) && typeof input.type === 'string' ? input.type : '';
  const told = TYPES.includes(type)
    ? `${where} (${type}): ${explainRefusal(draft.org, decision.left)}`
    : `${where}: ${message}${didYouMean(nearMatches(type, TYPES))}`;
  return { code, message: told, ofCommand: true };
};

/** Runs commands up to the first refusal, which names the command by its number in the draft. */
export const runCommands = async (draft: Draft, commands: readonly unknown[]): Promise<Objection | undefined> => {
  for (const command of commands) {
    const refusal = runCommand(draft, command, `command ${draft.commands.count + 1}`);
    if (refusal) return refusal;
    if (draft.pace.isDue) await draft.pace.rest();
  }
  return undefined;
};

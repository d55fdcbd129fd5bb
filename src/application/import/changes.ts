import * as E from 'fp-ts/Either';
import { Command } from '../../domain/commands';
import { decide } from '../../domain/decide';
import type { Refusal } from '../../domain/decision';
import type { Org } from '../../domain/org';
import type { Draft } from '../commits/draft';
import { figure } from '../figures';
import { refusalWithNames } from '../queries/near-matches';
import type { Thing } from './exported-org';
import type { Findings } from './findings';

/** Commands that are given without first looking whether the store has their effect already. */
const OFTEN_IDLE = /^(Save|Set|Add|Assign|Share|Rename|Relate|Configure|NoteGap)/;

export const STAYS = 'it is missing from the export, but stays';

/** A thing that the store has and the export lacks, with the command that removes it. */
export interface Removal {
  readonly id: string;
  readonly command: Command;
}

/** The commit that an import is building. What the model refuses becomes a finding, and the import goes on. */
export class Changes {
  readonly losses: Loss[] = [];
  /** How many events there are of each type. */
  readonly events = new Map<string, number>();

  constructor(
    private readonly draft: Draft,
    readonly findings: Findings,
  ) {}

  get org(): Org {
    return this.draft.org;
  }

  /** Runs a command, and gives its refusal if it has one. */
  attempt(command: Command): Refusal | undefined {
    if (this.isIdle(command)) return undefined;
    const decision = this.draft.run(command);
    if (E.isLeft(decision)) return { ...decision.left, message: refusalWithNames(this.org, decision.left) };
    for (const { type } of decision.right) this.events.set(type, (this.events.get(type) ?? 0) + 1);
    return undefined;
  }

  /** Runs a command on behalf of a thing, which is skipped if it is refused. */
  run({ file, id }: Thing, command: Command): boolean {
    const refusal = this.attempt(command);
    if (refusal !== undefined) this.findings.skip(file, id, refusal.message);
    return refusal === undefined;
  }

  /** Removes what it can, in any order that works: one group may be in use only by another that goes too. */
  remove(file: string, kind: string, stored: number, removals: readonly Removal[]): void {
    let left: readonly (Removal & { why?: string })[] = removals;
    for (let before = Infinity; left.length < before;) {
      before = left.length;
      left = left.flatMap((removal) => {
        const refusal = this.attempt(removal.command);
        return refusal === undefined ? [] : [{ ...removal, why: refusal.message }];
      });
    }
    for (const { id, why = '' } of left) this.findings.warn(file, id, `${STAYS}: ${why}`);
    this.losses.push({ file, kind, lost: removals.length - left.length, of: stored });
  }

  /** The log keeps a commit's commands, and those of an import must be its differences, not the whole export again. */
  private isIdle(command: Command): boolean {
    if (!OFTEN_IDLE.test(command.type) || !Command.is(command)) return false;
    const decision = decide(this.org, command);
    return E.isRight(decision) && decision.right.length === 0;
  }
}

/** An import may take this share of a kind without being asked twice, and in any case fewer than `FEW`. */
const ORDINARY_SHARE = 1 / 3;
const FEW = 10;

/** How much of one kind an import takes away. */
export interface Loss {
  readonly file: string;
  /** In the plural, such as `Account records`. */
  readonly kind: string;
  readonly lost: number;
  readonly of: number;
}

/** A filtered or cut-off export looks just like a mass deletion, and is far more likely. */
export const isSuspicious = ({ lost, of }: Loss): boolean => lost >= FEW && lost > of * ORDINARY_SHARE;

export const describeLoss = ({ file, kind, lost, of }: Loss): string =>
  `${figure(lost)} of the ${figure(of)} ${kind} (missing from ${file})`;

import * as E from 'fp-ts/Either';
import { decide } from '../../../domain/decide';
import type { Event } from '../../../domain/events';
import { claimOf } from '../../../domain/locks/claim';
import { LockFacts } from '../../../domain/locks/lock-facts';
import { type LockingMode, type Locks, locksOf } from '../../../domain/locks/locks';
import { runTogether } from '../../../domain/locks/matrix';
import type { Kernel } from '../../../projections';
import type { Step } from '../window/steps';
import { footprintOf, isBarrier } from './dependencies';
import type { Footprint } from './footprint';
import { leafFirst } from './leaf-first';
import type { LoaderRow } from './loader-row';

/** A command with all that decides where it can go. */
export interface Task {
  readonly step: Step;
  readonly locks: Locks;
  readonly footprint: Footprint;
  readonly isBarrier: boolean;
  /** A group operation that runs together with others of its kind. */
  readonly isSociable: boolean;
  /** For a command on a child record, the id of its parent afterwards; else empty. */
  readonly parent: string;
  readonly rows: readonly LoaderRow[];
}

const recordOf = ({ command }: Step): string | undefined => {
  if ('record' in command) return command.record;
  return 'id' in command && command.type.endsWith('Record') ? command.id : undefined;
};

/** Runs accepted steps in the kernel, leaf first, and notes what each locks and touches. The caller rolls it back. */
export const tasksOf = (
  kernel: Kernel,
  steps: readonly Step[],
  locking: LockingMode | undefined,
  rowsOf: (step: Step, events: readonly Event[]) => LoaderRow[],
): Task[] => {
  const org = kernel.latest;
  const start = kernel.view(kernel.timeline.position).org;
  const facts = new LockFacts(start);
  return leafFirst(start, steps).map((step) => {
    const { command } = step;
    const events = decide(org, command);
    if (E.isLeft(events)) throw new Error(`a command that was accepted is refused: ${events.left.message}`);
    const claim = claimOf(facts, command);
    const mode = locking ?? org.settings.locking;
    const record = recordOf(step);
    const parent = record === undefined ? null : 'parent' in command ? command.parent : org.record(record)?.parent;
    const task: Task = {
      step,
      locks: locksOf(claim, mode),
      footprint: footprintOf(org, command, events.right, claim),
      isBarrier: isBarrier(command),
      isSociable: mode === 'granular' && claim.operation !== null && runTogether(claim.operation, claim.operation),
      parent: parent ?? '',
      rows: rowsOf(step, events.right),
    };
    for (const event of events.right) kernel.apply(event);
    facts.follow(command);
    return task;
  });
};

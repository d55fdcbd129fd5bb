import { Moment } from '../../domain/history/moment';
import type { Kernel } from '../kernel';
import type { Structure } from '../structure';
import type { PairFilter } from './difference';

/**
 * The positions at which a record's access can have changed. Working its access out reads only the facts that bear on
 * it, and each read notes when its fact next changes; so the earliest of those is the next commit worth a look.
 */
function* positionsTouching(kernel: Kernel, record: number, from: number, to: number): Generator<number> {
  let structure: Structure | undefined;
  for (let position = from - 1; position < to;) {
    const at = new Moment(kernel.timeline.tickOf(position));
    structure ??= kernel.structureAt(new Moment(at.tick));
    for (const { grounds } of kernel.viewAt(at, structure).grounds(record))
      for (const { audience } of grounds) audience.resolve();
    const structureChangesAt = structure.org.at.changesAt;
    if (structureChangesAt <= at.tick) {
      structure = undefined;
      continue;
    }
    position = kernel.timeline.positionOfTick(Math.min(at.changesAt, structureChangesAt));
    if (position <= to) yield position;
  }
}

/** The positions in a range, both ends included, that an audit has to look at. */
export function* positionsToAudit(kernel: Kernel, filter: PairFilter, from: number, to: number): Generator<number> {
  if (filter.record !== undefined) yield* positionsTouching(kernel, filter.record, from, to);
  else for (let position = from; position <= to; position++) yield position;
}

import { carryMembers } from '../group-membership/carry';
import { Membership } from '../group-membership/membership';
import type { Indexes } from '../indexes';
import { State } from '../state/state';
import { ANY, Reads } from '../storage/cached';
import { Moment } from '../storage/moment';
import { Structure } from './revision';

/** After more writes than this, it is quicker to begin again. */
const MOST_WRITES = 1000;

/** What is dropped leaves some traces, so a structure is replaced once it has noted many more reads than its facts need. */
const MOST_READS = { atLeast: 1_000_000, forEachUser: 100, forEachRecord: 5 };

const membershipAt = ({ facts }: Indexes, tick: number): Membership =>
  new Membership(new State(facts, new Moment(tick)));

/**
 * A structure that moves forward with the commits, and loses only what they can have touched. As it moves, it is only for
 * questions that are answered without a pause. It must never see a tick that may yet be rolled back.
 */
export class CarriedStructure extends Structure {
  constructor(
    indexes: Indexes,
    tick: number,
    private readonly reads = new Reads(),
  ) {
    super(new State(indexes.facts, new Moment(tick, reads)), indexes, membershipAt(indexes, tick));
  }

  get tick(): number {
    return this.state.at.tick;
  }

  /** This structure at a tick that is not earlier, or else a new one. */
  movedTo(tick: number): CarriedStructure {
    const isKept = !this.isOvergrown() && (tick === this.tick || this.move(tick));
    return isKept ? this : new CarriedStructure(this.indexes, tick);
  }

  private isOvergrown(): boolean {
    const { users, records } = this.state.facts;
    const { atLeast, forEachUser, forEachRecord } = MOST_READS;
    return this.reads.count > atLeast + forEachUser * users.size + forEachRecord * records.ids.size;
  }

  private move(tick: number): boolean {
    const { reads, state } = this;
    const { structure, globals, objects } = state.facts;
    const span = { after: this.tick, until: tick };
    // The kinds of record, and what is deferred, are fixed for the life of a structure.
    if (structure.countWritten(span) > MOST_WRITES || [globals, objects].some((it) => it.written(span).length > 0))
      return false;
    const members = membershipAt(this.indexes, tick);
    const changed = carryMembers([this.members, members]);
    if (!changed) return false;
    [state.at.tick, this.members] = [tick, members];
    structure.tell(span, reads);
    for (const principal of [...changed, ANY] as const) reads.changed(Membership, principal);
    return true;
  }
}

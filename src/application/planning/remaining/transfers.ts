import type { Command, CommandOf } from '../../../domain/commands';
import { isTrue } from '../../../domain/criteria/matching';
import { IS_CLOSED } from '../../../domain/fields-read';
import { reachable } from '../../../domain/graph';
import type { Share } from '../../../domain/model';
import type { Org } from '../../../domain/org';
import type { Principal } from '../../../domain/principal';
import { goesAlong, isClosed } from '../../../domain/records/ownership';
import type { Kernel } from '../../../projections';

export const teamOf = (org: Org | undefined, id: string): Share[] =>
  org?.record(id) ? org.sharesOf(id).filter(({ cause }) => cause === 'Team') : [];

interface Moved {
  readonly id: string;
  /** The owners that it was to have left by then. */
  readonly left: readonly Principal[];
  /** Its team before the changes. */
  readonly team: readonly Share[];
}

/**
 * Follows records through some changes, to find the children that each transfer was to take along. Those are the ones that
 * had the record's owner beforehand, which only the log's history can tell once the record itself has moved.
 */
export class Transfers {
  /** The records whose transfer had no earlier owner in the log, and whose children are not all with the new one. */
  readonly untold = new Set<string>();
  /** Every owner that the changes have given a record so far, in order. */
  private readonly owners = new Map<string, Principal[]>();
  private readonly parents = new Map<string, string | null>();
  private readonly closed = new Map<string, boolean>();
  private readonly adopted = new Map<string, Set<string>>();

  /** @param since is where the changes were planned, if that is known. */
  constructor(
    private readonly kernel: Kernel,
    private readonly position: number,
    private readonly since: number | undefined,
    /** All the owners that the changes give a record by its own rows. */
    private readonly wanted: (id: string) => readonly Principal[],
  ) {}

  /** Takes note of any command but a transfer. */
  note(command: Command): void {
    if (command.type === 'CreateRecord' || (command.type === 'UpdateRecord' && IS_CLOSED in command.fields))
      this.closed.set(command.id, isTrue(command.fields ?? {}, IS_CLOSED));
    if (command.type !== 'CreateRecord' && command.type !== 'ReparentRecord') return;
    const { id, parent = null } = command;
    this.parents.set(id, parent);
    if (parent !== null) this.adopted.set(parent, (this.adopted.get(parent) ?? new Set<string>()).add(id));
    if (command.type !== 'CreateRecord') return;
    const owner = command.owner ?? (parent === null ? undefined : this.ownerOf(parent, this.before(parent)));
    this.owners.set(id, owner === undefined ? [] : [owner]);
  }

  /** The records that a transfer moves, its own first. */
  follow({ id, owner, withChildren }: CommandOf<'TransferRecord'>): Moved[] {
    const [then, now] = [this.before(id), this.orgAt(this.position)];
    const from = this.ownerOf(id, then);
    const goes = (child: string): boolean => {
      const closed = this.closed.get(child) ?? isClosed(then?.record(child) ? then : now, child);
      return goesAlong(now.objectOfId(child) ?? '', closed, withChildren);
    };
    if (from === undefined && now.childrenOf(id).some((child) => goes(child.id) && child.owner !== owner))
      this.untold.add(id);
    if (from === undefined || from === owner) {
      this.owners.set(id, this.owners.get(id) ?? [owner]);
      return [];
    }
    const children = (withChildren ? this.childrenOf(id, then ?? now) : []).filter(
      (child) => this.ownerOf(child, then) === from && goes(child),
    );
    return [id, ...children].map((each) => {
      const left = this.owners.get(each) ?? [from];
      this.owners.set(each, [...left, owner]);
      return { id: each, left, team: teamOf(then, each) };
    });
  }

  /** A record and all below it: now, or when the log deleted it. */
  familyOf(id: string): Set<string> {
    const readings = [...this.kernel.readings((org) => org.record(id), this.since ?? 0, this.position)];
    const [deletedAt] = readings.findLast(([, found], at) => !found && readings[at - 1]?.[1]) ?? [];
    const org = this.orgAt(deletedAt === undefined ? this.position : deletedAt - 1);
    return reachable([id], (each) => this.childrenOf(each, org));
  }

  private childrenOf(id: string, org: Org): string[] {
    const children = new Set([...org.childrenOf(id).map((child) => child.id), ...(this.adopted.get(id) ?? [])]);
    return [...children].filter((child) => !this.parents.has(child) || this.parents.get(child) === id);
  }

  private ownerOf(id: string, then: Org | undefined): Principal | undefined {
    return this.owners.get(id)?.at(-1) ?? then?.record(id)?.owner;
  }

  /** The organisation before the changes: at `since`, or else just before a record went to the owners that they give it. */
  private before(id: string): Org | undefined {
    if (this.since !== undefined) return this.orgAt(this.since);
    const readings = [...this.kernel.readings((org) => org.record(id)?.owner, 0, this.position)];
    const changes = readings.filter(([, owner], at) => at === 0 || owner !== readings[at - 1]?.[1]);
    let last = this.position;
    for (const owner of this.wanted(id).toReversed()) {
      const [position, found] = changes.at(-1) ?? [];
      if (found !== owner || position === undefined) continue;
      changes.pop();
      last = position - 1;
    }
    return changes.at(-1)?.[1] === undefined ? undefined : this.orgAt(last);
  }

  private orgAt(position: number): Org {
    return this.kernel.view(position).org;
  }
}

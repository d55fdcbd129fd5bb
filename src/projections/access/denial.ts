import type { Cause } from '../../domain/causes';
import type { Command } from '../../domain/commands';
import { type GrantLevel, levelOfRank, RANK } from '../../domain/level';
import type { User } from '../../domain/model';
import { labelOf, recordLabel } from '../../domain/names';
import type { Org } from '../../domain/org';
import { MemberList, type Principal, userIn, userPrincipal } from '../../domain/principal';
import { directPrincipals, principalLabel } from '../group-membership/principal-kinds';
import type { Grant } from './grants';
import type { RecordKind, Revision } from './revision';

/** A grant that all but reaches a user: "the rule High would share it, but Priority is Low". */
export interface NearMiss {
  readonly cause: Cause;
  readonly source: string | null;
  readonly story: string;
  /** What would make up for it. Any limit needs remedies of its own. */
  readonly remedies: readonly Remedy[];
}

/** How much a remedy is likely to open. It orders options whose counts are equal, and those that are yet to be tried. */
const BREADTH = { 'one record': 1, 'some records': 2, 'every record': 4 };

/** One thing that an admin can do, told as an order: "add Bob to the group Auditors". */
export interface Remedy {
  readonly story: string;
  readonly commands: readonly Command[];
  readonly breadth: number;
}

/** A near miss, or remedies that may together give the level, or both. A source only suggests: a plan decides. */
export interface Lead {
  readonly miss?: NearMiss | undefined;
  readonly remedies?: readonly Remedy[] | undefined;
}

export const remedy = (opens: keyof typeof BREADTH, story: string, ...commands: Command[]): Remedy[] => [
  { story, commands, breadth: BREADTH[opens] },
];

export const nearMiss = (cause: Cause, source: string | null, story: string, remedies?: readonly Remedy[]): Lead => ({
  miss: { cause, source, story, remedies: remedies ?? [] },
  remedies,
});

export const RESUME = remedy('some records', 'resume maintenance', { type: 'ResumeGroups' }, { type: 'ResumeRules' });

/** A user who lacks a level on a record. `name` and `record` are as people know them. */
export class Denial {
  readonly org: Org = this.revision.state;
  readonly id = this.revision.facts.records.ids.get(this.number);
  readonly object = this.kind.object.id;
  readonly name = labelOf(this.org, 'user', this.user.id);
  readonly record = recordLabel(this.org, this.id);
  readonly principal = userPrincipal(this.user.id);
  readonly owner = this.revision.facts.records.ownerOf(this.number, this.revision.at);
  readonly userNumber = this.revision.facts.users.numberOf(this.user.id);

  constructor(
    readonly revision: Revision,
    readonly user: User,
    readonly number: number,
    readonly kind: RecordKind,
    readonly want: GrantLevel,
    private readonly rowsOn: (record: number) => Iterable<Grant>,
  ) {}

  /** The same user, on another record. Undefined if there is no such record. */
  on(record: number, want = this.want): Denial | undefined {
    const kind = this.revision.kindOf(record);
    return kind && new Denial(this.revision, this.user, record, kind, want, this.rowsOn);
  }

  /** The record's share rows of some causes, whomever they are for. */
  rows(...causes: Cause[]): Grant[] {
    return [...this.rowsOn(this.number)].filter((row) => causes.some((cause) => cause === row.cause));
  }

  holds({ audience }: Grant): boolean {
    return audience.present.has(this.userNumber);
  }

  label(principal: Principal | null): string {
    return principalLabel(this.org, principal ?? '');
  }

  /** Why the user is not in a principal, and what would put them there. */
  outside(principal: Principal): [clause: string, remedies?: Remedy[]] {
    const { org, name } = this;
    if (org.deferred.groups && directPrincipals(org, [this.user]).has(principal))
      return [`that won't count for ${name} until group maintenance is resumed`, RESUME];
    if (!MemberList.is(principal)) return [`that doesn't include ${name}`];
    const join: Command = { type: 'AddMember', group: principal, member: this.principal };
    const joining = remedy('some records', `add ${name} to ${this.label(principal)}`, join);
    return [`${name} isn't in it`, org.deferred.groups ? [...joining, ...RESUME] : joining];
  }

  /**
   * The rows of a cause that miss in one way alone: they are the user's and give too little, or give enough to a group
   * that the user is not in.
   */
  nearRows(cause: Cause, tell: (row: Grant) => string, raise?: (row: Grant) => Remedy[] | undefined): Lead[] {
    return this.rows(cause).flatMap((row) => {
      const { principal, source, rank } = row;
      if (this.holds(row))
        return nearMiss(cause, source, `${tell(row)}, but that gives only ${levelOfRank(rank)}`, raise?.(row));
      if (rank < RANK[this.want] || principal === null || userIn(principal) !== null) return [];
      const [clause, remedies] = this.outside(principal);
      return nearMiss(cause, source, `${tell(row)}, but ${clause}`, remedies);
    });
  }
}

import { gapsOn } from '../domain/gaps';
import { type GrantLevel, type Level, levelOfRank, RANK } from '../domain/level';
import { type Gap, type User } from '../domain/model';
import type { Org } from '../domain/org';
import type { Principal } from '../domain/principal';
import type { Restriction } from '../domain/restrictions/restriction';
import { Candidates } from './access/candidates';
import type { CarriedStructure } from './access/carried';
import { Check } from './access/check';
import { Denial, type Lead } from './access/denial';
import { Explainer, type Limit, type Reason } from './access/explain';
import { leadsOf } from './access/leads';
import { type AccessRow, accessRows, countAccessRows, type Filter, objectsIn, recordsIn, sole } from './access/lookup';
import { type Redundancy, redundancy } from './access/redundancy';
import { Revision, type SharesShown } from './access/revision';
import { ACCESS, ALL_LIMITS, GRANTS, SOURCES } from './access/rule';
import { rowsOf, type ShareRow, shareRow } from './access/share-rows';
import { lowest } from './access/source';
import type { ShareTableName } from './access/sql-tables';
import type { Stretch } from './access/wording';
import { holdersOf } from './group-membership/bosses';
import { UserSet } from './group-membership/user-set';
import { restrictionsFor } from './limits/restrictions';
import { type HeldPermissions, permissionsHeld } from './other-grants/permissions';
import { memo } from './storage/cached';
import type { Moment } from './storage/moment';

export interface MemberRow {
  readonly principal: string;
  readonly user: string;
  readonly direct: boolean;
}

export interface ShareFilter extends Omit<Filter, 'users'> {
  readonly principals?: readonly Principal[] | undefined;
  readonly table?: ShareTableName | undefined;
}

export type ToldReason = Reason & { readonly story: string };

export interface UntoldReason extends Pick<Reason, 'cause' | 'level'> {
  readonly story: () => string;
  readonly picture: () => Stretch;
}

const leastRank = (min: Level = 'Read'): number => Math.max(RANK.Read, RANK[min]);

/** What answers for one user and one record. */
interface Answerers {
  readonly check: Check;
  readonly explainer: Explainer;
  /** The moment of their structure, and the tick at which they found it. */
  readonly at: Moment;
  readonly tick: number;
}

const answerers = (revision: Revision): Answerers => {
  const { at } = revision.structure.state;
  return { check: new Check(revision, ACCESS), explainer: new Explainer(revision), at, tick: at.tick };
};

/** Membership, shares and access as of one position, in ids and levels. Lists are lazy. */
export class View {
  readonly org: Org = this.revision.state;
  private readonly own = answerers(this.revision);
  private borrowed: Answerers | undefined = undefined;
  private readonly gapsOnObject = memo((object: string) => gapsOn(this.org, [object]));

  /** @internal */
  constructor(
    /** @internal */ readonly revision: Revision,
    private readonly carried: () => CarriedStructure | undefined,
  ) {}

  /** For an answer that is given at once: those of the carried structure, for as long as that is this view's. */
  private get quick(): Answerers {
    const { borrowed } = this;
    return borrowed && borrowed.at.tick === borrowed.tick ? borrowed : this.borrow();
  }

  private borrow(): Answerers {
    const structure = this.carried();
    return (this.borrowed = structure ? answerers(new Revision(this.revision.state, structure)) : this.own);
  }

  /** @internal */
  withShares(shown: SharesShown): View {
    return new View(this.revision.withShares(shown), () => undefined);
  }

  /** Whatever does not exist has None. An id that was never used is tried once more, as `respelt` gives it. */
  level(user: string, record: string, respelt?: (id: string) => string): Level {
    const { users, records } = this.revision.facts;
    const who = users.numberOf(user) || (respelt ? users.numberOf(respelt(user)) : 0);
    const what = records.ids.find(record) || (respelt ? records.ids.find(respelt(record)) : 0);
    return levelOfRank(this.quick.check.rank(who, what));
  }

  /** One for each grant above None, the highest first. */
  reasons(user: string, record: string): Reason[] {
    return this.quick.explainer.reasons(user, record, () => ({}));
  }

  /** The same, each told in a sentence. */
  stories(user: string, record: string): ToldReason[] {
    return this.quick.explainer.reasons(user, record, (reason) => ({ story: reason.story() }));
  }

  /** The same, told and drawn only on request, as the top of a hierarchy can have thousands. */
  untoldReasons(user: string, record: string): UntoldReason[] {
    return this.own.explainer.tellings(user, record).map(({ cause, telling }) => ({
      cause,
      level: telling.level,
      story: () => telling.story(),
      picture: () => telling.picture(),
    }));
  }

  /** Each limit that leaves the user less than their highest grant or, if it is given, than a level that is wanted. */
  limits(user: string, record: string, want?: Level): Limit[] {
    return this.quick.explainer.limits(user, record, want);
  }

  /** The near misses of a level, and the remedies that may reach it. Limits come first: only an active user can be given a record. */
  leads(userId: string, record: string, want: GrantLevel): Lead[] {
    const { revision } = this;
    const [user, number] = [this.org.user(userId), revision.state.numberOf(record)];
    const kind = revision.kindOf(number);
    if (!user || !kind) return [];
    const rows = memo((each: number) => [...rowsOf(revision, each)]);
    return leadsOf(lowest(...ALL_LIMITS.of, GRANTS), new Denial(revision, user, number, kind, want, rows));
  }

  /** The gaps that bear on the records that a filter lets through, or on any. */
  gaps(filter: Filter = {}): Gap[] {
    const asked = objectsIn(this.org, filter);
    const object = sole(asked);
    return object === undefined ? gapsOn(this.org, asked) : [...this.gapsOnObject(object)];
  }

  /** The pairs above None, by record and then by user, each in the order in which its id first appeared. */
  access(filter: Filter, min?: Level): Generator<AccessRow> {
    return accessRows(this.revision, () => this.quick.check, filter, leastRank(min));
  }

  countAccess(filter: Filter, min?: Level): number {
    return countAccessRows(this.revision, () => this.quick.check, filter, leastRank(min));
  }

  /** Rows of the explicit and implicit share tables, by record. */
  *shares({ principals, table, ...filter }: ShareFilter): Generator<ShareRow> {
    const { revision } = this;
    const candidates = principals && (() => new Candidates(SOURCES, revision).principals(principals).records);
    for (const number of recordsIn(revision, filter, candidates)) {
      const record = revision.facts.records.ids.get(number);
      for (const row of rowsOf(revision, number, table))
        if (principals?.includes(row.principal ?? '') ?? true) yield shareRow(record, row);
    }
  }

  /** Every principal, or those that have any of some users as a member, in a fixed order. */
  principals(users?: readonly string[]): Principal[] {
    const { membership } = this.revision.structure;
    const own = users && membership.principalsOf(users);
    return membership.principals().filter((principal) => own?.has(principal) ?? true);
  }

  /** Rows of the group membership table. */
  *members(principals: Iterable<Principal>, only?: readonly string[]): Generator<MemberRow> {
    const { facts, structure } = this.revision;
    const wanted = only && UserSet.of(only.map((id) => facts.users.numberOf(id)));
    for (const principal of principals) {
      const { direct, all } = structure.membership.of(principal);
      for (const user of wanted?.numbers.filter((number) => all.has(number)) ?? all.numbers)
        yield { principal, user: facts.users.idOf(user), direct: direct.has(user) };
    }
  }

  /** The users for whom a share row counts, less the inactive. Limits play no part in it. */
  holders({ principal, bosses }: Pick<ShareRow, 'principal' | 'bosses'>): User[] {
    const { facts, at, structure } = this.revision;
    const { numbers } = holdersOf(structure.membership.of(principal), bosses);
    return Array.from(numbers, (user) => facts.users.byNumber(user, at) ?? [])
      .flat()
      .filter(({ active }) => active);
  }

  restrictionsFor(user: User): Restriction[] {
    return restrictionsFor(this.revision, user);
  }

  /** A user's View All and Modify All, by what gives them, even while the user is locked out. */
  permissions(user: User): HeldPermissions[] {
    return permissionsHeld(this.revision.structure, user);
  }

  redundancy(): Redundancy {
    return redundancy(this.revision);
  }

  /** Where a record comes in every list. It is good for a filter's `first`, in this log alone. */
  placeOf(record: string): number {
    return this.revision.facts.records.ids.find(record);
  }
}

import type { Cause, LimitCause } from '../../domain/causes';
import { type ChildAccess, type Level, RANK } from '../../domain/level';
import type { Principal } from '../../domain/principal';
import { UserSet } from '../group-membership/user-set';
import { Cached, keep, type Kept, peek, read } from '../storage/cached';
import { Numbered } from '../storage/values';

interface Users {
  has(user: number): boolean;
}

const [UNTRIED, FAILED, PASSED] = [0, 1, 2];

/** The users who pass a test. Each is tried when first asked about, so a check never goes through them all. */
class Passing implements Users {
  private answers = new Uint8Array(0);
  private readonly forget = (user: number): void => void (this.answers[user] = UNTRIED);

  constructor(private readonly test: (user: number) => boolean) {}

  has(user: number): boolean {
    const answer = user < this.answers.length ? this.answers[user] : UNTRIED;
    return answer === UNTRIED ? this.try(user) : answer === PASSED;
  }

  private try(user: number): boolean {
    const { answers } = this;
    if (user >= answers.length) (this.answers = new Uint8Array(2 * user + 1)).set(answers);
    const passes = new Cached(this.test, user, this.forget).peek();
    this.answers[user] = passes ? PASSED : FAILED;
    return passes;
  }
}

/** An audience at one rank. Rank tables share it, and stay right when its users change. */
interface RankedUsers {
  readonly rank: number;
  readonly audience: Audience;
  /** A copy of the audience's, which saves a check one read. */
  users: Users | undefined;
}

const forgetUsers = ({ ranked }: Audience): void => ranked?.forEach((each) => (each.users = undefined));

/** The users whom a grant is for, found when first needed. */
export class Audience {
  ranked: RankedUsers[] | undefined = undefined;
  private kept: Kept<UserSet, Audience> | undefined = undefined;
  private passing: Passing | undefined = undefined;

  /** @param test says the same as `find`, of one user. It is for an audience that takes long to find. */
  constructor(
    private readonly find: () => UserSet,
    readonly test?: (user: number) => boolean,
  ) {}

  static union(all: readonly Audience[]): Audience {
    const tests = all.flatMap(({ test }) => test ?? []);
    const test = tests.length === all.length ? (user: number) => tests.some((passes) => passes(user)) : undefined;
    return new Audience(() => UserSet.union(all.map(({ users }) => users)), test);
  }

  get users(): UserSet {
    return read(this.found);
  }

  /** Its users, for an answer that is not kept. */
  get present(): Users {
    return this.test ? (this.passing ??= new Passing(this.test)) : peek(this.found);
  }

  /** How a rank table is laid out goes by this, and what it says does not. */
  isSmallerThan(size: number): boolean {
    return !this.test && peek(this.found).size < size;
  }

  at(rank: number): RankedUsers {
    return ((this.ranked ??= [])[rank] ??= { rank, audience: this, users: undefined });
  }

  private get found(): Kept<UserSet, Audience> {
    return (this.kept ??= keep<Audience, UserSet>(this.find, this, forgetUsers));
  }
}

/** One reason for which some users have a level on a record. In a limit, it is the most that they may have. */
export interface Grant {
  readonly cause: Cause | LimitCause;
  readonly rank: number;
  readonly audience: Audience;
  readonly source: string | null;
  /** The rest is for share rows. */
  readonly principal: Principal | null;
  readonly bosses: boolean;
  /** On an account's explicit row, what it gives on the account's children. */
  readonly childAccess: ChildAccess;
  /** On an implicit row, the row that it follows from. */
  readonly origin: Grant | null;
}

const NO_CHILD_ACCESS: ChildAccess = {};

export const grant = (
  cause: Grant['cause'],
  level: Level,
  audience: Audience,
  {
    source = null,
    principal = null,
    bosses = false,
    childAccess = NO_CHILD_ACCESS,
    origin = null,
  }: Partial<Grant> = {},
): Grant => ({ cause, rank: RANK[level], audience, source, principal, bosses, childAccess, origin });

/** A limit that leaves these users all that they are granted, and others nothing. */
export const allowOnly = (audience: Audience): Grant => grant('Restriction', 'All', audience);

/** Keeps one of the grants that agree in their key: the highest, at the place of the first. */
export const distinct = (grants: Iterable<Grant>, keyOf: (grant: Grant) => string): Grant[] => {
  const merged = new Map<string, Grant>();
  for (const each of grants) {
    const key = keyOf(each);
    if (each.rank > (merged.get(key)?.rank ?? 0)) merged.set(key, each);
  }
  return [...merged.values()];
};

// A check mostly waits for memory, so it reads a set of grants as a flat rank table, highest first. An entry is either
// one user of a small audience, as their number times four plus their rank, or a large audience that many tables share.

type RankEntry = number | RankedUsers;

/** Nobody, with no rank. It ends a table. */
const END = 0;
const SMALL_AUDIENCE = 16;
const MOST_SMALL_ENTRIES = 64;
const MOST_LARGE_ENTRIES = 32;

type Ranked = Pick<Grant, 'rank' | 'audience'>;

const mergeByRank = (all: readonly Ranked[]): Ranked[] =>
  [...new Set(all.map(({ rank }) => rank))].map((rank) => {
    const audiences = all.flatMap((each) => (each.rank === rank ? each.audience : []));
    return { rank, audience: (audiences.length === 1 ? audiences[0] : undefined) ?? Audience.union(audiences) };
  });

const isSmall = ({ audience }: Ranked): boolean => audience.isSmallerThan(SMALL_AUDIENCE);

const rankTable = (grants: readonly Grant[]): RankEntry[] => {
  const [tested, found] = [
    grants.filter(({ audience }) => audience.test),
    grants.filter(({ audience }) => !audience.test),
  ];
  const small = found.filter(isSmall);
  const unwieldy =
    found.length - small.length > MOST_LARGE_ENTRIES ||
    small.reduce((sum, { audience }) => sum + audience.users.size, 0) > MOST_SMALL_ENTRIES;
  const all = (unwieldy ? mergeByRank(found) : found).concat(tested.length > 1 ? mergeByRank(tested) : tested);
  const entries = new Set<RankEntry>();
  for (const each of all.sort((a, b) => b.rank - a.rank)) {
    const { rank, audience } = each;
    if (isSmall(each)) for (const user of audience.users.numbers) entries.add(user * 4 + rank);
    else entries.add(audience.at(rank));
  }
  return [...entries, END];
};

const lookUp = (tables: readonly RankEntry[], start: number, user: number, floor: number): number => {
  for (let index = start; ; index++) {
    const entry = tables[index] ?? END;
    const rank = typeof entry === 'number' ? entry & 3 : entry.rank;
    if (rank <= floor) return floor;
    if (typeof entry === 'number' ? entry >> 2 === user : (entry.users ??= entry.audience.present).has(user))
      return rank;
  }
};

const isSome = ({ rank }: Grant): boolean => rank > RANK.None;

let sets = 0;

/** Grants that many records have in common. A record has a few such sets, and each is computed once for all of them. */
export class GrantSet {
  static readonly EMPTY = new GrantSet([]);

  /** Records whose sets have the same ids have the same access. */
  readonly id = sets++;
  private table: Cached<RankEntry[], readonly Grant[]> | undefined = undefined;

  private constructor(readonly grants: readonly Grant[]) {}

  static of(grants: readonly Grant[]): GrantSet {
    const some = grants.every(isSome) ? grants : grants.filter(isSome);
    return some.length === 0 ? GrantSet.EMPTY : new GrantSet(some);
  }

  /** The user's rank by these grants, or `floor` if that is higher. */
  rankOf(user: number, floor: number): number {
    return lookUp((this.table ??= new Cached(rankTable, this.grants)).peek(), 0, user, floor);
  }
}

/**
 * Sets of grants by a number that records hold, such as that of a class, each computed when first asked for. Their rank
 * tables lie end to end in one array, so that a check gets from the number to a rank without touching the set.
 */
export class GrantCache {
  private readonly sets = new Numbered<Kept<GrantSet, number>>();
  private readonly starts = new Numbered<number | undefined>();
  private readonly tables: RankEntry[] = [END];

  constructor(readonly compute: (key: number) => readonly Grant[]) {}

  get(key: number): GrantSet {
    return read(this.sets.get(key) ?? this.sets.set(key, keep(this.makeSet, key)));
  }

  rankOf(key: number, user: number, floor: number): number {
    return lookUp(this.tables, this.starts.get(key) ?? this.startOf(key), user, floor);
  }

  private startOf(key: number): number {
    const start = new Cached(this.lay, key, this.forgetStart).peek();
    this.starts.set(key, start);
    return start;
  }

  private readonly makeSet = (key: number): GrantSet => GrantSet.of(this.compute(key));

  private readonly forgetStart = (key: number): void => void this.starts.set(key, undefined);

  private readonly lay = (key: number): number => {
    const set = this.get(key);
    if (set === GrantSet.EMPTY) return 0;
    const start = this.tables.length;
    this.tables.push(...rankTable(set.grants));
    return start;
  };
}

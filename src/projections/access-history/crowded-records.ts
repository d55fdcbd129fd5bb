import { LRUCache } from 'lru-cache';
import { RANK } from '../../domain/level';
import type { Principal } from '../../domain/principal';
import type { Expansion } from '../access/expand';
import { leavesOf } from '../access/expression';
import { Audience, type Grant, grant, GrantSet } from '../access/grants';
import type { Filter } from '../access/lookup';
import type { RecordKind, Revision } from '../access/revision';
import { accessOn } from '../access/shifts';
import { compile } from '../access/source';
import { sharesAndTeams } from '../explicit-shares/shares-and-teams';
import { countsForBosses } from '../group-membership/bosses';
import { affectedPrincipals } from '../group-membership/changes';
import { UserSet } from '../group-membership/user-set';
import { type Both, differ, mapBoth, spanOf } from '../state/state';
import type { View } from '../view';
import { type AccessChange, Comparison } from './comparison';

// Reading all of a record's shares at each commit, and again for each user, would make its audit quadratic. So the
// shares of a record that has many are followed from commit to commit, and the evaluators are shown a stand-in.

/** Users are merged in blocks of so many, and a share makes only the blocks of its own users again. */
const BLOCK = 128;
/** A share for more users than this is not noted for each of them. */
const WIDE = 256;

const pushTo = <K, V>(lists: Map<K, V[]>, key: K, value: V): void => {
  if (!lists.get(key)?.push(value)) lists.set(key, [value]);
};

/** The manual shares and team of one record. A share is known by its pair in the relation. */
class Crowd {
  private revision: Revision | undefined;
  private readonly shares = new Map<number, { readonly rank: number; readonly users: UserSet }>();
  private readonly pairsByPrincipal = new Map<Principal | null, Set<number>>();
  /** These two only grow, so they hold for every revision that it has been at. */
  private readonly pairsByUser = new Map<number, number[]>();
  private readonly widePairs = new Set<number>();
  /** By block: for each of its users, how many shares give them Read, and how many Edit. */
  private readonly counts = new Map<number, Int32Array>();
  private readonly merged = new Map<number, Grant[]>();

  constructor(private readonly record: number) {}

  get isNew(): boolean {
    return !this.revision;
  }

  /** Goes on to a revision that is not earlier than its last. */
  moveTo(revision: Revision): this {
    if (revision.at.tick === this.revision?.at.tick) return this;
    const kind = revision.kindOf(this.record);
    const [source] = kind ? leavesOf(compile(sharesAndTeams, kind)) : [];
    const blocks = new Set<number>();
    for (const pair of this.outdated(revision, kind)) {
      const share = revision.facts.shares.relation.value(pair, revision.at);
      this.set(pair, share ? source?.cache.get(share).grants[0] : undefined, blocks);
    }
    for (const block of blocks) this.merged.set(block, this.merge(block));
    this.revision = revision;
    return this;
  }

  /** Grants that give each user the level that the shares do. */
  get grants(): GrantSet {
    const all: Grant[] = [];
    for (const grants of this.merged.values()) all.push(...grants);
    return GrantSet.of(all);
  }

  /** Every share that counts for a user, and perhaps a few more, the newest first. */
  pairsFor(user: number): number[] {
    return [...new Set([...(this.pairsByUser.get(user) ?? []), ...this.widePairs])].sort((a, b) => b - a);
  }

  /** The shares that can differ from what it has. */
  private outdated(revision: Revision, kind: RecordKind | undefined): Iterable<number> {
    const { record, revision: last } = this;
    const { relation } = revision.facts.shares;
    const all = (): Set<number> => new Set([...this.shares.keys(), ...relation.pairsOfLeft(record, revision.at)]);
    if (!last) return all();
    const span = spanOf([last.state, revision.state]);
    const was = last.kindOf(record);
    const isOtherKind = was !== kind && differ([was, kind], (it) => it && [it.isShared, countsForBosses(it)]);
    if (isOtherKind || relation.rows.countWritten(span) > this.shares.size) return all();
    const affected = affectedPrincipals([last.structure.membership, revision.structure.membership]);
    return new Set([
      ...relation.written(span).filter((pair) => relation.left(pair) === record),
      ...[...affected].flatMap((principal) => [...(this.pairsByPrincipal.get(principal) ?? [])]),
    ]);
  }

  private set(pair: number, row: Grant | undefined, blocks: Set<number>): void {
    const [was, is] = [this.shares.get(pair), row && { rank: row.rank, users: row.audience.users }];
    if (was && was.rank === is?.rank && was.users.equals(is.users)) return;
    if (was) this.count(was.rank, was.users, -1, blocks);
    if (!row || !is) return void this.shares.delete(pair);
    this.shares.set(pair, is);
    this.count(is.rank, is.users, 1, blocks);
    this.pairsByPrincipal.set(row.principal, (this.pairsByPrincipal.get(row.principal) ?? new Set()).add(pair));
    if (is.users.size > WIDE) this.widePairs.add(pair);
    else for (const user of is.users.numbers) if (!was?.users.has(user)) pushTo(this.pairsByUser, user, pair);
  }

  private count(rank: number, users: UserSet, amount: number, blocks: Set<number>): void {
    for (const user of users.numbers) {
      const [block, cell] = [Math.floor(user / BLOCK), (user % BLOCK) * 2 + Number(rank > RANK.Read)];
      const counts = this.counts.get(block) ?? new Int32Array(BLOCK * 2);
      const before = counts[cell] ?? 0;
      counts[cell] = before + amount;
      if (before > 0 && before + amount > 0) continue;
      this.counts.set(block, counts);
      blocks.add(block);
    }
  }

  private merge(block: number): Grant[] {
    const counts = this.counts.get(block) ?? [];
    return (['Read', 'Edit'] as const).flatMap((level, index) => {
      const users: number[] = [];
      for (let user = 0; user < BLOCK; user++) if (counts[user * 2 + index]) users.push(block * BLOCK + user);
      return users.length > 0 ? grant('Manual', level, new Audience(() => UserSet.of(users))) : [];
    });
  }
}

/** A record is followed once it has had so many shares, and has been read often enough to pay for that. */
const CROWDED = { shares: 32, reads: 32 };
const MOST_FOLLOWED = 100;

/** Compares the two sides of one commit after another, in the order of the log. */
export class Auditor {
  private readonly records = new LRUCache<number, { reads: number; crowd?: Crowd }>({ max: MOST_FOLLOWED });

  constructor(
    private readonly filter: Filter,
    private readonly crowded = CROWDED,
  ) {}

  /** A commit's changes from the place `first`. Each comes with views that are good for asking about that pair alone. */
  *changes(views: Both<View>, first?: number): Generator<readonly [AccessChange, Both<View>]> {
    const { users, records } = views[1].revision.facts;
    const comparison = new CrowdComparison(views, this.filter, (record) => this.crowdOn(views[1].revision, record));
    for (const change of comparison.changes({ first })) {
      const record = records.ids.find(change.record);
      const crowd = this.crowdOn(views[1].revision, record);
      if (crowd?.isNew) for (const { revision } of views) crowd.moveTo(revision);
      const pairs = crowd?.pairsFor(users.numberOf(change.user));
      yield [change, pairs ? mapBoth(views, (view) => view.withShares({ record, pairs })) : views];
    }
  }

  private crowdOn({ facts }: Revision, record: number): Crowd | undefined {
    const { shares, reads } = this.crowded;
    let known = this.records.get(record);
    if (!known && facts.shares.relation.countEver(record, shares) < shares) return undefined;
    if (!known) this.records.set(record, (known = { reads: 0 }));
    return known.reads++ < reads ? undefined : (known.crowd ??= new Crowd(record));
  }
}

class CrowdComparison extends Comparison {
  constructor(
    views: Both<View>,
    filter: Filter,
    private readonly crowdOn: (record: number) => Crowd | undefined,
  ) {
    super(views, filter);
  }

  protected override accessOn(record: number): Both<Expansion> {
    const crowd = this.crowdOn(record);
    if (!crowd) return super.accessOn(record);
    return mapBoth(this.revisions, (revision) =>
      accessOn(revision.withShares({ record, pairs: [], merged: crowd.moveTo(revision).grants }), record),
    );
  }
}

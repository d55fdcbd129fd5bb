import { Cause, type LimitCause } from '../../domain/causes';
import { type Level, levelOfRank, RANK } from '../../domain/level';
import { boundedCache } from '../../domain/memo';
import { isLockedOut } from '../../domain/model';
import { labelOf, recordLabel } from '../../domain/names';
import type { Principal } from '../../domain/principal';
import { routeInWords } from '../group-membership/routes';
import { UserSet } from '../group-membership/user-set';
import { activeUsers } from '../limits/active-users';
import { memo } from '../storage/cached';
import { Check } from './check';
import { expandRule } from './expand';
import { NO_LIMIT } from './expression';
import { Audience, distinct, type Grant, grant } from './grants';
import type { Revision } from './revision';
import { ACCESS, ALL_LIMITS, GRANTS, SOURCES } from './rule';
import { type AccessRule, compile, highest, sourcesIn } from './source';
import { type Limited, type Narrator, Telling, type Wordings } from './wording';

/** One grant by which a user has access to a record. Fields that do not apply are null. */
export interface Reason {
  readonly cause: Cause;
  readonly level: Level;
  readonly principal: string | null;
  readonly source: string | null;
  readonly path: string | null;
}

/** Something that leaves a user less than they are granted. `source` is the profile or the restriction. */
export interface Limit {
  readonly cause: LimitCause;
  readonly level: Level;
  readonly source: string | null;
  readonly story: string;
}

/** What makes two reasons the same one, but for their level. */
export const reasonKey = ({ cause, principal, source }: Pick<Grant, 'cause' | 'principal' | 'source'>): string =>
  JSON.stringify([cause, principal, source]);

const WORDINGS = SOURCES.reduce<Wordings>((all, { wording }) => ({ ...all, ...wording }), {});
export const SUMMED_UP = SOURCES.filter(({ summary }) => summary);
export const ONE_BY_ONE = highest(...GRANTS.of.filter((part) => 'op' in part || !part.summary));

/** An audit tells the same path for every record of an owner. */
const PATHS_REMEMBERED = 200_000;

/** Tells why a user has what they have. */
export class Explainer implements Narrator {
  readonly wordings = WORDINGS;
  private readonly checkBy = memo((rule: AccessRule) => new Check(this.revision, rule));
  private readonly paths = boundedCache<string>(PATHS_REMEMBERED);

  constructor(readonly revision: Revision) {}

  /** A user who is locked out is told no grant, as none is of any use to them. */
  grantsOf(id: string, record: number): Grant[] {
    const { revision } = this;
    const user = revision.facts.users.numberOf(id);
    if (this.checkBy(activeUsers).rank(user, record) === RANK.None) return [];
    const found: Grant[] = [];
    for (const { grants } of expandRule(revision, ONE_BY_ONE, record).sets) {
      for (const each of grants) if (each.audience.present.has(user)) found.push(each);
    }
    for (const source of SUMMED_UP) {
      const rank = this.checkBy(source).rank(user, record);
      const summary = rank > RANK.None ? source.summary?.(revision, record) : undefined;
      if (summary) found.push(grant(summary.cause, levelOfRank(rank), new Audience(() => UserSet.of([user])), summary));
    }
    return found.length > 1 ? distinct(found, reasonKey).sort((a, b) => b.rank - a.rank) : found;
  }

  rankOf(id: string, record: number): number {
    return this.checkBy(ACCESS).rank(this.revision.facts.users.numberOf(id), record);
  }

  /**
   * Each limit below the user's highest grant. A user who is locked out has that one, whatever they are granted. Given a
   * level that is wanted, each limit below that instead, told with no word of grants.
   */
  limits(id: string, recordId: string, want?: Level): Limit[] {
    const { revision } = this;
    const { state: org, facts } = revision;
    const [user, number, record] = [org.user(id), facts.users.numberOf(id), org.numberOf(recordId)];
    const kind = revision.kindOf(record);
    if (!user || !kind || compile(ALL_LIMITS, kind) === NO_LIMIT) return [];
    const granted = want ? RANK[want] : isLockedOut(user) ? RANK.All : this.checkBy(GRANTS).rank(number, record);
    return (isLockedOut(user) && !want ? [activeUsers] : ALL_LIMITS.of).flatMap((limit) => {
      const check = this.checkBy(limit);
      const level = levelOfRank(granted && check.rank(number, record));
      if (RANK[level] >= granted) return [];
      const names = {
        name: labelOf(org, 'user', id),
        record: recordLabel(org, recordId),
        object: facts.records.objectOf(record),
      };
      const limited: Limited = {
        revision,
        org,
        user,
        level,
        ...names,
        rankBy: (expression) => check.rankBy(expression, number, record),
      };
      const opening = this.grantsOf(id, record)
        .slice(0, want ? 0 : 1)
        .map((top) => `${new Telling(this, id, record, top).story()}, but `);
      return sourcesIn(limit)
        .flatMap(({ limits }) => limits?.(limited) ?? [])
        .map(({ cause, source, clause }) => ({ cause, level, source, story: opening.join('') + clause }));
    });
  }

  /** Membership is told as the table has it, which inside a deferral window is as it was at the marker. */
  pathOf(user: string, principal: Principal): string {
    return this.paths(`${user.length} ${user}${principal}`, () => {
      const { routes, source } = this.revision.structure.membership;
      const legs = routes.of(user, principal);
      return routeInWords(legs.length > 0 ? source.state : this.revision.state, user, legs);
    });
  }

  /** Each of a user's reasons on a record, the highest first. Nothing of them is worded until it is asked for. */
  tellings(user: string, id: string): { readonly cause: Cause; readonly telling: Telling }[] {
    const record = this.revision.facts.records.ids.find(id);
    return this.grantsOf(user, record).flatMap((each) =>
      Cause.is(each.cause) ? { cause: each.cause, telling: new Telling(this, user, record, each) } : [],
    );
  }

  /** The same as rows, with whatever else is to be told of each. */
  reasons<T>(user: string, id: string, more: (telling: Telling) => T): (Reason & T)[] {
    return this.tellings(user, id).map(({ cause, telling }) => {
      const { principal, source } = telling.grant;
      const path = principal === null ? null : this.pathOf(user, principal);
      return { cause, level: telling.level, principal, source, path, ...more(telling) };
    });
  }
}

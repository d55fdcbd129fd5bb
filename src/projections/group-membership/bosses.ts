import { reachable } from '../../domain/graph';
import type { SharingObject, User } from '../../domain/model';
import type { Org } from '../../domain/org';
import { partsOf, type Principal, rolePrincipals, territoryPrincipals, userPrincipal } from '../../domain/principal';
import type { State } from '../state/state';
import { lazy, memo } from '../storage/cached';
import { directMembers, directPrincipals, PRINCIPAL_KINDS } from './principal-kinds';
import { UserSet } from './user-set';

// Why a boss sees what a subordinate owns, or has been given. It takes three steps, and all are here:
//
// 1. A user's bosses are the users whose role is strictly above theirs (`Bosses.above`).
// 2. The bosses of a principal's members are its indirect members (`Bosses.of`). An owner is the principal `user:…`.
// 3. A share row, the owner's like any other, counts for indirect members too, unless its object turns the hierarchy
//    off (`countsForBosses`, `holdersOf`).

export interface Members {
  readonly direct: UserSet;
  /** Direct and indirect. */
  readonly all: UserSet;
}

/**
 * Salesforce calls `hierarchy` "Grant Access Using Hierarchies". A record with no share rows and no parent, such as a
 * contact with no account, is its owner's alone.
 */
export const countsForBosses = (kind: { object: SharingObject; hasRows: boolean; hasParent: boolean }): boolean =>
  kind.object.hierarchy && (kind.hasRows || kind.hasParent);

/** The users to whom a share row gives its level. */
export const holdersOf = (members: Members, bosses: boolean): UserSet => (bosses ? members.all : members.direct);

/** Undefined where it is not known. */
type Known = (user: number) => boolean | undefined;

const rolesOf = (users: readonly User[]): Set<string> => new Set(users.flatMap(({ role }) => role ?? []));

/** Finds bosses, by number, at one moment. It remembers the roles that it climbs, as those at the top recur. */
export class Bosses {
  private readonly parentOf = memo((role: string): string[] => {
    const parent = this.state.parentOfRole(role);
    return parent === null ? [] : [parent];
  });

  private readonly usersIn = memo((role: string) => this.state.numbersOf(this.state.usersIn(role)));

  private readonly rolesUnder = memo((role: string) => this.state.rolesUnder(role));

  constructor(private readonly state: State) {}

  /** The indirect members of a principal that has these direct ones. Some of them may be direct too. */
  of(principal: Principal, direct: readonly User[]): number[] {
    const { state } = this;
    const { kind, id } = partsOf(principal);
    switch (PRINCIPAL_KINDS[kind].bosses(state, id)) {
      case 'of its members':
        return this.ofUsers(direct);
      case 'of its role':
        return this.above([id]);
      case 'of its territory': {
        const overseers = this.overseers(id);
        return [...state.numbersOf(overseers), ...this.ofUsers([...direct, ...overseers])];
      }
      case 'nobody':
        return [];
    }
  }

  /** The nearest first. */
  ofUsers(users: readonly User[]): number[] {
    return this.above(rolesOf(users));
  }

  /**
   * Whether `of` would give a user. It looks just below that user and not above every member, so it suits a few users.
   *
   * @param isMember says whether some user is a member of either sort, where that is known already.
   */
  testFor(principal: Principal, direct: UserSet, isMember: Known): (user: number) => boolean {
    const { state } = this;
    const { kind, id } = partsOf(principal);
    switch (PRINCIPAL_KINDS[kind].bosses(state, id)) {
      case 'of its members':
        return this.aboveAny((user) => direct.has(user) || isMember(user));
      case 'of its role': {
        const roles = lazy(() => state.roleAndAbove(id));
        return (user) => roles().includes(this.roleOf(user), 1);
      }
      case 'of its territory': {
        const overseers = UserSet.of(state.numbersOf(this.overseers(id)));
        const isAbove = this.aboveAny((user) => direct.has(user) || overseers.has(user) || isMember(user));
        return (user) => overseers.has(user) || isAbove(user);
      }
      case 'nobody':
        return () => false;
    }
  }

  /** The users of the territories strictly above one. */
  private overseers(territory: string): User[] {
    const higher = this.state.territoryAndAbove(territory).slice(1);
    return directMembers(
      this.state,
      higher.map((id) => `territory:${id}`),
    );
  }

  private roleOf(user: number): string {
    return this.state.facts.users.byNumber(user, this.state.at)?.role ?? '';
  }

  /** Whether a user is above any member. A member's bosses are members, so there is none below a user who is not. */
  private aboveAny(isMember: Known): (user: number) => boolean {
    const answers = new Map([['', false]]);
    const search = (top: string): boolean => {
      const pending = [top];
      for (const role of pending) {
        for (const below of this.rolesUnder(role)) {
          const found = [answers.get(below), ...this.usersIn(below).map(isMember)];
          if (found.includes(true)) return true;
          if (!found.includes(false)) pending.push(below);
        }
      }
      return false;
    };
    return (user) => {
      const role = this.roleOf(user);
      const answer = answers.get(role) ?? search(role);
      answers.set(role, answer);
      return answer;
    };
  }

  /** The users in the roles strictly above any of these. */
  private above(roles: Iterable<string>): number[] {
    const users: number[] = [];
    for (const role of reachable([...roles].flatMap(this.parentOf), this.parentOf)) {
      for (const user of this.usersIn(role)) users.push(user);
    }
    return users;
  }
}

/** The territories that a user was added to. */
export const territoriesOf = (org: Org, user: Principal): string[] =>
  org
    .listsHolding(user)
    .map(partsOf)
    .flatMap(({ kind, id }) => (kind === 'territory' ? [id] : []));

/** The same question from the other end: the principals of which any of these users is an indirect member. */
export const indirectPrincipals = (org: Org, users: readonly User[]): Principal[] => {
  const roles = [...org.rolesAndBelow([...rolesOf(users)].flatMap((role) => org.rolesUnder(role)))];
  const subordinates = roles.flatMap((role) => org.usersIn(role));
  const overseen = new Set([...users, ...subordinates].flatMap(({ id }) => territoriesOf(org, userPrincipal(id))));
  const territories = org.territoriesAndBelow([...overseen].flatMap((territory) => org.territoriesUnder(territory)));
  const admitsBosses = (principal: Principal): boolean => {
    const { kind, id } = partsOf(principal);
    return PRINCIPAL_KINDS[kind].bosses(org, id) !== 'nobody';
  };
  return [
    ...roles.flatMap(rolePrincipals),
    ...[...territories].flatMap(territoryPrincipals),
    ...[...directPrincipals(org, subordinates)].filter(admitsBosses),
  ];
};

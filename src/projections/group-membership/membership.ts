import { foldUp } from '../../domain/graph';
import type { User } from '../../domain/model';
import { EVERYONE, partsOf, type Principal, principalsOfThings, userPrincipal } from '../../domain/principal';
import { userBehind } from '../../domain/references';
import { Maintained, type State } from '../state/state';
import { Bosses, indirectPrincipals, type Members } from './bosses';
import { directMembers, directPrincipals, PRINCIPAL_KINDS } from './principal-kinds';
import { Routes } from './routes';
import { UserSet } from './user-set';

const isList = (principal: Principal): boolean => /^(group|queue|shareGroup):/.test(principal);

const isUser = (principal: Principal): boolean => principal.startsWith('user:');

/** The group membership table. Its rows are not stored: each principal's are computed when first asked for. */
export class Membership {
  readonly source = new Maintained(this.state, 'groups');
  readonly routes = new Routes(this.source.state);
  readonly bosses = new Bosses(this.source.state);
  /** What it has computed. carry.ts hands that on to a later membership. */
  known = new Map<Principal, Members>();
  /** What each principal brings to a list that holds it: its direct members, and their bosses. */
  private readonly brought = new Map<Principal, Members>();

  constructor(private readonly state: State) {}

  of(principal: Principal): Members {
    let members = this.known.get(principal);
    if (!members) this.known.set(principal, (members = this.compute(principal)));
    return members;
  }

  /** The principals that have any of these users as a member, direct or not. */
  principalsOf(ids: readonly string[]): Set<Principal> {
    const { state } = this.source;
    const users = ids.flatMap((id) => state.user(id) ?? []);
    const principals = [...directPrincipals(state, users), ...indirectPrincipals(state, users)];
    const own = ids.filter((id) => this.state.user(id)).map(userPrincipal);
    return new Set([...own, ...principals.filter((principal) => this.source.survives(principal))]);
  }

  /** Every principal that exists, in a fixed order. */
  principals(): Principal[] {
    return [...principalsOfThings((thing) => this.state.all(thing).map(({ id }) => id)), ...Object.values(EVERYONE)];
  }

  private compute(principal: Principal): Members {
    const { state } = this.source;
    if (!this.source.survives(principal)) {
      // While groups are deferred, a principal that is new has no members, but that a user is always their own.
      const own = UserSet.of(this.state.numbersOf([userBehind(this.state, principal) ?? []].flat()));
      return { direct: own, all: own };
    }
    if (!isList(principal)) return this.enumerate([principal], (users) => this.bosses.of(principal, users));
    const { kind, id } = partsOf(principal);
    const { direct, all } = this.broughtBy(principal);
    return { direct, all: PRINCIPAL_KINDS[kind].bosses(state, id) === 'nobody' ? direct : all };
  }

  private enumerate(
    principals: readonly Principal[],
    bossesOf = (users: User[]) => this.bosses.ofUsers(users),
  ): Members {
    const users = directMembers(this.source.state, principals);
    const numbers = this.state.numbersOf(users);
    return { direct: UserSet.of(numbers), all: UserSet.of(numbers.concat(bossesOf(users))) };
  }

  /** A list is the union of what is on it, so one that many others hold is gone through once. */
  private broughtBy(list: Principal): Members {
    const listed = (principal: Principal): Principal[] =>
      isList(principal) ? this.source.state.membersOf(principal) : [];
    const inner = (principal: Principal): Principal[] => listed(principal).filter((member) => !isUser(member));
    return foldUp(list, inner, this.brought, (principal, parts) => {
      const own = this.enumerate(isList(principal) ? listed(principal).filter(isUser) : [principal]);
      const union = (of: keyof Members): UserSet => UserSet.union([own, ...parts].map((part) => part[of]));
      return { direct: union('direct'), all: union('all') };
    });
  }
}

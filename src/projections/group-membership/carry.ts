import { reachable } from '../../domain/graph';
import type { User } from '../../domain/model';
import { idsOfKind, type Principal, territoryPrincipals } from '../../domain/principal';
import { type Both, differ, mapBoth, spanOf } from '../state/state';
import { lazy, memo } from '../storage/cached';
import type { Members } from './bosses';
import { bringsBosses, type Movements, movements } from './changes';
import type { Membership } from './membership';
import { containers, directPrincipals } from './principal-kinds';

/** With more users moved, it is quicker to begin again. */
const MOST_MOVED = 500;

/**
 * The principals in which the moves can show. A user who has other bosses counts wherever they are a member. One who only
 * came to a list, or left it, counts there, in what holds that list and, for a territory, in those below it.
 */
const reachedBy = (memberships: Both<Membership>, { users, principals }: Movements): Set<Principal> => {
  const states = mapBoth(memberships, ({ source }) => source.state);
  const placed = users.filter((id) =>
    differ(states, (org) => [org.user(id) ?? []].flat().map(({ role }) => org.roleAndAbove(role))),
  );
  const lists = states[1].facts.members.written(spanOf(states)).map(({ group }) => group);
  const territories = idsOfKind('territory', [...lists, ...principals]);
  return new Set(
    memberships.flatMap((side) => {
      const { state } = side.source;
      const starts = [...lists, ...[...state.territoriesAndBelow(territories)].flatMap(territoryPrincipals)];
      return [...side.principalsOf(placed), ...reachable(starts, (principal) => containers(state, principal))];
    }),
  );
};

/** Gives a principal's members after some users have moved: the very same ones, if that changed nothing. */
const mender = (memberships: Both<Membership>, ids: readonly string[]): ((of: Principal, was: Members) => Members) => {
  const [, { source, bosses }] = memberships;
  const { state } = source;
  const usersIn = (side: Membership): User[] => ids.flatMap((id) => side.source.state.user(id) ?? []);
  const moved = new Set(state.numbersOf(usersIn(memberships[1])));
  const withBosses = lazy(() => new Set([...moved, ...memberships.flatMap((it) => it.bosses.ofUsers(usersIn(it)))]));
  const holding = memo((user: number) =>
    directPrincipals(state, [state.facts.users.byNumber(user, state.at) ?? []].flat()),
  );
  return (principal, was) => {
    const direct = was.direct.revised(moved, (user) => holding(user).has(principal));
    const isDirect = [...moved].some((user) => direct.has(user) || was.direct.has(user));
    const inDoubt = bringsBosses(principal, isDirect) ? withBosses() : moved;
    const isBoss = bosses.testFor(principal, direct, (user) => (inDoubt.has(user) ? undefined : was.all.has(user)));
    const all = was.all.revised(inDoubt, (user) => direct.has(user) || isBoss(user));
    return direct === was.direct && all === was.all ? was : { direct, all };
  };
};

/**
 * Hands the members that one membership has computed to a later one, and mends them where users have moved. The work
 * follows those users and their bosses, whatever the size of the principals that hold them.
 *
 * @returns the principals whose members may differ, or undefined if too many moved and nothing was carried.
 */
export const carryMembers = (memberships: Both<Membership>): Principal[] | undefined => {
  const [was, is] = memberships;
  const moves = movements(memberships);
  if (moves.users.length > MOST_MOVED) return undefined;
  const { known } = was;
  [was.known, is.known] = [is.known, known];
  const changed = moves.principals.filter((principal) => known.delete(principal));
  if (moves.users.length === 0) return changed;
  const mend = mender(memberships, moves.users);
  for (const principal of reachedBy(memberships, moves)) {
    const members = known.get(principal);
    const mended = members && mend(principal, members);
    if (!mended || mended === members) continue;
    known.set(principal, mended);
    changed.push(principal);
  }
  return changed;
};

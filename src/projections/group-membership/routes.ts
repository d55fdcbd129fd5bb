import { lineage } from '../../domain/graph';
import { boundedCache } from '../../domain/memo';
import type { User } from '../../domain/model';
import { labelOf, roleLabel, userWithRole } from '../../domain/names';
import type { Org } from '../../domain/org';
import { partsOf, type Principal, userPrincipal } from '../../domain/principal';
import { memo } from '../storage/cached';
import { containers, directMembers, principalLabel } from './principal-kinds';

/** One move from a user towards a principal. */
export interface Leg {
  readonly relation: 'in' | 'under' | 'above';
  readonly to: Principal;
}

const treeOf = (principal: Principal | undefined): string | undefined => {
  const thing = principal === undefined ? null : partsOf(principal).thing;
  return thing === 'role' || thing === 'territory' ? thing : undefined;
};

/** Tells a climb through one tree by its two ends alone. */
const legsAlong = (chain: readonly Principal[]): Leg[] => {
  const legs: Leg[] = [];
  for (const [index, principal] of chain.entries()) {
    const tree = treeOf(principal);
    const { id } = partsOf(principal);
    if (tree === undefined) legs.push({ relation: 'in', to: principal });
    else if (tree !== treeOf(chain[index - 1])) legs.push({ relation: 'in', to: `${tree}:${id}` });
    else if (tree !== treeOf(chain[index + 1]) && legs.at(-1)?.to !== `${tree}:${id}`) {
      legs.push({ relation: 'under', to: `${tree}:${id}` });
    }
  }
  return legs;
};

const USERS_REMEMBERED = 10_000;

/** Tells how members come to be in principals. */
export class Routes {
  private readonly climbs = boundedCache<Map<Principal, Principal | null>>(USERS_REMEMBERED);

  /** The users through whom a boss can be in a principal. */
  private readonly ownMembers = memo((principal: Principal) =>
    directMembers(this.org, [principal, ...this.territoriesOver(principal)]),
  );

  constructor(private readonly org: Org) {}

  /** Empty when the principal is the user. */
  of(id: string, principal: Principal): Leg[] {
    const { org } = this;
    const goal = partsOf(principal);
    if (goal.kind === 'user') return goal.id === id ? [] : [{ relation: 'above', to: principal }];
    const user = org.user(id);
    const own = user ? this.ownRoute(user, principal) : [];
    if (own) return own;
    if (goal.thing === 'role') return [{ relation: 'above', to: `role:${goal.id}` }];
    const subordinate = this.ownMembers(principal).find(({ role }) =>
      org.roleAndAbove(role).includes(user?.role ?? '', 1),
    );
    if (!subordinate) return [];
    return [{ relation: 'above', to: userPrincipal(subordinate.id) }, ...(this.ownRoute(subordinate, principal) ?? [])];
  }

  /** How a user is a member in their own right: directly, or from a territory above. */
  private ownRoute(user: User, principal: Principal): Leg[] | undefined {
    const cameFrom = this.climbs(user.id, () => this.climb(user));
    if (cameFrom.has(principal)) {
      const downwards = lineage(principal, (at) => cameFrom.get(at) ?? null);
      return legsAlong(downwards.reverse().slice(1));
    }
    const own = this.territoriesOver(principal).find((territory) => cameFrom.has(territory));
    if (own === undefined) return undefined;
    return [
      { relation: 'in', to: own },
      { relation: 'above', to: `territory:${partsOf(principal).id}` },
    ];
  }

  /** Each principal of which a user is a direct member, and the one before it on the shortest way there. */
  private climb({ id }: User): Map<Principal, Principal | null> {
    const cameFrom = new Map<Principal, Principal | null>([[userPrincipal(id), null]]);
    for (const [principal] of cameFrom) {
      for (const container of containers(this.org, principal))
        if (!cameFrom.has(container)) cameFrom.set(container, principal);
    }
    return cameFrom;
  }

  private territoriesOver(principal: Principal): Principal[] {
    const { thing, id } = partsOf(principal);
    return thing === 'territory' ? this.org.territoryAndAbove(id).map((above) => `territory:${above}`) : [];
  }
}

/** "Marc is above Maria (Sales Exec), who is in the group Auditors". */
export const routeInWords = (org: Org, user: string, legs: readonly Leg[]): string => {
  const name = labelOf(org, 'user', user);
  if (legs.length === 0) return `${name} is named directly`;
  const kinds = legs.map(({ to }) => partsOf(to).kind);
  const clauses = legs.map(({ relation, to }, index) => {
    const { kind, thing, id } = partsOf(to);
    const link = index === 0 ? '' : `, ${kinds[index - 1] === 'user' ? 'who' : 'which'}`;
    const target = kind === 'user' && kinds[index + 1] !== 'role' ? userWithRole(org, id) : principalLabel(org, to);
    return `${link} is ${thing === null ? 'among' : relation} ${target}`;
  });
  return name + clauses.join('');
};

/** A box in the picture of a reason. */
export interface Hop {
  /** The words on the arrow that leads to it. */
  readonly link: string;
  readonly kind: 'user' | 'role' | 'territory' | 'group' | 'rule' | 'grant' | 'record';
  readonly caption: string;
  readonly id: string | null;
  readonly name: string;
  readonly detail: string | null;
}

const hopTo = (org: Org, link: string, principal: Principal): Hop => {
  const { kind, id } = partsOf(principal);
  const hop = { link, id, detail: null };
  if (kind === 'user') return { ...hop, kind, caption: 'User', name: labelOf(org, kind, id) };
  if (kind === 'role') return { ...hop, kind, caption: 'Role', name: roleLabel(org, id) };
  if (kind === 'territory') return { ...hop, kind, caption: 'Territory', name: labelOf(org, kind, id) };
  if (kind === 'group') return { ...hop, kind, caption: 'Public group', name: labelOf(org, kind, id) };
  if (kind === 'queue') return { ...hop, kind: 'group', caption: 'Queue', name: labelOf(org, kind, id) };
  if (kind === 'shareGroup') return { ...hop, kind: 'group', caption: 'Share group', name: id };
  return { ...hop, kind: 'group', caption: 'Built-in group', id: null, name: principalLabel(org, principal) };
};

/** The same route as boxes. A boss gets there by way of the two roles. */
export const routeInHops = (org: Org, user: string, legs: readonly Leg[]): Hop[] => {
  const inRoleOf = (id: string, link: string): Hop[] => {
    const role = org.user(id)?.role ?? null;
    return role === null ? [] : [hopTo(org, link, `role:${role}`)];
  };
  const hops: Hop[] = [];
  for (const { relation, to } of legs) {
    const { kind, id } = partsOf(to);
    const last = hops.at(-1);
    if (relation === 'above' && !last) hops.push(...inRoleOf(user, 'is in'));
    if (kind === 'user') hops.push(...inRoleOf(id, 'is above'), hopTo(org, 'held by', to));
    // The route restates a subordinate's role, which is drawn already.
    else if (kind === 'role' && relation === 'in' && last?.kind === 'user') hops.pop();
    else hops.push(hopTo(org, `is ${relation}`, to));
  }
  return hops;
};

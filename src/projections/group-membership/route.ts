import type { User } from '../../domain/model';
import type { Org } from '../../domain/org';
import { partsOf, type Principal, userPrincipal } from '../../domain/principal';
import { containers, directMembers } from './containment';
import { territoriesOf } from './indirect';

/** One hop from a user towards a principal. */
export interface Step {
  readonly relation: 'in' | 'under' | 'above';
  readonly to: Principal;
}

/** The shortest chain of containers from a user to a principal of which they are a direct member. */
const climb = (org: Org, user: string, goal: Principal): Principal[] | undefined => {
  const cameFrom = new Map<Principal, Principal | null>([[userPrincipal(user), null]]);
  for (const [principal] of cameFrom) {
    if (cameFrom.has(goal)) break;
    for (const container of containers(org, principal))
      if (!cameFrom.has(container)) cameFrom.set(container, principal);
  }
  if (!cameFrom.has(goal)) return undefined;
  const chain: Principal[] = [];
  for (let at: Principal | null = goal; at !== null; at = cameFrom.get(at) ?? null) chain.push(at);
  return chain.reverse().slice(1);
};

const treeOf = (principal: Principal | undefined): string | undefined => /^(role|territory)/.exec(principal ?? '')?.[0];

/** Tells a climb through one tree by its two ends alone. */
const directSteps = (chain: readonly Principal[]): Step[] => {
  const steps: Step[] = [];
  for (const [index, principal] of chain.entries()) {
    const tree = treeOf(principal);
    const { id } = partsOf(principal);
    if (tree === undefined) steps.push({ relation: 'in', to: principal });
    else if (tree !== treeOf(chain[index - 1])) steps.push({ relation: 'in', to: `${tree}:${id}` });
    else if (tree !== treeOf(chain[index + 1]) && steps.at(-1)?.to !== `${tree}:${id}`) {
      steps.push({ relation: 'under', to: `${tree}:${id}` });
    }
  }
  return steps;
};

/** How a user is a member in their own right: directly, or from a territory above. */
const ownRoute = (org: Org, user: User, principal: Principal): Step[] | undefined => {
  const chain = climb(org, user.id, principal);
  if (chain) return directSteps(chain);
  const { kind, id } = partsOf(principal);
  const above = kind.startsWith('territory') ? org.territoryAndAbove(id) : [];
  const own = territoriesOf(org, user).find((territory) => above.includes(territory));
  if (own === undefined) return undefined;
  return [
    { relation: 'in', to: `territory:${own}` },
    { relation: 'above', to: `territory:${id}` },
  ];
};

/** How a member comes to be in a principal. Empty when the principal is the user. */
export const routeOf = (org: Org, id: string, principal: Principal): Step[] => {
  const user = org.user(id);
  if (!user) return [];
  const own = ownRoute(org, user, principal);
  if (own) return own;
  const goal = partsOf(principal);
  if (goal.kind.startsWith('role')) return [{ relation: 'above', to: `role:${goal.id}` }];
  const above = goal.kind.startsWith('territory') ? org.territoryAndAbove(goal.id) : [];
  const subordinate = directMembers(org, [principal, ...above.map((territory) => `territory:${territory}`)]).find(
    ({ role }) => user.role !== null && org.roleAndAbove(role).includes(user.role, 1),
  );
  if (!subordinate) return [];
  return [{ relation: 'above', to: userPrincipal(subordinate.id) }, ...(ownRoute(org, subordinate, principal) ?? [])];
};

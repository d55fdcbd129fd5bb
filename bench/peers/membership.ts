import type { Facts, Rule } from './facts';

interface Members {
  readonly direct: ReadonlySet<string>;
  /** The direct members and their bosses. */
  readonly all: ReadonlySet<string>;
}

/** What every peer may work out beforehand: flat group membership, and the rules that match each owner. */
export class Membership {
  /** Only the principals that own or that a rule names, so that no peer carries rows that it cannot need. */
  readonly groups = new Map<string, Members>();
  /** By the owner's principal. */
  readonly rulesOf = new Map<string, Rule[]>();
  private readonly childrenOf = new Map<string, string[]>();
  private readonly usersIn = new Map<string, string[]>();

  constructor(private readonly facts: Facts) {
    for (const role of facts.parentOf.keys()) this.usersIn.set(role, []);
    for (const role of facts.parentOf.keys()) this.childrenOf.set(role, []);
    for (const [role, parent] of facts.parentOf) this.childrenOf.get(parent)?.push(role);
    for (const [user, role] of facts.roleOf) this.usersIn.get(role).push(user);
    for (const { ownedBy, to } of facts.rules) [ownedBy, to].forEach((principal) => this.members(principal));
    for (const user of facts.roleOf.keys()) {
      this.members(`user:${user}`);
      const matching = facts.rules.filter(({ ownedBy }) => this.members(ownedBy).direct.has(user));
      this.rulesOf.set(`user:${user}`, matching);
    }
  }

  readonly includes = (principal: string, user: string) => this.groups.get(principal).all.has(user);

  private members(principal: string): Members {
    if (!this.groups.has(principal)) {
      const direct = this.directMembers(principal);
      const bosses = [...new Set(this.headRoles(principal, direct))].flatMap((role) => this.usersOf(this.above(role)));
      this.groups.set(principal, { direct: new Set(direct), all: new Set([...direct, ...bosses]) });
    }
    return this.groups.get(principal);
  }

  private directMembers(principal: string): string[] {
    const [kind, id] = principal.split(':');
    switch (kind) {
      case 'user':
        return [id];
      case 'role':
        return this.usersOf([id]);
      case 'roleAndSubordinates':
      case 'roleAndSubordinatesInternal':
        return this.usersOf([id, ...this.below(id)]);
      case 'group':
        return this.facts.groups.get(principal).members.flatMap((member) => this.directMembers(member));
      default:
        throw new Error(`The peers do not know ${principal}`);
    }
  }

  /** Whoever is above one of these roles is an indirect member. */
  private headRoles(principal: string, direct: string[]) {
    if (principal.startsWith('role')) return [principal.split(':')[1]];
    if (this.facts.groups.get(principal)?.includeBosses === false) return [];
    return direct.map((user) => this.facts.roleOf.get(user));
  }

  private above(role: string): string[] {
    const parent = this.facts.parentOf.get(role);
    return parent === undefined ? [] : [parent, ...this.above(parent)];
  }

  private below(role: string): string[] {
    return this.childrenOf.get(role).flatMap((child) => [child, ...this.below(child)]);
  }

  private usersOf(roles: string[]) {
    return roles.flatMap((role) => this.usersIn.get(role));
  }
}

import { newEnforcer, newModelFromString } from 'casbin';
import { type Allows, covers, type Facts, type Granted } from './facts';
import type { Membership } from './membership';

// Membership is a matcher function over flat sets. casbin's own `g` would search a role graph at each check, and a
// manager's part of that graph has thousands of nodes.

async function enforcer(matcher: string, functions: Record<string, (...values: never[]) => boolean>) {
  const model = newModelFromString(`
    [request_definition]
    r = user, owner, level
    [policy_definition]
    p = ownedBy, to, level
    [policy_effect]
    e = some(where (p.eft == allow))
    [matchers]
    m = ${matcher}`);
  const casbin = await newEnforcer(model);
  casbin.enableLog(false);
  for (const [name, body] of Object.entries(functions)) await casbin.addFunction(name, body);
  return casbin;
}

/** No policy lines, so casbin evaluates its matcher once: the application knows the rules that match each owner. */
export async function casbinPrecomputed({ ownerOf }: Facts, { includes, rulesOf }: Membership): Promise<Allows> {
  const shared = (owner: string, user: string, level: Granted) =>
    rulesOf.get(owner).some((rule) => covers(rule.level, level) && includes(rule.to, user));
  const casbin = await enforcer('includes(r.owner, r.user) || shared(r.owner, r.user, r.level)', { includes, shared });
  return (user, record, level) => casbin.enforceSync(user, ownerOf.get(record), level);
}

/** A policy line for each rule, after one for the owner and their bosses. */
export async function casbinByRule({ ownerOf, rules }: Facts, { includes, groups }: Membership): Promise<Allows> {
  const owners = new Map(
    rules.map(({ ownedBy }) => [ownedBy, new Set([...groups.get(ownedBy).direct].map((user) => `user:${user}`))]),
  );
  const matches = (ownedBy: string, owner: string) => owners.get(ownedBy).has(owner);
  const casbin = await enforcer(
    `p.to == "owner" ? includes(r.owner, r.user) : ` +
      `matches(p.ownedBy, r.owner) && covers(p.level, r.level) && includes(p.to, r.user)`,
    { includes, matches, covers },
  );
  await casbin.addPolicy('anyone', 'owner', 'All');
  for (const { ownedBy, to, level } of rules) await casbin.addPolicy(ownedBy, to, level);
  return (user, record, level) => casbin.enforceSync(user, ownerOf.get(record), level);
}

import assert from 'node:assert/strict';
import { setFlagsFromString } from 'node:v8';
import { type EntityJson, preparsePolicySet, statefulIsAuthorized } from '@cedar-policy/cedar-wasm/nodejs';
import { type Allows, type Facts, type Granted, type Rule } from './facts';
import type { Membership } from './membership';

// The WebAssembly build keeps parsed policies but no entities: each call copies and parses the ones that it is given.
// So a call gets two, the user and the account, with only the groups that bear on this account.

// Node.js 20 aborts ("unreachable code") when it deoptimises a function into which it has inlined a call to Cedar.
setFlagsFromString('--no-turbo-inline-js-wasm-calls');

type Account = (owner: string, rules: Rule[]) => Omit<EntityJson, 'uid'>;

const group = (id: string) => ({ type: 'Group', id });
const reference = (id: string) => ({ __entity: group(id) });
const actions = (level: Granted) => (level === 'Edit' ? '[Action::"Read", Action::"Edit"]' : '[Action::"Read"]');

const OWNER_POLICY = 'permit (principal, action, resource) when { principal in resource.owner };';

function authorizer(
  name: string,
  { ownerOf }: Facts,
  { includes, rulesOf }: Membership,
  policies: string[],
  account: Account,
): Allows {
  assert.deepEqual(preparsePolicySet(name, { staticPolicies: policies.join('\n') }), { type: 'success' });
  return (user, record, level) => {
    const principal = { type: 'User', id: user };
    const resource = { type: 'Account', id: record };
    const owner = ownerOf.get(record);
    const rules = rulesOf.get(owner);
    const groups = [owner, ...rules.map(({ to }) => to)].filter((id) => includes(id, user));
    const answer = statefulIsAuthorized({
      principal,
      action: { type: 'Action', id: level },
      resource,
      context: {},
      preparsedPolicySetId: name,
      entities: [
        { uid: principal, attrs: {}, parents: groups.map(group) },
        { uid: resource, ...account(owner, rules) },
      ],
    });
    if (answer.type === 'failure') throw new Error(answer.errors[0].message);
    return answer.response.decision === 'allow';
  };
}

/** Three policies. The account carries the groups that the rules give it to. */
export function cedarPrecomputed(facts: Facts, membership: Membership) {
  const policies = [
    OWNER_POLICY,
    `permit (principal, action in ${actions('Read')}, resource) when { principal in resource.readers };`,
    `permit (principal, action in ${actions('Edit')}, resource) when { principal in resource.editors };`,
  ];
  return authorizer('precomputed', facts, membership, policies, (owner, rules) => {
    const given = (level: Granted) => rules.filter((rule) => rule.level === level).map(({ to }) => reference(to));
    return { attrs: { owner: reference(owner), readers: given('Read'), editors: given('Edit') }, parents: [] };
  });
}

/** A policy for each rule, all in its scope: the account is `in` the groups of its owner. */
export function cedarByRule(facts: Facts, membership: Membership) {
  const policies = facts.rules.map(
    ({ ownedBy, to, level }) =>
      `permit (principal in Group::"${to}", action in ${actions(level)}, resource in Group::"${ownedBy}");`,
  );
  return authorizer('by rule', facts, membership, [OWNER_POLICY, ...policies], (owner, rules) => ({
    attrs: { owner: reference(owner) },
    parents: rules.map(({ ownedBy }) => group(ownedBy)),
  }));
}

import type { User } from '../../domain/model';
import { labelOf, roleLabel } from '../../domain/names';
import type { Org } from '../../domain/org';
import { partsOf, userIn, userPrincipal } from '../../domain/principal';
import { ownershipSkew, parentChildSkew, portalSkew } from '../advice/skew';
import { DEFAULT_THRESHOLDS } from '../advice/thresholds';
import type { Finding } from '../answers';
import type { Engine } from '../log/engine';
import { namedUser } from '../queries/names';
import { usernameOf } from '../queries/near-matches';
import { viewAt } from '../queries/points';
import type { AsOf } from '../questions';
import type { Member, Tree, TreeKind, TreeNode } from './answers';

type Bare = Omit<TreeNode, 'skew'>;

const skewIn = (org: Org): Finding[] => [
  ...ownershipSkew(org, DEFAULT_THRESHOLDS.maxOwned),
  ...portalSkew(org, DEFAULT_THRESHOLDS.maxPortalOwned),
  ...parentChildSkew(org, DEFAULT_THRESHOLDS.maxChildren),
];

/** The territories of a skewed owner, or those to which a skewed account is assigned. */
const territoriesWith = (org: Org, { code, subject }: Finding): string[] => {
  if (code !== 'ownership-skew') return org.assignmentsOf(subject).map(({ territory }) => territory);
  const lists = org.listsHolding(subject).map(partsOf);
  return lists.filter(({ kind }) => kind === 'territory').map(({ id }) => id);
};

/** The role of a skewed owner or of a skewed record's owner, or the tops of a skewed portal's chains. */
const rolesWith = (org: Org, { code, subject }: Finding): string[] => {
  const owner = org.user(userIn(code === 'ownership-skew' ? subject : (org.record(subject)?.owner ?? '')) ?? '');
  const chains = code === 'portal-skew' && owner ? org.rolesBy('anchor', owner.id) : [];
  const tops = chains.filter(({ portal }) => portal?.account === subject).map(({ id }) => id);
  return tops.length > 0 || owner?.role == null ? tops : [owner.role];
};

export const treeOf = (org: Org, kind: TreeKind, skews: readonly Finding[]): Tree => {
  const skewedOwners = new Set(skews.filter(({ code }) => code === 'ownership-skew').map(({ subject }) => subject));
  const member = ({ id, active, frozen }: User): Member => ({
    ...namedUser(org, id),
    username: usernameOf(org.user(id)) ?? '',
    active,
    frozen,
    records: org.countRecords(userPrincipal(id)),
    skewed: skewedOwners.has(userPrincipal(id)),
  });
  const roles = (): Bare[] =>
    org.all('role').map(({ id, portal }) => {
      const users = org.usersIn(id).map(member);
      const records = users.reduce((sum, user) => sum + user.records, 0);
      return { id, name: roleLabel(org, id), parent: org.parentOfRole(id), portal: portal !== null, users, records };
    });
  const territories = (): Bare[] =>
    org.all('territory').map(({ id, parent }) => {
      const users = org.membersOf(`territory:${id}`).flatMap((principal) => org.user(userIn(principal) ?? '') ?? []);
      const records = org.assignmentsTo(id).length;
      return { id, name: labelOf(org, 'territory', id), parent, portal: false, users: users.map(member), records };
    });

  const marks = new Map<string, string[]>();
  const skewElsewhere: string[] = [];
  for (const skew of skews) {
    const places = (kind === 'role' ? rolesWith : territoriesWith)(org, skew);
    for (const place of places) marks.set(place, [...(marks.get(place) ?? []), skew.message]);
    if (places.length === 0) skewElsewhere.push(skew.message);
  }
  const nodes = (kind === 'role' ? roles() : territories()).map((node) => ({
    ...node,
    skew: marks.get(node.id) ?? [],
  }));
  const placed = new Set(nodes.flatMap(({ users }) => users.map(({ id }) => id)));
  const unplaced = org.all('user').filter(({ id }) => !placed.has(id));
  const couldHaveRole = (user: User): boolean => kind === 'role' && user.kind === 'internal';
  return {
    nodes,
    withoutRole: unplaced.filter(couldHaveRole).map(member),
    outside: unplaced.filter((user) => !couldHaveRole(user)).map(member),
    skewElsewhere,
  };
};

/** A whole tree, with its users, their records, and its skew. */
export const tree = (engine: Engine, { kind, at }: AsOf & { readonly kind: TreeKind }): Tree => {
  const { org } = viewAt(engine, at);
  return treeOf(org, kind, skewIn(org));
};

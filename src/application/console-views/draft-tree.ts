import * as E from 'fp-ts/Either';
import type { Org } from '../../domain/org';
import { portalAccountsOwnedBy } from '../../domain/users/portal-accounts';
import { write } from '../commits/write';
import { counted } from '../figures';
import type { Engine } from '../log/engine';
import { inSandbox } from '../planning/sandbox';
import { viewAt } from '../queries/points';
import type { AsOf } from '../questions';
import type { TreeKind, TreeNode } from './answers';
import { type DraftTree, NOWHERE } from './draft-answers';
import { treeOf } from './trees';

/** Portal roles and their users are left out, as they follow their account's owner. */
const movable = (org: Org, kind: TreeKind): TreeNode[] => {
  const { nodes, withoutRole: users } = treeOf(org, kind, []);
  if (kind === 'territory') return [...nodes];
  const records = users.reduce((sum, user) => sum + user.records, 0);
  const nowhere = { id: NOWHERE, name: 'No role', parent: null, portal: false, users, records, skew: [] };
  return [...nodes.filter(({ portal }) => !portal), nowhere];
};

/** For each user, the nodes that they are in. */
const placesIn = (nodes: readonly TreeNode[]): Map<string, TreeNode[]> => {
  const places = new Map<string, TreeNode[]>();
  for (const node of nodes) for (const { id } of node.users) if (!places.get(id)?.push(node)) places.set(id, [node]);
  return places;
};

const shift = (by: number, what: string): string[] =>
  by === 0 ? [] : [`${by > 0 ? '+' : '−'}${counted(Math.abs(by), what)}`];

const marksBetween = (kind: TreeKind, before: readonly TreeNode[], after: readonly TreeNode[]): DraftTree['marks'] => {
  const earlier = new Map(before.map((node) => [node.id, node]));
  const [was, is] = [placesIn(before), placesIn(after)];
  const owned = new Map(before.flatMap(({ users }) => users.map(({ id, records }) => [id, records] as const)));
  const isIn = (places: typeof was, user: string, node: string): boolean =>
    places.get(user)?.some(({ id }) => id === node) ?? false;
  const from = (places: readonly TreeNode[]): string =>
    places.length === 0 ? 'added' : `from ${places.map(({ name }) => name).join(', ')}`;

  return after.flatMap((node) => {
    const mark = (user: string | null, texts: readonly string[]): DraftTree['marks'] =>
      texts.length === 0 ? [] : [{ node: node.id, user, text: texts.join(', ') }];
    const old = earlier.get(node.id);
    const parent = old?.parent == null ? 'the top' : earlier.get(old.parent)?.name;
    const leavers = old?.users.filter(({ id }) => !isIn(is, id, node.id)) ?? [];
    const ofNode = [
      ...(!old ? ['added'] : old.parent === node.parent ? [] : [`from ${parent ?? ''}`]),
      ...(leavers.length > 0 ? [`${counted(leavers.length, 'user')} left`] : []),
      ...(kind === 'territory' ? shift(node.records - (old?.records ?? 0), 'account') : []),
    ];
    const ofUsers = node.users.flatMap(({ id, records }) =>
      mark(id, [
        ...(isIn(was, id, node.id) ? [] : [from(was.get(id)?.filter((place) => !isIn(is, id, place.id)) ?? [])]),
        ...(kind === 'role' ? shift(records - (owned.get(id) ?? 0), 'record') : []),
      ]),
    );
    return [...mark(null, ofNode), ...ofUsers];
  });
};

const treeBetween = (kind: TreeKind, before: Org, after: Org, refused: number | null): DraftTree => {
  const nodes = movable(after, kind);
  const users = kind === 'role' ? nodes.flatMap((node) => node.users.map(({ id }) => id)) : [];
  return {
    kind,
    nodes,
    marks: before === after ? [] : marksBetween(kind, movable(before, kind), nodes),
    needRole: users.filter((id) => portalAccountsOwnedBy(after, id).length > 0),
    refused,
  };
};

/** A tree as some commands would leave it, with what they change in it. */
export const draftTree = async (
  engine: Engine,
  commands: readonly unknown[],
  { kind, at }: AsOf & { readonly kind: TreeKind },
): Promise<DraftTree> => {
  if (commands.length === 0) {
    const { org } = viewAt(engine, at);
    return treeBetween(kind, org, org, null);
  }
  return inSandbox(engine, at, async (sandbox) => {
    const before = viewAt(sandbox, undefined).org;
    let refused = -1;
    await write(sandbox, {
      about: {},
      script: (draft) => {
        refused = commands.findIndex((command) => E.isLeft(draft.run(command)));
        return Promise.resolve(undefined);
      },
    });
    return treeBetween(kind, before, viewAt(sandbox, undefined).org, refused < 0 ? null : refused);
  });
};

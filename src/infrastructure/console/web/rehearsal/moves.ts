import * as t from 'io-ts';
import type { Tree, TreeKind, TreeNode } from '../../../../application/exploring/answers';
import type { Command } from '../../../../domain/commands';
import { ancestorsOf, type Item } from '../tree/forest';

/** No id is empty, so this stands for the top of a tree, and for the place of the users who have no role. */
export const NOWHERE = '';

/** In a tree, from one node to another: a user, or else the node itself. It is this short because it lives in the URL. */
const Move = t.tuple([t.keyof({ role: null, territory: null }), t.union([t.string, t.null]), t.string, t.string]);
export type Move = [tree: TreeKind, user: string | null, node: string, to: string];

export const readMoves = (texts: readonly string[]): Move[] | undefined => {
  try {
    const moves = texts.map((text): unknown => JSON.parse(text));
    return t.array(Move).is(moves) ? moves : undefined;
  } catch {
    return undefined;
  }
};

export const writeMoves = (moves: readonly Move[]): string[] => moves.map((move) => JSON.stringify(move));

export const commandsOf = ([tree, user, node, to]: Move): Command[] => {
  const target = to === NOWHERE ? null : to;
  if (user === null) return [{ type: tree === 'role' ? 'MoveRole' : 'MoveTerritory', id: node, parent: target }];
  if (tree === 'role') return [{ type: 'ChangeUserRole', id: user, role: target }];
  const member = `user:${user}`;
  const leave: Command = { type: 'RemoveMember', group: `territory:${node}`, member };
  return target === null ? [leave] : [leave, { type: 'AddMember', group: `territory:${target}`, member }];
};

export const canMove = (item: Item): boolean => item.user !== undefined || item.id !== NOWHERE;

export const canMoveInto = (item: Item, target: Item): boolean =>
  !target.user &&
  target !== item.parent &&
  (item.user !== undefined || (target.id !== NOWHERE && target !== item && !ancestorsOf(target).includes(item)));

/**
 * The tree as the moves would leave it. Portal roles are left out, as they follow their account's owner and cannot be
 * moved. A move that cannot be made is passed over here; the rehearsal says why it is refused.
 */
export const afterMoves = (kind: TreeKind, tree: Tree, moves: readonly Move[]): TreeNode[] => {
  const nodes = new Map(tree.nodes.filter(({ portal }) => !portal).map((node) => [node.id, node]));
  if (kind === 'role') {
    const empty = { parent: null, portal: false, records: 0, skew: [] };
    nodes.set(NOWHERE, { ...empty, id: NOWHERE, name: 'No role', users: tree.withoutRole });
  }
  for (const [movedIn, user, id, to] of moves) {
    const [node, target] = [nodes.get(id), nodes.get(to)];
    if (movedIn !== kind || !node || id === to) continue;
    if (user === null) {
      let above = target;
      while (above && above !== node) above = above.parent === null ? undefined : nodes.get(above.parent);
      if (!above && (target || to === NOWHERE)) nodes.set(id, { ...node, parent: to === NOWHERE ? null : to });
    } else {
      const others = ({ users }: TreeNode): TreeNode['users'] => users.filter((each) => each.id !== user);
      if (target)
        nodes.set(to, { ...target, users: [...others(target), ...node.users.filter((each) => each.id === user)] });
      nodes.set(id, { ...node, users: others(node) });
    }
  }
  return [...nodes.values()];
};

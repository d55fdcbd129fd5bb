import * as t from 'io-ts';
import { Matches, type Searchable } from '../../../../application/answers';
import { type Named, TreeKind } from '../../../../application/console-views/answers';
import { type DraftTree, NOWHERE } from '../../../../application/console-views/draft-answers';
import { nullable } from '../../../../domain/codecs/primitives';
import { LIMITS } from '../../../../domain/limits';
import { ask, Failure } from '../service/requests';
import { ancestorsOf, type Item } from '../tree/forest';
import type { Move } from './draft';

export const canMove = (item: Item): boolean => item.user !== undefined || item.id !== NOWHERE;

const levelsFrom = (top: Item): number => {
  let levels = 0;
  for (let level = [top]; level.length > 0; levels++)
    level = level.flatMap(({ children }) => children.filter(({ user }) => !user));
  return levels;
};

type IsOpen = (target: Item) => boolean;

/** The nodes to which an item may go. It leaves out each that the log would refuse, or where it is already. */
const destinationsOf = (item: Item, needRole: readonly string[]): IsOpen => {
  if (item.user) {
    const mayLeave = !needRole.includes(item.id);
    return ({ user, id, node }) =>
      !user && (id !== NOWHERE || mayLeave) && !node.users.some((member) => member.id === item.id);
  }
  const deepest = LIMITS.hierarchyDepth - levelsFrom(item);
  const below = new Set([item]);
  for (const each of below) for (const child of each.children) below.add(child);
  return (target) =>
    !target.user && target.id !== NOWHERE && target !== item.parent && !below.has(target) && target.depth < deepest;
};

/** The same, worked out once for an item, as a drag asks about every row. */
export const destinationsIn = ({ needRole }: DraftTree): ((item: Item) => IsOpen) => {
  let last: { item: Item; isOpen: IsOpen } | undefined;
  return (item) => (last = last?.item === item ? last : { item, isOpen: destinationsOf(item, needRole) }).isOpen;
};

const named = ({ id, name }: Named): Named => ({ id, name });

export const moveOf = (tree: TreeKind, { user, node }: Item, to: Named): Move => ({
  kind: 'move',
  tree,
  user: user ? named(user) : null,
  node: named(node),
  to: named(to),
});

/** How many marked items lie below each node. */
export const countBelow = (marked: readonly Item[]): Map<Item, number> => {
  const counts = new Map<Item, number>();
  for (const item of marked) for (const above of ancestorsOf(item)) counts.set(above, (counts.get(above) ?? 0) + 1);
  return counts;
};

const Linked = t.array(t.tuple([TreeKind, nullable(t.string), t.string, t.string]));

const parse = (text: string): unknown => {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
};

/** The moves that a link brings, each as `[tree, user or null, node, to]`. */
export const linkedMoves = (texts: readonly string[], at: number): Promise<Move[]> => {
  const moves = texts.map(parse);
  if (!Linked.is(moves))
    throw new Failure('The moves in this link cannot be read. It may have been cut short.', 'invalid');
  const find = async (kind: Searchable, id: string): Promise<Named> => {
    const found = id === NOWHERE ? undefined : await ask(Matches, { path: '/v1/search', query: { kind, id, at } });
    return { id, name: found?.matches.find((match) => match.id === id)?.name ?? id };
  };
  return Promise.all(
    moves.map(async ([tree, user, node, to]) => ({
      kind: 'move',
      tree,
      user: user === null ? null : await find('user', user),
      node: await find(tree, node),
      to: await find(tree, to),
    })),
  );
};

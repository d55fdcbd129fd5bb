import type { Member, TreeNode } from '../../../../application/console-views/answers';

/** A role or territory, or one of its users. The totals cover everything below it too. */
export interface Item {
  readonly key: string;
  readonly id: string;
  readonly name: string;
  /** For a user, the node that they are in. */
  readonly node: TreeNode;
  readonly user: Member | undefined;
  readonly parent: Item | undefined;
  readonly depth: number;
  readonly children: Item[];
  readonly total: { records: number; users: number; skewed: number };
}

export interface Forest {
  readonly roots: readonly Item[];
  /** Every item, parents before their children. */
  readonly items: ReadonlyMap<string, Item>;
}

export const nodeKey = (id: string): string => JSON.stringify([id]);
export const userKey = (node: string, user: string): string => JSON.stringify([node, user]);

const { compare } = new Intl.Collator('en', { numeric: true });
const byName = (a: { name: string }, b: { name: string }): number => compare(a.name, b.name);

/** Portal roles, and the node without an id that gathers the users with no role, come after the others. */
const lateness = ({ portal, id }: TreeNode): number => Number(portal || id === '');

/** Nodes that agree in this can be told apart only by their ids. */
const siblingName = ({ parent, name }: TreeNode): string => JSON.stringify([parent, name]);

/** Like all that follows, it loops and does not recurse, as a chain may be thousands deep. */
export const forestOf = (nodes: readonly TreeNode[]): Forest => {
  const below = new Map<string | null, TreeNode[]>();
  for (const node of nodes.toSorted((a, b) => lateness(a) - lateness(b) || byName(a, b))) {
    if (!below.get(node.parent)?.push(node)) below.set(node.parent, [node]);
  }
  const seen = new Set<string>();
  const namesakes = new Set(nodes.map(siblingName).filter((name) => seen.size === seen.add(name).size));
  const items = new Map<string, Item>();
  const add = (parent: Item | undefined, node: TreeNode, user?: Member): Item => {
    const { id, records } = user ?? node;
    const name = user?.name ?? (namesakes.has(siblingName(node)) ? `${node.name} (${id})` : node.name);
    const key = user ? userKey(node.id, id) : nodeKey(id);
    const total = {
      records,
      users: user ? 0 : node.users.length,
      skewed: Number(user?.skewed ?? node.skew.length > 0),
    };
    const item = { key, id, name, node, user, parent, depth: parent ? parent.depth + 1 : 0, children: [], total };
    items.set(key, item);
    parent?.children.push(item);
    return item;
  };
  const roots = (below.get(null) ?? []).map((node) => add(undefined, node));
  for (const item of items.values()) {
    if (item.user) continue;
    for (const user of item.node.users.toSorted(byName)) add(item, item.node, user);
    for (const node of below.get(item.id) ?? []) add(item, node);
  }
  for (const { parent, user, total } of [...items.values()].reverse()) {
    if (!parent || user) continue;
    for (const count of ['records', 'users', 'skewed'] as const) parent.total[count] += total[count];
  }
  return { roots, items };
};

/** The nearest first. */
export const ancestorsOf = (item: Item | undefined): Item[] => {
  const ancestors: Item[] = [];
  for (let above = item?.parent; above; above = above.parent) ancestors.push(above);
  return ancestors;
};

/** The items that pass a test, and those above them. */
export const withAncestors = (found: Iterable<Item>): Set<Item> => {
  const kept = new Set<Item>();
  for (const item of found) for (let at: Item | undefined = item; at && !kept.has(at); at = at.parent) kept.add(at);
  return kept;
};

/** A line of the tree on screen. `open` is undefined where there is nothing to open. */
export interface Row {
  readonly item: Item;
  readonly open: boolean | undefined;
  readonly place: number;
  readonly siblings: number;
}

export const rowsOf = ({ roots }: Forest, isShown: (item: Item) => boolean, isOpen: (item: Item) => boolean): Row[] => {
  const rows: Row[] = [];
  const pending: Omit<Row, 'open'>[] = [];
  const queue = (items: readonly Item[]): void => {
    const entries = items.map((item, index) => ({ item, place: index + 1, siblings: items.length }));
    for (const entry of entries.reverse()) pending.push(entry);
  };
  queue(roots.filter(isShown));
  for (let next = pending.pop(); next; next = pending.pop()) {
    const open = next.item.children.some(isShown) ? isOpen(next.item) : undefined;
    rows.push({ ...next, open });
    if (open) queue(next.item.children.filter(isShown));
  }
  return rows;
};

const FIRST_ROWS = 60;

/** How many levels to open at first: as many as make a few screenfuls, and at least one. */
export const levelsToOpen = ({ items }: Forest, isShown: (item: Item) => boolean): number => {
  let rows = 0;
  for (const item of items.values()) if (isShown(item) && ++rows > FIRST_ROWS) return Math.max(1, item.depth - 1);
  return Infinity;
};

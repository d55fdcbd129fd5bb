// Hierarchies can be thousands deep, so they are walked without recursion.

/** The starts and everything that can be reached from them, each once, nearest first. */
export const reachable = <T>(starts: Iterable<T>, next: (node: T) => Iterable<T>): Set<T> => {
  const found = new Set(starts);
  for (const node of found) for (const neighbour of next(node)) found.add(neighbour);
  return found;
};

/** A node and those above it, up to the top. Empty for null. */
export const lineage = (start: string | null, parentOf: (id: string) => string | null): string[] => {
  const line: string[] = [];
  for (let id = start; id !== null; id = parentOf(id)) line.push(id);
  return line;
};

/** The value of a node in a graph without circles, made from those of the nodes below it. Each is kept in `known`. */
export const foldUp = <T, V extends object>(
  start: T,
  below: (node: T) => readonly T[],
  known: Map<T, V>,
  combine: (node: T, parts: V[]) => V,
): V => {
  // A node is on the stack twice: to be opened, and below its parts, to be closed.
  const pending = [start];
  const opened = new Map<T, readonly T[]>();
  const close = (node: T, parts: readonly T[]): V =>
    combine(
      node,
      parts.flatMap((part) => known.get(part) ?? []),
    );
  for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
    if (known.has(node)) continue;
    const parts = opened.get(node);
    if (parts) known.set(node, close(node, parts));
    else {
      const next = below(node);
      opened.set(node, next);
      pending.push(node);
      for (const part of next) pending.push(part);
    }
  }
  return known.get(start) ?? close(start, []);
};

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

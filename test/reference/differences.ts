import type { accessTable } from './access';

const byPair = (table) =>
  new Map<string, ReturnType<typeof accessTable>[number]>(
    table.map((it) => [JSON.stringify([it.user, it.record]), it]),
  );

const without = (reasons, others) =>
  reasons.filter((reason) => !others.some((other) => JSON.stringify(other) === JSON.stringify(reason)));

const NO_ACCESS = { level: 'None', reasons: [] };

/** The pairs whose level differs between two access tables, with the reasons that came and went. */
export const differences = (earlier, later) => {
  const [was, is] = [byPair(earlier), byPair(later)];
  return [...new Map([...was, ...is])].flatMap(([pair, { user, record }]) => {
    const before = was.get(pair) ?? NO_ACCESS;
    const after = is.get(pair) ?? NO_ACCESS;
    if (before.level === after.level) return [];
    const gained = without(after.reasons, before.reasons);
    const lost = without(before.reasons, after.reasons);
    return [{ user, record, before: before.level, after: after.level, gained, lost }];
  });
};

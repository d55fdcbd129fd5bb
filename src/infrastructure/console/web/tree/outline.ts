import { useLayoutEffect, useMemo, useState } from 'preact/hooks';
import { fitOf } from '../../../../application/queries/words';
import { ancestorsOf, type Forest, type Item, levelsToOpen, type Row, rowsOf, withAncestors } from './forest';

export interface OutlineOptions {
  readonly search: string;
  readonly onlySkewed?: boolean;
  /** The keys of the only items that match. */
  readonly only?: ReadonlySet<string>;
  /** Without it, only a search or being selected brings a user up. */
  readonly withUsers?: boolean;
  /** Whatever is above this item opens. */
  readonly selected: Item | undefined;
}

/** The part of a tree that is on show. */
export interface Outline extends OutlineOptions {
  readonly rows: readonly Row[];
  /** Undefined when nothing is searched for. */
  readonly matches: ReadonlySet<Item> | undefined;
  readonly setOpen: (item: Item, open: boolean) => void;
  readonly setAllOpen: (open: boolean) => void;
}

interface Openings {
  /** The search that these hold for; another one starts afresh. */
  readonly filter: string;
  readonly all?: boolean;
  readonly chosen: ReadonlyMap<string, boolean>;
}

export const useOutline = (forest: Forest, options: OutlineOptions): Outline => {
  const { onlySkewed = false, only, withUsers = false, selected } = options;
  const text = options.search.trim();
  const filter = JSON.stringify([text, onlySkewed, only !== undefined]);
  const [state, setState] = useState<Openings>({ filter, chosen: new Map() });
  const openings: Openings = state.filter === filter ? state : { filter, chosen: new Map() };
  const setEach = (items: readonly Item[], open: boolean): void =>
    setState({ ...openings, chosen: new Map([...openings.chosen, ...items.map(({ key }) => [key, open] as const)]) });
  useLayoutEffect(() => setEach(ancestorsOf(selected), true), [selected?.key, filter]);

  const matches = useMemo(() => {
    if (text === '' && !onlySkewed && !only) return undefined;
    const fit = fitOf(text);
    const isMatch = ({ key, id, name, user, node }: Item): boolean =>
      (only?.has(key) ?? true) &&
      (!onlySkewed || (user?.skewed ?? node.skew.length > 0)) &&
      fit(id, name, user?.username ?? '') !== undefined;
    return new Set([...forest.items.values()].filter(isMatch));
  }, [forest, filter]);

  const rows = useMemo(() => {
    const ways = withAncestors([...(matches ?? [])].flatMap(({ parent }) => parent ?? []));
    const isListed = (item: Item): boolean => withUsers || !item.user || item === selected;
    // What lies below a match can be browsed too, but starts closed.
    const isShown = (item: Item): boolean =>
      !matches || matches.has(item) || ways.has(item)
        ? matches !== undefined || isListed(item)
        : item.parent !== undefined && !ways.has(item.parent) && isListed(item);
    const levels = matches ? 0 : levelsToOpen(forest, isShown);
    const isOpen = (item: Item): boolean =>
      openings.chosen.get(item.key) ?? openings.all ?? (ways.has(item) || item.depth < levels);
    return rowsOf(forest, isShown, isOpen);
  }, [forest, matches, state, withUsers, selected]);

  return {
    ...options,
    rows,
    matches,
    setOpen: (item, open) => setEach([item], open),
    setAllOpen: (all) => setState({ filter, all, chosen: new Map() }),
  };
};

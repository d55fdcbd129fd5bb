import { Cell, useCell } from '../parts/cell';

// What a page shows is in its URL, so that every view can be bookmarked, sent and gone back to.

/** A parameter that is null or undefined is left out. */
export type Query = Readonly<Record<string, string | number | readonly string[] | null | undefined>>;

/** The path that the service stands under, behind a proxy; or empty. This script is served from it. */
export const PREFIX = new URL('..', import.meta.url).pathname.slice(0, -1);

const address = new Cell(new URL(location.href));
addEventListener('popstate', () => address.set(new URL(location.href)));

export const useAddress = (): URL => useCell(address);

/** Gives a parameter's value. An empty one counts as absent. */
export const useParameters = (): ((name: string) => string | null) => {
  const { searchParams } = useAddress();
  return (name) => searchParams.get(name) || null;
};

export const queryString = (query: Query, base = ''): string => {
  const parameters = new URLSearchParams(base);
  for (const [name, value] of Object.entries(query)) {
    parameters.delete(name);
    for (const each of [value ?? []].flat()) parameters.append(name, String(each));
  }
  return parameters.size > 0 ? `?${parameters.toString()}` : '';
};

/** Another page, as of the same point. */
export const pageHref = (path: string, query: Query = {}): string =>
  PREFIX + path + queryString({ at: address.value.searchParams.get('at'), ...query });

/** This page, with some parameters changed. */
export const hereWith = (query: Query): string => address.value.pathname + queryString(query, address.value.search);

/** `replace` is for steps that Back should not retrace, such as each letter of a search. */
export const go = (href: string, how: 'push' | 'replace' = 'push'): void => {
  const isNewPage = new URL(href, location.href).pathname !== location.pathname;
  history[`${how}State`](null, '', href);
  address.set(new URL(location.href));
  if (isNewPage) scrollTo(0, 0);
};

/** Changes what this page is asked, and so starts again from the first of its answer. */
export const goAfresh = (query: Query): void => go(hereWith({ ...query, until: null, page: null }));

/** Lets plain links stay inside the page, except where the user asks for a new tab. */
export const followLink = (event: MouseEvent): void => {
  const link = event.target instanceof Element ? event.target.closest('a[href^="/"]') : null;
  if (!link || event.button !== 0 || event.metaKey || event.ctrlKey || event.shiftKey || event.altKey) return;
  event.preventDefault();
  go(link.getAttribute('href') ?? '/');
};

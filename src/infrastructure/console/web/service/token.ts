import { Cell } from '../parts/cell';

const KEY = 'sharelog.token';

/** Signed out, `refused` says that the service turned the last token down. */
export type Credential = { readonly token: string } | { readonly token: null; readonly refused: boolean };

const stored = sessionStorage.getItem(KEY);

/** The token lasts as long as the tab. It is no cookie, so no other site can make the browser send it. */
export const credential = new Cell<Credential>(stored === null ? { token: null, refused: false } : { token: stored });

export const signIn = (token: string): void => {
  sessionStorage.setItem(KEY, token);
  credential.set({ token });
};

export const signOut = (refused = false): void => {
  sessionStorage.removeItem(KEY);
  credential.set({ token: null, refused });
};

/** Signs in from a link that ends in `#token=…`, and leaves no token in the address bar for someone to copy. */
export const takeTokenFromAddress = (): void => {
  // A token may hold a plus sign, which here is no space.
  const token = new URLSearchParams(location.hash.slice(1).replaceAll('+', '%2B')).get('token');
  if (token === null) return;
  history.replaceState(null, '', location.pathname + location.search);
  if (token !== '') signIn(token);
};

import type { VNode } from 'preact';
import { go, hereWith } from '../shell/address';

export const TreeSearch = ({ label, value }: { readonly label: string; readonly value: string }): VNode => (
  <input
    type="search"
    aria-label={label}
    placeholder={label}
    value={value}
    onInput={(event) => go(hereWith({ search: event.currentTarget.value || null }), 'replace')}
  />
);

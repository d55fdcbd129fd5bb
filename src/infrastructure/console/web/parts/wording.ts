export { counted, figure } from '../../../../application/figures';

/** "1.2M". */
export const roughly = (count: number): string => count.toLocaleString('en-US', { notation: 'compact' });

/** "3 Mar 2025". Like every time in sharelog, it is in UTC. */
export const dayOf = (iso: string): string =>
  new Date(iso).toLocaleDateString('en-GB', { dateStyle: 'medium', timeZone: 'UTC' });

export const timeOf = (iso: string): string => `${dayOf(iso)}, ${iso.slice(11, 16)} UTC`;

/** Starts with a capital and ends with a stop. */
export const sentence = (text: string): string =>
  text.charAt(0).toUpperCase() + text.slice(1) + (/[.?!]$/.test(text) ? '' : '.');

/** For a style. */
export const percent = (share: number): string => `${100 * share}%`;

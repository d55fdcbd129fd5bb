import type { Finding } from '../answers';

export const SEVERITIES = ['high', 'medium', 'low'] as const;

export type FindingCode = Finding['code'];

/** A fix that lowers somebody's access ends with a sentence that starts so. */
export const TAKES_AWAY = 'That takes access away';

import { highest, type Row } from './grounds';
import type { View } from './view';

export type ShareTableName = 'explicit' | 'implicit';

/** What makes two rows of a record the same row: all but the level. */
export const rowKey = ({ principal, cause, source, bosses }: Row): string =>
  JSON.stringify([principal, cause, source, bosses]);

/** A record's rows as Salesforce would store them, from one table or both. */
export const rowsOf = (view: View, record: number, table?: ShareTableName): Row[] => {
  const explicit = table === 'implicit' ? [] : view.explicitRows(record);
  const implicit = table === 'explicit' ? [] : view.implicitRows(record);
  return highest(
    [...explicit, ...implicit].flatMap(({ grounds }) => grounds),
    rowKey,
  );
};

import { RANK } from '../../domain/level';
import type { Shift } from '../../projections/access-history/comparison';
import type { View } from '../../projections/view';

/** Whether any active user can edit a record. */
export const hasEditor = (view: View, record: number): boolean =>
  view
    .grounds(record)
    .some(({ grounds }) => grounds.some(({ rank, audience }) => rank >= RANK.Edit && audience.users.size > 0));

/** Whether somebody could edit and no longer can, while nobody in the shift still can: only then is it worth a look. */
export const mayLoseLastEditor = ({ before, after }: Shift): boolean =>
  after.every((rank) => rank < RANK.Edit) && before.some((rank) => rank >= RANK.Edit);

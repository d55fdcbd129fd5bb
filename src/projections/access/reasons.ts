import { levelOfRank, RANK } from '../../domain/level';
import { Audience, type Ground, ground, highest, rankIn } from '../grounds';
import { UserSet } from '../group-membership/user-set';
import type { View } from '../view';

/** What makes two reasons the same one, but for their level. */
export const reasonKey = ({ cause, principal, source }: Ground): string => JSON.stringify([cause, principal, source]);

/** All that a record has through its parent is one ground. */
const parentGround = (view: View, user: number, record: number): Ground[] => {
  const parent = view.controller(record);
  const rank = parent ? rankIn(view.inheritedGrounds(record), user) : RANK.None;
  if (rank === RANK.None) return [];
  const audience = new Audience('', () => UserSet.of([user]));
  return [ground('Parent', levelOfRank(rank), view.org.facts.records.ids.get(parent), audience)];
};

/** The grounds on a record that apply to a user, the highest first. */
export const reasonsOf = (view: View, user: number, record: number): Ground[] => {
  const own = view
    .ownGrounds(record)
    .flatMap(({ grounds }) => grounds.filter(({ audience }) => audience.users.has(user)));
  return highest([...own, ...parentGround(view, user, record)], reasonKey).sort((a, b) => b.rank - a.rank);
};

import type { User } from '../../domain/model';
import { idsOfKind, partsOf, type Principal, userPrincipal } from '../../domain/principal';
import { userBehind } from '../../domain/references';
import { BY_CLASS, grants, NOTHING } from '../access/expression';
import type { Grant } from '../access/grants';
import type { Source } from '../access/source';
import { rowsIn } from '../access/sql-tables';
import { box } from '../access/wording';
import { countsForBosses } from '../group-membership/bosses';
import { differ } from '../state/state';
import { memo } from '../storage/cached';

const shareGroupOf = (user: User | undefined): Principal | undefined =>
  user?.kind === 'highVolume' && user.sharingSet !== null ? `shareGroup:${user.sharingSet}` : undefined;

/** A high-volume user has no role, and so no bosses. Their records go to the share group of their sharing set. */
export const shareGroups: Source = {
  grants: (kind) => {
    const { structure, isShared } = kind;
    const { state, indexes } = structure;
    if (!isShared || state.atMost('sharing set') === 0) return NOTHING;
    const ofOwner = memo((owner: Principal): Grant[] => {
      const group = shareGroupOf(userBehind(state, owner));
      return group === undefined ? [] : [structure.row('ShareGroup', group, 'All', { bosses: countsForBosses(kind) })];
    });
    return grants('All', BY_CLASS, (shareClass) => ofOwner(indexes.classes.get(shareClass).owner));
  },

  naming: (found, principals) => {
    const owners = idsOfKind('shareGroup', principals).flatMap((set) => found.state.usersBy('sharingSet', set));
    for (const { id } of owners) found.rowsOwnedBy(userPrincipal(id));
  },
  mayName: (_, principal) => partsOf(principal).kind === 'shareGroup',

  touched: ({ facts, span, states, found }) => {
    const owners = facts.users.written(span).filter((id) => differ(states, (org) => shareGroupOf(org.user(id))));
    for (const side of found) for (const id of owners) side.rowsOwnedBy(userPrincipal(id));
  },

  wording: {
    ShareGroup: {
      story: (it) => it.about(`gets ${it.record}, as a high-volume user of that sharing set owns it`),
      draw: () => box('gets records of', 'Owner', 'A high-volume user', 'owns'),
    },
  },

  nearMisses: (it) =>
    it.nearRows('ShareGroup', ({ principal }) => `${it.label(principal)} gets ${it.record} from its high-volume owner`),

  sql: rowsIn('implicit'),
};

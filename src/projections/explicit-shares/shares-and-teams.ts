import { seatOf } from '../../domain/records/sharing';
import { type Denial, type Remedy, remedy } from '../access/denial';
import { grants, type Keys, NOTHING } from '../access/expression';
import type { Source } from '../access/source';
import { rowsIn } from '../access/sql-tables';
import { arrow, box } from '../access/wording';
import { countsForBosses } from '../group-membership/bosses';

const BY_SHARE: Keys = ({ facts: { shares }, at, sharesShown }, record, _, visitor, cache) => {
  const { relation } = shares;
  if (sharesShown?.record === record) {
    if (sharesShown.merged) visitor.add(sharesShown.merged);
    for (const share of sharesShown.pairs.map((pair) => relation.value(pair, at)))
      if (share) visitor.take(cache, share);
    return;
  }
  for (let pair = relation.firstOf(record, at); pair; pair = relation.nextOf(pair, at))
    visitor.take(cache, relation.value(pair, at));
};

/** A share or a seat on the team that the user has already keeps what it gives on an account's children. */
const seating = (it: Denial, type: 'ShareRecord' | 'SetTeamMember'): Remedy[] | undefined => {
  const { id: record, want: level, principal: to, user, name } = it;
  if (level === 'All' || !it.kind.isShared) return undefined;
  const command = type === 'ShareRecord' ? { type, record, to, level } : { type, record, user: user.id, level };
  const held = it.org.shareOf(record, seatOf(command));
  if (type === 'SetTeamMember' && !held) return undefined;
  const story = `give ${name} ${level} ${type === 'ShareRecord' ? `on ${it.record} with a manual share` : `on the team of ${it.record}`}`;
  const { childAccess = {} } = held ?? {};
  return remedy('one record', story, Object.keys(childAccess).length > 0 ? { ...command, childAccess } : command);
};

/** Manual shares, and seats on a record's team. */
export const sharesAndTeams: Source = {
  grants: (kind) =>
    kind.isShared
      ? grants('Edit', BY_SHARE, (share) => {
          const { cause, to, level, reason: source, childAccess } = kind.structure.state.facts.shares.shares.get(share);
          return [kind.structure.row(cause, to, level, { source, childAccess, bosses: countsForBosses(kind) })];
        })
      : NOTHING,

  naming: (found, principals) => {
    const { facts, at } = found.state;
    for (const principal of principals) for (const { record } of facts.shares.to(principal, at)) found.rowsOn(record);
  },
  mayName: ({ facts }, principal) => facts.shares.knows(principal),

  touched: (change) => change.rowsWrittenOn(change.recordsWrittenIn(change.facts.shares.relation)),

  wording: {
    Manual: {
      story: (it) =>
        it.about(`has a manual share of ${it.record}${it.grant.source === null ? '' : ` (${it.grant.source})`}`),
      draw: (it) => box('has', 'Share', it.grant.source ?? 'Manual share'),
    },
    Team: { story: (it) => it.about(`is on the team of ${it.record}`), draw: () => arrow('is on the team of') },
  },

  nearMisses: (it) => [
    ...it.nearRows('Manual', ({ principal }) => `${it.record} is shared manually with ${it.label(principal)}`),
    ...it.nearRows('Team', ({ principal }) => `${it.label(principal)} is on the team of ${it.record}`),
    { remedies: seating(it, 'SetTeamMember') },
    { remedies: seating(it, 'ShareRecord') },
  ],

  sql: rowsIn('explicit'),
};

import { roleLabel } from '../../domain/names';
import type { Org } from '../../domain/org';
import type { Described, Matches, Searchable } from '../answers';
import { QueryError } from '../errors';
import type { Engine } from '../log/engine';
import type { SearchQuery } from '../questions';
import { describeRecord, describeRole, describeTerritory, describeUser } from './names';
import { usernameOf } from './near-matches';
import { viewAt } from './points';
import { usedRecordId, usersKnownAs } from './subjects';
import { type Fit, fitOf } from './words';

const MOST_MATCHES = 20;
/** Once the list is full, this many more are looked at for better matches, and the other millions are not. */
const MOST_LOOKED_AT = 200_000;

const describe = (org: Org, kind: Searchable, id: string): Described[] => {
  if (kind === 'role') return org.role(id) ? [describeRole(org, id)] : [];
  if (kind === 'territory') return org.territory(id) ? [describeTerritory(org, id)] : [];
  if (kind === 'user') {
    return usersKnownAs(org, id).map((user) => describeUser(org, user));
  }
  const record = usedRecordId(org, id);
  return record === undefined ? [] : [describeRecord(org, record)];
};

/** The id and the other names of each. Portal roles are left out: roles are searched for as places to move to. */
function* everyOne(org: Org, kind: Searchable, deleted: boolean): Generator<readonly [string, ...string[]]> {
  if (kind === 'role') {
    for (const { id, portal } of org.all(kind)) if (!portal) yield [id, roleLabel(org, id)];
  } else if (kind === 'record') {
    for (const { id, name } of org.recordNames()) yield [id, name ?? ''];
    if (deleted) for (const { id, name } of org.deletedRecordNames()) yield [id, name ?? ''];
  } else for (const thing of org.all(kind)) yield [thing.id, thing.name ?? '', usernameOf(thing) ?? ''];
}

/** The best matches first: the whole name or id, then its start, then anywhere. */
export const search = (engine: Engine, kind: Searchable, query: SearchQuery = {}): Matches => {
  const { text = '', id, deleted = false } = query;
  if (id !== undefined && text !== '') throw new QueryError('invalid', 'give text or an id, not both');
  const { org } = viewAt(engine, query.at);
  if (id !== undefined) return { matches: describe(org, kind, id), more: false };
  const typed = text.trim();
  const fit = fitOf(typed);
  const tiers: Record<Fit, string[]> = { whole: [], start: [], anywhere: [] };
  let found = 0;
  let budget = typed === '' ? 0 : MOST_LOOKED_AT;
  for (const names of everyOne(org, kind, deleted)) {
    if (found > MOST_MATCHES && budget-- === 0) break;
    const tier = fit(...names);
    if (tier === undefined) continue;
    if (tiers[tier].length < MOST_MATCHES) tiers[tier].push(names[0]);
    found++;
  }
  // Typing more cannot narrow a search down to a name that is already whole, so that one is never given up on.
  const missed = kind === 'record' && typed !== '' && budget < 0 ? org.recordsNamed(typed) : [];
  const exact = describe(org, kind, typed).map((match) => match.id);
  const ids = new Set([...exact, ...tiers.whole, ...missed, ...tiers.start, ...tiers.anywhere]);
  const matches = [...ids].slice(0, MOST_MATCHES).flatMap((each) => describe(org, kind, each));
  return { matches, more: found > MOST_MATCHES };
};

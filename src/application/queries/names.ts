import { weakMemo } from '../../domain/memo';
import type { User } from '../../domain/model';
import { labelOf, recordLabel, roleLabel } from '../../domain/names';
import type { Org } from '../../domain/org';
import { partsOf } from '../../domain/principal';
import type { Described, Names } from '../answers';
import { usernameOf } from './near-matches';

const KINDS: Record<User['kind'], string> = {
  internal: 'No role',
  partner: 'Partner user',
  customer: 'Customer user',
  highVolume: 'High-volume user',
  guest: 'Guest user',
};

const sharedNames = weakMemo((org: Org): ReadonlySet<string> => {
  const seen = new Set<string>();
  return new Set(org.all('user').flatMap(({ name }) => (name && seen.size === seen.add(name).size ? name : [])));
});

/** The Username, or else the id, of a user who has a namesake. */
const markOf = (org: Org, id: string): string | undefined =>
  sharedNames(org).has(labelOf(org, 'user', id)) ? (usernameOf(org.user(id)) ?? id) : undefined;

/** For where a name stands alone. */
export const namedUser = (org: Org, id: string): Omit<Described, 'detail'> => {
  const mark = markOf(org, id);
  return { id, name: labelOf(org, 'user', id) + (mark === undefined ? '' : ` (${mark})`) };
};

export const describeUser = (org: Org, { id, role, kind, active, frozen }: User): Described => {
  const place = role === null ? KINDS[kind] : roleLabel(org, role);
  const state = !active ? 'inactive' : frozen ? 'frozen' : [];
  return { id, name: labelOf(org, 'user', id), detail: [place, state, markOf(org, id) ?? []].flat().join(' · ') };
};

export const describeRecord = (org: Org, id: string): Described => {
  const record = org.record(id);
  const owner = record && partsOf(record.owner);
  const state = owner ? `owned by ${labelOf(org, owner.kind === 'queue' ? 'queue' : 'user', owner.id)}` : 'deleted';
  return { id, name: recordLabel(org, id), detail: `${org.objectOfId(id) ?? ''} · ${state}` };
};

export const describeRole = (org: Org, id: string): Described => {
  const parent = org.parentOfRole(id);
  return { id, name: roleLabel(org, id), detail: parent === null ? 'Top role' : `Under ${roleLabel(org, parent)}` };
};

export const describeTerritory = (org: Org, id: string): Described => {
  const parent = org.territory(id)?.parent ?? null;
  const detail = parent === null ? 'Top territory' : `Under ${labelOf(org, 'territory', parent)}`;
  return { id, name: labelOf(org, 'territory', id), detail };
};

export function* withNames<R extends { readonly user: string; readonly record: string }>(
  rows: Iterable<R>,
  orgOf: (row: R) => Org,
): Generator<R & Names> {
  for (const row of rows) {
    const org = orgOf(row);
    yield { ...row, userName: labelOf(org, 'user', row.user), recordName: recordLabel(org, row.record) };
  }
}

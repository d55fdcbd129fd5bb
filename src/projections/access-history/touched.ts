import type { Principal } from '../../domain/principal';
import { Change } from '../access/candidates';
import { candidatesFor, sole } from '../access/lookup';
import { RecordSet } from '../access/record-set';
import type { Revision } from '../access/revision';
import { SOURCES } from '../access/rule';
import type { TouchedRows } from '../access/share-rows';
import { affectedPrincipals, writtenPrincipals } from '../group-membership/changes';
import type { UserSet } from '../group-membership/user-set';
import { type Both, differ, mapBoth, spanOf } from '../state/state';

// Which records a comparison of two moments has to look at. Each source knows what it reads; this is what they share.

const changeBetween = (revisions: Both<Revision>, concerns: (user: string) => boolean): Change => {
  const change = new Change(SOURCES, revisions, concerns);
  const { facts, span, states, indexes } = change;
  change.records([...facts.records.parents.written(span), ...change.recordsWrittenIn(indexes.lookups.relation)]);
  for (const { touched } of SOURCES) touched(change);
  if (!change.restructured) return change;
  const born = writtenPrincipals(states).filter((principal) => differ(states, (state) => state.bornAt(principal)));
  const objects = facts.objects.written(span);
  for (const found of change.found) {
    for (const object of objects) for (const record of facts.records.all(found.state.at, object)) found.rowsOn(record);
    found.principals(born.filter((principal) => mayHaveRows(change, principal)));
  }
  return change;
};

const mayHaveRows = ({ found }: Change, principal: Principal): boolean =>
  found.some((side) => side.mayHaveRows(principal));

/** The records whose share rows can differ. It leaves out those whose rows stay, and only come to mean other users. */
export const touchedRows = (revisions: Both<Revision>): TouchedRows => {
  const { found, implied, facts } = changeBetween(revisions, () => false);
  const [{ records }, onlyImplicit] = [found[0], new RecordSet(facts.records.ids.size)];
  for (const record of implied) if (records.add(record)) onlyImplicit.add(record);
  return { records, onlyImplicit };
};

/** The records whose access can differ: those whose grants can, and those with a row for a principal that has other members. */
const touchedAccess = (revisions: Both<Revision>, users: readonly string[] | undefined): RecordSet => {
  const change = changeBetween(revisions, (user) => users?.includes(user) ?? true);
  const [{ records }, after] = change.found;
  for (const record of change.implied) if (!records.stopOrFill()) after.record(record);
  if (records.stopOrFill()) return records;
  const memberships = mapBoth(change.structures, ({ membership }) => membership);
  const only = users?.map((id) => change.facts.users.numberOf(id));
  const differs = (was: UserSet, is: UserSet): boolean =>
    only ? only.some((user) => was.has(user) !== is.has(user)) : !was.equals(is);
  // A move affects every role below it; listing the members of each would cost the square of the depth.
  const changed = [...affectedPrincipals(memberships)].filter((principal) => {
    if (!mayHaveRows(change, principal)) return false;
    const [was, is] = mapBoth(memberships, (membership) => membership.of(principal));
    return differs(was.all, is.all) || differs(was.direct, is.direct);
  });
  for (const found of change.found) found.principals(changed);
  return records;
};

/** From so many records on, a change may well be wider than all that one user sees. */
const WIDE = 1000;

/** All that a user can see on either side, unless that is more than so many records. */
const seenBy = (revisions: Both<Revision>, user: string | undefined, most: number): RecordSet | undefined => {
  if (user === undefined || most < WIDE) return undefined;
  const found = new RecordSet(revisions[1].facts.records.ids.size, most);
  for (const revision of revisions) candidatesFor(revision, [user], found);
  return found.size > most ? undefined : found;
};

/** @param users leaves out what can only concern others, so that a bulk load costs a user only what they see of it. */
export const touchedRecords = (revisions: Both<Revision>, users?: readonly string[]): RecordSet => {
  const written = revisions[1].facts.records.countWritten(spanOf(mapBoth(revisions, ({ state }) => state)));
  const seen = seenBy(revisions, sole(users), written);
  if (seen) return seen;
  const touched = touchedAccess(revisions, users);
  return seenBy(revisions, sole(users), touched.size) ?? touched;
};

import * as E from 'fp-ts/Either';
import type { Command } from '../../domain/commands';
import { decide } from '../../domain/decide';
import { RANK } from '../../domain/level';
import { LIMITS } from '../../domain/limits';
import { memo } from '../../domain/memo';
import { isLockedOut, type Seat, type SharedRecord, type User } from '../../domain/model';
import { labelOf, recordLabel, roleLabel } from '../../domain/names';
import type { Org } from '../../domain/org';
import { partsOf, type Principal, userPrincipal } from '../../domain/principal';
import { principalLabel, type View } from '../../projections';
import type { Cover, ReviewFinding } from '../answers';
import type { Commit } from '../commits/commit';
import { counted, figure } from '../figures';
import { earliestTime } from '../import/exports';
import type { Engine } from '../log/engine';
import type { SyncPageable } from '../queries/paging';
import { positionAt, positionsIn } from '../queries/points';
import type { Range, ReviewQuery } from '../questions';
import { coverOf, timeAt } from './cover';

// The access review: what each manager should confirm or withdraw, for each of their people.

type Found = Omit<ReviewFinding, 'manager' | 'managerName' | 'user' | 'userName'>;

interface Reviewed {
  readonly view: View;
  readonly org: Org;
  readonly user: User;
  readonly name: string;
  readonly manager: User | undefined;
}

export const FINDING_TITLES: Readonly<Record<ReviewFinding['code'], string>> = {
  'modify-all': 'Modify All',
  'view-all': 'View All',
  'locked-out-owner': 'Locked out, owns records',
  'locked-out-member': 'Locked out, in a group',
  'kept-share': 'New role, kept shares',
  'kept-team': 'New role, kept teams',
  'kept-membership': 'New role, kept a group',
  'external-access': 'External access',
  'guest-access': 'Guest access',
};

const NAMES_SHOWN = 10;

const listed = (names: readonly string[], most = NAMES_SHOWN): string =>
  names.slice(0, most).join(', ') + (names.length > most ? ` and ${figure(names.length - most)} more` : '');

const stateOf = ({ active }: User): string => (active ? 'frozen' : 'inactive');

const groupedBy = <T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> => {
  const groups = new Map<K, T[]>();
  for (const item of items) if (!groups.get(keyOf(item))?.push(item)) groups.set(keyOf(item), [item]);
  return groups;
};

/** The user's `ManagerId`. Failing that, their account's owner, or the nearest user above them if that is just one. */
const managersIn = (org: Org): ((user: User) => User | undefined) => {
  const above = memo((role: string | null): User[] => {
    const staff = org.roleAndAbove(role).map((id) => org.usersIn(id).filter((user) => !isLockedOut(user)));
    return staff.slice(1).find((users) => users.length > 0) ?? [];
  });
  return ({ fields: { ManagerId }, account, role }) => {
    const named = typeof ManagerId === 'string' ? org.user(ManagerId) : undefined;
    const owner = account === null ? undefined : org.record(account)?.owner;
    return named ?? (owner ? org.user(partsOf(owner).id) : above(role).length === 1 ? above(role)[0] : undefined);
  };
};

const permissions = ({ view, org, user, name }: Reviewed): Found[] =>
  view.permissions(user).map(({ set, origin, viewAll, modifyAll }) => {
    const on = (what: string, objects: readonly string[]): string[] => {
      const isAll = objects.length === org.all('object').length;
      return objects.length === 0 ? [] : [`${what} on ${isAll ? 'every object' : listed(objects, Infinity)}`];
    };
    const held = [...on('Modify All', modifyAll), ...on('View All', viewAll)].join(', and ');
    const who = isLockedOut(user) ? `${name}, who is ${stateOf(user)},` : name;
    const remedy: Pick<Found, 'fix' | 'commands'> =
      set === null
        ? { fix: 'Take it away.', commands: [{ type: 'SetPermissions', id: user.id, viewAll: [], modifyAll: [] }] }
        : set === user.profile
          ? { fix: 'Choose a narrower profile.', commands: [] }
          : {
              fix: 'Unassign it, with all else that it gives.',
              commands: [{ type: 'UnassignPermissionSet', user: user.id, set }],
            };
    return {
      code: modifyAll.length > 0 ? 'modify-all' : 'view-all',
      subject: set,
      message: `${who} has ${held}, ${origin === null ? 'in their own right' : `from ${origin}`}.`,
      figures: { objects: viewAll.length + modifyAll.length },
      ...remedy,
    };
  });

export const transfersTo = (heir: User, records: readonly SharedRecord[]): Command[] =>
  records.map(({ id }) => ({ type: 'TransferRecord', id, owner: userPrincipal(heir.id), keepTeam: true }));

const ownedRecords = ({ org, user, name, manager }: Reviewed, records: readonly SharedRecord[]): Found[] => {
  if (records.length === 0) return [];
  const heir = manager?.kind === 'internal' && !isLockedOut(manager) ? manager : undefined;
  const transfers = heir ? transfersTo(heir, records) : [];
  const counts = Array.from(
    groupedBy(records, ({ object }) => object),
    ([object, all]) => `${figure(all.length)} ${object}`,
  );
  return [
    {
      code: 'locked-out-owner',
      subject: null,
      message: `${name} is ${stateOf(user)}, and still owns ${counted(records.length, 'record')}: ${counts.join(', ')}.`,
      figures: { records: records.length },
      ...(heir && transfers.every((command) => E.isRight(decide(org, command)))
        ? { fix: `Transfer to ${labelOf(org, 'user', heir.id)}. That drops manual shares.`, commands: transfers }
        : { fix: 'Choose a new owner.', commands: [] }),
    },
  ];
};

const leave = ({ id }: User, group: Principal): Command => ({ type: 'RemoveMember', group, member: userPrincipal(id) });

const memberships = ({ org, user, name }: Reviewed): Found[] =>
  (isLockedOut(user) ? org.listsHolding(userPrincipal(user.id)) : []).map((group) => ({
    code: 'locked-out-member',
    subject: group,
    message: `${name} is ${stateOf(user)}, and is still in ${principalLabel(org, group)}.`,
    figures: {},
    fix: 'Remove them from it.',
    commands: [leave(user, group)],
  }));

const unseat = (record: string, { cause, to, reason }: Seat): Command =>
  cause === 'Team'
    ? { type: 'RemoveTeamMember', record, user: partsOf(to).id }
    : { type: 'UnshareRecord', record, to, ...(reason !== null && { reason }) };

/** What a user has held without a break since before their last change of role, if that was after position `first`. */
const keptAfterMove = ({ org, user, name }: Reviewed, engine: Engine, first: number, head: number): Found[] => {
  const { kernel } = engine;
  const roles = [...kernel.readings((then) => then.user(user.id)?.role, first, head)];
  const index = roles.findLastIndex(([, role]) => role !== user.role);
  const [was, moved] = [roles[index]?.[1], roles[index + 1]?.[0]];
  if (was === undefined || moved === undefined) return [];

  const isKept = (holds: (then: Org) => unknown): boolean =>
    [...kernel.readings(holds, moved - 1, head)].every(([, held]) => held);
  const member = userPrincipal(user.id);
  const groups = org.listsHolding(member).filter((group) => isKept((then) => then.isListed(group, member)));
  const seats = org.sharesTo(member).filter(({ record, share }) => isKept((then) => then.shareOf(record, share)));

  const roleIn = (then: Org, role: string | null): string => (role === null ? 'no role' : roleLabel(then, role));
  const when = `${earliestTime(engine, moved) === null ? 'on' : 'by'} ${timeAt(engine, moved).slice(0, 10)}`;
  const move = `${name} moved from ${roleIn(kernel.view(moved - 1).org, was)} to ${roleIn(org, user.role)} ${when}`;
  const bySeat = Array.from(
    groupedBy(seats, ({ share }) => share.cause),
    ([cause, all]): Found => {
      const what = cause === 'Team' ? counted(all.length, 'team seat') : counted(all.length, 'manual share');
      const records = all.map(({ record, share }) => `${recordLabel(org, record)} (${share.level})`);
      return {
        code: cause === 'Team' ? 'kept-team' : 'kept-share',
        subject: null,
        message: `${move}, and kept ${what}: ${listed(records)}.`,
        figures: { records: all.length },
        fix: 'Remove what the new role does not need.',
        commands: all.map(({ record, share }) => unseat(record, share)),
      };
    },
  );
  const byGroup = groups.map((group): Found => ({
    code: 'kept-membership',
    subject: group,
    message: `${move}, and is still in ${principalLabel(org, group)}.`,
    figures: {},
    fix: 'Remove them from it.',
    commands: [leave(user, group)],
  }));
  return [...bySeat, ...byGroup];
};

const externalAccess = ({ view, org, user, name }: Reviewed): Found[] => {
  if (user.kind === 'internal') return [];
  const byObject = new Map<string, { records: number; editable: number }>();
  for (const { record, level } of view.access({ users: [user.id] })) {
    const object = org.objectOfId(record) ?? '';
    const { records = 0, editable = 0 } = byObject.get(object) ?? {};
    byObject.set(object, { records: records + 1, editable: editable + Number(RANK[level] >= RANK.Edit) });
  }
  const who = `${name}, a ${user.kind === 'highVolume' ? 'high-volume' : user.kind} user,`;
  return Array.from(byObject, ([object, figures]) => ({
    code: user.kind === 'guest' ? 'guest-access' : 'external-access',
    subject: object,
    message: `${who} can open ${counted(figures.records, `${object} record`)}, and edit ${figures.editable ? figure(figures.editable) : 'none'}.`,
    figures,
    fix: null,
    commands: [],
  }));
};

export const rangeOf = (engine: Engine, { since, at }: ReviewQuery): Range => ({
  from: since,
  to: at,
  at: positionAt(engine, at),
});

interface ReviewList extends SyncPageable<ReviewFinding> {
  groupOf(finding: Pick<ReviewFinding, 'user'>): readonly number[];
}

/** By manager and then by user, each in the order of their names. Those who have no manager come last. */
export const reviewList = (engine: Engine, query: ReviewQuery): ReviewList => {
  const head = positionAt(engine, query.at);
  const first = Math.min(head, positionsIn(engine, rangeOf(engine, query)).from - 1);
  const view = engine.kernel.view(head);
  const { org } = view;
  const managerOf = managersIn(org);
  const { compare } = new Intl.Collator('en');
  const users = org
    .all('user')
    .map((user) => ({ view, org, user, name: labelOf(org, 'user', user.id), manager: managerOf(user) }));
  const managerName = ({ manager }: Reviewed): string | null => (manager ? labelOf(org, 'user', manager.id) : null);
  users.sort(
    (a, b) =>
      Number(!a.manager) - Number(!b.manager) ||
      compare(managerName(a) ?? '', managerName(b) ?? '') ||
      compare(a.manager?.id ?? '', b.manager?.id ?? '') ||
      compare(a.name, b.name),
  );
  const places = new Map(users.map(({ user }, index) => [user.id, index]));

  // One look at every record serves all the owners who are locked out.
  const owners = new Set(
    org
      .all('user')
      .filter(isLockedOut)
      .map(({ id }) => userPrincipal(id)),
  );
  let owned: Map<Principal, SharedRecord[]> | undefined;
  function* abandoned(): Generator<SharedRecord> {
    for (const record of org.records()) if (owners.has(record.owner)) yield record;
  }
  const ownedBy = (owner: Principal): SharedRecord[] =>
    owners.has(owner) && org.countRecords(owner) > 0
      ? ((owned ??= groupedBy(abandoned(), (it) => it.owner)).get(owner) ?? [])
      : [];

  return {
    *from([start = 0]) {
      for (const it of users.slice(start)) {
        const about = {
          manager: it.manager?.id ?? null,
          managerName: managerName(it),
          user: it.user.id,
          userName: it.name,
        };
        const found = [
          permissions(it),
          ownedRecords(it, ownedBy(userPrincipal(it.user.id))),
          memberships(it),
          keptAfterMove(it, engine, first, head),
          externalAccess(it),
        ];
        for (const finding of found.flat()) yield { ...about, ...finding };
      }
    },
    groupOf: ({ user }) => [places.get(user) ?? 0],
  };
};

export const review = (engine: Engine, query: ReviewQuery = {}): ReviewFinding[] => [
  ...reviewList(engine, query).from([]),
];

export const reviewCover = (engine: Engine, query: ReviewQuery = {}): Promise<Cover> =>
  coverOf(engine, rangeOf(engine, query));

/** A commit for each finding that has a remedy, so that whoever keeps one drops a line. */
export const remedies = (findings: readonly ReviewFinding[]): Commit[] =>
  findings
    .filter(({ commands }) => commands.length > 0)
    .map(({ message, commands }) => ({
      reason: `Access review: ${message}`.slice(0, LIMITS.labelLength).toWellFormed(),
      commands,
    }));

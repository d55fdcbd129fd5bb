import type { Command } from '../../../domain/commands';
import { ACCOUNT_CHILDREN } from '../../../domain/level';
import type { Org } from '../../../domain/org';
import { idsOfKind } from '../../../domain/principal';
import type { Listed } from './directory';

/** A column that names things of some kinds. Each of its words may be followed by "Id" or "Name". */
export interface Noun {
  readonly words: readonly string[];
  readonly kinds: readonly Listed[];
}

export interface TransferFlags {
  readonly keepTeam?: boolean;
  readonly withChildren?: boolean | 'open';
}

/** One kind of spreadsheet: a subject in one column, and in another where it goes. */
export type Layout = {
  /** What its rows are. */
  readonly name: string;
  readonly subjects: readonly Noun[];
  readonly target: Noun;
} & (
  | {
      readonly shape: 'owner';
      readonly current: (org: Org, id: string) => string | undefined;
      readonly move: (id: string, owner: string, flags: TransferFlags) => Command;
    }
  | {
      /** The subject has one place, or none. */
      readonly shape: 'place';
      readonly current: (org: Org, id: string) => string | null | undefined;
      readonly move: (id: string, to: string | null) => Command;
    }
  | {
      /** The subject can be in many, so joining one leaves none. */
      readonly shape: 'list';
      readonly current: (org: Org, id: string) => string[];
      readonly join: (id: string, territory: string) => Command;
      readonly leave: (id: string, territory: string) => Command;
    }
);

const account: Noun = { words: ['Account', 'Object'], kinds: ['Account'] };
const record: Noun = { words: ['Record'], kinds: ['record'] };
const children = ACCOUNT_CHILDREN.map((object): Noun => ({ words: [object], kinds: [object] }));
export const user: Noun = { words: ['User'], kinds: ['user'] };
const role: Noun = { words: ['Role', 'User Role'], kinds: ['role'] };
const territory: Noun = { words: ['Territory', 'Territory2'], kinds: ['territory'] };

/** Data Loader's files head the subject's column `Id`, and reports head it `Name`. */
export const bare = (kind: Listed): Noun => ({ words: [''], kinds: [kind] });

export const PARENTS: Readonly<Record<'role' | 'territory', Noun>> = {
  role: { words: ['Parent', 'Parent Role'], kinds: ['role'] },
  territory: { words: ['Parent', 'Parent Territory', 'Parent Territory2'], kinds: ['territory'] },
};

const seat = (id: string, of: string): { group: string; member: string } => ({
  group: `territory:${of}`,
  member: `user:${id}`,
});

export const LAYOUTS: readonly Layout[] = [
  {
    name: 'role moves',
    shape: 'place',
    subjects: [role, bare('role')],
    target: PARENTS.role,
    current: (org, id) => org.role(id)?.parent,
    move: (id, parent) => ({ type: 'MoveRole', id, parent }),
  },
  {
    name: 'territory moves',
    shape: 'place',
    subjects: [territory, bare('territory')],
    target: PARENTS.territory,
    current: (org, id) => org.territory(id)?.parent,
    move: (id, parent) => ({ type: 'MoveTerritory', id, parent }),
  },
  {
    name: "users' roles",
    shape: 'place',
    subjects: [user, bare('user')],
    target: role,
    current: (org, id) => org.user(id)?.role,
    move: (id, to) => ({ type: 'ChangeUserRole', id, role: to }),
  },
  {
    name: 'owners',
    shape: 'owner',
    subjects: [record, account, ...children, bare('record')],
    target: { words: ['Owner', 'Account Owner', 'Record Owner'], kinds: ['user', 'queue'] },
    current: (org, id) => org.record(id)?.owner,
    move: (id, owner, flags) => ({ type: 'TransferRecord', id, owner, ...flags }),
  },
  {
    name: "accounts' territories",
    shape: 'list',
    subjects: [account, bare('Account')],
    target: territory,
    current: (org, id) => org.assignmentsOf(id).map((assignment) => assignment.territory),
    join: (id, to) => ({ type: 'AssignAccount', account: id, territory: to }),
    leave: (id, from) => ({ type: 'UnassignAccount', account: id, territory: from }),
  },
  {
    name: "users' territories",
    shape: 'list',
    subjects: [user],
    target: territory,
    current: (org, id) => idsOfKind('territory', org.listsHolding(`user:${id}`)),
    join: (id, to) => ({ type: 'AddMember', ...seat(id, to) }),
    leave: (id, from) => ({ type: 'RemoveMember', ...seat(id, from) }),
  },
];

import * as t from 'io-ts';
import { nullable } from '../../domain/codecs/primitives';
import { ACCOUNT_CHILDREN } from '../../domain/level';
import {
  Gap,
  Group,
  isLockedOut,
  PermissionSet,
  Role,
  Rule,
  Settings,
  SharingObject,
  SharingSet,
  Territory,
  User,
} from '../../domain/model';
import { newObject, PLAIN_SETTINGS } from '../../domain/objects/defaults';
import type { Things } from '../../domain/org';
import { Restriction } from '../../domain/restrictions/restriction';
import type { Arena } from '../storage/arena';
import { Relation } from '../storage/relation';
import { Registry, Table } from '../storage/table';
import { MemberLists } from './member-lists';
import { RecordTable } from './record-table';
import { SalesforceIdTable } from './salesforce-id-table';
import { ShareTable } from './share-table';

/** The bits of an assignment. */
export const ASSIGNED_BY = { hand: 1, rule: 2 } as const;

/** What holds for the whole organisation. A deferral is the last tick before its marker, or null. */
const Globals = t.type({
  id: t.literal(''),
  ...Settings.props,
  groupsFrozenAt: nullable(t.number),
  rulesFrozenAt: nullable(t.number),
});
export type Globals = Readonly<t.TypeOf<typeof Globals>>;

export const INITIAL_GLOBALS: Globals = {
  id: '',
  bossChildAccess: 'ownRole',
  locking: 'table',
  ...PLAIN_SETTINGS,
  groupsFrozenAt: null,
  rulesFrozenAt: null,
};

/** Everything that the events have said, with its history. `evolve` alone writes here; all else reads through a `State`. */
export class Facts {
  /** The facts that are not kept for each record. Whatever is computed from them is kept until what it read is written. */
  readonly structure = new Registry(this.arena);
  readonly globals = new Table<Globals>(this.structure, Globals);
  readonly objects = new Table<SharingObject>(this.structure, SharingObject);
  readonly roles = new Table<Role>(this.structure, Role);
  readonly users = new Table<User>(this.structure, User);
  readonly groups = new Table<Group>(this.structure, Group);
  readonly queues = new Table<Group>(this.structure, Group);
  readonly territories = new Table<Territory>(this.structure, Territory);
  readonly rules = new Table<Rule>(this.structure, Rule);
  readonly sharingSets = new Table<SharingSet>(this.structure, SharingSet);
  readonly permissionSets = new Table<PermissionSet>(this.structure, PermissionSet);
  readonly restrictions = new Table<Restriction>(this.structure, Restriction);
  readonly gaps = new Table<Gap>(this.structure, Gap);
  readonly members = new MemberLists(this.structure);

  readonly records = new RecordTable(this.arena);
  readonly shares = new ShareTable(this.arena);
  /** (account, territory) holds `ASSIGNED_BY` bits. */
  readonly assignments = new Relation(this.arena);
  /** (contact, account). */
  readonly relations = new Relation(this.arena);
  readonly salesforceIds = new SalesforceIdTable(this.arena, this.records.ids);

  readonly tables: { readonly [K in keyof Things]: Table<Things[K]> } = {
    object: this.objects,
    role: this.roles,
    user: this.users,
    group: this.groups,
    queue: this.queues,
    territory: this.territories,
    rule: this.rules,
    'sharing set': this.sharingSets,
    'permission set': this.permissionSets,
    restriction: this.restrictions,
    gap: this.gaps,
  };

  readonly rolesBy = {
    parent: this.roles.index((role) => role.parent),
    anchor: this.roles.index((role) => role.anchor),
  };
  readonly territoriesByParent = this.territories.index((territory) => territory.parent);
  readonly usersBy = {
    kind: this.users.index((user) => user.kind),
    role: this.users.index((user) => user.role),
    account: this.users.index((user) => user.account),
    contact: this.users.index((user) => user.contact),
    sharingSet: this.users.index((user) => user.sharingSet),
    profile: this.users.index((user) => user.profile),
  };
  readonly usersWhoAre = {
    lockedOut: this.users.where(isLockedOut),
    privileged: this.users.where((user) => user.viewAll.length + user.modifyAll.length > 0),
  };
  readonly rulesBy = {
    object: this.rules.index((rule) => rule.object),
    to: this.rules.index((rule) => rule.to),
    ownedBy: this.rules.index((rule) => rule.ownedBy),
    assignedTo: this.rules.index((rule) => rule.assignedTo),
  };

  constructor(readonly arena: Arena) {}

  /** Writes the initial state: the settings and the built-in objects. */
  begin(): void {
    this.globals.save(INITIAL_GLOBALS);
    this.objects.save(newObject('Account'));
    for (const id of ACCOUNT_CHILDREN) this.objects.save(newObject(id, 'Account'));
  }
}

import type { RowCause } from '../../domain/causes';
import type { Level } from '../../domain/level';
import type { SharingObject, User } from '../../domain/model';
import { hasRows, newObject } from '../../domain/objects/defaults';
import type { Principal } from '../../domain/principal';
import { holdersOf } from '../group-membership/bosses';
import { Membership } from '../group-membership/membership';
import { UserSet } from '../group-membership/user-set';
import type { Indexes } from '../indexes';
import { Maintained, type State } from '../state/state';
import { ANY, memo } from '../storage/cached';
import { Numbered } from '../storage/values';
import { Audience, type Grant, grant, type GrantSet } from './grants';

/** Records whose access is made in the same way: those of one object that agree in `hasParent` and `isPrivate`. */
export interface RecordKind {
  readonly structure: Structure;
  readonly object: SharingObject;
  readonly hasParent: boolean;
  /** False where the share tables have nothing: for a record that is controlled by its parent, or a contact with no account. */
  readonly hasRows: boolean;
  /** A private opportunity has its owner's row, and nothing else but permissions. */
  readonly isPrivate: boolean;
  /** Whether it can have any row but the owner's. */
  readonly isShared: boolean;
}

export type RowSpec = Partial<Pick<Grant, 'source' | 'childAccess' | 'origin'>> & { readonly bosses: boolean };

/**
 * All that follows from the facts that are not kept for each record: who is in what, and which grants each class of records has. Making
 * one costs nothing, as each part is computed on demand. It holds until one of those facts changes, however many records do.
 * Only the one that carried.ts keeps goes on from there.
 */
export class Structure {
  /** The facts that `Rule` rows follow. */
  readonly rules = new Maintained(this.state, 'rules');
  private readonly kinds = new Numbered<RecordKind>();

  private readonly kindsOf = memo((id: string) =>
    memo((hasParent: boolean) =>
      memo((isPrivate: boolean): RecordKind => {
        const object = this.state.object(id) ?? newObject(id);
        const rows = hasRows(this.state, id) && (hasParent || id !== 'Contact');
        return { structure: this, object, hasParent, hasRows: rows, isPrivate, isShared: rows && !isPrivate };
      }),
    ),
  );

  private readonly audiences = memo((bosses: boolean) =>
    memo(
      (principal: Principal) =>
        new Audience(() => {
          this.state.at.reads?.note(Membership, principal);
          return holdersOf(this.members.of(principal), bosses);
        }),
    ),
  );

  constructor(
    readonly state: State,
    readonly indexes: Indexes,
    protected members = new Membership(state),
  ) {}

  get membership(): Membership {
    this.state.at.reads?.note(Membership, ANY);
    return this.members;
  }

  get accounts(): RecordKind {
    return this.kindsOf('Account')(false)(false);
  }

  kindOfClass(shareClass: number): RecordKind {
    const number = this.indexes.classes.kindOf(shareClass);
    const known = this.kinds.get(number);
    if (known) return known;
    const { object, hasParent, isPrivate } = this.indexes.classes.get(shareClass);
    return this.kinds.set(number, this.kindsOf(object)(hasParent)(isPrivate));
  }

  /** A grant to a principal: a row of a share table, less its record. */
  row(cause: RowCause, principal: Principal, level: Level, spec: RowSpec): Grant {
    const { source = null, childAccess = {}, origin = null, bosses } = spec;
    return grant(cause, level, this.audiences(bosses)(principal), { principal, source, childAccess, origin, bosses });
  }

  /** An audience that is not a principal's, and so is never deferred. */
  audienceOf(users: () => readonly User[]): Audience {
    return new Audience(() => UserSet.of(this.state.numbersOf(users())));
  }

  /** The users who pass a test. A check tries its own user; a list tries those `among` which all of them are. */
  usersWho(test: (user: User) => boolean, among = (): readonly User[] => this.state.all('user')): Audience {
    return new Audience(() => UserSet.of(this.state.numbersOf(among().filter(test))), this.byNumber(test));
  }

  /** The users who do not. */
  everyoneBut(test: (user: User) => boolean, among: () => readonly User[]): Audience {
    const { state } = this;
    return new Audience(
      () => UserSet.allBut(state.numbersOf(among().filter(test)), state.atMost('user')),
      this.byNumber((user) => !test(user)),
    );
  }

  private byNumber(test: (user: User) => boolean): (user: number) => boolean {
    const { facts, at } = this.state;
    return (number) => {
      const user = facts.users.byNumber(number, at);
      return user !== undefined && test(user);
    };
  }
}

/** What stands in for the manual shares and team of one record: those of them that matter, or grants with the same levels. */
export interface SharesShown {
  readonly record: number;
  readonly pairs: readonly number[];
  readonly merged?: GrantSet;
}

/** Everything as of one moment: the facts, and the structure that held then. Users and records are given by number. */
export class Revision {
  readonly facts = this.state.facts;
  readonly at = this.state.at;
  readonly indexes = this.structure.indexes;
  /** The facts that `Rule` rows follow, records included; the structure's own copy may be older than a record. */
  readonly seenByRules = this.structure.rules.frozenAt === null ? this.state : this.structure.rules.state;

  constructor(
    readonly state: State,
    readonly structure: Structure,
    readonly sharesShown?: SharesShown,
  ) {}

  withShares(shown: SharesShown): Revision {
    return new Revision(this.state, this.structure, shown);
  }

  /** 0 if there is no such record. */
  classOf(record: number): number {
    return this.indexes.classes.records.keyOf(record, this.at);
  }

  /** Undefined if there is no such record. */
  kindOf(record: number): RecordKind | undefined {
    const shareClass = this.classOf(record);
    return shareClass ? this.structure.kindOfClass(shareClass) : undefined;
  }
}

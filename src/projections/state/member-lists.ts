import type { Principal } from '../../domain/principal';
import type { Moment, Span } from '../storage/moment';
import { Names } from '../storage/names';
import { Relation } from '../storage/relation';
import type { Registry } from '../storage/table';

/** The members that were added to each group, queue, share group and territory, as they were named. */
export class MemberLists {
  private readonly relation: Relation;
  private readonly principals: Names;
  // The subjects under which reads are noted.
  private readonly byGroup = {};
  private readonly byMember = {};

  constructor(registry: Registry) {
    this.relation = new Relation(registry.arena);
    this.principals = new Names(registry.arena);
    registry.register(this.relation.rows, (span, reads) => {
      for (const { group, member } of this.written(span)) {
        reads.changed(this.byGroup, group);
        reads.changed(this.byMember, member);
      }
    });
  }

  has(group: Principal, member: Principal, at: Moment): boolean {
    at.reads?.note(this.byGroup, group);
    return this.relation.get(this.principals.find(group), this.principals.find(member), at) !== 0;
  }

  of(group: Principal, at: Moment): Principal[] {
    at.reads?.note(this.byGroup, group);
    return this.relation.rights(this.principals.find(group), at).map((member) => this.principals.get(member));
  }

  holding(member: Principal, at: Moment): Principal[] {
    at.reads?.note(this.byMember, member);
    return this.relation.lefts(this.principals.find(member), at).map((group) => this.principals.get(group));
  }

  written(span: Span): { group: Principal; member: Principal }[] {
    return this.relation.written(span).map((pair) => ({
      group: this.principals.get(this.relation.left(pair)),
      member: this.principals.get(this.relation.right(pair)),
    }));
  }

  set(group: Principal, member: Principal, present: boolean): void {
    this.relation.set(this.principals.intern(group), this.principals.intern(member), Number(present));
  }
}

import type { Principal } from '../../domain/principal';
import { Chance } from './chance';
import { generatedId } from './names';
import { PER_PORTAL, type Sizes } from './sizes';
import { Tree } from './tree';

/** What the parts of a generated organisation must agree on. */
export class Blueprint {
  readonly roles = new Tree(this.sizes.internalRoles, this.chance('roles'));
  readonly territories = new Tree(this.sizes.territories, this.chance('territories'));

  constructor(readonly sizes: Sizes) {}

  chance(topic: string, index?: number): Chance {
    return new Chance(this.sizes.seed, topic, index);
  }

  /** Every role gets one user, from the top down. The other users are at the leaves. */
  roleOf(user: number): number {
    return user < this.roles.size ? user : this.roles.anyLeaf(this.chance('role of', user));
  }

  /** Managers own little, and some reps own several times as much as others. */
  anyOwner(chance: Chance): number {
    const { internalUsers } = this.sizes;
    const firstRep = this.roles.firstLeaf < internalUsers && chance.happens(0.95) ? this.roles.firstLeaf : 0;
    return firstRep + Math.floor(Math.sqrt(chance.fraction()) * (internalUsers - firstRep));
  }

  ownerOfAccount(account: number): number {
    const { accounts, skew, internalUsers } = this.sizes;
    return account >= accounts - skew ? internalUsers - 1 : this.anyOwner(this.chance('owner of', account));
  }

  /** Portals are the first accounts, and their users come after the internal ones. */
  portalUser(portal: number, seat: number): number {
    return this.sizes.internalUsers + portal * PER_PORTAL + seat;
  }

  anyGroup(chance: Chance): Principal {
    return `group:${generatedId('group', chance.below(this.sizes.groups))}`;
  }

  /** Queues share their ids with groups, as in Salesforce. */
  queueId(queue: number): string {
    return generatedId('group', this.sizes.groups + queue);
  }
}

export const user = (index: number): Principal => `user:${generatedId('user', index)}`;

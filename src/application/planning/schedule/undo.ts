import * as E from 'fp-ts/Either';
import type { Command } from '../../../domain/commands';
import { decide } from '../../../domain/decide';
import type { Event } from '../../../domain/events';
import type { Rule } from '../../../domain/model';
import type { Org } from '../../../domain/org';
import { fieldOf, type Fields } from '../../../domain/records/fields';
import { seatOf } from '../../../domain/records/sharing';
import type { Kernel } from '../../../projections';
import { shareCommand } from '../../import/history/dating';
import { Known } from '../../import/known';
import type { Step } from '../window/steps';
import { hasOwner } from './columns';

/** A change that the second load leaves as the first made it. */
export interface NotRestored extends Step {
  readonly why: string;
}

/** A command that takes an event back, or why none can. */
type Inverse = Command | string;

const saveRule = ({ condition, ...rule }: Rule): Command => {
  const { id, object, to, level, childAccess, ownedBy, assignedTo } = rule;
  return { type: 'SaveRule', id, object, to, level, childAccess, ownedBy, assignedTo, ...condition };
};

/** Saves a thing as it was, or deletes it if it is new. */
const back = <T>(thing: T | undefined, save: (thing: T) => Command, otherwise: Inverse): Inverse[] => [
  thing === undefined ? otherwise : save(thing),
];

const NAMELESS = 'the log does not know the earlier name';

/** Takes down how to reverse a load as that is worked out. */
export class Undo {
  private readonly inverses: { readonly step: Step; readonly inverse: Inverse }[] = [];
  private readonly known: Known;

  /** @param org has the facts just before each command. */
  constructor(
    private readonly org: Org,
    start: Org,
  ) {
    this.known = new Known(start);
  }

  follow(step: Step, events: readonly Event[]): void {
    const note = (inverse: Inverse): unknown => this.inverses.push({ step, inverse });
    if (events.length === 0) return;
    if (step.command.type === 'DeleteRecord') note('restore the record from the Recycle Bin, and check its shares');
    else if (step.command.type === 'RunTerritoryRules') note('run the rules again, once they are as they were');
    else for (const event of events) this.inverseOf(event).reverse().forEach(note);
  }

  /** The steps that the kernel accepts at the end of the load, and what is left. The kernel stays as it is. */
  steps(kernel: Kernel): { steps: Step[]; notRestored: NotRestored[] } {
    const [steps, notRestored] = [new Array<Step>(), new Array<NotRestored>()];
    const savepoint = kernel.savepoint();
    try {
      for (const { step, inverse } of this.inverses.toReversed()) {
        const events = typeof inverse === 'string' ? E.left({ message: inverse }) : decide(kernel.latest, inverse);
        if (E.isLeft(events)) notRestored.push({ ...step, why: events.left.message });
        else if (typeof inverse !== 'string' && events.right.length > 0) {
          steps.push({ ...step, command: inverse });
          for (const event of events.right) kernel.apply(event);
        }
      }
    } finally {
      savepoint.rollBack();
    }
    return { steps, notRestored: notRestored.reverse() };
  }

  /** A field that the log has for nothing was perhaps never exported, and to clear it would lose Salesforce's value. */
  private fields(object: string, was: Fields, changed: readonly string[], set: (fields: Fields) => Command): Inverse[] {
    const isKnown = (field: string): boolean => this.known.fields(object).has(field);
    const unknown = changed.filter((field) => !isKnown(field) && fieldOf(was, field) === null);
    const restored = changed.filter((field) => !unknown.includes(field));
    return [
      set(Object.fromEntries(restored.map((field) => [field, fieldOf(was, field)]))),
      ...unknown.map((field) => `no ${object} had the field ${field}, so the log does not know its earlier value`),
    ];
  }

  // prettier-ignore
  private inverseOf(event: Event): Inverse[] {
    const { org } = this;
    const id = 'id' in event ? event.id : '';
    switch (event.type) {
      case 'ObjectSaved': return back(org.object(id), (it) => ({ type: 'SaveObject', ...it }), 'no command deletes an object');
      case 'SettingsChanged': {
        const { bossChildAccess, locking, portalCaseAccess, privateOpportunities } = org.settings;
        return [{ type: 'Configure', bossChildAccess, locking, portalCaseAccess, privateOpportunities }];
      }
      case 'RoleCreated':
      case 'RoleDeleted':
        return back(org.role(id), ({ name, parent, childAccess }) => ({ type: 'CreateRole', id, name, parent, childAccess }), { type: 'DeleteRole', id });
      case 'RoleMoved':          return [{ type: 'MoveRole', id, parent: event.from }];
      case 'RoleChildAccessSet': return [{ type: 'SetRoleChildAccess', id, childAccess: org.role(id)?.childAccess ?? {} }];

      case 'UserCreated':        return [{ type: 'DeactivateUser', id }, 'a user cannot be deleted, and is deactivated instead'];
      case 'UserUpdated': {
        const { fields = {}, portalLevel, contact, sharingSet, system } = org.user(id) ?? {};
        const changed = Object.keys({ ...fields, ...event.fields });
        const others = { portalLevel, contact, sharingSet, ...(event.system !== undefined && { system }) };
        return this.fields('User', fields, changed, (was) => ({ type: 'UpdateUser', id, fields: was, ...others }));
      }
      case 'UserRoleChanged':    return [{ type: 'ChangeUserRole', id, role: event.from }];
      case 'UserDeactivated':    return [{ type: 'ActivateUser', id }];
      case 'UserActivated':      return [{ type: 'DeactivateUser', id }];
      case 'UserFrozen':         return [{ type: 'UnfreezeUser', id }];
      case 'UserUnfrozen':       return [{ type: 'FreezeUser', id }];
      case 'UserProfileChanged': return [event.from === null ? 'the log knows no earlier profile' : { type: 'SetProfile', id, profile: event.from }];
      case 'PermissionsSet':     return [{ type: 'SetPermissions', id, viewAll: org.user(id)?.viewAll, modifyAll: org.user(id)?.modifyAll }];
      case 'PermissionSetSaved':
      case 'PermissionSetDeleted':
        return back(org.find('permission set', id), (it) => ({ type: 'SavePermissionSet', ...it }), { type: 'DeletePermissionSet', id });
      case 'PermissionSetAssigned':   return [{ type: 'UnassignPermissionSet', user: event.user, set: event.set }];
      case 'PermissionSetUnassigned': return [{ type: 'AssignPermissionSet', user: event.user, set: event.set }];

      case 'GroupSaved':
      case 'GroupDeleted':  return back(org.find('group', id), (it) => ({ type: 'SaveGroup', ...it }), { type: 'DeleteGroup', id });
      case 'QueueSaved':
      case 'QueueDeleted':  return back(org.find('queue', id), (it) => ({ type: 'SaveQueue', ...it }), { type: 'DeleteQueue', id });
      case 'MemberAdded':   return [{ type: 'RemoveMember', group: event.group, member: event.member }];
      case 'MemberRemoved': return [{ type: 'AddMember', group: event.group, member: event.member }];

      case 'TerritoryCreated':   return [{ type: 'DeleteTerritory', id }];
      case 'TerritoryMoved':     return [{ type: 'MoveTerritory', id, parent: event.from }];
      case 'TerritoryAccessSet':
      case 'TerritoryRulesSet':
      case 'TerritoryDeleted': {
        const { name, parent, level = 'Read', childAccess, rules = [] } = org.territory(id) ?? {};
        if (event.type === 'TerritoryAccessSet') return [{ type: 'SetTerritoryAccess', id, level, childAccess }];
        const made: Command[] = event.type === 'TerritoryDeleted' ? [{ type: 'CreateTerritory', id, name, parent, level, childAccess }] : [];
        return [...made, { type: 'SetTerritoryRules', id, rules }];
      }
      case 'AccountAssigned':
      case 'AccountUnassigned': {
        const { account, territory } = event;
        const wasAssigned = org.assignmentsOf(account).some((it) => it.territory === territory);
        return [{ type: wasAssigned ? 'AssignAccount' : 'UnassignAccount', account, territory }];
      }

      case 'RecordCreated':      return [{ type: 'DeleteRecord', id }];
      case 'RecordUpdated':
        return this.fields(org.objectOfId(id) ?? '', org.fieldsOf(id), Object.keys(event.fields), (fields) => ({ type: 'UpdateRecord', id, fields }));
      case 'RecordOwnerChanged': return hasOwner(org, org.objectOfId(id) ?? '') ? [{ type: 'TransferRecord', id, owner: event.from, keepTeam: true }] : [];
      case 'RecordReparented':   return [{ type: 'ReparentRecord', id, parent: event.from }];
      case 'RecordShared':
      case 'RecordUnshared': {
        const { record, to, reason } = event;
        return back(org.shareOf(record, seatOf(event)), (it) => shareCommand(record, it), { type: 'UnshareRecord', record, to, reason });
      }
      case 'TeamMemberSet':
      case 'TeamMemberRemoved': {
        const { record, user } = event;
        return back(org.shareOf(record, seatOf(event)), (it) => shareCommand(record, it), { type: 'RemoveTeamMember', record, user });
      }
      case 'ContactRelated':     return [{ type: 'UnrelateContact', contact: event.contact, account: event.account }];
      case 'ContactUnrelated':   return [{ type: 'RelateContact', contact: event.contact, account: event.account }];

      case 'RuleSaved':
      case 'RuleDeleted':        return back(org.rule(id), saveRule, { type: 'DeleteRule', id });
      case 'SharingSetSaved':
      case 'SharingSetDeleted':  return back(org.sharingSet(id), (it) => ({ type: 'SaveSharingSet', ...it }), { type: 'DeleteSharingSet', id });
      case 'RestrictionSaved':
      case 'RestrictionDeleted': return back(org.find('restriction', id), (it) => ({ type: 'SaveRestriction', ...it }), { type: 'DeleteRestriction', id });
      case 'Renamed': {
        const name = event.of === 'record' ? org.nameOfRecord(id) : org.find(event.of, id)?.name;
        return [name == null ? NAMELESS : { type: 'Rename', of: event.of, id, name }];
      }
      case 'GroupMaintenanceDeferred': return [{ type: 'ResumeGroups' }];
      case 'RuleMaintenanceDeferred':  return [{ type: 'ResumeRules' }];
      case 'GroupMaintenanceResumed':  return [{ type: 'DeferGroups' }];
      case 'RuleMaintenanceResumed':   return [{ type: 'DeferRules' }];
      // The first two are told of with their commands, and the others change nothing in Salesforce.
      case 'RecordDeleted':
      case 'PortalRolesCreated':
      case 'GapNoted':
      case 'GapCleared':
      case 'ExportRead':
      case 'IdsNoted':                 return [];
    }
  }
}

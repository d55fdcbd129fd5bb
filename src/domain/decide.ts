import type { Command } from './commands';
import type { Decision } from './decision';
import { clearGap, noteExport, noteGap } from './gaps';
import { addMember, deleteGroup, removeMember, saveGroup } from './groups/decisions';
import { deferGroups, deferRules, resumeGroups, resumeRules } from './maintenance/decisions';
import { rename } from './names';
import { configure, saveObject } from './objects/decisions';
import type { Org } from './org';
import {
  deletePermissionSet,
  savePermissionSet,
  setAssigned,
  setPermissions,
  setProfile,
} from './permissions/decisions';
import { createRecord, deleteRecord, reparentRecord, updateRecord } from './records/decisions';
import { transferRecord } from './records/ownership';
import { setRelated } from './records/relations';
import { share, unshare } from './records/sharing';
import { deleteRestriction, saveRestriction } from './restrictions/decisions';
import { createRole, deleteRole, moveRole, setRoleChildAccess } from './roles/decisions';
import { deleteRule, saveRule } from './rules/decisions';
import { noteIds } from './salesforce-ids';
import { deleteSharingSet, saveSharingSet } from './sharing-sets/decisions';
import { assignAccount, runTerritoryRules, unassignAccount } from './territories/assignments';
import {
  createTerritory,
  deleteTerritory,
  moveTerritory,
  setTerritoryAccess,
  setTerritoryRules,
} from './territories/decisions';
import { changeUserRole, createUser, setActive, setFrozen, updateUser } from './users/decisions';

/** The events that a command comes to in this organisation, or why it is refused. Pure: it changes nothing. */
// prettier-ignore
export const decide = (org: Org, command: Command): Decision => {
  switch (command.type) {
    case 'SaveObject':            return saveObject(org, command);
    case 'Configure':             return configure(org, command);
    case 'CreateRole':            return createRole(org, command);
    case 'MoveRole':              return moveRole(org, command);
    case 'SetRoleChildAccess':    return setRoleChildAccess(org, command);
    case 'DeleteRole':            return deleteRole(org, command);
    case 'CreateUser':            return createUser(org, command);
    case 'UpdateUser':            return updateUser(org, command);
    case 'ChangeUserRole':        return changeUserRole(org, command);
    case 'DeactivateUser':        return setActive(org, command.id, false);
    case 'ActivateUser':          return setActive(org, command.id, true);
    case 'FreezeUser':            return setFrozen(org, command.id, true);
    case 'UnfreezeUser':          return setFrozen(org, command.id, false);
    case 'SetPermissions':        return setPermissions(org, command);
    case 'SavePermissionSet':     return savePermissionSet(org, command);
    case 'DeletePermissionSet':   return deletePermissionSet(org, command);
    case 'SetProfile':            return setProfile(org, command);
    case 'AssignPermissionSet':   return setAssigned(org, command, true);
    case 'UnassignPermissionSet': return setAssigned(org, command, false);
    case 'SaveGroup':
    case 'SaveQueue':             return saveGroup(org, command);
    case 'DeleteGroup':
    case 'DeleteQueue':           return deleteGroup(org, command);
    case 'AddMember':             return addMember(org, command);
    case 'RemoveMember':          return removeMember(org, command);
    case 'CreateTerritory':       return createTerritory(org, command);
    case 'MoveTerritory':         return moveTerritory(org, command);
    case 'SetTerritoryAccess':    return setTerritoryAccess(org, command);
    case 'SetTerritoryRules':     return setTerritoryRules(org, command);
    case 'RunTerritoryRules':     return runTerritoryRules(org);
    case 'AssignAccount':         return assignAccount(org, command);
    case 'UnassignAccount':       return unassignAccount(org, command);
    case 'DeleteTerritory':       return deleteTerritory(org, command);
    case 'CreateRecord':          return createRecord(org, command);
    case 'UpdateRecord':          return updateRecord(org, command);
    case 'TransferRecord':        return transferRecord(org, command);
    case 'ReparentRecord':        return reparentRecord(org, command);
    case 'DeleteRecord':          return deleteRecord(org, command);
    case 'ShareRecord':
    case 'SetTeamMember':         return share(org, command);
    case 'UnshareRecord':
    case 'RemoveTeamMember':      return unshare(org, command);
    case 'RelateContact':         return setRelated(org, command, true);
    case 'UnrelateContact':       return setRelated(org, command, false);
    case 'SaveRule':              return saveRule(org, command);
    case 'DeleteRule':            return deleteRule(org, command);
    case 'SaveSharingSet':        return saveSharingSet(org, command);
    case 'DeleteSharingSet':      return deleteSharingSet(org, command);
    case 'SaveRestriction':       return saveRestriction(org, command);
    case 'DeleteRestriction':     return deleteRestriction(org, command);
    case 'NoteGap':               return noteGap(org, command);
    case 'ClearGap':              return clearGap(org, command);
    case 'NoteExport':            return noteExport(command);
    case 'NoteIds':               return noteIds(org, command);
    case 'Rename':                return rename(org, command);
    case 'DeferGroups':           return deferGroups(org);
    case 'DeferRules':            return deferRules(org);
    case 'ResumeGroups':          return resumeGroups(org);
    case 'ResumeRules':           return resumeRules(org);
  }
};

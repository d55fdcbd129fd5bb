import { quote } from '../../domain/codecs/shape';
import type { Command } from '../../domain/commands';
import { labelOf } from '../../domain/names';
import type { Org } from '../../domain/org';
import { principalLabel } from '../../projections';

export const subjectOf = (command: Command): string | undefined => {
  if ('id' in command) return command.id;
  if ('record' in command) return command.record;
  if ('group' in command) return command.group;
  return 'account' in command ? command.account : undefined;
};

/** `MoveRole "West"`. */
export const commandInWords = (command: Command): string => {
  const subject = subjectOf(command);
  return subject === undefined ? command.type : `${command.type} ${quote(subject)}`;
};

const NAMED = ['user', 'role', 'territory', 'record', 'group', 'queue', 'permission set'] as const;

/** "move Bob to the role West Rep". A name comes from the first of `orgs` that has one, as a command may delete it. */
// prettier-ignore
export const commandWithNames = (orgs: readonly [Org, ...Org[]], command: Command): string => {
  const name = (of: Parameters<typeof labelOf>[1], id: string): string =>
    orgs.map((org) => labelOf(org, of, id)).find((label) => label !== id) ?? id;
  const who = (principal: string): string => principalLabel(orgs[0], principal);
  const under = (of: 'role' | 'territory', id: string, parent: string | null): string =>
    `move the ${of} ${name(of, id)} ${parent === null ? 'to the top' : `under ${name(of, parent)}`}`;
  switch (command.type) {
    case 'MoveRole':        return under('role', command.id, command.parent);
    case 'MoveTerritory':   return under('territory', command.id, command.parent);
    case 'ChangeUserRole':  return `move ${name('user', command.id)} to ${command.role === null ? 'no role' : `the role ${name('role', command.role)}`}`;
    case 'AddMember':       return `add ${who(command.member)} to ${who(command.group)}`;
    case 'RemoveMember':    return `take ${who(command.member)} out of ${who(command.group)}`;
    case 'TransferRecord':  return `transfer ${name('record', command.id)} to ${who(command.owner)}`;
    case 'ShareRecord':     return `share ${name('record', command.record)} with ${who(command.to)}`;
    case 'UnshareRecord':   return `stop sharing ${name('record', command.record)} with ${who(command.to)}`;
    case 'SetTeamMember':   return `put ${name('user', command.user)} on the team of ${name('record', command.record)}`;
    case 'RemoveTeamMember': return `take ${name('user', command.user)} off the team of ${name('record', command.record)}`;
    case 'AssignAccount':   return `assign ${name('record', command.account)} to the territory ${name('territory', command.territory)}`;
    case 'UnassignAccount': return `take ${name('record', command.account)} out of the territory ${name('territory', command.territory)}`;
    case 'AssignPermissionSet':   return `give ${name('user', command.user)} the permission set ${name('permission set', command.set)}`;
    case 'UnassignPermissionSet': return `take the permission set ${name('permission set', command.set)} from ${name('user', command.user)}`;
    case 'SetProfile':      return `set the profile of ${name('user', command.id)}`;
    case 'SetPermissions':  return `set the permissions of ${name('user', command.id)}`;
    case 'RelateContact':   return `relate ${name('record', command.contact)} to ${name('record', command.account)}`;
    case 'UnrelateContact': return `stop relating ${name('record', command.contact)} to ${name('record', command.account)}`;
    case 'Rename':          return `rename the ${command.of} ${name(command.of, command.id)}`;
    case 'SaveObject':      return command.default ? `set the default of ${command.id} to ${command.default}` : `save the object ${command.id}`;
    default: {
      // The others are a verb and a noun, such as `DeactivateUser`.
      const [verb = '', ...nouns] = command.type.split(/(?=[A-Z])/).map((word) => word.toLowerCase());
      const of = NAMED.find((each) => each === nouns.join(' '));
      const subject = subjectOf(command);
      return [verb, 'the', ...nouns, ...(subject === undefined ? [] : [of ? name(of, subject) : subject])].join(' ');
    }
  }
};

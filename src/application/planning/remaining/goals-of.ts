import * as E from 'fp-ts/Either';
import type { Command, CommandOf } from '../../../domain/commands';
import { decide } from '../../../domain/decide';
import type { Kind } from '../../../domain/decision';
import type { Rule } from '../../../domain/model';
import type { Org } from '../../../domain/org';
import { seatOf } from '../../../domain/records/sharing';
import { ruleOf } from '../../../domain/rules/decisions';
import { criteriaText } from '../spreadsheets/rule-edits';

import {
  behind,
  childGoals,
  exists,
  fieldGoals,
  given,
  link,
  lookUp,
  made,
  properties,
  property,
  shown,
  state,
  whom,
  withChildAccess,
  type Goal,
  type Thing,
} from './goal';

// What each command is meant to leave behind, as facts that can be looked up. Deciding a command again would not do: one that
// is done may now be refused, and one that is half done may have nothing left to do.

const seatGoals = (
  command: CommandOf<'ShareRecord' | 'SetTeamMember' | 'UnshareRecord' | 'RemoveTeamMember'>,
): Goal[] => {
  const [seat, level] = [seatOf(command), 'level' in command ? command.level : null];
  const about = {
    of: { kind: 'record', id: command.record } as const,
    aspect: JSON.stringify(seat),
    names: behind(seat.to),
    endsOnTransfer: seat.reason === null && level !== null ? seat.cause : undefined,
  };
  const share = (org: Org): ReturnType<Org['shareOf']> => org.shareOf(command.record, seat);
  const noun = seat.cause === 'Team' ? 'team seat' : 'share';
  return [
    {
      ...{ ...about, wanted: level, isAbsence: level === null },
      read: (org) => share(org)?.level ?? null,
      say: (value, org) => `${value === null ? 'no' : shown(value)} ${noun} for ${whom(org, seat.to)}`,
    },
    ...childGoals(about, 'level' in command ? command.childAccess : null, share).map((goal) =>
      // They are replaced with the share, and say nothing where there is none.
      level === null ? { ...goal, isAbsence: true, isMet: () => true } : goal,
    ),
  ];
};

const conditionText = (rule: Rule | undefined): string | null =>
  rule?.condition
    ? criteriaText(rule.condition.criteria) + (rule.condition.logic ? ` (${rule.condition.logic})` : '')
    : null;

const ruleGoals = (rule: Rule): Goal[] => {
  const { id, to, level, ownedBy, assignedTo, condition } = rule;
  const of = { kind: 'rule', id } as const;
  const wanted = conditionText(rule);
  const bare = (text: unknown): string => shown(text).replaceAll('"', '');
  return [
    ...made(of, { to, level, ownedBy, assignedTo }),
    {
      ...property(of, 'criteria', wanted),
      read: (org) => conditionText(org.rule(id)),
      isMet: (value) => bare(value) === bare(wanted),
    },
    {
      ...property(of, 'includeRecordsOwnedByAll', condition?.includeRecordsOwnedByAll ?? true),
      read: (org) => org.rule(id)?.condition?.includeRecordsOwnedByAll ?? true,
    },
    ...withChildAccess('rule', id, rule.childAccess),
  ];
};

/** For a command that replaces a whole definition, which its decider knows best how to compare. */
const asDecided = (of: Thing, aspect: string, command: Command): Goal => ({
  ...{ of, aspect, wanted: command },
  read: (org) => lookUp(org, of),
  say: (value) => {
    const parts = Object.entries(value ?? {}).filter(([key]) => key in command && key !== 'type' && key !== 'id');
    return `${aspect} ${JSON.stringify(Object.fromEntries(parts))}`;
  },
  isMet: (_, org) => E.exists((events: readonly unknown[]) => events.length === 0)(decide(org, command)),
});

const saved = (of: Thing, command: Command): Goal[] => [exists(of, true), asDecided(of, 'definition', command)];

export const goalsOf = (command: Command): Goal[] => {
  const the = (kind: Kind, id = 'id' in command ? command.id : ''): Thing => ({ kind, id });
  switch (command.type) {
    case 'SaveObject': {
      const { type, id, secondParent: second, ...rest } = command;
      const secondParent = second && {
        object: second.object,
        field: second.field,
        editWithRead: second.editWithRead ?? false,
      };
      // An object that follows its parent has no external default of its own, and is stored with Private.
      const follows = rest.default === 'ControlledByParent' || rest.externalDefault === 'ControlledByParent';
      const externalDefault = follows ? 'Private' : rest.externalDefault;
      const isMet = (found: unknown, org: Org): boolean =>
        found === externalDefault || org.object(id)?.default === 'ControlledByParent';
      return made(the('object'), { ...given({ ...rest, externalDefault }), secondParent }).map((goal) =>
        goal.aspect === 'externalDefault' ? { ...goal, isMet } : goal,
      );
    }
    case 'Configure': {
      const { type, ...settings } = command;
      return Object.entries(given(settings)).map(([aspect, wanted]: [string, unknown]) => ({
        aspect,
        wanted,
        read: (org): unknown => Reflect.get(org.settings, aspect),
        say: (value) => `${aspect} ${shown(value)}`,
      }));
    }
    case 'CreateRole':
      return [
        ...made(the('role'), { parent: command.parent ?? null, name: command.name ?? undefined }),
        ...withChildAccess('role', command.id, command.childAccess),
      ];
    case 'CreateTerritory': {
      const values = {
        parent: command.parent ?? null,
        name: command.name ?? undefined,
        level: command.level ?? 'Read',
      };
      return [...made(the('territory'), values), ...withChildAccess('territory', command.id, command.childAccess)];
    }
    case 'CreateUser': {
      const { type, id, fields, ...rest } = command;
      return [...made(the('user'), given(rest)), ...fieldGoals(the('user'), fields)];
    }
    case 'UpdateUser': {
      const { portalLevel, system, contact, sharingSet, fields } = command;
      return [
        ...properties(the('user'), { ...given({ portalLevel, system }), contact, sharingSet }),
        ...fieldGoals(the('user'), fields),
      ];
    }
    case 'CreateRecord': {
      const { type, id, fields, ...rest } = command;
      return [...made(the('record'), given(rest)), ...fieldGoals(the('record'), fields)];
    }
    case 'SaveGroup':
    case 'SaveQueue':
      return made(
        the(command.type === 'SaveGroup' ? 'group' : 'queue'),
        given({ name: command.name, includeBosses: command.includeBosses }),
      );
    case 'AddMember':
    case 'RemoveMember': {
      const { type, group, member } = command;
      const goals = link(behind(member)[0], 'in', group, type === 'AddMember', (org) => org.isListed(group, member));
      return goals.map((goal) => ({ ...goal, aspect: `${member} ${goal.aspect}` }));
    }
    case 'AssignAccount':
    case 'UnassignAccount':
      return link(
        the('record', command.account),
        'in',
        the('territory', command.territory),
        command.type === 'AssignAccount',
        (org) => org.assignmentsOf(command.account).some(({ territory }) => territory === command.territory),
      );
    case 'AssignPermissionSet':
    case 'UnassignPermissionSet':
      return link(
        the('user', command.user),
        'holding',
        the('permission set', command.set),
        command.type === 'AssignPermissionSet',
        (org) => org.user(command.user)?.sets.includes(command.set),
      );
    case 'RelateContact':
    case 'UnrelateContact':
      return link(
        the('record', command.contact),
        'related to',
        the('record', command.account),
        command.type === 'RelateContact',
        (org) => org.relationsOf(command.contact).some(({ account }) => account === command.account),
      );
    case 'RunTerritoryRules':
      return [
        {
          aspect: 'territory rules',
          wanted: 0,
          read: (org) => E.getOrElseW(() => [])(decide(org, command)).length,
          say: (value) =>
            value === 0 ? 'territory rules run' : `running them would change ${shown(value)} of the assignments`,
        },
      ];
    case 'SetTerritoryAccess':
      return [
        property(the('territory'), 'level', command.level),
        ...withChildAccess('territory', command.id, command.childAccess),
      ];
    case 'SetRoleChildAccess':
      return withChildAccess('role', command.id, command.childAccess);
    case 'MoveRole':
      return [property(the('role'), 'parent', command.parent)];
    case 'MoveTerritory':
      return [property(the('territory'), 'parent', command.parent)];
    case 'ReparentRecord':
      return [property(the('record'), 'parent', command.parent)];
    case 'TransferRecord':
      return [property(the('record'), 'owner', command.owner)];
    case 'ChangeUserRole':
      return [property(the('user'), 'role', command.role)];
    case 'SetProfile':
      return [property(the('user'), 'profile', command.profile)];
    case 'Rename':
      return [property(the(command.of), 'name', command.name)];
    case 'UpdateRecord':
      return fieldGoals(the('record'), command.fields);
    case 'ActivateUser':
      return state(command.id, 'active', true);
    case 'DeactivateUser':
      return state(command.id, 'active', false);
    case 'FreezeUser':
      return state(command.id, 'frozen', true);
    case 'UnfreezeUser':
      return state(command.id, 'frozen', false);
    case 'ShareRecord':
    case 'SetTeamMember':
    case 'UnshareRecord':
    case 'RemoveTeamMember':
      return seatGoals(command);
    case 'SaveRule':
      return ruleGoals(ruleOf(command));
    case 'SetPermissions':
      return [asDecided(the('user'), 'permissions', command)];
    case 'SetTerritoryRules':
      return [asDecided(the('territory'), 'rules', command)];
    case 'SavePermissionSet':
      return saved(the('permission set'), command);
    case 'SaveSharingSet':
      return saved(the('sharing set'), command);
    case 'SaveRestriction':
      return saved(the('restriction'), command);
    case 'DeleteRole':
      return [exists(the('role'), false)];
    case 'DeleteTerritory':
      return [exists(the('territory'), false)];
    case 'DeleteGroup':
      return [exists(the('group'), false)];
    case 'DeleteQueue':
      return [exists(the('queue'), false)];
    case 'DeleteRecord':
      return [exists(the('record'), false)];
    case 'DeleteRule':
      return [exists(the('rule'), false)];
    case 'DeletePermissionSet':
      return [exists(the('permission set'), false)];
    case 'DeleteSharingSet':
      return [exists(the('sharing set'), false)];
    case 'DeleteRestriction':
      return [exists(the('restriction'), false)];
    // These are about the log, and leave nothing in Salesforce.
    case 'NoteGap':
    case 'ClearGap':
    case 'NoteExport':
    case 'NoteIds':
    case 'DeferGroups':
    case 'DeferRules':
    case 'ResumeGroups':
    case 'ResumeRules':
      return [];
  }
};

import type { Command, Level } from '../../dist';

export const LEVELS = ['None', 'Read', 'Edit', 'All'] as const;
export type Granted = Exclude<Level, 'None'>;

/** The question that a policy engine answers: has this user at least this level on this record? */
export type Allows = (user: string, record: string, level: Granted) => boolean;

export interface Rule {
  readonly id: string;
  readonly ownedBy: string;
  readonly to: string;
  readonly level: Granted;
}

export const covers = (held: Level, wanted: Level) => LEVELS.indexOf(held) >= LEVELS.indexOf(wanted);

/** What the peers are told: the generated commands, read without any of sharelog's code. */
export class Facts {
  readonly parentOf = new Map<string, string | undefined>();
  readonly roleOf = new Map<string, string>();
  readonly groups = new Map<string, { includeBosses: boolean; members: string[] }>();
  /** Each account's owner, as a principal. */
  readonly ownerOf = new Map<string, string>();
  readonly rules: Rule[] = [];

  constructor(commands: Iterable<Command>) {
    // Through JSON, so that the peers hold flat strings, and not the ropes that the generator built.
    for (const command of commands) this.apply(JSON.parse(JSON.stringify(command)));
  }

  apply(command: Command) {
    switch (command.type) {
      case 'CreateRole':
        return this.parentOf.set(command.id, command.parent);
      case 'CreateUser':
      case 'ChangeUserRole':
        return this.roleOf.set(command.id, command.role);
      case 'SaveGroup':
        return this.groups.set(`group:${command.id}`, { includeBosses: command.includeBosses ?? true, members: [] });
      case 'AddMember':
        return this.groups.get(command.group).members.push(command.member);
      case 'CreateRecord':
        return this.ownerOf.set(command.id, command.owner);
      case 'SaveRule':
        return this.rules.push({ id: command.id, ownedBy: command.ownedBy, to: command.to, level: command.level });
      default:
        throw new Error(`The peers do not know ${command.type}`);
    }
  }
}

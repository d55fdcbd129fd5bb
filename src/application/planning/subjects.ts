import * as t from 'io-ts';
import type { Command } from '../../domain/commands';
import { labelOf } from '../../domain/names';
import type { Org, Things } from '../../domain/org';
import { partsOf } from '../../domain/principal';

/** The thing that a command changes. */
export interface Subject {
  readonly kind: keyof Things | 'record' | 'settings';
  readonly id: string;
}

export const nameOf = ({ kind, id }: Subject): string =>
  kind === 'settings' ? 'the sharing settings' : `${kind} ${id}`;

const BY_NOUN: readonly (readonly [RegExp, Subject['kind']])[] = [
  [/User|SetPermissions|SetProfile/, 'user'],
  [/Object/, 'object'],
  [/Role/, 'role'],
  [/Group/, 'group'],
  [/Queue/, 'queue'],
  [/Territory/, 'territory'],
  [/Rule/, 'rule'],
  [/SharingSet/, 'sharing set'],
  [/PermissionSet/, 'permission set'],
  [/Restriction/, 'restriction'],
  [/Gap/, 'gap'],
];

export function subjectOf(command: Command): Subject {
  if (command.type === 'Rename') return { kind: command.of, id: command.id };
  if ('group' in command) {
    const { thing, id } = partsOf(command.group);
    return { kind: thing ?? 'group', id };
  }
  if ('record' in command) return { kind: 'record', id: command.record };
  if ('set' in command) return { kind: 'user', id: command.user };
  if ('id' in command)
    return { kind: BY_NOUN.find(([noun]) => noun.test(command.type))?.[1] ?? 'record', id: command.id };
  if ('account' in command) return { kind: 'record', id: 'contact' in command ? command.contact : command.account };
  return { kind: 'settings', id: '' };
}

const wordFor = (value: unknown): string =>
  typeof value === 'string' ? value : value == null ? 'none' : JSON.stringify(value);

/** What a thing has, a property or a member of a list to a line, so that two states of it can be compared. */
function linesOf(org: Org, { kind, id }: Subject): Map<string, string | undefined> | undefined {
  const thing = kind === 'settings' ? org.settings : kind === 'record' ? org.record(id) : org.find(kind, id);
  if (thing === undefined) return undefined;
  const lines = new Map<string, string | undefined>();
  const add = (key: string, value: unknown): void => {
    if (Array.isArray(value)) for (const item of value) lines.set(`${key} ${itemInWords(item)}`, undefined);
    else if (key === 'keep' || key === 'when' || !t.UnknownRecord.is(value)) lines.set(key, wordFor(value));
    else for (const [inner, part] of Object.entries(value)) add(PARTS[key]?.(inner) ?? inner, part);
  };
  for (const [key, value] of Object.entries(thing)) if (key !== 'id') add(key, value);
  if (kind === 'group' || kind === 'queue' || kind === 'territory') add('member', org.membersOf(`${kind}:${id}`));
  return lines;
}

const PARTS: Partial<Record<string, (key: string) => string>> = {
  objects: (object) => (object === '*' ? 'all data:' : `${object}:`),
  mutes: (object) => `muted on ${object === '*' ? 'all data' : object}:`,
  childAccess: (child) => `${child} access`,
};

const itemInWords = (item: unknown): string =>
  t.UnknownRecord.is(item)
    ? Object.values(item)
        .filter((part) => part !== null)
        .map(wordFor)
        .join(' ')
    : wordFor(item);

/** What some commands about one thing have done to it, in words. */
export function changesTo(
  subject: Subject,
  before: Org,
  after: Org,
  commands: readonly Command[],
): { subject: string; changes: string[] } {
  const { kind, id } = subject;
  const [had, has] = [linesOf(before, subject), linesOf(after, subject)];
  const org = has ? after : before;
  const name = kind === 'user' || kind === 'record' ? `${kind} ${labelOf(org, kind, id)}` : nameOf(subject);
  if (has === undefined) return { subject: name, changes: ['deleted'] };
  if (had === undefined) {
    const rule = kind === 'rule' ? after.rule(id) : undefined;
    return { subject: name, changes: [rule ? `new, gives ${rule.level} to ${rule.to}` : 'new'] };
  }
  const changes = [...new Set([...has.keys(), ...had.keys()])].flatMap((key) => {
    const [was, is] = [had.get(key), has.get(key)];
    if (was !== is) return `${key}: ${was ?? 'none'} → ${is ?? 'none'}`;
    return had.has(key) === has.has(key) ? [] : `${has.has(key) ? 'adds' : 'drops'} ${key}`;
  });
  return { subject: name, changes: changes.length > 0 ? changes : [...new Set(commands.map(({ type }) => type))] };
}

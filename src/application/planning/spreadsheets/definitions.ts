import { quote } from '../../../domain/codecs/shape';
import type { Command } from '../../../domain/commands';
import { ACCOUNT_CHILDREN, type ChildAccess, tidyChildAccess } from '../../../domain/level';
import { columnsHeaded, fieldOf, OPTIONS } from './columns';
import { bare, PARENTS, user } from './layouts';
import { BadRow, isNone, type Reader, type Row } from './row';

// The rows that make a role or a territory, and those that deactivate a user.

/** Levels as sharelog and Salesforce's Setup spell them. */
const SHARE_LEVELS = { Read: 'Read', 'Read Only': 'Read', Edit: 'Edit', 'Read/Write': 'Edit' } as const;
export const GRANT_LEVELS = { ...SHARE_LEVELS, All: 'All', 'Full Access': 'All' } as const;
const CHILD_LEVELS = { None: 'None', '(none)': 'None', Private: 'None', ...SHARE_LEVELS } as const;

export const CHILD_HEADINGS = ACCOUNT_CHILDREN.map((child) => `${child} Access`);
export const ID_HEADING = 'Developer Name';
export const LEVEL_HEADING = 'Account Access';
export const DEFINITION_HEADINGS = [ID_HEADING, LEVEL_HEADING, ...CHILD_HEADINGS];

/** What a row says of contacts, opportunities and cases, over what held before. */
export const childAccessOf = (row: Row, columns: readonly (readonly number[])[], before?: ChildAccess): ChildAccess => {
  const access = { ...before };
  ACCOUNT_CHILDREN.forEach((child, at) => {
    access[child] = row.word(columns[at] ?? [], `${child} Access`, CHILD_LEVELS) ?? access[child];
  });
  return tidyChildAccess(access);
};

/** A name as Salesforce takes it for an id: letters, digits and single underscores, with a letter first. */
export const developerName = (name: string): string => {
  const words = name
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .match(/[a-z\d]+/gi);
  if (!words) throw new BadRow(`no id can be made of ${quote(name)}. Give one in a column ${ID_HEADING}`);
  return words.join('_').replace(/^(?=\d)/, 'X');
};

/** `New Role` beside `Parent` makes roles, and likewise territories. */
export const creationReader = (headings: readonly string[], kind: 'role' | 'territory'): Reader | undefined => {
  const headed = (...names: string[]): number[] => columnsHeaded(headings, ...names);
  const names = headed(`New ${kind} Name`, `New ${kind}`);
  const ids = headed(ID_HEADING, 'API Name', `New ${kind} Id`);
  const parents = fieldOf(headings, PARENTS[kind], ['New', '']);
  const levels = kind === 'territory' ? headed(LEVEL_HEADING) : [];
  const children = CHILD_HEADINGS.map((heading) => headed(heading));
  if (names.length === 0 || parents.columns.length === 0) return undefined;

  /** A row with no id of its own means the one that has its name, if that is there already. */
  const named = (row: Row): { id: string; name: string } => {
    const [id, name] = [row.text(ids), row.text(names)];
    if (name === '') throw new BadRow(`the row does not name the new ${kind}`);
    if (id !== '') return { id, name };
    const isKnown = row.directory.find([kind], name).length > 0;
    return { id: isKnown ? row.find([kind], name).id : developerName(name), name };
  };
  return {
    layout: kind === 'role' ? 'new roles' : 'new territories',
    columns: [names, ids, parents.columns, levels, ...children].flat(),
    declare: (row) => row.directory.add(kind, named(row)),
    read: (row): Command[] => {
      const thing = named(row);
      // A role that lands at the top by an oversight shows its records to no boss.
      const above = row.text(parents.columns);
      if (above === '') throw new BadRow(`the row gives ${quote(thing.name)} no parent. Write (none) for the top`);
      const [childAccess, level] = [childAccessOf(row, children), row.word(levels, LEVEL_HEADING, GRANT_LEVELS)];
      const made = {
        ...thing,
        ...(!isNone(above) && { parent: row.id(parents) }),
        ...(Object.keys(childAccess).length > 0 && { childAccess }),
      };
      return [
        kind === 'role'
          ? { type: 'CreateRole', ...made }
          : { type: 'CreateTerritory', ...made, ...(level && { level }) },
      ];
    },
  };
};

/** `Deactivate` can stand beside a user's moves. There `Active` would tell how things are today, so it counts only alone. */
export const activityReader = (headings: readonly string[], isAlone: boolean): Reader | undefined => {
  const headed = (...names: string[]): number[] => columnsHeaded(headings, ...names);
  const deactivate = headed(OPTIONS.deactivate);
  const active = isAlone && deactivate.length === 0 ? headed('Active', 'IsActive') : [];
  const subjects = [user, ...(isAlone || headed('New Role', 'UserRoleId').length > 0 ? [bare('user')] : [])];
  const subject = subjects.map((noun) => fieldOf(headings, noun, [''])).find(({ columns }) => columns.length > 0);
  if (!subject || deactivate.length + active.length === 0) return undefined;
  return {
    layout: 'deactivations',
    columns: [...subject.columns, ...deactivate, ...active],
    read: (row) => {
      const [goes, stays] = [row.flag(deactivate, OPTIONS.deactivate), row.flag(active, 'Active')];
      if (!goes && stays === undefined) return isAlone && goes === undefined ? row.skip() : [];
      if (row.text(subject.columns) === '') throw new BadRow('the row does not say which user it is about');
      return [{ type: stays ? 'ActivateUser' : 'DeactivateUser', id: row.id(subject) }];
    },
  };
};

import type { ChildAccess } from '../../domain/level';
import { glossary } from './names';

const levelOf = glossary({ Read: 'Read', Edit: 'Edit', All: 'Edit' } as const);

/** The levels that `find` gives on an account's children. `ControlledByParent`, like a blank, is None. */
export function childAccessIn(find: (child: 'Contact' | 'Opportunity' | 'Case') => string | undefined): ChildAccess {
  const access: { -readonly [Child in keyof ChildAccess]: ChildAccess[Child] } = {};
  for (const child of ['Contact', 'Opportunity', 'Case'] as const) {
    const text = find(child);
    if (text !== undefined) access[child] = levelOf(text) ?? 'None';
  }
  return access;
}

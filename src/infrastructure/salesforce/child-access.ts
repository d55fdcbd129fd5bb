import type { Thing } from '../../application/import/exported-org';
import type { Findings } from '../../application/import/findings';
import { ACCOUNT_CHILDREN, type AccountChild, type ChildAccess } from '../../domain/level';
import { glossary } from './names';

const levelOf = glossary({
  '': 'None',
  None: 'None',
  ControlledByParent: 'None',
  Read: 'Read',
  Edit: 'Edit',
  All: 'Edit',
} as const);

/** The levels that `find` gives a thing on an account's children. */
export function childAccessIn(
  findings: Findings,
  { file, id }: Thing,
  find: (child: AccountChild) => string | undefined,
): ChildAccess {
  const access: { [Child in AccountChild]?: 'None' | 'Read' | 'Edit' } = {};
  for (const child of ACCOUNT_CHILDREN) {
    const text = find(child);
    if (text === undefined) continue;
    const level = levelOf(text) ?? 'None';
    const isUnusual = levelOf(text) === undefined || text.toLowerCase() === 'all';
    if (isUnusual) findings.warn(file, id, `the level "${text}" can't be given on ${child}: it is taken as ${level}`);
    access[child] = level;
  }
  return access;
}

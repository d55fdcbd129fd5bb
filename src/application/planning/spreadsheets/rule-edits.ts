import { quote } from '../../../domain/codecs/shape';
import type { Command, CommandOf } from '../../../domain/commands';
import { alternativesOf, type Criterion, Op } from '../../../domain/criteria/criterion';
import { ACCOUNT_CHILDREN } from '../../../domain/level';
import type { Rule } from '../../../domain/model';
import { EVERYONE, NAMED_KINDS, partsOf, type Principal } from '../../../domain/principal';
import type { Scalar } from '../../../domain/records/fields';
import { columnsHeaded, keyOf } from './columns';
import { CHILD_HEADINGS, childAccessOf, developerName, GRANT_LEVELS } from './definitions';
import type { Directory } from './directory';
import { BadRow, isNone, type Reader, type Row } from './row';

// The rows that change, add or delete a sharing rule. A blank cell leaves that part of the rule as it is.

export const RULE_PARTS = ['Level', 'Shared With', 'Owned By', 'Assigned To', 'Criteria', 'Logic', ...CHILD_HEADINGS];
export const RULE_HEADINGS = ['Sharing Rule', 'Delete', ...RULE_PARTS.flatMap((part) => [part, `New ${part}`])];

/** `Role and Subordinates: VP Sales`, `group:Auditors`, `All Internal Users`, or a name that only one thing has. */
const principalIn = (row: Row, columns: readonly number[]): Principal | undefined => {
  const text = row.text(columns);
  const everyone = Object.values(EVERYONE).find((kind) => keyOf(kind) === keyOf(text));
  if (text === '' || everyone) return everyone;
  const [, prefix = '', name = ''] = /^([^:]*):\s*(.+)$/s.exec(text) ?? [];
  const said = NAMED_KINDS.find((kind) => keyOf(kind) === keyOf(prefix).replace(/^public/, ''));
  const thing = said && partsOf(`${said}:`).thing;
  if (said && thing) return `${said}:${row.find([thing], name).id}`;
  const spelt = ({ kind, id }: { kind: string; id: string }): string => `${kind}:${id}`;
  return spelt(row.find(['group', 'role', 'territory', 'queue', 'user'], text, spelt));
};

const QUOTED = String.raw`"(?:[^"\\\p{Cc}]|\\["\\/bfnrt]|\\u[\da-fA-F]{4})*"`;
const piecesBetween = (separators: string): RegExp => new RegExp(`(?:${QUOTED}|[^${separators}])+`, 'gu');
const [CRITERIA, VALUES, IS_QUOTED] = [piecesBetween(';\\n'), piecesBetween(','), new RegExp(`^${QUOTED}$`, 'u')];
const piecesOf = (text: string, pattern: RegExp): string[] =>
  (text.match(pattern) ?? []).map((piece) => piece.trim()).filter((piece) => piece !== '');

const TAKE_TEXT: readonly Op[] = ['contains', 'notContain', 'startsWith', 'includes', 'excludes'];

const scalarOf = (text: string, op: Op): Scalar => {
  if (IS_QUOTED.test(text)) return String(JSON.parse(text));
  if (/["“”]/.test(text)) throw new BadRow(`the value ${quote(text)} needs a plain quote at each end`);
  if (TAKE_TEXT.includes(op)) return text;
  if (/^(true|false)$/i.test(text)) return text.toLowerCase() === 'true';
  return isNone(text) ? null : String(Number(text)) === text || /^-?\d+\.\d+$/.test(text) ? Number(text) : text;
};

/** `Industry equals Banking, Insurance; Amount greaterThan 1000`. Commas part alternatives, as in Salesforce's Setup. */
const criteriaOf = (text: string): Criterion[] =>
  piecesOf(text, CRITERIA).map((piece) => {
    const [, field = '', word = '', rest = ''] = /^(\S+)\s+(\S+)\s+(.+)$/s.exec(piece) ?? [];
    const ops = Object.keys(Op.keys).filter(Op.is);
    const op = ops.find((each) => keyOf(each) === keyOf(word));
    if (!op)
      throw new BadRow(`${quote(piece)} is not a field, an operator and a value. The operators: ${ops.join(', ')}`);
    if (/(^|[\s,])-?\d+,\d+(\.\d+)?(,|$)/.test(rest) && !IS_QUOTED.test(rest))
      throw new BadRow(`${quote(rest)} may be one number or several. Leave the comma out, or put a space after it`);
    const values = piecesOf(rest, VALUES).map((value) => scalarOf(value, op));
    return { field, op, value: values.length === 1 ? (values[0] ?? null) : values };
  });

/** Criteria as a cell holds them. */
export const criteriaText = (criteria: readonly Criterion[]): string =>
  criteria
    .map(({ field, op, value }) => {
      const values = alternativesOf(value).map((each) => (each === null ? '(none)' : JSON.stringify(each)));
      return `${field} ${op} ${values.join(', ')}`;
    })
    .join('; ');

/** Each of a rule's parts as a cell holds it. */
export const ruleTexts = (directory: Directory, rule: Rule): string[] => {
  const principals = [rule.to, rule.ownedBy, rule.assignedTo].map((principal) => {
    const { kind, thing, id } = partsOf(principal ?? EVERYONE.internal);
    return principal !== null && thing !== null ? `${kind}:${directory.textFor(thing, id)}` : (principal ?? '');
  });
  const children = ACCOUNT_CHILDREN.map((child) =>
    rule.object === 'Account' ? (rule.childAccess[child] ?? 'None') : '',
  );
  return [
    rule.level,
    ...principals,
    criteriaText(rule.condition?.criteria ?? []),
    rule.condition?.logic ?? '',
    ...children,
  ];
};

type Source = Pick<CommandOf<'SaveRule'>, 'ownedBy' | 'assignedTo' | 'criteria' | 'logic' | 'includeRecordsOwnedByAll'>;

/** Which records a rule is to share. One of the three ways takes the place of any other. */
const sourceOf = (row: Row, part: (name: string) => readonly number[], rule: Rule | undefined): Source | undefined => {
  const [ownedBy, assignedTo] = [principalIn(row, part('Owned By')), principalIn(row, part('Assigned To'))];
  const [text, logic] = [row.text(part('Criteria')), row.text(part('Logic'))];
  if ([ownedBy, assignedTo, text].filter(Boolean).length > 1)
    throw new BadRow('a rule takes one of Owned By, Assigned To and Criteria');
  const criteria = text !== '' ? criteriaOf(text) : (ownedBy ?? assignedTo) ? undefined : rule?.condition?.criteria;
  if (criteria) return { ...rule?.condition, criteria, ...(logic !== '' && { logic: isNone(logic) ? null : logic }) };
  if (logic !== '') throw new BadRow('Logic needs Criteria');
  if (ownedBy ?? assignedTo) return ownedBy ? { ownedBy } : { assignedTo };
  return rule && (rule.ownedBy ? { ownedBy: rule.ownedBy } : { assignedTo: rule.assignedTo });
};

/** Whether a name is as Setup shows it, such as `Big Retail`, and none of its letters would be lost from an API name. */
const isLabel = (name: string): boolean =>
  /[a-z\d]/i.test(name) && !/(?![a-z])\p{L}/iu.test(name.normalize('NFD')) && !/^\w+(\.\w+)+$/.test(name);

export const ruleReader = (headings: readonly string[]): Reader | undefined => {
  const headed = (...names: string[]): number[] => columnsHeaded(headings, ...names);
  const names = headed('Rule Id', 'Rule', 'Rule Name', 'Sharing Rule');
  const [objects, deletes] = [headed('Object'), headed('Delete')];
  const prefix = RULE_PARTS.some((each) => headed(`New ${each}`).length > 0) ? 'New ' : '';
  const parts = new Map(RULE_PARTS.map((each) => [each, headed(prefix + each)]));
  const part = (name: string): number[] => parts.get(name) ?? [];
  const edits = [...parts.values()].flat();
  if (names.length === 0 || edits.length + deletes.length === 0) return undefined;
  const today = RULE_PARTS.map((each) => headed(`Current ${each}`));
  const shown = today.flat();

  const isUpToDate = (row: Row): boolean => {
    const rule = row.directory.rule(row.candidates({ columns: names, kinds: ['rule'] })[0]?.id ?? '');
    const texts = rule ? ruleTexts(row.directory, rule) : [];
    return today.every((columns, at) => ['', texts[at]?.normalize().trim()].includes(row.text(columns)));
  };

  const read = (row: Row): Command[] => {
    const { directory } = row;
    const [name, isEdited, isDeleted] = [row.text(names), row.text(edits) !== '', row.flag(deletes, 'Delete')];
    if (!isEdited && !isDeleted && shown.length > 0) row.expect(isUpToDate(row));
    if (!isEdited && !isDeleted) return shown.length > 0 ? [] : row.skip();
    if (name === '') throw new BadRow('the row does not say which rule it is about');
    if (isEdited && isDeleted && prefix !== '') throw new BadRow(`the row both changes and deletes ${quote(name)}`);
    const said = row.text(objects) === '' ? undefined : row.find(['object'], row.text(objects)).id;
    // An import calls a rule by its object and its name.
    const own = said !== undefined && name.startsWith(`${said}.`) ? name.slice(said.length + 1) : name;
    const inFull = (text: string): string => (said === undefined ? text : `${said}.${text}`);
    const [full, apiName] = [inFull(own), inFull(isLabel(own) ? developerName(own) : own)];
    const known = [full, name, apiName].find((text) => directory.find(['rule'], text).length > 0);
    const id = known !== undefined ? row.find(['rule'], known).id : isDeleted || said === undefined ? full : apiName;
    if (isDeleted) return [{ type: 'DeleteRule', id }];

    const rule = directory.rule(id);
    const [object, source] = [said ?? rule?.object, sourceOf(row, part, rule)];
    const to = principalIn(row, part('Shared With')) ?? rule?.to;
    const level = row.word(part('Level'), 'Level', GRANT_LEVELS) ?? rule?.level;
    if (!object || !source || !to || !level) {
      const needs = 'A new one needs Object, Shared With, Level, and Owned By, Assigned To or Criteria';
      throw new BadRow(`there is no rule ${quote(id)}. ${needs}`);
    }
    const childAccess = childAccessOf(row, CHILD_HEADINGS.map(part), rule?.childAccess);
    return [{ type: 'SaveRule', id, object, to, level, childAccess, ...source }];
  };
  return { layout: 'rule edits', columns: [...names, ...objects, ...edits, ...deletes, ...shown], read };
};

import * as E from 'fp-ts/Either';
import type { ExportedTerritory, Kind, Thing } from '../../../application/import/exported-org';
import { type Bearing, type Findings, HARMLESS } from '../../../application/import/findings';
import type { TerritoryRule } from '../../../domain/model';
import { isApiName } from '../../../domain/salesforce-ids';
import { childAccessIn } from '../child-access';
import { isNullId } from '../ids';
import { readCriteria } from '../metadata/criteria';
import { oneOf } from '../names';
import type { Reading } from '../reading';
import type { MetadataFile } from '../sources/export-files';
import { rowsById, type SheetRow } from '../sources/sheet';
import { claimsOfNode, type Definition, identify, kindOf, mergeNodes, parentIn } from './definitions';
import type { Directory } from './directory';
import { chooseModel } from './territory-models';

/** Salesforce keeps roles and territories in the same tables, and a weekly export shows both. No role is the null Id. */
export const isAboutRole = (row: SheetRow, column: string): boolean =>
  isNullId(row.cell(column) ?? '') || row.id(column).startsWith('00E');

function levelOf(findings: Findings, { file, id }: Thing, text: string | undefined): ExportedTerritory['level'] {
  if (text === undefined) return undefined;
  const level = oneOf(['Read', 'Edit', 'All'], text);
  if (level === undefined)
    findings.warn(file, id, `the level "${text}" can't be given on Account: it is taken as Read`);
  return level ?? 'Read';
}

export async function readTerritories(reading: Reading, directory: Directory): Promise<Kind<ExportedTerritory>> {
  const { files, known, findings } = reading;
  const sheets = files.sheets('Territory2');
  const allRows = [...(await rowsById(sheets)).values()].filter((row) => !isAboutRole(row, 'Id'));
  const allFiles = await files.all('territory2');
  const model = await chooseModel(reading, allFiles, allRows);
  const ofModel = (found: readonly MetadataFile[]): Map<string, MetadataFile> =>
    new Map(found.filter((file) => model.hasFile(file)).map((file) => [file.name, file]));
  const allRuleFiles = await files.all('territory2Rule');
  const ruleFiles = ofModel(allRuleFiles);
  const settings = (await files.all('settings')).findLast(({ name }) => oneOf(['Territory2'], name))?.root;

  for (const { name, file } of allFiles.length === 0 ? allRuleFiles : []) {
    findings.skip(file, name, 'an assignment rule is read only with the files of the territories that use it');
  }

  const definitions = [...ofModel(allFiles)].map(([id, source]): Definition<ExportedTerritory> => {
    const { file, root, rank } = source;
    const access = (object: string): string | undefined =>
      root.text(`${object.toLowerCase()}AccessLevel`) ?? settings?.text(`default${object}AccessLevel`);
    for (const levels of root.all('objectAccessLevels')) {
      findings.skip(
        file,
        `${id}.${levels.text('objectType') ?? ''}`,
        'the model assigns only accounts to territories',
        { object: levels.text('objectType'), effect: 'wider' },
      );
    }
    const thing = {
      id,
      file,
      name: root.text('name'),
      parent: root.text('parentTerritory') ?? null,
      level: levelOf(findings, { id, file }, access('Account')) ?? 'Read',
      childAccess: childAccessIn(findings, { id, file }, (child) => access(child) ?? 'None'),
      rules: assignmentRules(reading, directory, source, ruleFiles),
    };
    return { rank, thing, says: { ...claimsOfNode(thing, access), level: access('Account') && thing.level } };
  });

  const rows = allRows.filter((row) => model.hasRow(row));
  for (const row of allRows) if (!model.hasRow(row)) directory.otherTerritories.add(row.id());
  for (const [key, id] of identify(reading, directory, 'territory', rows, definitions))
    directory.territories.set(key, id);
  for (const row of rows) {
    const id = directory.territories.get(row.id()) ?? row.id();
    directory.keepId({ table: 'Territory2', of: id }, row);
    directory.keepId({ table: 'Territory2Type', of: id }, row, 'Territory2TypeId');
    directory.keepId({ table: 'Territory2Model', of: '' }, row, 'Territory2ModelId');
    const thing = {
      id,
      file: row.file,
      name: row.text('Name'),
      parent: parentIn(reading, row, 'ParentTerritory2Id', directory.territories),
      level: levelOf(findings, { id, file: row.file }, row.text('AccountAccessLevel')),
      childAccess: childAccessIn(findings, { id, file: row.file }, (child) => row.cell(`${child}AccessLevel`)),
    };
    const says = { ...claimsOfNode(thing, (child) => row.text(`${child}AccessLevel`)), level: thing.level };
    definitions.push({ rank: row.sheet.rank, thing, says });
  }

  if (rows.length > 0 && model.name !== undefined && isApiName(model.name))
    directory.ids.add({ table: 'ModelName', of: '' }, model.name);

  // Where the files name no model, the store's territories have to vouch for a rule.
  const stored = known.names('territory');
  const defined = new Set(definitions.map(({ thing }) => thing.id));
  directory.isImported = (name, territory) =>
    model.name === undefined
      ? stored.has(territory) || defined.has(territory)
      : oneOf([model.name], name) !== undefined;

  return kindOf(reading, definitions, sheets.at(-1)?.path, (earlier, later) => ({
    ...mergeNodes(earlier, later),
    level: later.level ?? earlier.level,
    rules: later.rules ?? earlier.rules,
  }));
}

function assignmentRules(
  { schema, findings }: Reading,
  directory: Directory,
  { name: territory, file, root }: MetadataFile,
  ruleFiles: ReadonlyMap<string, MetadataFile>,
): TerritoryRule[] | undefined {
  const links = root.all('ruleAssociations');
  const rules = links.flatMap((link): TerritoryRule[] => {
    const name = link.text('ruleName') ?? '';
    const item = `${territory}.${name}`;
    const skip = (why: string, bearing: Bearing | null = { effect: 'wider' }): [] => {
      findings.skip(file, item, `the assignment rule "${name}" ${why}`, bearing);
      return [];
    };
    const rule = ruleFiles.get(name)?.root;
    if (rule === undefined) return skip('has no file');
    if (rule.flag('active') === false) return skip('is inactive', HARMLESS);
    if (!oneOf(['Account'], rule.text('objectType') ?? 'Account'))
      return skip('is not on Account', { object: rule.text('objectType'), effect: 'wider' });
    const warn = (why: string): void => findings.warn(file, item, why);
    const criteria = readCriteria(rule.all('ruleItems'), { object: 'Account', schema, directory, warn });
    if (E.isLeft(criteria)) return skip(`can't be read: ${criteria.left}`);
    return [
      {
        criteria: criteria.right,
        logic: rule.text('booleanFilter') ?? null,
        inherited: link.flag('inherited') ?? false,
      },
    ];
  });
  return links.length > 0 && ruleFiles.size === 0 ? undefined : rules;
}

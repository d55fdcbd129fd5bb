import { existsSync } from 'node:fs';
import { extname } from 'node:path';
import type { CellObject } from 'write-excel-file/node' with { 'resolution-mode': 'import' };
import { QueryError } from '../../../application/errors';
import { figure } from '../../../application/figures';
import type { Engine } from '../../../application/log/engine';
import { template, type TemplateColumn, type TemplateSheet } from '../../../application/planning/spreadsheets/template';
import type { TemplateQuery } from '../../../application/questions';
import { lettersOf, MOST_ROWS } from '../workbook/worksheet';
import { replaceFile } from './save';
import { AMBER, insert, library, NAVY, SHEET, stored, text } from './workbook';

/** A template that was written, and the number of rows under the header of each sheet. */
export interface SavedTemplate {
  readonly file: string;
  readonly sheets: readonly { readonly name: string; readonly rows: number }[];
}

interface Filled extends Omit<TemplateSheet, 'rows'> {
  /** As XML. The library would hold several objects for each cell, which is too much for a million rows. */
  readonly rows: readonly string[];
}

const escaped = (given: string): string => given.replace(/[&<>"]/g, (char) => `&#${char.charCodeAt(0)};`);

const filled = (file: string, { rows: all, ...sheet }: TemplateSheet, mostRows: number): Filled => {
  const rows: string[] = [];
  for (const cells of all) {
    const line = rows.length + 2;
    if (line > mostRows) {
      const why = `its sheet ${sheet.name} would be over Excel's limit of ${figure(mostRows)} rows`;
      throw new QueryError(
        'invalid',
        `cannot write ${file}: ${why}. Narrow it by user or object, or write the changes as CSV`,
      );
    }
    const cellOf = (cell: string, at: number): string =>
      cell === ''
        ? ''
        : `<c r="${lettersOf(at)}${line}" t="inlineStr"><is><t xml:space="preserve">${escaped(stored(cell))}</t></is></c>`;
    rows.push([`<row r="${line}">`, ...cells.map(cellOf), '</row>'].join(''));
  }
  return { ...sheet, rows };
};

/** A hint that shows while a cell is selected, and a list to choose from. Anything else may be typed too. */
const validationOf = ({ hint, choices }: TemplateColumn, column: number, sheets: readonly Filled[]): string[] => {
  if (hint === undefined) return [];
  const from = choices && 'sheet' in choices ? sheets.find(({ name }) => name === choices.sheet) : undefined;
  const list =
    choices && !('sheet' in choices)
      ? `"${choices.join()}"`
      : from?.rows.length && `'${from.name}'!$B$2:$B$${from.rows.length + 1}`;
  const cells = `${lettersOf(column)}2:${lettersOf(column)}${MOST_ROWS}`;
  const attributes = `allowBlank="1" showInputMessage="1" prompt="${escaped(hint)}" sqref="${cells}"`;
  return [
    list
      ? `<dataValidation type="list" ${attributes}><formula1>${escaped(list)}</formula1></dataValidation>`
      : `<dataValidation ${attributes}/>`,
  ];
};

const finished = (content: string, { columns, rows }: Filled, sheets: readonly Filled[]): string => {
  const validations = columns.flatMap((column, at) => validationOf(column, at, sheets));
  const [head, tail] = [
    ...(rows.length > 0 ? [`<autoFilter ref="A1:${lettersOf(columns.length - 1)}${rows.length + 1}"/>`] : []),
    `<dataValidations count="${validations.length}">${validations.join('')}</dataValidations>`,
  ]
    .reduce((sheet, markup) => insert(SHEET, sheet, markup), content)
    .split('</sheetData>');
  return [head, ...rows, '</sheetData>', tail].join('');
};

const headingOf = ({ heading, hint }: TemplateColumn): CellObject =>
  text(heading, {
    fontWeight: 'bold',
    height: 22,
    alignVertical: 'center',
    ...(hint === undefined ? { textColor: '#FFFFFF', backgroundColor: NAVY } : { backgroundColor: AMBER }),
  });

const widthOf = ({ heading, choices }: TemplateColumn): number =>
  Math.max(
    heading.length + 4,
    Array.isArray(choices) || /Access|Level|Logic/.test(heading) ? 0 : heading.endsWith('Id') ? 23 : 30,
  );

/** Throws unless a template can be written there. One that is there already may hold a week's work. */
export const checkTemplateName = (file: string): string => {
  const why =
    extname(file).toLowerCase() !== '.xlsx' ? 'its name must end in .xlsx' : existsSync(file) && 'it exists already';
  if (why) throw new QueryError('invalid', `cannot write ${file}: ${why}`);
  return file;
};

export const saveTemplate = async (
  engine: Engine,
  file: string,
  query?: TemplateQuery,
  mostRows = MOST_ROWS,
): Promise<SavedTemplate> => {
  checkTemplateName(file);
  const sheets = template(engine, query).map((sheet) => filled(file, sheet, mostRows));
  const headers = sheets.map(({ name, columns }) => ({
    sheet: name,
    stickyRowsCount: 1,
    columns: columns.map((column) => ({ width: widthOf(column) })),
    data: [columns.map(headingOf)],
  }));
  const transform = (content: string, _: unknown, { sheetIndex }: { sheetIndex: number }): string => {
    const sheet = sheets[sheetIndex];
    return sheet ? finished(content, sheet, sheets) : content;
  };
  const features = [{ files: { transform: { [SHEET]: { transform } } } }];
  await replaceFile(
    file,
    await library().default(headers, { fontFamily: 'Calibri', fontSize: 11, features }).toBuffer(),
  );
  return { file, sheets: sheets.map(({ name, rows }) => ({ name, rows: rows.length })) };
};

import stringWidth from 'string-width';
import type { CellObject, Row, Sheet } from 'write-excel-file/node' with { 'resolution-mode': 'import' };
import type * as Xlsx from 'write-excel-file/node' with { 'resolution-mode': 'import' };
import type * as Xml from 'write-excel-file/utility' with { 'resolution-mode': 'import' };
import { plain } from '../../text';
import type { Cell, CoverSection, Document, Table } from './document';

/* eslint-disable @typescript-eslint/no-require-imports, @typescript-eslint/no-unsafe-return -- loaded only on use */
export const library = (): typeof Xlsx => require('write-excel-file/node');
const xml = (): typeof Xml => require('write-excel-file/utility');
/* eslint-enable */

export const [NAVY, GREY, RULE, AMBER] = ['#1F3A5F', '#566273', '#D5DAE1', '#FFF6DD'];
const TOP: CellObject = { alignVertical: 'top', align: 'left', wrap: true };
const RULED: CellObject = { ...TOP, bottomBorderStyle: 'thin', bottomBorderColor: RULE };

/** Excel's limit, less room to say so. */
const LONGEST_TEXT = 32_000;

/** How a workbook spells any one character. */
const coded = (char: string): string => `_x${char.charCodeAt(0).toString(16).padStart(4, '0')}_`;

/** Text as a workbook stores it. */
export const stored = (given: string): string => {
  const shown = given.split('\n').map(plain).join('\n');
  const cut = shown.length > LONGEST_TEXT ? `${shown.slice(0, LONGEST_TEXT)}… (cut: --format json has it all)` : shown;
  return cut.replace(/_(?=x[\da-f]{4}_)|[\ufffe\uffff]/gi, coded);
};

/** A cell that holds text, also once it is edited, whatever the text looks like. */
export const text = (given: string, style: CellObject): CellObject => {
  const value = stored(given);
  // The library looks texts up in a plain object, where it would find "constructor".
  const safe = value in Object.prototype ? value.replace(/^./, coded) : value;
  // Excel shows a long text as ### in a cell whose format is Text.
  return { ...style, type: String, value: safe, ...(value.length < 256 && { format: '@' }) };
};

const cellOf = (cell: Cell): CellObject => {
  if (cell === null) return RULED;
  if (typeof cell === 'string') return text(cell, RULED);
  if (typeof cell === 'number') return { ...RULED, type: Number, value: cell, format: '#,##0' };
  return { ...RULED, type: Date, value: new Date(cell.time), format: 'yyyy-mm-dd hh:mm:ss' };
};

const COVER_WIDTHS = [26, 84];
/** Widths are in digits, and prose is a little narrower. */
const LETTER_WIDTH = 0.93;
const [LINE_HEIGHT, TALLEST_ROW] = [15, 409];

/** A row as high as its wrapped text, as not every program works that out. */
const fitted = (cells: readonly CellObject[], widths: readonly number[]): Row => {
  const linesIn = ({ value }: CellObject, index: number): number =>
    (typeof value === 'string' ? value : '')
      .split('\n')
      .reduce(
        (sum, line) => sum + Math.max(1, Math.ceil((LETTER_WIDTH * stringWidth(line)) / (widths[index] ?? 1))),
        0,
      );
  const height = Math.min(TALLEST_ROW, LINE_HEIGHT * Math.max(...cells.map(linesIn)) + 3);
  return cells.map((cell, index) => (index === 0 ? { ...cell, height } : cell));
};

const sectionRows = ({ title, style, lines }: CoverSection): Row[] => {
  const underlined: CellObject = { bottomBorderStyle: 'thin', bottomBorderColor: NAVY };
  const fill: CellObject = style === 'warning' ? { ...TOP, backgroundColor: AMBER } : TOP;
  return [
    [text(title, { ...underlined, fontWeight: 'bold', fontSize: 12, textColor: NAVY, height: 30 }), underlined],
    ...lines.map(([label, value]) =>
      style === 'form'
        ? [text(label, { textColor: GREY, height: 28 }), { bottomBorderStyle: 'thin' as const }]
        : fitted([text(label, { ...fill, textColor: GREY }), text(value, fill)], COVER_WIDTHS),
    ),
  ];
};

const sheetOf = ({ title, columns, rows, empty }: Table): Sheet<Buffer> => {
  const arranged = <T>(all: readonly T[]): T[] => [
    ...all.filter((_, index) => !columns[index]?.aside),
    ...all.filter((_, index) => columns[index]?.aside),
  ];
  const widths = arranged(columns).map(({ width }) => width);
  const heading: CellObject = { ...TOP, fontWeight: 'bold', textColor: '#FFFFFF', backgroundColor: NAVY, height: 33 };
  const body = rows.map(({ cells }) => fitted(arranged(cells).map(cellOf), widths));
  return {
    sheet: title,
    stickyRowsCount: 1,
    columns: widths.map((width) => ({ width })),
    data: [
      arranged(columns).map(({ title }) => text(title, heading)),
      ...(body.length > 0 ? body : [[text(empty, {})]]),
    ],
  };
};

export const SHEET = 'xl/worksheets/sheet{id}.xml';

export const insert = (file: typeof SHEET | 'xl/workbook.xml', content: string, markup: string): string => {
  const { getOrderOfSiblings, insertElementMarkupAccordingToOrderOfSiblings } = xml();
  const root = file === SHEET ? 'worksheet' : 'workbook';
  return insertElementMarkupAccordingToOrderOfSiblings(content, markup, getOrderOfSiblings(file, root) ?? [], root);
};

/** What the library has no option for: a sheet is printed one page wide, with page numbers, and a table has filters. */
const finished = (content: string, table: Table | undefined): string =>
  [
    '<sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>',
    ...(table ? [`<autoFilter ref="A1:${xml().getCellAddress(table.rows.length, table.columns.length - 1)}"/>`] : []),
    '<pageMargins left="0.5" right="0.5" top="0.5" bottom="0.7" header="0.3" footer="0.3"/>',
    `<pageSetup paperSize="9" fitToHeight="0" orientation="${table ? 'landscape' : 'portrait'}"/>`,
    '<headerFooter><oddFooter>&amp;L&amp;A&amp;RPage &amp;P of &amp;N</oddFooter></headerFooter>',
  ].reduce((sheet, markup) => insert(SHEET, sheet, markup), content);

/** A table's titles are printed on each of its pages. */
const withPrintTitles = (content: string, tables: readonly Table[]): string => {
  const names = tables.map(
    ({ title }, index) =>
      `<definedName name="_xlnm.Print_Titles" localSheetId="${index + 1}">'${title}'!$1:$1</definedName>`,
  );
  const markup = `<definedNames>${names.join('')}</definedNames>`;
  return insert('xl/workbook.xml', content.replace('<definedNames/>', ''), markup);
};

/** The bytes of an .xlsx file: the cover, and a sheet for each table. */
export const workbookOf = ({ title, subtitle, cover, tables }: Document): Promise<Buffer> => {
  const heading = [
    [text(title, { fontSize: 20, fontWeight: 'bold', textColor: NAVY, height: 30, columnSpan: 2 }), null],
    [text(subtitle, { fontSize: 12, textColor: GREY, height: 18, columnSpan: 2 }), null],
  ];
  const sheets = [
    {
      sheet: 'Cover',
      showGridLines: false,
      columns: COVER_WIDTHS.map((width) => ({ width })),
      data: [...heading, ...cover.flatMap(sectionRows)],
    },
    ...tables.map(sheetOf),
  ];
  const transform = {
    [SHEET]: {
      transform: (content: string, _: unknown, { sheetIndex }: { sheetIndex: number }) =>
        finished(content, tables[sheetIndex - 1]),
    },
    'xl/workbook.xml': { transform: (content: string) => withPrintTitles(content, tables) },
  };
  return library()
    .default(sheets, { fontFamily: 'Calibri', fontSize: 11, features: [{ files: { transform } }] })
    .toBuffer();
};

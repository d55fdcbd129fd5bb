import { buffer } from 'node:stream/consumers';
import { ZipFile } from 'yazl';

export const zipOf = (parts: Record<string, string | Buffer>) => {
  const zip = new ZipFile();
  for (const [name, content] of Object.entries(parts)) zip.addBuffer(Buffer.from(content), name);
  zip.end();
  return buffer(zip.outputStream);
};

/** Text is an inline string, unless it is the XML of a cell. */
const cellOf = (cell: string) =>
  cell.startsWith('<') ? cell : `<c t="inlineStr"><is><t>${cell.replaceAll('&', '&amp;')}</t></is></c>`;

export const sheetXml = (rows: string[][], after = '') =>
  `<worksheet><sheetData>${rows.map((row) => `<row>${row.map(cellOf).join('')}</row>`).join('')}</sheetData>${after}</worksheet>`;

/** The least that is a workbook. A sheet is rows, or lines with `|` between cells. `parts` adds to its files or replaces them. */
export const workbookOf = (sheets: Record<string, string | string[][]>, parts = {}, settings = '') => {
  const all = Object.entries(sheets);
  const relation = (id, type, target) => `<Relationship Id="${id}" Type="http://x/${type}" Target="${target}"/>`;
  return zipOf({
    'xl/workbook.xml': `<workbook>${settings}<sheets>${all.map(([name], at) => `<sheet name="${name}" r:id="r${at}"/>`).join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${[
      ...all.map((_, at) => relation(`r${at}`, 'worksheet', `/xl/${at}.xml`)),
      ...['sharedStrings', 'styles'].flatMap((type) =>
        `xl/${type}.xml` in parts ? relation(type, type, `${type}.xml`) : [],
      ),
    ].join('')}</Relationships>`,
    ...Object.fromEntries(
      all.map(([, rows], at) => [
        `xl/${at}.xml`,
        sheetXml(Array.isArray(rows) ? rows : rows.split('\n').map((line) => line.split('|'))),
      ]),
    ),
    ...parts,
  });
};

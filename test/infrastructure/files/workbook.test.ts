import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import fc from 'fast-check';
import { readChanges, saveTemplate, UnreadableFile } from '../../../src';
import { HEADINGS } from '../../../src/application/planning/spreadsheets/sheet';
import * as templates from '../../../src/infrastructure/files/documents/template';
import { diskFile } from '../../../src/infrastructure/files/input-file';
import { readRecordList } from '../../../src/infrastructure/files/record-list';
import { workbookGrids } from '../../../src/infrastructure/files/workbook/workbook';
import { salesOrg } from '../../application/planning/sales-org';
import { scratch, sharelog } from '../../support/cli';
import { mistyped, runs } from '../../support/fuzzing';
import { sheetXml, workbookOf, zipOf } from '../../support/workbooks';

const { file, path } = scratch();

const read = async (content, log?) => {
  const [commands, warnings, sheets] = [[], [], []];
  const options = { warn: (it) => warnings.push(it.replace(path(), '')), onSheet: (it) => sheets.push(it) };
  for await (const command of readChanges(log ?? (await salesOrg()), file('book.xlsx', await content), options))
    commands.push(command);
  return { commands, warnings, sheets };
};
const gridsOf = (bytes) =>
  workbookGrids({ path: 'book.xlsx', size: bytes.length, bytes: () => Readable.from([bytes]) }, HEADINGS);
const OWNERS = 'Account|New Owner\nacme|eric';

describe('a workbook that LibreOffice saved', () => {
  // It has a title, rich text, merged cells, a hidden row and sheet, a formula, an error, booleans and a padded number.
  const saved = readFileSync(join(__dirname, 'fixtures/libreoffice.xlsx'));

  it('is one commit in a workable order, and says what it passed over', async () => {
    const log = await salesOrg();
    await log.apply([{ type: 'CreateRecord', id: '00042', object: 'Account', owner: 'user:wendy' }]);
    const { commands, warnings, sheets } = await read(saved, log);
    expect(commands).toMatchObject([
      { type: 'CreateRole', id: 'Nordics', parent: 'VP' },
      { type: 'CreateRole', id: 'Nordic_Reps', name: 'Nordic Reps', parent: 'Nordics', childAccess: { Case: 'Edit' } },
      { type: 'ChangeUserRole', id: 'eric', role: 'Nordic_Reps' },
      { type: 'TransferRecord', id: 'acme', owner: 'user:eric', withChildren: 'open' },
      { type: 'TransferRecord', id: 'globex', owner: 'user:eric' },
      { type: 'TransferRecord', id: '00042', owner: 'user:vera' },
      { type: 'SaveRule', id: 'west-audit', to: 'roleAndSubordinates:Nordics', level: 'Edit', ownedBy: 'role:West' },
      { type: 'DeactivateUser', id: 'wendy' },
    ]);
    expect(warnings).toEqual([
      '/book.xlsx, sheet "Owners": hidden rows count like the others, and it has 1 such row (5)',
      '/book.xlsx, sheet "Old draft": not read, as it is hidden',
      '/book.xlsx, sheet "Notes": not read, as it has no header of changes',
      expect.stringMatching(/sheet "Owners": columns used: .* Ignored: "Check"$/),
    ]);
    expect(sheets.map(({ sheet, layouts, rows }) => [sheet, ...layouts, rows])).toEqual([
      ['Notes', 0],
      ['Leavers', 'deactivations', 2],
      ['Owners', 'owners', 3],
      ['Users', "users' roles", 1],
      ['Roles', 'new roles', 2],
      ['Rules', 'rule edits', 1],
    ]);
    expect(await log.apply(commands)).toMatchObject([{ status: 'committed' }]);
  });

  it('is refused whole, by sheet and row', async () => {
    await (await salesOrg(path('org.db'))).close();
    const { status, stderr } = await sharelog(['apply', file('b.xlsx', saved), '--store', path('org.db')]);
    expect(status).toBe(1);
    expect(stderr).toMatch('b.xlsx, sheet "Owners", row 7 (TransferRecord): there is no record "00042"');
  });
});

describe('a cell', () => {
  const parts = {
    'xl/sharedStrings.xml':
      '<x:sst><x:si><x:r><x:t>東</x:t></x:r><x:r><x:t>京</x:t></x:r><x:rPh><x:t>トウ</x:t></x:rPh></x:si></x:sst>',
    'xl/styles.xml':
      '<styleSheet><numFmts><numFmt numFmtId="164" formatCode="0 &quot;days&quot;"/></numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>' +
      '<cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"/></cellXfs></styleSheet>',
  };
  it.each(
    [
      ['<c t="s"><v>0</v></c>', '東京'],
      ['<c t="inlineStr"><is><t> a_x000D_b_x005F_x0041_ </t></is></c>', 'a\nb_x0041_'],
      ['<c><v>1.23456789012E+11</v></c>', '123456789012'],
      ['<c><v>0.30000000000000004</v></c>', '0.3'],
      ['<c s="1"><v>46082</v></c>', '2026-03-01'],
      ['<c s="1"><v>44620.5</v></c>', '2026-03-01T12:00:00.000Z', '<workbookPr date1904="1"/>'],
      ['<c s="2"><v>46082</v></c>', '46082'],
      ['<c t="b"><v>0</v></c>', 'FALSE'],
      ['<c t="str"><f>A1</f><v>Acme</v></c>', 'Acme'],
      ['<c t="str"><f>""</f><v></v></c>', ''],
    ].map(([cell, text, settings = '']) => [cell, text, settings]),
  )('%s is %j', async (cell, text, settings) => {
    const [grid] = await gridsOf(
      await workbookOf(
        {
          S: [
            ['Account', 'Owner'],
            [cell, 'x'],
          ],
        },
        parts,
        settings,
      ),
    );
    expect(grid.all[1].cells).toEqual([text, 'x']);
  });

  it.each([
    ['<c t="e"><f>NA()</f><v>#N/A</v></c>', 'holds the error #N/A', ''],
    ['<c><f>C1</f><v/></c>', 'has a formula that was never calculated', ''],
    ['<c><f>C1</f><v>0</v></c>', 'has a formula that was never calculated', '<calcPr fullCalcOnLoad="1"/>'],
    ['<c><v>1.23456789012346E+17</v></c>', 'holds a number of over 15 digits', ''],
  ])('%s stops the workbook: it %s', (cell, why, settings) =>
    expect(
      read(
        workbookOf(
          {
            Moves: [
              ['Account', 'New Owner'],
              ['acme', cell],
            ],
          },
          {},
          settings,
        ),
      ),
    ).rejects.toThrow(`book.xlsx, sheet "Moves", row 2: the cell B2 ${why}`),
  );
});

describe('a workbook is refused', () => {
  const compound = (name) => Buffer.concat([Buffer.from('d0cf11e0a1b11ae1', 'hex'), Buffer.from(name, 'utf16le')]);
  const withSheet = (xml) => workbookOf({ S: '' }, { 'xl/0.xml': xml });
  const long = { 'xl/sharedStrings.xml': `<sst><si><t>${'x'.repeat(2 ** 22)}</t></si></sst>` };
  it.each([
    ['Excel 97–2003 workbook (.xls). Save it as .xlsx or CSV', () => compound('Workbook')],
    ['protected by a password', () => compound('EncryptedPackage')],
    ['an OpenDocument file (.ods)', () => zipOf({ mimetype: 'x', 'content.xml': '<a/>' })],
    ['a binary workbook (.xlsb)', () => zipOf({ 'xl/workbook.bin': '' })],
    ['a zip, but no workbook', () => zipOf({ 'owners.csv': OWNERS })],
    ["can't be read as a zip", async () => (await workbookOf({ OWNERS })).subarray(0, 300)],
    ['expands past the limit of 200 times its size', () => withSheet(Buffer.alloc(33 * 2 ** 20))],
    ['its cells hold over 256 MB', () => workbookOf({ S: Array(70).fill(['<c t="s"><v>0</v></c>']) }, long)],
    ['it has a DOCTYPE', () => withSheet('<!DOCTYPE a [<!ENTITY b "c">]><a/>')],
    ['a cell is in no column', () => withSheet(sheetXml([['<c r="ZZZZZZ1"><v>1</v></c>']]))],
    ['sheet "S", row 1: there are two columns "new owner"', () => workbookOf({ S: 'Account|New Owner|new owner' })],
    ['sheet "Notes": a spreadsheet of changes needs the columns', () => workbookOf({ Notes: 'Hello' })],
    ['sheet "B": the heading "New Rol" is nearly "New Role"', () => workbookOf({ OWNERS, B: 'User|New Rol' })],
    ['sheet "B": a spreadsheet of changes needs the columns', () => workbookOf({ OWNERS, B: 'Account|New Rep' })],
    [
      'sheet "B", row 2: "acme" is also on sheet "OWNERS", row 2',
      () => workbookOf({ OWNERS, B: 'Record|New Owner\nacme|vera' }),
    ],
  ])('with "%s"', (why, content) => expect(read(content())).rejects.toThrow(why));

  it('by name, or is read, however a sheet is damaged', () => {
    const sheet = sheetXml(
      [
        ['Account', 'Owner'],
        ['<c r="A2" t="s"><v>0</v></c>', '<c s="1"><f>A</f><v>1</v></c>'],
      ],
      '<mergeCell ref="A1:A2"/>',
    );
    const strings = { 'xl/sharedStrings.xml': '<sst><si><t>a</t></si></sst>' };
    return fc.assert(
      fc.asyncProperty(mistyped(fc.constant(sheet), fc.constantFrom('', ...'<>/"9-Ze')), async (xml) => {
        const read = await gridsOf(await workbookOf({ S: '' }, { ...strings, 'xl/0.xml': xml })).catch(
          (error) => error,
        );
        expect(Array.isArray(read) || (read instanceof UnreadableFile && !/undefined|Invalid/.test(read.why))).toBe(
          true,
        );
      }),
      runs(60),
    );
  });
});

describe('a list of records', () => {
  const list = async (sheets, warn?) =>
    readRecordList(
      await diskFile(file('list.xlsx', await workbookOf(sheets))),
      (await salesOrg()).engine.kernel.latest,
      warn,
    );

  it('may be the sheets of a workbook, or one bare column', async () => {
    const warn = jest.fn();
    expect(await list({ A: 'Sample\nName|Id\nx|acme', Notes: 'Hi', B: 'Case ID\nticket' }, warn)).toEqual([
      'acme',
      'ticket',
    ]);
    expect(warn.mock.calls).toEqual([[expect.stringContaining('sheet "Notes": not read')]]);
    expect(await list({ A: 'acme\nticket' })).toEqual(['acme', 'ticket']);
    await expect(list({ A: 'Id\nacne' })).rejects.toThrow('list.xlsx, sheet "A", row 2: there is no record "acne"');
  });
});

describe('a template', () => {
  const organisation = async () => {
    const log = await salesOrg();
    const criteria = [{ field: 'Kind', op: 'equals', value: ['a; "b"', 7, null] }];
    await log.apply([
      { type: 'CreateUser', id: 'w2', name: 'Wendy Wu', fields: { Username: 'wu@example.com' } },
      { type: 'CreateRecord', id: '007', object: 'Account', name: '=1+1 <&> _x0041_', owner: 'user:w2' },
      { type: 'AssignAccount', account: 'acme', territory: 'north' },
      { type: 'SaveRule', id: 'Account.Kinds', object: 'Account', criteria, to: 'allInternalUsers', level: 'Read' },
    ] as never);
    await saveTemplate(log, path('t.xlsx'));
    const grids = await gridsOf(readFileSync(path('t.xlsx')));
    return { log, sheets: Object.fromEntries(grids.map(({ sheet, all }) => [sheet, all.map(({ cells }) => cells)])) };
  };

  it("shows today's assignments, and asks for nothing", async () => {
    const { log, sheets } = await organisation();
    expect(sheets.Owners).toContainEqual(['007', '=1+1 <&> _x0041_', 'wu@example.com']);
    expect(sheets.Users).toContainEqual(['eric', 'Éric Noël', 'Eastern Sales']);
    const { commands, warnings, sheets: readings } = await read(readFileSync(path('t.xlsx')), log);
    expect({ commands, warnings }).toEqual({ commands: [], warnings: [] });
    expect(readings.map(({ layouts }) => layouts.length > 0)).toEqual(Array(9).fill(true));
  });

  it('asks for what is typed into it, and does not undo what has happened since', async () => {
    const { log, sheets } = await organisation();
    const cell = (sheet, id, heading, text?) => {
      const [row, column] = [sheets[sheet].find(([first]) => first === id), sheets[sheet][0].indexOf(heading)];
      while (row.length < column) row.push('');
      return (row[column] = text ?? row[column]);
    };
    sheets['New Territories'].push(['Far North', 'North', '', 'Edit']);
    cell('Account Territories', 'acme', 'New Territory', 'Far North');
    cell('Users', 'audrey', 'Deactivate', 'yes');
    cell('Rules', 'Account.Kinds', 'New Criteria', cell('Rules', 'Account.Kinds', 'Current Criteria'));
    cell('Owners', '007', 'Account Name', '');
    cell('Account Territories', '007', 'Account Name', '');
    await log.apply([{ type: 'TransferRecord', id: 'globex', owner: 'user:vera' }]);
    const { commands, warnings } = await read(workbookOf(sheets), log);
    expect(commands).toMatchObject([
      { type: 'CreateTerritory', id: 'Far_North', parent: 'north', level: 'Edit' },
      { type: 'UnassignAccount', account: 'acme', territory: 'north' },
      { type: 'AssignAccount', account: 'acme', territory: 'Far_North' },
      { type: 'SaveRule', criteria: [{ field: 'Kind', op: 'equals', value: ['a; "b"', 7, null] }] },
      { type: 'DeactivateUser', id: 'audrey' },
    ]);
    expect(warnings).toEqual([
      expect.stringContaining('"Owners": a Current column is not how things are now, in 1 of the rows (row 3)'),
    ]);
  });

  it('replaces no file, and is not cut off at the limit of rows', async () => {
    const { log } = await organisation();
    await expect(saveTemplate(log, path('t.xlsx'))).rejects.toThrow('it exists already');
    await expect(saveTemplate(log, path('t.csv'))).rejects.toThrow('must end in .xlsx');
    await expect(templates.saveTemplate(log.engine, path('u.xlsx'), {}, 5)).rejects.toThrow(
      "its sheet Users would be over Excel's limit of 5 rows",
    );
    const { sheets } = await saveTemplate(log, path('u.xlsx'), { user: 'eric', object: ['Account', 'Case'] });
    expect(sheets).toContainEqual({ name: 'Owners', rows: 2 });
  });
});

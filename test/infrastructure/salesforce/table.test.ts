import { Readable } from 'node:stream';
import iconv from 'iconv-lite';
import { readDate, readNumber, readSerialDate } from '../../../src/application/cells';
import { Table } from '../../../src/infrastructure/files/table';

async function read(content: string | Buffer, encoding?: string) {
  const bytes = Buffer.from(content);
  // Pieces of an odd size split characters, quotes and line ends.
  const pieces = Array.from({ length: Math.ceil(bytes.length / 61) }, (_, at) => bytes.subarray(at * 61, at * 61 + 61));
  const file = { path: 'people.csv', size: bytes.length, bytes: () => Readable.from(pieces) };
  const table = await Table.open(file, { expected: ['Id', 'Name'], encoding });
  if (table === undefined) return undefined;
  const [id, name] = [table.require('Id'), table.require('Name')];
  const rows = [];
  for await (const { line, cells } of table.rows()) rows.push({ line, id: cells[id], name: cells[name] });
  return rows;
}
const names = async (content: string | Buffer, encoding?: string) =>
  (await read(content, encoding))?.map(({ name }) => name);

describe('a table as people save it', () => {
  it.each([
    ['utf-8', false, 'Zoë 山田'],
    ['utf-8', true, 'Zoë 山田'],
    ['utf-16le', true, 'Zoë 山田'],
    ['utf-16be', true, 'Zoë 山田'],
    ['utf-16le', false, 'Zoë 山田'],
    ['utf-16be', false, 'Zoë 山田'],
    ['windows-1252', false, 'Müller'],
    ['windows-1252', false, 'Société d’Été – 5 €'],
    ['windows-1252', false, 'Conceição'],
    ['shift_jis', false, '林'],
    ['shift_jis', false, 'ABC株式会社'],
    ['shift_jis', false, 'ソフト表示'],
  ])('in %s (mark: %s) keeps %s, even on its last line', async (encoding, addBOM, name) => {
    const text = `Id,Name\n${'1,plain\n'.repeat(50)}2,${name}\n`;
    expect((await names(iconv.encode(text, encoding, { addBOM })))?.at(-1)).toBe(name);
  });

  it('asks for another code page, and believes the answer', async () => {
    const bytes = iconv.encode('Id,Name\n1,Владимир Петров\n', 'windows-1251');
    await expect(read(bytes)).rejects.toThrow(/people.csv, line 2: its encoding is unclear/);
    expect(await names(bytes, 'windows-1251')).toEqual(['Владимир Петров']);
  });

  it.each([
    ['gbk', '迪敞窘村迪敞窘村'],
    ['cp949', '신물설 방북'],
  ])('does not take %s for Shift-JIS', async (encoding, name) => {
    await expect(read(iconv.encode(`Id,Name\n1,${name}\n`, encoding))).rejects.toThrow('its encoding is unclear');
  });

  it('joins accents to their letters', async () => {
    expect(await names('Id,Name\n1,Zoe\u0308')).toEqual(['Zo\u00eb']);
  });

  it.each([
    ['semicolons', 'Id;Name\n1;a, b\n'],
    ['tabs', 'Id\tNote\tName\n1\t\ta, b\n'],
    ['capitals and spaces', ' ID , NAME \n 1 , "a, b" \n'],
    ['a title', 'People, "all of them\n\nId,Name\n1,"a, b"'],
    ['a padded title and blank rows', 'People;\n;\nId;Name\n;\n1;a, b\n\n\n'],
    ["Excel's hint", 'sep=;\r\nId;Name\r\n1;a, b\r\n'],
    ['old Mac line ends', 'Id,Name\r1,"a, b"\r'],
    ['empty columns', ',Id,Name,,\n,1,"a, b",,\n'],
    ['a repeated header', 'Id,Name\n1,"a, b"\nId,Name\n'],
  ])('with %s reads like a clean one', async (_, text) => {
    expect(await names(text)).toEqual(['a, b']);
  });

  it('counts lines through titles, blank rows and cells with line breaks', async () => {
    expect(await read('Title\r\nId,Name\r\n1,"a\r\nb"\r\n\r\n2,c')).toEqual([
      { line: 3, id: '1', name: 'a\nb' },
      { line: 6, id: '2', name: 'c' },
    ]);
  });

  it('is nothing when the file is blank', async () => {
    expect(await read('\n\n')).toBeUndefined();
  });

  it.each([
    ['Id,Name\n1,a\n2,"b\n3,c\n', 'line 3: a quote is opened and never closed'],
    ['Id,Name\n1,a"b\n', 'line 2: a quote stands inside a cell'],
    ['Id,Name\n1,a\n2', 'line 3: the header has 2 cells, but this row has 1'],
    ['Id,Name\n1,a,b\n', 'line 2: the header has 2 cells, but this row has 3'],
    ['Id,Name,NAME\n', 'line 1: there are two columns "NAME"'],
    ['Id,Title\n', 'line 1: there is no column Name'],
    [Buffer.concat([Buffer.from('Id,Name\n1,éè'), Buffer.from([0xe9])]), 'line 2: this line is not UTF-8'],
    ['PK\x03\x04', 'it is a workbook'],
    [Buffer.concat([Buffer.from('Id,Name\n1,é\n2,'), Buffer.from([0xe9])]), 'line 3: this line is not UTF-8'],
  ])('refuses %j', async (text, message) => {
    await expect(read(text)).rejects.toThrow(message);
  });
});

describe('cells', () => {
  it.each([
    ['2023-10-28', '2023-10-28'],
    ['2023-10-28 20:45:25', '2023-10-28T20:45:25.000Z'],
    ['2023-10-28T20:45:25.120-0330', '2023-10-29T00:15:25.120Z'],
    ['10/28/23 12:05 AM', '2023-10-28T00:05:00.000Z'],
    ['01.02.2024', '2024-02-01'],
    ['1-Feb-24', '2024-02-01'],
    ['February 1, 2024', '2024-02-01'],
    ['2024/2/1', '2024-02-01'],
    ['28/10/2023', undefined],
    ['2023-02-30', undefined],
  ])('%s is the date %s', (cell, iso) => {
    expect(readDate(cell, 'mdy')).toBe(iso);
  });

  it("reads Excel's count of days", () => {
    expect(readSerialDate('45227')).toBe('2023-10-28');
  });

  it.each([
    ['$1,200.50', '.', '1200.5'],
    ['1.200,5 €', ',', '1200.5'],
    ['1.0E7', '.', '10000000'],
    ['2.5E-3', '.', '0.0025'],
    ['(12)', '.', '-12'],
    ['-0.0', '.', '0'],
    ['123456789012345678.90', '.', '123456789012345678.9'],
    ['1,5', '.', undefined],
    ['n/a', '.', undefined],
  ] as const)('%s with the mark %s is the number %s', (cell, mark, number) => {
    expect(readNumber(cell, mark)).toBe(number);
  });
});

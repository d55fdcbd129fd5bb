import { quote } from '../../domain/codecs/shape';

/** Where a change stands: on a line, or in a row of a workbook's sheet. */
export interface Place {
  readonly sheet?: string | undefined;
  readonly line: number;
}

/** What messages call a file, or a sheet of it. */
export const nameOf = (file: string | null | undefined, sheet?: string | null): string =>
  [file ?? [], sheet == null ? [] : `sheet ${quote(sheet)}`].flat().join(', ');

export const placeOf = ({ file, sheet, line }: Place & { readonly file?: string | undefined }): string =>
  (file ?? sheet) === undefined
    ? `line ${line}`
    : `${nameOf(file, sheet)}, ${sheet === undefined ? 'line' : 'row'} ${line}`;

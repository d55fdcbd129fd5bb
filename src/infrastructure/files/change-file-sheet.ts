import * as E from 'fp-ts/Either';
import type { Change } from '../../application/commits/apply';
import type { Hindsight } from '../../application/commits/sources';
import { QueryError } from '../../application/errors';
import { type Listeners, realignmentOf } from '../../application/planning/spreadsheets/realignment';
import { type Grid, HEADINGS } from '../../application/planning/spreadsheets/sheet';
import type { Org } from '../../domain/org';
import { type InputFile, UnreadableFile } from './input-file';
import { Table } from './table';
import { workbookGrids } from './workbook/workbook';

export interface ReadOptions extends Listeners {
  /** The code page of a spreadsheet that is not Unicode, where it cannot be detected. */
  readonly encoding?: string | undefined;
}

const gridsOf = async (file: InputFile, options: ReadOptions): Promise<Grid[]> => {
  const sheets = await workbookGrids(file, HEADINGS, options.warn);
  if (sheets) return sheets;
  const table = await Table.open(file, { expected: HEADINGS, encoding: options.encoding });
  return table ? [{ file: file.path, headings: table.headings, batches: () => table.batches() }] : [];
};

/** The commands that a CSV file or a workbook stands for. */
export const changesInSheets = async (
  file: InputFile,
  org: Org,
  options: ReadOptions,
  hindsight?: Hindsight,
): Promise<Change[]> => {
  const changes = await realignmentOf(await gridsOf(file, options), org, options, hindsight);
  if (E.isRight(changes)) return changes.right;
  const { grid, line, why, isAmbiguity } = changes.left;
  const error = new UnreadableFile(grid.file, why, line, grid.sheet);
  throw isAmbiguity ? new QueryError('not-found', error.message) : error;
};

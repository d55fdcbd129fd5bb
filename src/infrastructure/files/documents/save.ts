import { randomUUID } from 'node:crypto';
import { rename, rm, writeFile } from 'node:fs/promises';
import { extname } from 'node:path';
import type { Cover } from '../../../application/answers';
import { report, reportCover } from '../../../application/audit/report';
import { review, reviewCover } from '../../../application/audit/review';
import { codeOf, messageOf, QueryError } from '../../../application/errors';
import { figure } from '../../../application/figures';
import type { Engine } from '../../../application/log/engine';
import { positionAt } from '../../../application/queries/points';
import type { ReportQuery, ReviewQuery } from '../../../application/questions';
import type { Document } from './document';
import { pageOf } from './page';
import { reportDocument } from './report';
import { reviewDocument } from './review';
import { workbookOf } from './workbook';

/** A file that was written, the number of its rows, and what its cover says. */
export interface SavedDocument extends Cover {
  readonly file: string;
  readonly rows: number;
}

interface Drafted {
  readonly document: Document;
  readonly rows: number;
  readonly cover: Cover;
}

type Renderer = (document: Document) => string | Promise<Buffer>;

/** A document is made in memory. */
const MOST_ROWS = 100_000;

/** Throws unless the file's name says what to make. */
export const rendererFor = (file: string): Renderer => {
  const kind = extname(file).toLowerCase();
  if (kind === '.xlsx') return workbookOf;
  if (kind === '.html' || kind === '.htm') return pageOf;
  throw new QueryError('invalid', `cannot write ${file}: its name must end in .xlsx or .html`);
};

/** A document with the cover that it was made from. `name` is for the refusal of one that is too long. */
const drafted = <R>(
  name: string,
  cover: Cover,
  found: Iterable<R>,
  documentOf: (rows: readonly R[]) => Document,
): Drafted => {
  const rows: R[] = [];
  for (const row of found) {
    if (rows.push(row) <= MOST_ROWS) continue;
    const why = `it would have over ${figure(MOST_ROWS)} rows; --format csv lists any number`;
    throw new QueryError('invalid', `cannot write ${name}: ${why}`);
  }
  return { document: documentOf(rows), rows: rows.length, cover };
};

/** A file of that name is replaced only by a whole one. */
export const replaceFile = async (file: string, content: string | Buffer): Promise<void> => {
  const draft = `${file}.${randomUUID().slice(0, 8)}`;
  try {
    await writeFile(draft, content, { flag: 'wx' });
    await rename(draft, file);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => undefined);
    const why = codeOf(error) === 'ENOENT' ? 'there is no such folder' : messageOf(error);
    throw new QueryError('invalid', `cannot write ${file}: ${why}`);
  }
};

const save = async (file: string, { document, rows, cover }: Drafted): Promise<SavedDocument> => {
  await replaceFile(file, await rendererFor(file)(document));
  return { file, rows, ...cover };
};

const draftReport = async (engine: Engine, name: string, given: ReportQuery): Promise<Drafted> => {
  // The cover and the rows are of one position, whatever is committed meanwhile.
  const query = { ...given, at: positionAt(engine, given.at) };
  const cover = await reportCover(engine, given);
  return drafted(name, cover, report(engine, query), (rows) => reportDocument(engine, query, cover, rows));
};

export const reportWorkbook = async (engine: Engine, query: ReportQuery): Promise<Buffer> =>
  workbookOf((await draftReport(engine, 'the workbook', query)).document);

export const saveReport = async (engine: Engine, file: string, query: ReportQuery = {}): Promise<SavedDocument> =>
  save(file, await draftReport(engine, file, query));

export const saveReview = async (engine: Engine, file: string, given: ReviewQuery = {}): Promise<SavedDocument> => {
  const query = { ...given, at: positionAt(engine, given.at) };
  const cover = await reviewCover(engine, given);
  return save(
    file,
    drafted(file, cover, review(engine, query), (rows) => reviewDocument(engine, query, cover, rows)),
  );
};

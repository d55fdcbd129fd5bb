import { ReportQuery, ReviewQuery, TemplateQuery } from '../../application/questions';
import * as documents from '../files/documents/save';
import * as templates from '../files/documents/template';
import { engineOf, textOf, valid } from './arguments';
import type { Sharelog } from './sharelog';

export type { SavedDocument } from '../files/documents/save';
export type { SavedTemplate } from '../files/documents/template';

/** Writes `log.report(query)` with its cover, as a workbook (`.xlsx`) or as one page (`.html`). */
export const saveReport = async (log: Sharelog, file: string, query?: ReportQuery): Promise<documents.SavedDocument> =>
  documents.saveReport(engineOf(log), textOf(file, 'the file'), valid(ReportQuery, query));

/** Writes `log.review(query)` likewise. */
export const saveReview = async (log: Sharelog, file: string, query?: ReviewQuery): Promise<documents.SavedDocument> =>
  documents.saveReview(engineOf(log), textOf(file, 'the file'), valid(ReviewQuery, query));

/** Writes today's assignments as a workbook to edit into a realignment. A file that is there already is refused. */
export const saveTemplate = async (
  log: Sharelog,
  file: string,
  query?: TemplateQuery,
): Promise<templates.SavedTemplate> =>
  templates.saveTemplate(engineOf(log), textOf(file, 'the file'), valid(TemplateQuery, query));

import type * as Salesforce from '../../salesforce';

/** The readers of XML, CSV and zips are loaded only by the commands that use them, so that the others start quickly. */
// eslint-disable-next-line @typescript-eslint/no-require-imports, @typescript-eslint/no-unsafe-return
export const loadSalesforce = (): typeof Salesforce => require('../../salesforce');

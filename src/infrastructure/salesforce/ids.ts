import { isScientific } from '../../application/cells';

export { isScientific };
export { longId, looksLikeId } from '../../application/long-id';

/** How weekly exports write an empty lookup. */
export const isNullId = (text: string): boolean => text.startsWith('000000000000000') && /^0{15}(AAA)?$/i.test(text);

export const isUserId = (id: string): boolean => id.startsWith('005');
export const isGroupId = (id: string): boolean => id.startsWith('00G');

/** Why a cell is no Id. */
export const idFault = (column: string, text: string): string =>
  isScientific(text) || /^\d{1,14}$/.test(text)
    ? `${column} "${text}" is an Id that a spreadsheet turned into a number. Export the file again, and open that column as text`
    : `${column} "${text.slice(0, 40)}" is not a Salesforce Id, which has 15 or 18 letters and digits`;

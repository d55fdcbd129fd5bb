import { isScientific } from '../../application/cells';

export { isScientific };
export { longId } from '../../application/long-id';

const ID = /^[a-zA-Z0-9]{15}(?:[a-zA-Z0-5]{3})?$/;

/** How weekly exports write an empty lookup. */
export const isNullId = (text: string): boolean => text.startsWith('000000000000000') && /^0{15}(AAA)?$/i.test(text);

export const isUserId = (id: string): boolean => id.startsWith('005');
export const isGroupId = (id: string): boolean => id.startsWith('00G');

/** Whether text in a field of no known type is an Id rather than a word or a number of that length. */
export const looksLikeId = (text: string): boolean =>
  ID.test(text) && /^(?:[0-9]|a[0-9A-Za-z])\w{2,8}00/.test(text) && /^00[1356]|^500|[a-zA-Z]|^0{15}/.test(text);

/** Why a cell is no Id. */
export const idFault = (column: string, text: string): string =>
  isScientific(text) || /^\d{1,14}$/.test(text)
    ? `${column} "${text}" is an Id that a spreadsheet turned into a number. Export the file again, and open that column as text`
    : `${column} "${text.slice(0, 40)}" is not a Salesforce Id, which has 15 or 18 letters and digits`;

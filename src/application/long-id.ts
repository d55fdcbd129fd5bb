const SUFFIX_LETTERS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ012345';

/** The 18-character form of a Salesforce Id, which is how an import stores it. Undefined for text that is no Id. */
export function longId(text: string): string | undefined {
  if (!/^[a-zA-Z0-9]{15}(?:[a-zA-Z0-9]{3})?$/.test(text)) return undefined;
  if (text.length === 15) return text + suffixOf(text);
  // Salesforce reads long Ids in any letter case, so some tools fold them.
  return text.endsWith(suffixOf(text)) ? text : (recased(text) ?? text);
}

/** The last three characters say which of the first fifteen are capitals. */
function suffixOf(id: string): string {
  let suffix = '';
  for (let start = 0; start < 15; start += 5) {
    let bits = 0;
    for (let at = 0; at < 5; at++) {
      const code = id.charCodeAt(start + at);
      if (code >= 65 && code <= 90) bits |= 1 << at;
    }
    suffix += SUFFIX_LETTERS.charAt(bits);
  }
  return suffix;
}

function recased(id: string): string | undefined {
  const suffix = id.slice(15).toUpperCase();
  if (id !== id.toLowerCase() && (id !== id.toUpperCase() || suffix === 'AAA')) return undefined;
  const short = id.slice(0, 15).replace(/./g, (character, at: number) => {
    const isCapital = (SUFFIX_LETTERS.indexOf(suffix.charAt(Math.floor(at / 5))) >> (at % 5)) & 1;
    return isCapital === 1 ? character.toUpperCase() : character.toLowerCase();
  });
  return suffixOf(short) === suffix ? short + suffix : undefined;
}

/** What to look for when text is no id as it stands: its long form, if it is a Salesforce Id. */
export const lengthened = (text: string): string => longId(text) ?? text;

const ID = /^[a-zA-Z0-9]{15}(?:[a-zA-Z0-5]{3})?$/;

/** Whether text in a field of no known type is an Id rather than a word or a number of that length. */
export const looksLikeId = (text: string): boolean =>
  ID.test(text) && /^(?:[0-9]|a[0-9A-Za-z])\w{2,8}00/.test(text) && /^00[1356]|^500|[a-zA-Z]|^0{15}/.test(text);

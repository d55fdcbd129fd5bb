// How typed words are compared with names, by `search` and by the console in the browser.

/** Letters that Unicode does not take apart into a base and an accent. */
const PLAIN: Readonly<Record<string, string>> = {
  ...{ ø: 'o', ł: 'l', đ: 'd', ð: 'd', ħ: 'h', ı: 'i', ς: 'σ' },
  ...{ ß: 'ss', æ: 'ae', œ: 'oe', þ: 'th', '’': "'" },
};

/** In lower case and without accents. The marks of scripts in which they make another letter stay. */
export const folded = (text: string): string =>
  /[^ -~]/.test(text)
    ? text
        .normalize('NFKD')
        .toLowerCase()
        .replace(/[\u0300-\u036f]/g, '')
        .replace(/[^ -~]/g, (letter) => PLAIN[letter] ?? letter)
    : text.toLowerCase();

/** Commas only part words, so that "Moreau, Mei" is two. */
const wordsIn = (text: string): string[] => text.split(/[\s,]+/).filter((word) => word !== '');

/** Whether the words are the whole of a text, its start, or only somewhere in the texts. */
export type Fit = 'whole' | 'start' | 'anywhere';

/** Tests the texts that one thing is known by. Accents, letter case and the order of the words don't count. */
export const fitOf = (typed: string): ((...texts: string[]) => Fit | undefined) => {
  const wanted = folded(typed).trim();
  const words = wordsIn(wanted);
  const inOrder = words.toSorted().join();
  return (...given) => {
    const texts = given.map(folded);
    if (!words.every((word) => texts.some((text) => text.includes(word)))) return undefined;
    if (words.length > 0 && texts.some((text) => wordsIn(text).sort().join() === inOrder)) return 'whole';
    return texts.some((text) => text.startsWith(wanted)) ? 'start' : 'anywhere';
  };
};

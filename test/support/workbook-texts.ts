import { buffer } from 'node:stream/consumers';
import { openPromise } from 'yauzl';

/** The XML of each part of a workbook. */
async function partsOf(name: string) {
  const parts: Record<string, string> = {};
  const zip = await openPromise(name);
  for await (const entry of zip.eachEntry())
    parts[entry.fileName] = String(await buffer(await zip.openReadStreamPromise(entry)));
  return parts;
}

/** The texts that a workbook's cells show. */
export async function textsOf(name: string) {
  const parts = await partsOf(name);
  const strings = [...parts['xl/sharedStrings.xml'].matchAll(/<t[^>]*>([^<]*)<\/t>/g)].map(([, text]) =>
    text
      .replace(/&(lt|gt|amp);/g, (_, entity) => ({ lt: '<', gt: '>', amp: '&' })[entity])
      .replace(/_x([\da-f]{4})_/gi, (_, code) => String.fromCharCode(parseInt(code, 16))),
  );
  const sheets = Object.keys(parts).flatMap((part) => (/sheet\d+\.xml$/.test(part) ? parts[part] : []));
  expect(sheets.join()).not.toContain('<f>');
  return [...sheets.join().matchAll(/t="s"><v>([^<]*)</g)].map(([, index]) => strings[index]);
}

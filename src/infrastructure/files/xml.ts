import { SaxesParser } from 'saxes';
import { readBoolean } from '../../application/cells';
import { type InputFile, MEGABYTE, UnreadableFile } from './input-file';
import { decode, readText, tidy } from './text';

const MAX_SIZE = 32 * MEGABYTE;
const MAX_DEPTH = 64;

export class XmlElement {
  readonly children: XmlElement[] = [];
  content = '';

  constructor(
    readonly name: string,
    /** The path of the file in which it stands. */
    readonly file: string,
  ) {}

  all(name: string): XmlElement[] {
    return this.children.filter((child) => child.name === name);
  }

  first(name: string): XmlElement | undefined {
    return this.children.find((child) => child.name === name);
  }

  /** The text of the first child of that name. Undefined if it is missing or empty. */
  text(name: string): string | undefined {
    const content = this.first(name)?.content;
    return content === '' ? undefined : content;
  }

  flag(name: string): boolean | undefined {
    return readBoolean(this.text(name) ?? '');
  }
}

const declaredEncoding = (start: string): string | undefined => /encoding=["'](?!utf)([\w-]+)/i.exec(start)?.[1];

export interface XmlListener {
  /** Names come without their namespace prefixes, and attributes with them. */
  open(name: string, attributes: Readonly<Record<string, string>>): void;
  text(text: string): void;
  close(name: string): void;
}

const localName = (name: string): string => name.slice(name.indexOf(':') + 1);

const parserFor = (path: string, listener: XmlListener, linesAbove = 0): SaxesParser => {
  const parser = new SaxesParser();
  const refuse = (why: string): never => {
    throw new UnreadableFile(path, why, linesAbove + parser.line);
  };
  let depth = 0;
  // Entities can only be declared in a DOCTYPE, so without one nothing expands and nothing is fetched.
  parser.on('doctype', () => refuse('it has a DOCTYPE, which is never read, as its entities could load other files'));
  parser.on('error', ({ message }) => refuse(`broken XML: ${message.replace(/^\d+:\d+: /, '')}`));
  parser.on('text', (text) => listener.text(text));
  parser.on('cdata', (text) => listener.text(text));
  parser.on('opentag', ({ name, attributes }) => {
    if (++depth > MAX_DEPTH) refuse(`its elements are nested deeper than the limit of ${MAX_DEPTH}`);
    listener.open(localName(name), attributes);
  });
  parser.on('closetag', ({ name }) => {
    depth--;
    listener.close(localName(name));
  });
  return parser;
};

/** Streams a file of UTF-8 that may be too large for a tree. */
export async function scanXml(file: InputFile, listener: XmlListener): Promise<void> {
  const parser = parserFor(file.path, listener);
  for await (const text of decode(file, 'utf-8')) parser.write(text);
  parser.close();
}

/** The root element, without attributes or namespace prefixes. Undefined for a file with nothing in it. */
export async function readXml(file: InputFile): Promise<XmlElement | undefined> {
  const text = await readText(file, MAX_SIZE, declaredEncoding);
  const body = text.trimStart();
  if (body === '') return undefined;
  const linesAbove = text.slice(0, text.length - body.length).split('\n').length - 1;

  const document = new XmlElement('', file.path);
  const open = [document];
  const listener: XmlListener = {
    open: (name) => {
      const element = new XmlElement(name, file.path);
      open.at(-1)?.children.push(element);
      open.push(element);
    },
    text: (content) => {
      const element = open.at(-1);
      if (element !== undefined) element.content += content;
    },
    close: () => {
      const element = open.pop();
      if (element !== undefined) element.content = tidy(element.content);
    },
  };
  parserFor(file.path, listener, linesAbove).write(body).close();
  return document.children[0];
}

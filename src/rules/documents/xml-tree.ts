import { cannotMask } from '../failures.js';
import { DEEPEST_DOCUMENT } from './paths.js';

interface Stretch {
  start: number;
  end: number;
}

export interface XmlAttribute extends Stretch {
  name: string;
  /** Inside the quotes. */
  value: Stretch;
}

export interface XmlElement extends Stretch {
  kind: 'element';
  name: string;
  attributes: XmlAttribute[];
  children: XmlNode[];
}

/** Text and CDATA that follow each other are one text. A remark is a comment or a processing instruction. */
export type XmlNode = XmlElement | (Stretch & { kind: 'text' | 'remark' });

const TOKEN = /<!--.*?-->|<!\[CDATA\[.*?\]\]>|<\?.*?\?>|<[^>"']*(?:(?:"[^"]*"|'[^']*')[^>"']*)*>|[^<]+/sy;
const ATTRIBUTE = /\s+([^\s=]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/y;
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

export function decodeXml(raw: string): string {
  return raw.replace(
    /<!\[CDATA\[(.*?)\]\]>|&#(x?)(\w+);|&(\w+);/gs,
    (_match, data?: string, hex?: string, code?: string, name?: string) =>
      data ?? (name ? ENTITIES[name]! : String.fromCodePoint(parseInt(code!, hex ? 16 : 10))),
  );
}

export function encodeXml(text: string, inAttribute: boolean): string {
  const names: Record<string, string> = { '&': 'amp', '<': 'lt', '>': 'gt', '"': 'quot', "'": 'apos' };
  return text.replace(
    inAttribute ? /[&<>"'\t\n\r]/g : /[&<>\r]/g,
    (sign) => `&${names[sign] ?? `#${sign.charCodeAt(0)}`};`,
  );
}

function elementAt(tag: string, start: number): XmlElement {
  const name = /^<([^\s/>]+)/.exec(tag)![1]!;
  const attributes: XmlAttribute[] = [];
  ATTRIBUTE.lastIndex = name.length + 1;
  for (let match = ATTRIBUTE.exec(tag); match; match = ATTRIBUTE.exec(tag)) {
    const end = start + ATTRIBUTE.lastIndex;
    const value = { start: end - 1 - (match[2] ?? match[3]!).length, end: end - 1 };
    attributes.push({ name: match[1]!, start: start + match.index, end, value });
  }
  return { kind: 'element', name, start, end: start + tag.length, attributes, children: [] };
}

/** Where the nodes of a well-formed document lie in its text, from `from` on, which is past any DOCTYPE. */
export function xmlNodes(text: string, from: number): XmlNode[] {
  const top: XmlNode[] = [];
  const ancestors: XmlElement[] = [];
  TOKEN.lastIndex = from;
  for (let match = TOKEN.exec(text); match; match = TOKEN.exec(text)) {
    const [token] = match;
    const stretch = { start: match.index, end: TOKEN.lastIndex };
    const siblings = ancestors.at(-1)?.children ?? top;
    const previous = siblings.at(-1);
    if (token.startsWith('</')) ancestors.pop()!.end = stretch.end;
    else if (!token.startsWith('<') || token.startsWith('<![')) {
      if (previous?.kind === 'text') previous.end = stretch.end;
      else siblings.push({ kind: 'text', ...stretch });
    } else if (token[1] === '!' || token[1] === '?') {
      if (!/^<\?xml\s/.test(token)) siblings.push({ kind: 'remark', ...stretch });
    } else {
      const element = elementAt(token, stretch.start);
      siblings.push(element);
      if (!token.endsWith('/>')) ancestors.push(element);
      if (ancestors.length > DEEPEST_DOCUMENT)
        cannotMask(`the XML is nested more than ${DEEPEST_DOCUMENT} deep`);
    }
  }
  return top;
}

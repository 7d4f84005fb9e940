import { createHash } from 'node:crypto';
import { escaped, type Markup } from './markup.js';
import { SCRIPT } from './script.js';
import { STYLE } from './style.js';

const hashOf = (text: string): string => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;

/** Allows the page's own style and script, and nothing else. The image is the empty icon. */
export const POLICY = `default-src 'none'; style-src ${hashOf(STYLE)}; script-src ${hashOf(SCRIPT)}; img-src data:; base-uri 'none'`;

/** A page that stands alone carries its policy in itself; one that is served gets it as a header. */
export function documentOf(title: string, body: Markup, standsAlone: boolean): string {
  return [
    '<!doctype html>',
    '<html lang="en"><head><meta charset="utf-8">',
    standsAlone ? `<meta http-equiv="Content-Security-Policy" content="${POLICY}; form-action 'none'">` : '',
    '<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">',
    `<title>${escaped(title)}</title><style>${STYLE}</style></head>`,
    `<body>${body.text}<script>${SCRIPT}</script></body></html>\n`,
  ].join('\n');
}

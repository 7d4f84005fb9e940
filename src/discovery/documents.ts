import { SaxesParser } from 'saxes';
import type { RuleSpec } from '../rules/contract.js';
import { groupBy } from '../shared/collections.js';
import { classify, type ValueReader } from './classify.js';
import type { Conventions, Kind } from './conventions/load.js';

type Format = 'json' | 'xml';

/** A step is a key, an element, an `@attribute`, or null for any place in an array. */
type Path = (string | null)[];

interface Leaf {
  path: Path;
  value: string;
}

const DEEPEST = 20;
const MOST_LEAVES = 2000;
/** Its tags say nothing of what they hold, so it is prose. */
const HTML = /^<(?:html|body|div|p|span|br|b|i|ul|ol|h[1-6])[\s/>]/i;
const PLAIN_KEY = /^@?[\p{L}_][\p{L}\p{N}_ :-]{0,63}$/u;

function jsonLeaves(text: string): Leaf[] {
  const leaves: Leaf[] = [];
  const visit = (node: unknown, path: Path): void => {
    if (path.length > DEEPEST || leaves.length >= MOST_LEAVES) return;
    if (typeof node === 'string' || typeof node === 'number') leaves.push({ path, value: String(node) });
    else if (Array.isArray(node)) for (const item of node) visit(item, [...path, null]);
    else for (const [key, item] of Object.entries(node ?? {})) visit(item, [...path, key]);
  };
  visit(JSON.parse(text), []);
  return leaves;
}

function xmlLeaves(text: string): Leaf[] {
  const leaves: Leaf[] = [];
  const open: string[] = [];
  const add = (value: string, ...more: string[]): void => {
    if (value.trim() && open.length > 0 && open.length <= DEEPEST && leaves.length < MOST_LEAVES)
      leaves.push({ path: [...open, ...more], value });
  };
  const parser = new SaxesParser({ fragment: !/^<\?xml|<!DOCTYPE/.test(text) });
  parser.on('opentag', ({ name, attributes }) => {
    open.push(name);
    for (const [key, value] of Object.entries(attributes))
      if (!key.startsWith('xmlns')) add(value as string, `@${key}`);
  });
  parser.on('text', add);
  parser.on('cdata', add);
  parser.on('closetag', () => open.pop());
  parser.write(text).close();
  return leaves;
}

function pathText(format: Format, path: Path, anywhere: boolean): string {
  if (format === 'xml') return (anywhere ? '//' : '/') + path.join('/');
  const steps = path.map((step) => {
    if (step === null || step === '*') return '[*]';
    return /^\w+$/.test(step) ? `.${step}` : `['${step}']`;
  });
  return anywhere ? `$..${steps.join('').replace(/^\./, '')}` : `$${steps.join('')}`;
}

function parsed(format: Format, values: readonly string[]): Leaf[][] {
  return values.flatMap((text) => {
    try {
      return [format === 'json' ? jsonLeaves(text) : xmlLeaves(text)];
    } catch {
      return [];
    }
  });
}

/** A key can be data, as in a map by user name. Only those of known words, or common to the rows, are spelt out. */
function withoutDataKeys({ lexicon }: Conventions, documents: readonly Leaf[][]): Leaf[] {
  const uses = groupBy(
    documents.flatMap((leaves) => [...new Set(leaves.flatMap(({ path }) => path))]),
    (key) => key,
  );
  const common = Math.max(3, documents.length / 4);
  const hidden = new Set(
    [...uses]
      .filter(
        ([key, { length }]) =>
          key !== null && !(PLAIN_KEY.test(key) && (length >= common || lexicon.knows(key))),
      )
      .map(([key]) => key),
  );
  return documents.flat().map(({ path, value }) => ({
    path: path.map((key) => (hidden.has(key) ? (key!.startsWith('@') ? '@*' : '*') : key)),
    value: value.trim(),
  }));
}

/** Rules that the database carries out cannot stand inside a document. */
export function innerRule({ rules }: Kind): RuleSpec {
  return rules.find(({ rule }) => !['shuffle', 'sequence', 'sql'].includes(rule)) ?? { rule: 'scramble' };
}

export interface DocumentVerdict {
  format: Format;
  paths: Record<string, RuleSpec>;
  confidence: number;
  reason: string;
}

/** Looks into the JSON or XML that a column holds, and reads each object in it as a table. */
export function classifyDocuments(
  conventions: Conventions,
  readValues: ValueReader,
  column: { table: string; name: string; type: string; values: readonly string[] },
): DocumentVerdict | undefined {
  const { values, type } = column;
  const format = type === 'xml' || (type === 'text' && values[0]?.startsWith('<')) ? 'xml' : 'json';
  if (type !== format && !(type === 'text' && values.every((text) => /^[[{<]/.test(text)))) return undefined;
  if (type === 'text' && values.some((text) => HTML.test(text))) return undefined;
  const documents = parsed(format, values);
  if (type === 'text' && documents.length < values.length) return undefined;

  const keyAt = (path: Path): number => path.findLastIndex((step) => step !== null);
  const objects = groupBy(withoutDataKeys(conventions, documents), ({ path }) =>
    JSON.stringify(path.slice(0, Math.max(0, keyAt(path)))),
  );
  const hasKeys = documents.some((leaves) => leaves.some(({ path }) => keyAt(path) >= 0));
  const paths = new Map<string, RuleSpec>();
  const kinds = new Set<string>();
  let confidence = 0;
  for (const leaves of objects.values()) {
    const fields = [...groupBy(leaves, ({ path }) => JSON.stringify(path)).values()].map((own) => {
      const { path } = own[0]!;
      const values = own.map(({ value }) => value).filter(Boolean);
      return { path, name: path[keyAt(path)] ?? column.name, type: 'text' as const, values };
    });
    const above = fields[0]!.path.slice(0, Math.max(0, keyAt(fields[0]!.path)));
    const { people, things, lexicon } = conventions;
    const isTelling = lexicon.wordsOf(column.name).some((word) => people.has(word) || things.has(word));
    const owner = above.findLast((step) => step && step !== '*') ?? (isTelling ? column.name : column.table);
    const verdicts = classify(conventions, owner, fields, readValues);
    // A salary or a latitude is a kind that only numbers have.
    const asNumbers = classify(
      conventions,
      owner,
      fields.map(({ name }) => ({ name, type: 'decimal' })),
    );
    // In `address: {line1}` and `name: {first}`, a key says what it is only with the one above it.
    const holder = above.findLast((step) => step && step !== '*') ?? column.name;
    const asParts = classify(
      conventions,
      column.table,
      fields.map((field) => ({ ...field, name: `${holder} ${field.name}` })),
    );
    for (const [at, { path, name, values: found }] of fields.entries()) {
      const isNumeric = found.length > 0 && found.every((value) => Number.isFinite(Number(value)));
      const asText = verdicts[at] ?? asParts[at];
      const verdict = asText ?? (isNumeric ? asNumbers[at] : undefined);
      if (!verdict) continue;
      const anywhere = verdict.byNameAlone && verdict !== asParts[at] && keyAt(path) >= 0;
      // Under a wildcard lie other values too, which only scrub leaves alone.
      const isMixed =
        (name.endsWith('*') || (keyAt(path) < 0 && hasKeys)) &&
        ['email', 'phone', 'credit_card', 'iban'].includes(verdict.kind.name);
      const rule = isMixed ? { rule: 'scrub' } : asText ? innerRule(verdict.kind) : { rule: 'scramble' };
      paths.set(pathText(format, anywhere ? [name] : path, anywhere), rule);
      kinds.add(verdict.kind.name);
      confidence = Math.max(confidence, verdict.confidence);
    }
  }
  if (paths.size === 0) return undefined;
  const reason = `its ${format.toUpperCase()} holds ${[...kinds].join(', ')}`;
  // Of two paths to one value the first wins, which should be the one that names it.
  const isWild = ([path]: [string, RuleSpec]): number => Number(/\*\]?$/.test(path));
  const ordered = [...paths].sort((one, other) => isWild(one) - isWild(other));
  return { format, paths: Object.fromEntries(ordered), confidence, reason };
}

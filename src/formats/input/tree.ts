import { parseTree, printParseErrorCode, visit, type Node, type ParseError } from 'jsonc-parser';
import { isAlias, isMap, isScalar, isSeq, parseDocument } from 'yaml';
import { fileError, lineFinder, lineOf } from './file-error.js';
import { MAX_DEPTH } from './text.js';

/** JSON or YAML with its lines, its keys in their order, and every number as it was written. */
export type Tree = { line: number } & (
  | { kind: 'map'; entries: [string, Tree][] }
  | { kind: 'list'; items: Tree[] }
  | { kind: 'text' | 'number' | 'boolean' | 'null'; text: string }
);

const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]?\d+)?$/i;
const MAX_ALIASED_VALUES = 100_000;
const TOO_DEEP = `It is nested more than ${MAX_DEPTH} deep.`;

export function parseJson(text: string, file: string): Tree {
  const lineAt = lineFinder(text);
  let depth = 0;
  const enter = (offset: number): void => {
    if (++depth > MAX_DEPTH) throw fileError(lineOf(file, lineAt(offset)), TOO_DEEP);
  };
  const leave = (): void => void depth--;
  visit(text, { onObjectBegin: enter, onArrayBegin: enter, onObjectEnd: leave, onArrayEnd: leave });

  const errors: ParseError[] = [];
  const root = parseTree(text, errors, { allowTrailingComma: true });
  if (errors[0] || !root) {
    const cause = errors[0] ? printParseErrorCode(errors[0].error) : 'ValueExpected';
    const words = cause.replace(/\B[A-Z]/g, ' $&').toLowerCase();
    throw fileError(lineOf(file, lineAt(errors[0]?.offset ?? 0)), `This is not valid JSON: ${words}.`);
  }
  const convert = (node: Node): Tree => {
    const { type, offset, length, children = [] } = node;
    const line = lineAt(offset);
    if (type === 'array') return { line, kind: 'list', items: children.map(convert) };
    if (type === 'string') return { line, kind: 'text', text: node.value as string };
    if (type !== 'object' && type !== 'property')
      return { line, kind: type, text: text.slice(offset, offset + length) };
    const entries = children.map((pair): [string, Tree] => [
      pair.children![0]!.value as string,
      convert(pair.children![1]!),
    ]);
    return { line, kind: 'map', entries };
  };
  return convert(root);
}

function yamlScalar(value: unknown, source: string, line: number): Tree {
  if (value === null) return { line, kind: 'null', text: source };
  if (typeof value === 'boolean') return { line, kind: 'boolean', text: source };
  // 007 and 0x1F are numbers to YAML, but whoever wrote them meant those characters.
  return {
    line,
    kind: typeof value === 'number' && JSON_NUMBER.test(source) ? 'number' : 'text',
    text: source,
  };
}

export function parseYaml(text: string, file: string): Tree {
  const lineAt = lineFinder(text);
  const fail = (offset: number, cause: string): Error => fileError(lineOf(file, lineAt(offset)), cause);
  const conflict = text.search(/^<{7} /m);
  if (conflict >= 0)
    throw fail(
      conflict,
      'A merge conflict is unresolved. Keep the lines of both sides, without the markers.',
    );
  // The library's own check for repeated keys takes quadratic time.
  const document = parseDocument(text, { prettyErrors: false, uniqueKeys: false, logLevel: 'error' });
  const [error] = document.errors;
  if (error?.code === 'RESOURCE_EXHAUSTION') throw fail(error.pos[0], TOO_DEEP);
  if (error) throw fail(error.pos[0], `This is not valid YAML: ${error.message.split(/[\n:]/)[0]}.`);

  let aliased = 0;
  const convert = (node: unknown, depth: number, offset: number, inAlias: boolean): Tree => {
    const at = (node as { range?: number[] } | null)?.range?.[0] ?? offset;
    const line = lineAt(at);
    if (depth > MAX_DEPTH) throw fail(at, TOO_DEEP);
    if (inAlias && ++aliased > MAX_ALIASED_VALUES)
      throw fail(at, 'Its aliases stand for over 100,000 values.');
    const child = (inner: unknown): Tree => convert(inner, depth + 1, at, inAlias);
    if (isScalar(node)) return yamlScalar(node.value, node.source ?? '', line);
    if (isSeq(node)) return { line, kind: 'list', items: node.items.map(child) };
    if (isAlias(node)) {
      if (!anchored.has(node)) anchored.set(node, node.resolve(document));
      if (!anchored.get(node)) throw fail(at, 'A value that starts with * must be in quotes.');
      return convert(anchored.get(node), depth + 1, at, true);
    }
    if (!isMap(node)) return { line, kind: 'null', text: '' };
    const entries = node.items.map(({ key, value }): [string, Tree] => {
      const name = child(key);
      if (!('text' in name)) throw fail(at, 'A value that starts with { or [ must be in quotes.');
      return [name.text, child(value)];
    });
    return { line, kind: 'map', entries };
  };
  const anchored = new Map<unknown, unknown>();
  return convert(document.contents, 0, 0, false);
}

/** Compact JSON text. */
export function jsonOf(tree: Tree): string {
  if (tree.kind === 'list') return `[${tree.items.map(jsonOf).join(',')}]`;
  if (tree.kind === 'map')
    return `{${tree.entries.map(([key, value]) => `${JSON.stringify(key)}:${jsonOf(value)}`).join(',')}}`;
  if (tree.kind === 'null') return 'null';
  return tree.kind === 'text' ? JSON.stringify(tree.text) : tree.text.toLowerCase();
}

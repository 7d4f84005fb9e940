import { mentions } from '../sql-names.js';
import type { TriggerText } from '../trigger-effects.js';
import { QUOTED_OR_COMMENT, topLevel } from './sql.js';

const NAME = String.raw`(?:"(?:[^"]|"")*"|[\p{L}_@#][\p{L}\d_@#$]*)`;
const STATEMENT =
  /;|\b(?:update|insert|delete|merge|select|declare|if|while|begin|exec|execute|return)\b|\bset(?=\s*@)/gi;
const UPDATE = new RegExp(String.raw`^update\s+(?:top\s*\(.*?\)\s*)?(?:${NAME}\s*\.\s*)*(${NAME}|)`, 'isu');
const ASSIGNMENT = new RegExp(String.raw`^\s*(?:${NAME}\s*\.\s*)*(${NAME})(?:[^=]*?)=(.*)`, 'isu');

const unquoted = (name: string): string => name.replace(/^"(.*)"$/s, '$1').replaceAll('""', '"');

/** Without strings and comments, and with names in double quotes. */
function plain(source: string): string {
  return source.replace(QUOTED_OR_COMMENT, (piece) => {
    if (piece.startsWith('[')) return `"${piece.slice(1, -1).replaceAll(']]', ']').replaceAll('"', '""')}"`;
    return piece.startsWith('"') ? piece : ' ';
  });
}

/** Cuts before each match that is outside brackets. */
function cutAt(text: string, pattern: RegExp): string[] {
  const starts = [0, ...[...topLevel(text).matchAll(pattern)].map(({ index }) => index)];
  return starts.map((start, at) => text.slice(start, starts[at + 1]));
}

/** The `target = value` pairs that follow a keyword. */
function assignments(list: string): { target: string; value: string }[] {
  return cutAt(cutAt(list, /\b(?:from|where|output)\b/gi)[0]!, /,/g).flatMap((item) => {
    const [, target, value] = ASSIGNMENT.exec(item.replace(/^,/, '')) ?? [];
    return target ? [{ target, value: value! }] : [];
  });
}

/** Whether an UPDATE's target is the table, or an alias that its FROM gives to the table. */
function updatesTable(statement: string, target: string, table: string): boolean {
  const words = (statement.match(new RegExp(NAME, 'gu')) ?? []).map((word) => unquoted(word).toLowerCase());
  const named = words.filter((word) => word !== 'as');
  const [own, aimed] = [table.toLowerCase(), unquoted(target).toLowerCase()];
  return aimed === own || named.some((word, at) => word === own && named[at + 1] === aimed);
}

/**
 * A T-SQL trigger changes its own rows by an UPDATE of its table. This restates what it assigns and writes in the
 * form of a row trigger, which is what `triggerEffects` reads.
 */
export function triggerText(name: string, source: string | null, table: string): TriggerText {
  const text = plain(source ?? '');
  const lines = cutAt(text, STATEMENT).flatMap((statement) => {
    const target = UPDATE.exec(statement)?.[1];
    const [head = '', ...rest] = cutAt(statement, /\bset\b/gi);
    if (target !== undefined && rest.length > 0) {
      // In MERGE the UPDATE has no target of its own.
      if (target.toLowerCase() === 'set' || !updatesTable(statement, target, table))
        return [`insert into ${statement}`];
      return assignments(rest[0]!.slice('set'.length)).map((pair) => `new.${pair.target} = ${pair.value}`);
    }
    if (/^insert\b(?!\s*(?:,|as\b|$))/i.test(head)) return ['insert into'];
    const variables = assignments(statement.replace(/^\w+/, '')).filter((pair) =>
      pair.target.startsWith('@'),
    );
    return variables.map((pair) => `${pair.target} = ${pair.value}`);
  });
  const writes = lines.includes('insert into');
  const readsWholeRow =
    /(?:select|[,.])\s*\*/i.test(text) && ['inserted', 'deleted'].some((row) => mentions(text, row));
  const read = writes
    ? [`(${text.replaceAll(';', ' ').replace(/\binto\b/gi, ' ')} ${readsWholeRow ? 'new' : ''})`]
    : [];
  return { name, editsRow: true, source: [...lines, ...read].join(';\n').replaceAll('@', 'variable_') };
}

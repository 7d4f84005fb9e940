/** One step of a path through a document. */
export interface Step {
  /** A member, index, element or `@attribute`; undefined for a wildcard. */
  name: string | number | undefined;
  /** Which nodes it selects in XML; JSON has only children. */
  axis: 'child' | 'attribute' | 'text';
  /** Among the siblings that match, from 1. */
  position?: number;
  /** Whether any number of levels may come before it. */
  anyDepth: boolean;
  next?: Step;
  /** The position of its path in the rule's list. */
  path: number;
}

type Selector = Omit<Step, 'next' | 'path'>;

/** Deeper documents are refused, before the call stack would run out. */
export const DEEPEST_DOCUMENT = 500;

const JSON_STEP =
  /(\.\.|\.)?(?:\[\s*(?:(\*)|(\d+)|'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)")\s*\]|(?<=\.)([^.[\]()\s]+))/gy;
const XML_STEP = /(\/\/?)(?:(text\(\))|(@)?(\*|[\p{L}_][\p{L}\p{N}_.:-]*)(?:\[([1-9]\d*)\])?)/guy;

function matchesCovering(text: string, step: RegExp): RegExpExecArray[] | undefined {
  const matches = [...text.matchAll(step)];
  return matches.map(([match]) => match).join('') === text ? matches : undefined;
}

/** `$.a[*].b`, `$['a b'][0]`, `$..b`. Undefined for anything else. */
export function parseJsonPath(text: string): Selector[] | undefined {
  const matches = text.startsWith('$') ? matchesCovering(text.slice(1), JSON_STEP) : undefined;
  return matches?.map(([, dots, , index, single, double, bare]) => ({
    name:
      index === undefined
        ? ((single ?? double)?.replace(/\\(.)/g, '$1') ?? (bare === '*' ? undefined : bare))
        : Number(index),
    axis: 'child',
    anyDepth: dots === '..',
  }));
}

/** `/a/b[2]`, `//a/@b`, `/a/*`, `//a/text()`. Undefined for anything else. */
export function parseXmlPath(text: string): Selector[] | undefined {
  const steps = matchesCovering(text, XML_STEP)?.map(
    ([, slashes, textNode, at, name, position]): Selector => ({
      name: name === '*' ? undefined : name,
      axis: textNode ? 'text' : at ? 'attribute' : 'child',
      position: position === undefined ? undefined : Number(position),
      anyDepth: slashes === '//',
    }),
  );
  return steps?.length && steps.slice(0, -1).every(({ axis }) => axis === 'child') ? steps : undefined;
}

export function linked(selectors: readonly Selector[], path: number): Step | undefined {
  return selectors.reduceRight<Step | undefined>(
    (next, selector) => ({ ...selector, next, path }),
    undefined,
  );
}

/** Where a node stands in relation to all paths. */
export interface Progress {
  /** The steps that its children may match. */
  open: readonly Step[];
  /** The path that governs it: the deepest that matched it or an ancestor, and of those the first listed. */
  path: number | undefined;
}

/** Steps down to a child, and counts the paths that end there. */
export function descend(parent: Progress, matches: (step: Step) => boolean, counts: number[]): Progress {
  if (parent.open.length === 0) return parent;
  const open: Step[] = [];
  let path: number | undefined;
  for (const step of parent.open) {
    if (step.anyDepth && !open.includes(step)) open.push(step);
    if (!matches(step)) continue;
    if (step.next) {
      if (!open.includes(step.next)) open.push(step.next);
    } else {
      counts[step.path]!++;
      path = Math.min(path ?? step.path, step.path);
    }
  }
  return { open, path: path ?? parent.path };
}

import type { BuildContext } from '../definition.js';

/** A text column passes the type check, but only the run can find out what its values are. */
export function noteIfText({ target, nested, report }: BuildContext, expected: string): void {
  if (target.type.kind !== 'text' || nested) return;
  report({
    severity: 'info',
    code: 'text-must-parse',
    message: `Column "${target.column}" is text, and this rule needs each value to be ${expected}.`,
    fix: 'If some are not, set "onError" to null or a constant.',
  });
}

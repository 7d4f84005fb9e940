import type { Hazard } from '../hazards.js';

/** A finding about the names, if there are any. */
export function about(
  names: readonly string[],
  severity: Hazard[1],
  code: string,
  message: (list: string) => string,
  fix: string,
): Hazard {
  return [names.length > 0, severity, code, message([...new Set(names)].join(', ')), fix];
}

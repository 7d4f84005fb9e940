export type Severity = 'error' | 'warning' | 'info';

/** Something that is wrong or worth knowing. An error refuses the run. */
export interface Problem {
  severity: Severity;
  /** Stable and in kebab case, for programs to match on. */
  code: string;
  message: string;
  fix: string;
}

export interface Finding extends Problem {
  /** The `ID` of the row in `cfg.MaskingConfigTable`, where one is the cause. */
  ruleId?: number;
  /** `schema.table` */
  table?: string;
  column?: string;
}

export function hasErrors(problems: readonly Problem[]): boolean {
  return problems.some((problem) => problem.severity === 'error');
}

export type SwitchKind = 'trigger' | 'foreign-key' | 'unique' | 'primary-key' | 'index';

/** One object that a run turns off and on again, with the SQL for both. */
export interface Switch {
  /** Made of names, so it is the same after the database is restored again. */
  id: string;
  kind: SwitchKind;
  /** The ids of the tables that it locks, whether in scope or not. */
  tables: string[];
  off: string;
  on: string;
  /** `on` may run beside others like it on the same table. */
  sharesTable?: boolean;
  /** A trigger that is off by being dropped, so that the catalog shows nothing of it meanwhile. */
  dropped?: boolean;
  /** Its place among those of its table counts, so the ones that are on must always be the first of them. */
  ordered?: boolean;
}

export interface Script {
  file: string;
  kind: SwitchKind;
  direction: 'off' | 'on';
}

export const SCRIPTS: readonly Script[] = [
  { file: '01_DisableTrigger.sql', kind: 'trigger', direction: 'off' },
  { file: '02_DisableConstraint_FK.sql', kind: 'foreign-key', direction: 'off' },
  { file: '03_DisableConstraint_UK.sql', kind: 'unique', direction: 'off' },
  { file: '04_DisableConstraint_PK.sql', kind: 'primary-key', direction: 'off' },
  { file: '05_DropIndex.sql', kind: 'index', direction: 'off' },
  { file: '06_CreateIndex.sql', kind: 'index', direction: 'on' },
  { file: '07_EnableConstraint_PK.sql', kind: 'primary-key', direction: 'on' },
  { file: '08_EnableConstraint_UK.sql', kind: 'unique', direction: 'on' },
  { file: '09_EnableConstraint_FK.sql', kind: 'foreign-key', direction: 'on' },
  { file: '10_EnableTrigger.sql', kind: 'trigger', direction: 'on' },
];

/** The ten scripts by file name, as a DBA would run them in the engine's own client. */
export function renderScripts(switches: readonly Switch[], preamble: string): Record<string, string> {
  const render = ({ file, kind, direction }: Script): string => {
    const statements = switches.filter((item) => item.kind === kind).map((item) => item[direction]);
    const body = statements.length > 0 ? [preamble, ...statements] : ['-- Nothing to do.'];
    return `${[`-- ${file}`, ...body].join('\n\n')}\n`;
  };
  return Object.fromEntries(SCRIPTS.map((script) => [script.file, render(script)]));
}

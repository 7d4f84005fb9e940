import { MaskwrightError } from '../shared/errors.js';
import type { ConnectionSettings, Engine } from './engine.js';

interface EngineEntry {
  name: string;
  /** What `Engine` in a target's row, or the scheme of its URL, may say. */
  spellings: string[];
  open(settings: ConnectionSettings, connections: number): Promise<Engine>;
}

const ENGINES: readonly EngineEntry[] = [
  {
    name: 'postgres',
    spellings: ['postgres', 'postgresql', 'pg'],
    open: async (settings, connections) =>
      (await import('./postgres/index.js')).openPostgres(settings, connections),
  },
];

function entryFor(spelling: string): EngineEntry {
  const entry = ENGINES.find(({ spellings }) => spellings.includes(spelling.trim().toLowerCase()));
  if (entry) return entry;
  const known = ENGINES.map(({ name }) => name).join(', ');
  throw new MaskwrightError('refused', `The engine "${spelling}" is not supported. Use one of: ${known}.`);
}

/** The engine that a target's row names, else the one its URL names, else the first. */
export function engineName(named: string | null | undefined, connectionString?: string): string {
  const scheme = /^([a-z][a-z0-9+]*):\/\//i.exec(connectionString ?? '')?.[1];
  return entryFor(named?.trim() || scheme || 'postgres').name;
}

/** Loads the driver. Connections are made when they are needed, `connections` at most plus one for locks. */
export function openEngine(settings: ConnectionSettings, connections: number): Promise<Engine> {
  return entryFor(settings.engine).open(settings, connections);
}

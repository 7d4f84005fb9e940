export const EXIT_CODES = {
  done: 0,
  failed: 1,
  usage: 2,
  refused: 3,
  invalid: 4,
  busy: 5,
  stopped: 130,
} as const;

export type FailureKind = Exclude<keyof typeof EXIT_CODES, 'done'>;

/** An error whose message names cause and fix, and holds no original value, password or key. */
export class MaskwrightError extends Error {
  override readonly name = 'MaskwrightError';
  readonly kind: FailureKind;
  /** Whether the same work may succeed if simply tried again. */
  readonly passing: boolean;

  constructor(kind: FailureKind, message: string, { passing = false }: { passing?: boolean } = {}) {
    super(message);
    this.kind = kind;
    this.passing = passing;
  }

  get exitCode(): number {
    return EXIT_CODES[this.kind];
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` that Node and the drivers put on their errors. */
export function codeOf(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null)?.code;
  return typeof code === 'string' ? code : undefined;
}

/** Something the caller can mend, so it is never retried. `code` is stable; the message says what to do. */
export class CovariaError extends Error {
  override readonly name = 'CovariaError';

  constructor(
    readonly code: string,
    message: string,
    /** `status` is the HTTP status that fits (default 422); `assets` names the assets at fault; `jobId` the job. */
    readonly details: { status?: number; assets?: string[]; retryAfterSeconds?: number; jobId?: string } = {},
  ) {
    super(message);
  }
}

/** A fault in how the service was started: its message is all that the operator needs. */
export class StartupError extends Error {}

export interface Warning {
  code: string;
  message: string;
  assets?: string[];
}

/** Quotes names for a message, cut short after `most`. */
export function listNames(names: readonly string[], most: number = 8): string {
  const shown = names.slice(0, most).map((name) => JSON.stringify(name));
  return shown.join(', ') + (names.length > most ? ` and ${names.length - most} more` : '');
}

import { toAdvised, type Advice, type Advised, type Text } from './advice.js';
import { statusOf, type ErrorCode, type WarningCode } from './catalogue/index.js';

export type { ErrorCode, WarningCode };

/** Something the caller can mend, so it is never retried. `code` is stable; the message says what to do. */
export class CovariaError extends Error {
  override readonly name = 'CovariaError';

  constructor(
    readonly code: string,
    message: string,
    /** `status` is the HTTP status that fits (default 422); `assets` names the assets at fault; `jobId` the job. */
    readonly details: {
      status?: number;
      assets?: string[];
      advice?: Advice[];
      retryAfterSeconds?: number;
      jobId?: string;
    } = {},
  ) {
    super(message);
  }
}

/** An error of the catalogue, with the status that it has there. */
export function codedError(code: ErrorCode, text: Text, details: CovariaError['details'] = {}): CovariaError {
  const { message, advice } = toAdvised(text);
  const status = statusOf(code);
  return new CovariaError(code, message, { ...(status && { status }), ...details, ...(advice && { advice }) });
}

/** The same error, with more said around its message. */
export function amended({ code, message, details }: CovariaError, around: (text: Advised) => Text): CovariaError {
  const text = toAdvised(around({ message, advice: details.advice }));
  return new CovariaError(code, text.message, { ...details, advice: text.advice });
}

/** A fault in how the service was started: its message is all that the operator needs. */
export class StartupError extends Error {}

/** One that has been stored or sent may have the code of any release, and is a `Warning<string>`. */
export interface Warning<Code extends string = WarningCode> extends Advised {
  code: Code;
  assets?: string[];
}

export function warning(code: WarningCode, text: Text, assets?: string[]): Warning {
  return { code, ...toAdvised(text), ...(assets && { assets }) };
}

/** The warnings whose condition holds. */
export function warningsWhere(candidates: [applies: boolean, code: WarningCode, text: Text][]): Warning[] {
  return candidates.filter(([applies]) => applies).map(([, code, text]) => warning(code, text));
}

/** Quotes names for a message, cut short after `most`. */
export function listNames(names: readonly string[], most: number = 8): string {
  const shown = names.slice(0, most).map((name) => JSON.stringify(name));
  return shown.join(', ') + (names.length > most ? ` and ${names.length - most} more` : '');
}

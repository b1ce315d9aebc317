import type { Warning } from '../core/errors.js';

/** The warnings whose condition holds. */
export function warningsWhere(candidates: [applies: boolean, code: string, message: string][]): Warning[] {
  return candidates.filter(([applies]) => applies).map(([, code, message]) => ({ code, message }));
}

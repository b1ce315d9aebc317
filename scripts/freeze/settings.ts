// The settings that the manual names: each one's default, and what it makes of the texts that it accepts.
import { readFileSync } from 'node:fs';
import { readSettings, StartupError } from '../../src/service/settings.js';

const NUMBERS = [0, 0.5, 1, 8, 16, 256, 3600, 65535, 1e6, 20 * 86400, 1e9].map(String);
const WORDS = ['redis-server', 'valkey-server', 'wasm', 'trace', 'debug', 'info', 'warn', 'error', 'silent'];
const ADDRESSES = ['redis', 'rediss', 'redis+sentinel', 'rediss+sentinel'].map(
  (scheme) => `${scheme}://localhost:6379`,
);
const TEXTS = [...NUMBERS, ...WORDS, ...ADDRESSES, 'desk-1:a:b, desk.2:c'];

/** Its default follows the number of cores. */
const MACHINE_DEPENDENT = 'COVARIA_WORKERS';

export interface Reading {
  name: string;
  /** Empty for the default. */
  text: string;
  value: unknown;
}

/** Undefined if the text is refused, or if there is no such setting. */
export function readSetting(name: string, text: string): unknown {
  try {
    return (readSettings({ [name]: text }) as Record<string, unknown>)[name];
  } catch (error) {
    if (error instanceof StartupError) return undefined;
    throw error;
  }
}

export function describeSettings(): Reading[] {
  const documented = readFileSync('docs/operations.md', 'utf8').match(/\b[A-Z][A-Z_]{3,}\b/g) ?? [];
  return [...new Set([...Object.keys(readSettings({})), ...documented])]
    .flatMap((name) =>
      (name === MACHINE_DEPENDENT ? TEXTS : ['', ...TEXTS]).map((text) => ({
        name,
        text,
        value: readSetting(name, text),
      })),
    )
    .filter(({ value }) => value !== undefined);
}

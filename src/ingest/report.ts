// How the reader speaks: notes for its decisions, warnings for doubts, and refusals.
import type { Text } from '../core/advice.js';
import { codedError, warning, type Warning, type WarningCode } from '../core/errors.js';
import { LIMITS } from './options.js';

export class Report {
  readonly notes: string[] = [];
  readonly warnings: Warning[] = [];

  note(text: string): void {
    if (!this.notes.includes(text)) this.notes.push(text);
  }

  warn(code: WarningCode, text: Text): void {
    const added = warning(code, text);
    if (!this.warnings.some(({ message }) => message === added.message)) this.warnings.push(added);
  }
}

export function unreadable(detail: Text): never {
  throw codedError('unreadable-file', detail);
}

/** The file has two readings. The detail names the option that settles it. */
export function ambiguous(what: 'dates' | 'numbers' | 'layout', detail: Text): never {
  throw codedError(`ambiguous-${what}`, detail);
}

export function badOption(detail: Text): never {
  throw codedError('invalid-request', detail);
}

const COUNTED = {
  bytes: 'bytes, packed or unpacked',
  files: 'files',
  fileLines: 'lines',
  fileColumns: 'columns',
  fileCells: 'cells',
  assets: 'assets',
  rows: 'rows',
  values: 'values (rows × assets)',
} as const;

type Limits = Record<keyof typeof COUNTED, number>;
let limits: Limits = LIMITS;

export const limitOf = (limit: keyof Limits): number => limits[limit];

/** Reads under lower limits. They hold for the whole thread, which must do nothing else meanwhile. */
export async function withLimits<Result>(lower: Partial<Limits>, read: () => Promise<Result>): Promise<Result> {
  limits = { ...LIMITS, ...lower };
  try {
    return await read();
  } finally {
    limits = LIMITS;
  }
}

export function requireWithin(limit: keyof Limits, size: number): void {
  if (size <= limits[limit]) return;
  const detail = `The data have more than ${limits[limit].toLocaleString('en')} ${COUNTED[limit]}, which is the limit.`;
  throw codedError('too-large', detail);
}

export function requirePanelSize(rows: number, assets: number): void {
  requireWithin('assets', assets);
  requireWithin('rows', rows);
  requireWithin('values', rows * assets);
}

/** A cell or a name as a message shows it. */
export function quote(cell: string | number): string {
  const text = String(cell);
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

// A command's files and streams. Results go to standard output, and all else to standard error.
import { access, constants, readFile, stat, writeFile } from 'node:fs/promises';
import { dirname, extname } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { SingleBar } from 'cli-progress';
import type { Text } from '../core/advice.js';
import type { NumberTable } from '../core/arrow.js';
import { codedError, CovariaError, type Warning } from '../core/errors.js';
import type { NamedFile } from '../index.js';
import { requireWithin } from '../ingest/report.js';
import { printable } from './text.js';
import { inFlagWords } from './wording.js';
import type { OutputFlags } from './work-flags.js';

const REASONS: Partial<Record<string, string>> = {
  ENOENT: 'it does not exist',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
};

export function fileFault(action: string, path: string): (error: NodeJS.ErrnoException) => never {
  return (error) => {
    if (error instanceof CovariaError) throw error;
    throw codedError('file-error', `Cannot ${action} ${path}: ${REASONS[error.code ?? ''] ?? error.message}.`);
  };
}

async function readInput(path: string): Promise<NamedFile> {
  if (path === '-') return { bytes: await buffer(process.stdin) };
  requireWithin('bytes', (await stat(path)).size);
  return { bytes: await readFile(path), name: path };
}

export const readInputs = (paths: string[]): Promise<NamedFile[]> =>
  Promise.all(paths.map((path) => readInput(path).catch(fileFault('read', path))));

/** Finds out before the work that its result could not be written. */
export async function requireWritable(path: string | undefined): Promise<void> {
  if (path) await access(dirname(path), constants.W_OK).catch(fileFault('write to', dirname(path)));
}

const remarks: string[] = [];

/** It waits for `showRemarks`, so that the result comes first. */
export function tell(label: string, text: Text): void {
  const line = printable(inFlagWords(text));
  if (line) remarks.push(`${label}: ${line}`);
}

export function showRemarks(): void {
  for (const remark of remarks.splice(0)) console.error(remark);
}

export function warn(warnings: readonly Warning<string>[] = []): void {
  for (const warning of warnings) tell(`warning (${warning.code})`, warning);
}

export async function withProgress<Result>(
  label: string,
  shown: boolean,
  work: (report: (fraction: number) => void) => Promise<Result>,
): Promise<Result> {
  if (!shown || !process.stderr.isTTY) return work(() => undefined);
  const bar = new SingleBar({
    format: `${label} {bar} {percentage}%  {duration_formatted}`,
    barCompleteChar: '█',
    barIncompleteChar: '░',
    barsize: 30,
    clearOnComplete: true,
    linewrap: true,
  });
  bar.start(1000, 0);
  try {
    return await work((fraction) => bar.update(Math.floor(1000 * fraction)));
  } finally {
    bar.stop();
  }
}

export const endingOf = ({ json, csv, output }: OutputFlags): string =>
  json ? '.json' : csv ? '.csv' : extname(output ?? '').toLowerCase();

export async function write(
  result: unknown,
  flags: OutputFlags,
  forms: { summary(): string; csv(): string; table?(): NumberTable },
): Promise<void> {
  const { output } = flags;
  const form = endingOf(flags);
  const content =
    form === '.arrow' && forms.table
      ? (await import('../core/arrow.js')).toArrow(forms.table(), 'file')
      : form === '.json'
        ? `${JSON.stringify(result)}\n`
        : form === '.csv'
          ? forms.csv()
          : `${forms.summary()}\n`;
  if (output) await writeFile(output, content).catch(fileFault('write', output));
  else process.stdout.write(content);
}

// The WebAssembly engine cannot fork, so it never rewrites its log. Instead a snapshot takes the log's place, between
// two commands: nothing here yields to the event loop.
import { readdirSync, readFileSync, renameSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { parseInfo } from '../server-check.js';
import { emptyFile, syncDirectory, writeAtomically } from './durable.js';

/** A smaller log is not worth compacting. */
export const LEAST_LOG_MB = 8;
const CHECK_EVERY_MS = 100;
const PAUSE_AFTER_FAILURE_MS = 60_000;
const MANIFEST = 'appendonly.aof.manifest';

/** Runs a command to its end, once all that clients have sent is done and logged. Returns the raw reply. */
export type Execute = (command: string) => string;

function folderBytes(folder: string): number {
  return readdirSync(folder).reduce((total, name) => total + statSync(join(folder, name)).size, 0);
}

/**
 * Makes dump.rdb the log's base. Replacing the manifest is the one step that counts: until then the old files are the
 * log, and from then the snapshot and an empty file. The file that the server has open is then emptied, and takes the
 * place of that one.
 */
function installSnapshot(directory: string, folder: string): void {
  const open = [...readFileSync(join(folder, MANIFEST), 'utf8').matchAll(/^file (\S+) .*type i/gm)].at(-1)?.[1];
  const outdated = readdirSync(folder).filter((name) => name !== MANIFEST);
  const sequence = 1 + Math.max(0, ...outdated.map((name) => Number(/\.(\d+)\./.exec(name)?.[1] ?? 0)));
  const [base, increment] = [`appendonly.aof.${sequence}.base.rdb`, `appendonly.aof.${sequence}.incr.aof`];
  renameSync(join(directory, 'dump.rdb'), join(folder, base));
  writeAtomically(join(folder, increment), '');
  syncDirectory(folder);
  writeAtomically(
    join(folder, MANIFEST),
    `file ${base} seq ${sequence} type b\nfile ${increment} seq ${sequence} type i\n`,
  );
  syncDirectory(folder);
  emptyFile(join(folder, open as string));
  renameSync(join(folder, open as string), join(folder, increment));
  syncDirectory(folder);
  for (const name of outdated) rmSync(join(folder, name), { force: true });
}

/**
 * Compacts the log whenever it is over twice the size of the data. A fault while the snapshot is installed is left to
 * end the process, which then restarts from whichever files the manifest names. Returns a function that stops it.
 */
export function keepCompact(directory: string, execute: Execute): () => void {
  const folder = join(directory, 'appendonlydir');
  for (const name of readdirSync(directory)) if (/^(temp-\d+|dump)\.rdb$/.test(name)) rmSync(join(directory, name));
  let pausedUntil = 0;
  const timer = setInterval(() => {
    const bytes = folderBytes(folder);
    if (bytes < LEAST_LOG_MB * 2 ** 20 || performance.now() < pausedUntil) return;
    if (bytes < 2 * Number(parseInfo(execute('INFO memory')).used_memory)) return;
    if (execute('SAVE').startsWith('+OK')) return installSnapshot(directory, folder);
    console.error(`The store could not write a snapshot, so its log grows. See ${join(directory, 'store.log')}.`);
    pausedUntil = performance.now() + PAUSE_AFTER_FAILURE_MS;
  }, CHECK_EVERY_MS);
  return () => clearInterval(timer);
}

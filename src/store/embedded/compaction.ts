// The WebAssembly engine cannot fork, so it never rewrites its log. A snapshot takes the log's place at start-up.
import { existsSync, readdirSync, renameSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { writeAtomically } from './access.js';

const WORTHWHILE_BYTES = 4 * 2 ** 20;
const MANIFEST = 'appendonly.aof.manifest';
const logFolder = (directory: string): string => join(directory, 'appendonlydir');

export function logIsLong(directory: string): boolean {
  const folder = logFolder(directory);
  const increments = existsSync(folder) ? readdirSync(folder).filter((name) => name.endsWith('.incr.aof')) : [];
  return increments.reduce((total, name) => total + statSync(join(folder, name)).size, 0) > WORTHWHILE_BYTES;
}

/** Makes dump.rdb the log's base. Replacing the manifest is the one step that counts, so a crash loses nothing. */
export function installSnapshot(directory: string): void {
  const folder = logFolder(directory);
  const outdated = readdirSync(folder).filter((name) => name !== MANIFEST);
  const sequence = 1 + Math.max(0, ...outdated.map((name) => Number(/\.(\d+)\./.exec(name)?.[1] ?? 0)));
  const [base, increment] = [`appendonly.aof.${sequence}.base.rdb`, `appendonly.aof.${sequence}.incr.aof`];
  renameSync(join(directory, 'dump.rdb'), join(folder, base));
  writeAtomically(join(folder, increment), '');
  writeAtomically(
    join(folder, MANIFEST),
    `file ${base} seq ${sequence} type b\nfile ${increment} seq ${sequence} type i\n`,
  );
  for (const name of outdated) rmSync(join(folder, name), { force: true });
}

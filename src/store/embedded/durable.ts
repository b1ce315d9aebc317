import { closeSync, fsyncSync, ftruncateSync, openSync, renameSync, writeFileSync } from 'node:fs';

/** What systems answer that cannot sync a directory, Windows among them. */
const UNSUPPORTED = ['EPERM', 'EACCES', 'EISDIR', 'EINVAL', 'EBADF', 'ENOTSUP'];

/** Makes the names in a directory survive a loss of power, where the system can. */
export function syncDirectory(path: string): void {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    fsyncSync(descriptor);
  } catch (error) {
    if (!UNSUPPORTED.includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

export function writeAtomically(path: string, text: string): void {
  writeFileSync(`${path}.new`, text, { mode: 0o600, flush: true });
  renameSync(`${path}.new`, path);
}

/** It stays the same file, so whoever has it open goes on writing to it. */
export function emptyFile(path: string): void {
  const descriptor = openSync(path, 'r+');
  try {
    ftruncateSync(descriptor);
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

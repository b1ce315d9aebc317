// Loaded with --import into the private store's process, to make its files behave as FILE_FAULT says.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import wasi from 'node:wasi';

const [fault, count] = (process.env.FILE_FAULT ?? '').split(':');

/** As on Windows, syncing a directory answers EPERM, in Node and in WASI. */
function refuseDirectorySync(): void {
  const { fsyncSync } = fs;
  fs.fsyncSync = (descriptor): void => {
    if (fs.fstatSync(descriptor).isDirectory()) throw Object.assign(new Error('EPERM'), { code: 'EPERM' });
    fsyncSync(descriptor);
  };
  wasi.WASI = class extends wasi.WASI {
    private memory?: WebAssembly.Memory;

    constructor(options: wasi.WASIOptions) {
      super(options);
      const calls = this.wasiImport as Record<string, (...args: number[]) => number>;
      // The first kilobyte of the engine's memory is unused, and file type 3 is a directory.
      const isDirectory = (descriptor: number): boolean =>
        calls.fd_fdstat_get(descriptor, 64) === 0 &&
        new Uint8Array((this.memory as WebAssembly.Memory).buffer)[64] === 3;
      for (const name of ['fd_sync', 'fd_datasync']) {
        const sync = calls[name];
        calls[name] = (descriptor) => (isDirectory(descriptor) ? 63 : sync(descriptor));
      }
    }

    override initialize(instance: object): void {
      this.memory = (instance as WebAssembly.Instance).exports.memory as WebAssembly.Memory;
      super.initialize(instance);
    }
  };
}

/** Dies by SIGKILL just before the given step of a compaction. */
function dieAtStep(step: number): void {
  let steps = 0;
  for (const name of ['renameSync', 'ftruncateSync', 'rmSync'] as const) {
    const original = fs[name] as (...args: unknown[]) => void;
    fs[name] = (...args: unknown[]): void => {
      const begins = name === 'renameSync' && String(args[0]).endsWith('dump.rdb');
      if ((steps > 0 || begins) && ++steps === step) process.kill(process.pid, 'SIGKILL');
      original(...args);
    };
  }
}

if (fault === 'no-directory-sync') refuseDirectorySync();
if (fault === 'die-at-step') dieAtStep(Number(count));
syncBuiltinESMExports();

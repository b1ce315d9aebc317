// Where the engine's use of files needs mending, between it and Node's WASI.

type Call = (...args: (number | bigint)[]) => number;

/** WASI's error numbers. */
const ERRNO = { access: 2, badDescriptor: 8, invalid: 28, isDirectory: 31, unsupported: 58, notPermitted: 63 };
const DIRECTORY = 3;
const FILESTAT = { bytes: 64, type: 16, size: 32 };

/** `scratch` gives the address of so many free bytes in the engine's memory. */
export function mendFileCalls(
  imports: Record<string, Call>,
  memory: () => Buffer,
  scratch: (bytes: number) => number,
): Record<string, Call> {
  const stat = (descriptor: number | bigint): { type: number; size: bigint } | undefined => {
    const address = scratch(FILESTAT.bytes);
    if (imports.fd_filestat_get(descriptor, address) !== 0) return undefined;
    return { type: memory()[address + FILESTAT.type], size: memory().readBigUInt64LE(address + FILESTAT.size) };
  };
  // Windows cannot sync a directory, and the engine will not start unless it can.
  const syncing =
    (sync: Call): Call =>
    (descriptor) => {
      const errno = sync(descriptor);
      return Object.values(ERRNO).includes(errno) && stat(descriptor)?.type === DIRECTORY ? 0 : errno;
    };
  return {
    ...imports,
    fd_sync: syncing(imports.fd_sync),
    fd_datasync: syncing(imports.fd_datasync),
    // On a full disk the engine cuts its log back to the length that it remembers. After a compaction that would pad
    // the log with zeros, which it cannot load. A torn last command it can.
    fd_filestat_set_size: (descriptor, size) =>
      size > (stat(descriptor)?.size ?? 0) ? ERRNO.invalid : imports.fd_filestat_set_size(descriptor, size),
  };
}

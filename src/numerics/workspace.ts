import { readFileSync } from 'node:fs';
import type { instantiate } from '#kernels';
import { codedError } from '../core/errors.js';
import { packageFile } from '../core/files.js';

type Kernels = Awaited<ReturnType<typeof instantiate>>;

const PAGE_BYTES = 65536;
/** The first pages hold the kernels' own buffers. Both numbers are also compiler flags. */
const STATIC_PAGES = 64;
const MOST_PAGES = 32767;

const compiled = new WebAssembly.Module(readFileSync(packageFile('build/kernels.wasm')));
let memory: WebAssembly.Memory;
let buffer: ArrayBufferLike;
let capacity: number;
let top = STATIC_PAGES * PAGE_BYTES;
let openScopes = 0;
/** A loop asks for the same arrays on every round, and to make one costs more than a short pass over it. */
const views = new Array<Float64Array | undefined>(2 ** 14);
const slotOf = (start: number, length: number): number => Math.imul(start + length, 0x9e3779b1) >>> 18;

/** The raw SIMD kernels. A pointer argument is the `byteOffset` of an array from a `Workspace`. */
export let kernels: Kernels;

function adoptMemory(): void {
  buffer = memory.buffer;
  capacity = buffer.byteLength;
  views.fill(undefined);
}

function load(): void {
  // The memory is "shared" only because arrays over a shared memory stay valid when it grows.
  memory = new WebAssembly.Memory({ initial: STATIC_PAGES, maximum: MOST_PAGES, shared: true });
  adoptMemory();
  kernels = new WebAssembly.Instance(compiled, { env: { memory } }).exports as unknown as Kernels;
}
load();

/** Arrays that are handed out one after another begin this many numbers apart. */
export const paddedLength = (length: number): number => 4 * Math.ceil(length / 4);

function grow(end: number): void {
  if (end > MOST_PAGES * PAGE_BYTES)
    throw codedError('too-costly', 'The computation needs over 2 GB of working memory. Use fewer assets or rows.');
  const pages = capacity / PAGE_BYTES;
  memory.grow(Math.min(MOST_PAGES, Math.max(Math.ceil(end / PAGE_BYTES), pages + 64)) - pages);
  adoptMemory();
}

/** Room is rounded up to 32 bytes, so a kernel may write one entry past the end of an array of odd length. */
function reserve(bytes: number): number {
  const start = top;
  const end = start + 8 * paddedLength(bytes / 8);
  // Eight more bytes let a kernel read past the end, too.
  if (end + 8 > capacity) grow(end + 8);
  top = end;
  return start;
}

/** Hands out arrays in the kernels' memory. They die with the scope: `slice()` whatever must outlive it. */
export interface Workspace {
  zeros(length: number): Float64Array;
  /** With whatever the memory last held, for an array that is about to be overwritten. */
  scratch(length: number): Float64Array;
  copy(values: ArrayLike<number>): Float64Array;
  integers(length: number): Int32Array;
  /** Like `scratch`. */
  bytes(length: number): Int8Array;
}

/** Whether the kernels can use it where it is. One from before the memory last grew counts as not, and gets copied. */
export function isResident(array: Float64Array): boolean {
  const start = array.byteOffset;
  return start !== 0 && (views[slotOf(start, array.length)] === array || array.buffer === buffer);
}

const workspace: Workspace = {
  zeros(length: number): Float64Array {
    const array = workspace.scratch(length);
    kernels.clearEntries(array.byteOffset, length);
    return array;
  },
  scratch(length: number): Float64Array {
    const start = reserve(8 * length);
    const slot = slotOf(start, length);
    const known = views[slot];
    if (known !== undefined && known.byteOffset === start && known.length === length) return known;
    return (views[slot] = new Float64Array(buffer, start, length));
  },
  copy(values: ArrayLike<number>): Float64Array {
    const array = workspace.scratch(values.length);
    if (values instanceof Float64Array && isResident(values))
      kernels.copyEntries(values.byteOffset, values.length, array.byteOffset);
    else array.set(values);
    return array;
  },
  integers(length: number): Int32Array {
    const start = reserve(4 * length);
    return new Int32Array(buffer, start, length).fill(0);
  },
  bytes(length: number): Int8Array {
    const start = reserve(length);
    return new Int8Array(buffer, start, length);
  },
};

/** Runs `work` with a stack-like allocator. Scopes nest, so they must be synchronous: no `await` or `yield` inside. */
export function withWorkspace<Result>(work: (space: Workspace) => Result): Result {
  const mark = top;
  openScopes++;
  try {
    const result = work(workspace);
    if (result instanceof Promise) throw new Error('A workspace scope must be synchronous.');
    return result;
  } finally {
    top = mark;
    openScopes--;
  }
}

/** The innermost scope of `withWorkspace`. */
export function openWorkspace(): Workspace {
  if (openScopes === 0) throw new Error('No workspace scope is open.');
  return workspace;
}

/** WebAssembly memory never shrinks, so a long-lived thread drops a large one between jobs. */
export function releaseKernelMemory(): void {
  if (top === STATIC_PAGES * PAGE_BYTES && capacity > 64 * 2 ** 20) load();
}

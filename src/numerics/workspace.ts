import { readFileSync } from 'node:fs';
import type { instantiate } from '#kernels';
import { CovariaError } from '../core/errors.js';
import { packageFile } from '../core/files.js';

type Kernels = Awaited<ReturnType<typeof instantiate>>;

const PAGE_BYTES = 65536;
/** The first pages hold the kernels' own buffers. Both numbers are also compiler flags. */
const STATIC_PAGES = 64;
const MOST_PAGES = 32767;

const compiled = new WebAssembly.Module(readFileSync(packageFile('build/kernels.wasm')));
let memory: WebAssembly.Memory;
let buffer: ArrayBufferLike;
let top = STATIC_PAGES * PAGE_BYTES;

/** The raw SIMD kernels. A pointer argument is the `byteOffset` of an array from a `Workspace`. */
export let kernels: Kernels;

function load(): void {
  // The memory is "shared" only because arrays over a shared memory stay valid when it grows.
  memory = new WebAssembly.Memory({ initial: STATIC_PAGES, maximum: MOST_PAGES, shared: true });
  buffer = memory.buffer;
  kernels = new WebAssembly.Instance(compiled, { env: { memory } }).exports as unknown as Kernels;
}
load();

/** Arrays that are handed out one after another begin this many numbers apart. */
export const paddedLength = (length: number): number => 4 * Math.ceil(length / 4);

function reserve(bytes: number): number {
  const start = top;
  const end = start + 8 * paddedLength(bytes / 8);
  if (end > MOST_PAGES * PAGE_BYTES)
    throw new CovariaError(
      'too-costly',
      'The computation needs over 2 GB of working memory. Use fewer assets or rows.',
    );
  if (end > buffer.byteLength) {
    const pages = buffer.byteLength / PAGE_BYTES;
    memory.grow(Math.min(MOST_PAGES, Math.max(Math.ceil(end / PAGE_BYTES), pages + 64)) - pages);
    buffer = memory.buffer;
  }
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
}

const workspace: Workspace = {
  zeros(length: number): Float64Array {
    return workspace.scratch(length).fill(0);
  },
  scratch(length: number): Float64Array {
    const start = reserve(8 * length);
    return new Float64Array(buffer, start, length);
  },
  copy(values: ArrayLike<number>): Float64Array {
    const start = reserve(8 * values.length);
    const array = new Float64Array(buffer, start, values.length);
    array.set(values);
    return array;
  },
  integers(length: number): Int32Array {
    const start = reserve(4 * length);
    return new Int32Array(buffer, start, length).fill(0);
  },
};

/** Runs `work` with a stack-like allocator. Scopes nest, so they must be synchronous: no `await` or `yield` inside. */
export function withWorkspace<Result>(work: (space: Workspace) => Result): Result {
  const mark = top;
  try {
    const result = work(workspace);
    if (result instanceof Promise) throw new Error('A workspace scope must be synchronous.');
    return result;
  } finally {
    top = mark;
  }
}

/** WebAssembly memory never shrinks, so a long-lived thread drops a large one between jobs. */
export function releaseKernelMemory(): void {
  if (top === STATIC_PAGES * PAGE_BYTES && buffer.byteLength > 64 * 2 ** 20) load();
}

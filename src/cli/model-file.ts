// A model in a file. A reader sees the old file or the new one, and of two changes at once neither is lost.
import { randomUUID } from 'node:crypto';
import { chmod, readFile, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { lock } from 'proper-lockfile';
import { isEncoded } from '../core/encoding.js';
import { codedError, CovariaError } from '../core/errors.js';
import type { FittedModel } from '../index.js';
import { badOption } from '../ingest/report.js';
import { syncDirectory } from '../store/embedded/durable.js';
import { fileFault } from './io.js';

/** The lock is held only to compare and rename, so one that is older than this is a dead process's. */
const STALE_MS = 10_000;
const RETRIES = { retries: 600, factor: 1, minTimeout: 50 };

function readBytes(path: string): Promise<Buffer> {
  return readFile(path).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ENOENT') return fileFault('read', path)(error);
    const advice = `Make it with covaria fit FILE --save ${path}, or add --url for a model on a server.`;
    throw codedError('file-error', `Cannot read ${path}: it does not exist. ${advice}`);
  });
}

async function open(path: string, bytes: Buffer): Promise<FittedModel> {
  if (!isEncoded(bytes))
    throw codedError('not-a-model', `${path} is not a saved model. Name the model first, as fit --save wrote it.`);
  const library = await import('../index.js');
  try {
    return library.FittedModel.load(bytes);
  } catch (error) {
    if (error instanceof CovariaError && error.code !== 'not-a-model') throw error;
    throw codedError('not-a-model', `${path} is damaged or cut short. Restore it, or fit the model again.`);
  }
}

export const loadModel = async (path: string): Promise<FittedModel> => open(path, await readBytes(path));

/** Whether the file was replaced, which it is not if it no longer holds `expected`. */
async function replace(path: string, bytes: Uint8Array, expected?: Buffer): Promise<boolean> {
  const target = await realpath(path).catch(() => resolve(path));
  const draft = `${target}.${randomUUID()}.tmp`;
  try {
    const old = await stat(target).catch(() => undefined);
    await writeFile(draft, bytes, { flush: true, mode: old?.mode });
    if (old) await chmod(draft, old.mode);
    const release = await lock(target, { realpath: false, stale: STALE_MS, retries: RETRIES });
    try {
      if (expected && !expected.equals(await readFile(target))) return false;
      await rename(draft, target);
    } finally {
      await release();
    }
    syncDirectory(dirname(target));
    return true;
  } catch (error) {
    return fileFault('write', path)(error as NodeJS.ErrnoException);
  } finally {
    await rm(draft, { force: true });
  }
}

export async function saveModel(path: string, model: FittedModel): Promise<void> {
  await replace(path, model.save({ history: true }));
}

/** Saves what `change` makes of the model. If another process has saved meanwhile, it starts again from that. */
export async function changeModel<Result>(
  path: string,
  change: (model: FittedModel) => Result | Promise<Result>,
): Promise<Result> {
  for (;;) {
    const bytes = await readBytes(path);
    // A loaded model may share memory with its bytes.
    const model = await open(path, Buffer.from(bytes));
    const { version } = model.status;
    const result = await change(model);
    if (model.status.version === version || (await replace(path, model.save({ history: true }), bytes))) return result;
  }
}

/** A slip of the hand must not put a model over the prices. */
export async function requireReplaceable(path: string): Promise<void> {
  const bytes = await readFile(path).catch((error: NodeJS.ErrnoException) =>
    error.code === 'ENOENT' ? undefined : fileFault('write', path)(error),
  );
  if (bytes?.length && !isEncoded(bytes))
    badOption(`${path} exists, and is not a saved model. Give --save another name.`);
}

export function requireApart(model: string, output: string | undefined): void {
  if (output && resolve(output) === resolve(model)) badOption(`--output would overwrite the model ${model}.`);
}

import { createHash } from 'node:crypto';
import type { Redis } from 'ioredis';
import { FORMAT_VERSION } from '../core/encoding.js';

export type Argument = string | number | Buffer;

/** A larger value travels on the connection for bulk. */
export const BULK_BYTES = 2 ** 20;

/** A view of the bytes, as ioredis wants them. */
export function toBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** Field, value, field, value, … for HSET, without what is undefined. */
export function flatten(fields: object): Argument[] {
  return Object.entries(fields as Record<string, Uint8Array | string | number | undefined>).flatMap(([name, value]) =>
    value === undefined ? [] : [name, value instanceof Uint8Array ? toBuffer(value) : value],
  );
}

/** The fields of a new record. */
export function stamped(fields: object): Argument[] {
  return flatten({ format: FORMAT_VERSION, createdAt: Date.now(), ...fields });
}

/**
 * A Lua script, which Redis runs as one step. It reads its JSON argument as `a`; the others follow from ARGV[2]. With
 * `binary`, the strings that it returns stay bytes.
 */
export function script<Result>(
  body: string,
  { binary = false }: { binary?: boolean } = {},
): (redis: Redis, named: object, ...rest: Argument[]) => Promise<Result> {
  const source = `local a = cjson.decode(ARGV[1])\n${body}`;
  const digest = createHash('sha1').update(source).digest('hex');
  return async (redis, named, ...rest) => {
    const args = [JSON.stringify(named), ...rest];
    const run = (command: string, code: string): Promise<unknown> =>
      binary ? redis.callBuffer(command, code, 0, ...args) : redis.call(command, code, 0, ...args);
    try {
      return (await run('evalsha', digest)) as Result;
    } catch (error) {
      if (!(error as Error).message.startsWith('NOSCRIPT')) throw error;
      return (await run('eval', source)) as Result;
    }
  };
}

/** The replies of a transaction or pipeline, or the first error among them. */
export async function replies(batch: { exec(): Promise<[Error | null, unknown][] | null> }): Promise<unknown[]> {
  return ((await batch.exec()) ?? []).map(([error, reply]) => {
    if (error) throw error;
    return reply;
  });
}
